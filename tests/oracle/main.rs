//! Seeded property tests against brute force.
//!
//! `TABUFOLIO_CASES` sets the number of cases of each kind.

mod brute_force;
mod case;
#[path = "../common/mod.rs"]
mod common;

use brute_force::Optimum;
use case::Case;
use common::Random;
use tabufolio::{ErrorKind, OptionValue, Outcome, Point};

/// The option `gap`, plus Clarabel's own error.
const TOLERANCE: f64 = 5e-6;

/// The point, or `None` if the constraints are said to conflict.
fn solve(case: &Case, options: &[(&str, OptionValue)]) -> Option<Point> {
    let mut problem = case.problem();
    options.iter().for_each(|&(name, value)| problem.set_option(name, value).unwrap());
    match problem.solve(case.goal, &[case.level]) {
        Ok(solution) => Some(solution.points()[0].clone()),
        Err(error) if error.kind() == ErrorKind::Infeasible => None,
        Err(error) => panic!("{error}"),
    }
}

/// What a run must achieve, beyond saying nothing false.
#[derive(Clone, Copy, PartialEq)]
enum Demand {
    Honesty,
    Optimum,
    Proof,
}

fn judge(
    case: &Case,
    optimum: Option<&[f64]>,
    point: Option<Point>,
    demand: Demand,
) -> Result<(), String> {
    let outcome = point.as_ref().map_or(Outcome::Infeasible, Point::outcome);
    let (Some(optimum), Some(point)) = (optimum, point) else {
        let right = optimum.is_none()
            && (outcome == Outcome::Infeasible
                || outcome == Outcome::NotFound && demand != Demand::Proof);
        return if right {
            Ok(())
        } else {
            Err(format!("{outcome:?}, but the optimum is {optimum:?}"))
        };
    };
    let (best, scale) = case.objective(optimum);
    let bound = point.value("bound").unwrap();
    let weights = point.weights();
    let excess = weights.as_ref().map_or(f64::INFINITY, |x| (case.objective(x).0 - best) / scale);
    let faults = [
        (bound > best + TOLERANCE * scale, "the bound passes the optimum"),
        (weights.as_ref().is_ok_and(|x| !case.is_feasible(x)), "the portfolio is not feasible"),
        (excess < -TOLERANCE, "it beats brute force"),
        (
            excess > TOLERANCE && (demand != Demand::Honesty || outcome == Outcome::Optimal),
            "it misses the optimum",
        ),
        (demand == Demand::Proof && outcome != Outcome::Optimal, "it is not proved"),
    ];
    match faults.iter().find(|fault| fault.0) {
        Some((_, fault)) => {
            Err(format!("{fault}: excess {excess:e}, optimum {best} at {optimum:?}, {point:?}"))
        }
        None => Ok(()),
    }
}

fn check_cases(default_count: u64, make: impl Fn(&mut Random) -> Case) {
    let count =
        std::env::var("TABUFOLIO_CASES").map_or(default_count, |text| text.parse().unwrap());
    let (mut feasible, mut infeasible, mut faults) = (0, 0, Vec::new());
    for seed in 0..count {
        let case = make(&mut Random(seed));
        let optimum = match brute_force::optimum(&case) {
            Optimum::Unknown => continue,
            Optimum::Infeasible => None,
            Optimum::At(x) => Some(x),
        };
        *(if optimum.is_some() { &mut feasible } else { &mut infeasible }) += 1;
        let (exact, no_search) = (("method", "exact".into()), ("effort", 0.into()));
        let mut runs = vec![
            (vec![("seed", (seed as i64).into())], Demand::Optimum),
            (vec![("kernels", "portable".into()), ("tight_bound", true.into())], Demand::Optimum),
            (vec![no_search], Demand::Honesty),
            (vec![exact], Demand::Proof),
            (vec![exact, no_search], Demand::Proof),
        ];
        runs.extend(
            [0, 1, 2, 5, 12].map(|nodes| {
                (vec![exact, no_search, ("node_limit", nodes.into())], Demand::Honesty)
            }),
        );
        for (options, demand) in runs {
            if let Err(fault) = judge(&case, optimum.as_deref(), solve(&case, &options), demand) {
                faults.push(format!("seed {seed}, {options:?}: {fault}"));
            }
        }
    }
    assert!(faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
    println!("{feasible} feasible and {infeasible} infeasible cases of {count}");
    assert!(feasible > count / 3 && infeasible > 0 && feasible + infeasible > count * 8 / 10);
}

#[test]
fn counts_and_bounds_agree_with_brute_force() {
    check_cases(100, |random| Case::plain(random, 12));
}

#[test]
fn mandates_agree_with_brute_force() {
    check_cases(300, |random| Case::mandate(random, 10));
}
