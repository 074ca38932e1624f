//! The tabu search with no help from branch and bound.

use crate::agreement::{VAST_RATIO, portfolio_fault, tolerance};
use crate::case::{Case, INFINITY};
use crate::common::Random;
use crate::trials::{self, SAMPLE};
use crate::{brute_force, faces};

fn best_portfolio(case: &Case) -> Option<Vec<f64>> {
    if faces::can_solve(case) {
        faces::optimum(case).map(|witness| witness.weights)
    } else {
        brute_force::optimum(case).best
    }
}

fn assert_reaches(least_share: f64, default_count: u64, draw: impl Fn(&mut Random) -> Case) {
    let (mut feasible, mut missed) = (0, Vec::new());
    trials::run(default_count, draw, |seed, case| {
        let Some(best) = best_portfolio(case) else { return Vec::new() };
        let Some(point) = case.solve(&[("node_limit", 0.into())]) else {
            return vec!["it is called infeasible".into()];
        };
        let (least, scale) = case.objective(&best);
        let found = point.weights().map_or(INFINITY, |x| case.objective(&x).0);
        let is_reached = found <= -VAST_RATIO || (found - least) / scale <= tolerance(case);
        feasible += 1;
        missed.extend((!is_reached).then_some(seed));
        let branched = (point.value("nodes").unwrap() > 0.0).then(|| format!("nodes in {point:?}"));
        portfolio_fault(case, &point).into_iter().chain(branched).collect()
    });
    let share = 1.0 - missed.len() as f64 / feasible as f64;
    println!("reached {:.2} % of {feasible} optima; missed seeds {missed:?}", 100.0 * share);
    assert!(feasible < SAMPLE || share >= least_share);
}

#[test]
fn reaches_the_optima_of_counts_and_bounds() {
    assert_reaches(0.99, 200, |random| Case::plain(random, 12));
}

#[test]
fn reaches_the_optima_of_mandates() {
    assert_reaches(0.99, 600, |random| Case::mandate(random, 12));
}

#[test]
fn reaches_the_optima_of_long_short_mandates() {
    assert_reaches(0.95, 300, |random| Case::long_short(random, 6));
}

#[test]
fn reaches_the_optima_of_trading_rules() {
    assert_reaches(0.95, 300, |random| Case::trading(random, 5));
}

#[test]
fn reaches_three_in_four_optima_of_coarse_lots() {
    assert_reaches(0.75, 400, |random| Case::in_lots(random, 5));
}
