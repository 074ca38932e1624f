//! What follows the ring at a rugged level: a kernel search, and then the population.

use super::proofs::{absorb, affordable, scenario_share};
use crate::error::Result;
use crate::exact::{Limits, Prover};
use crate::frontier::sweep::{DENSE, Level};
use crate::program::Program;
use crate::search::{Attempt, Breeder, Settings, Terrain};
use crate::solve::options::Options;
use crate::watch::{StopReason, Watch};

/// The nodes of a kernel, for each unit of effort.
const KERNEL_NODES: f64 = 1500.0;
/// A kernel that is searched to its end settles a level if the whole market's bound is this near.
const SETTLED_GAP: f64 = 0.05;

/// Whether rugged levels get a population. On a dense frontier, the neighbours serve as one.
pub(super) fn has_population(options: &Options, levels: usize) -> bool {
    options.effort > if levels < DENSE { 0.0 } else { 1.0 }
}

/// Improves the attempts at the rugged levels. With a `search_time`, all that are not proved share it.
pub(super) fn breed(
    program: &Program<'_>,
    levels: &mut [Level],
    settings: Settings,
    options: &Options,
    watch: &mut Watch<'_>,
) -> Result<()> {
    let is_timed = options.search_time > 0.0;
    let is_open = |level: &Level| {
        level.attempt.as_ref().is_some_and(|attempt| {
            let is_unsettled =
                attempt.merit.is_feasible() && !attempt.is_settled && !attempt.is_proved();
            is_unsettled && (is_timed || attempt.terrain == Terrain::Rugged)
        })
    };
    let open = levels.iter().filter(|level| is_open(level)).count();
    if open == 0 || !(settings.has_population || is_timed) || watch.stopped() {
        return Ok(());
    }
    let mut prover = None;
    let mut breeder = Breeder::new(program, settings, options.threads_for(usize::MAX))?;
    for (done, level) in levels.iter_mut().filter(|level| is_open(level)).enumerate() {
        if watch.stopped() {
            break;
        }
        let now = watch.signals.elapsed();
        let left = (options.search_time - now).min(watch.signals.remaining());
        let deadline = is_timed.then(|| now + left / (open - done) as f64);
        if search_kernel(program, &mut prover, level, deadline, options, watch)? && !is_timed {
            continue;
        }
        if let Some(attempt) = level.attempt.as_mut().filter(|attempt| !attempt.is_proved()) {
            breeder.improve(level.value, attempt, deadline, watch)?;
        }
    }
    // The last deadline may have been the time limit itself.
    if is_timed && watch.signals.remaining() <= 0.0 {
        watch.signals.note(StopReason::TimeLimit);
    }
    Ok(())
}

/// Branches on a kernel of the assets, if the problem is small enough for that. True if it left little
/// for a population to find.
fn search_kernel<'a>(
    program: &'a Program<'a>,
    prover: &mut Option<Prover<'a>>,
    level: &mut Level,
    deadline: Option<f64>,
    options: &Options,
    watch: &mut Watch<'_>,
) -> Result<bool> {
    let nodes = options
        .node_limit
        .saturating_sub(level.nodes)
        .min((options.effort * scenario_share(program) * KERNEL_NODES) as u64);
    let deadline = deadline.unwrap_or(f64::INFINITY);
    let has_budget = nodes > 0 && watch.signals.elapsed() < deadline;
    let fits = |attempt: &&mut Attempt| {
        affordable(program, attempt) == 1.0 && !program.is_small() && has_budget
    };
    let Some(attempt) = level.attempt.as_mut().filter(fits) else {
        return Ok(false);
    };
    let Some(incumbent) = attempt.incumbent()? else {
        return Ok(false);
    };
    let prover = match prover {
        Some(prover) => prover,
        None => {
            prover.insert(Prover::new(program, options.gap(), options.threads_for(usize::MAX))?)
        }
    };
    let limits = Limits { nodes, deadline };
    let proof = prover.search_kernel(level.value, incumbent, attempt.bound, limits, watch)?;
    let is_complete = proof.is_complete;
    level.nodes += absorb(attempt, proof);
    Ok(is_complete
        && attempt.merit.value - attempt.bound <= SETTLED_GAP * attempt.merit.value.abs())
}
