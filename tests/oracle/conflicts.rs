//! A message on infeasibility names rows that conflict, and none that could be left out.

use crate::case::{Case, Group, INFINITY, Limits};
use crate::common::{Market, Random};
use crate::faces;
use crate::trials::{self, SAMPLE};
use tabufolio::ErrorKind;

const ASSETS: usize = 6;
/// How many groups there are, and as many linear constraints.
const ROWS: usize = 2;

fn draw(random: &mut Random) -> Case {
    let mut case = Case::unconstrained(Market::sampled(random, ASSETS, 60));
    for _ in 0..ROWS {
        let assets = (0..ASSETS).filter(|_| random.chance(0.4)).collect();
        let floor = random.between(0.1, 0.7);
        let limits = Limits { weight: (floor, floor + 0.2), held: (0, usize::MAX) };
        case.groups.push(Group { assets, limits });
        let row = (0..ASSETS).map(|_| random.normal()).collect();
        case.linear.push((row, random.between(-0.5, 0.7), INFINITY));
    }
    case
}

/// Whether some portfolio meets just these rows. The groups come first.
fn can_meet(case: &Case, rows: &[usize]) -> bool {
    let mut part = Case::unconstrained(case.market.clone());
    for &row in rows {
        match row.checked_sub(ROWS) {
            None => part.groups.push(case.groups[row].clone()),
            Some(k) => part.linear.push(case.linear[k].clone()),
        }
    }
    faces::optimum(&part).is_some()
}

#[test]
fn the_rows_that_are_named_are_a_minimal_conflict() {
    let mut conflicts = 0;
    let count = trials::run(300, draw, |_, case| {
        if faces::optimum(case).is_some() {
            return Vec::new();
        }
        conflicts += 1;
        let error = case.problem().unwrap().solve(case.goal, &[case.level]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Infeasible);
        let name = |row: usize| match row.checked_sub(ROWS) {
            None => format!("group {row}"),
            Some(k) => format!("linear constraint {k}"),
        };
        let named: Vec<usize> =
            (0..2 * ROWS).filter(|&row| error.message().contains(&name(row))).collect();
        let without = |k: usize| [&named[..k], &named[k + 1..]].concat();
        let is_minimal =
            !can_meet(case, &named) && (0..named.len()).all(|k| can_meet(case, &without(k)));
        Vec::from_iter((!is_minimal).then(|| error.to_string()))
    });
    assert!(count < SAMPLE || conflicts > count / 5);
}
