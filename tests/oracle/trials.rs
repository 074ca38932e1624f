//! Runs a check on each seed, and reports the faults with the seeds that show them.

use crate::case::Case;
use crate::common::{Random, seeds};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Only this many faults are shown in full.
const SHOWN: usize = 25;
/// Fewer cases than this say nothing about shares, as when one seed is run again.
pub const SAMPLE: u64 = 100;

/// Gives the number of cases. `check` takes a seed and its case, and gives that case's faults.
pub fn run(
    default_count: u64,
    draw: impl Fn(&mut Random) -> Case,
    mut check: impl FnMut(u64, &Case) -> Vec<String>,
) -> u64 {
    let (seeds, mut faulty) = (seeds(default_count), Vec::new());
    let count = seeds.end - seeds.start;
    for seed in seeds {
        let case = draw(&mut Random(seed));
        if count == 1 {
            println!("{case:?}");
        }
        let faults = catch_unwind(AssertUnwindSafe(|| check(seed, &case)))
            .unwrap_or_else(|_| vec!["a panic".into()]);
        let shown = match count {
            1 => faults.len(),
            _ => usize::from(faulty.len() < SHOWN),
        };
        for fault in faults.iter().take(shown) {
            println!("seed {seed}, {:?} at {:e}: {fault}", case.goal, case.level);
        }
        faulty.extend((!faults.is_empty()).then_some(seed));
    }
    assert!(
        faulty.is_empty(),
        "{} of {count} cases have faults. To see one, set TABUFOLIO_CASES=1 and \
         TABUFOLIO_FIRST_SEED to one of {:?}",
        faulty.len(),
        &faulty[..faulty.len().min(4 * SHOWN)]
    );
    count
}
