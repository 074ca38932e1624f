//! Scenario risk on larger markets. With no count, the optimum is one programme for Clarabel.

use crate::agreement::{self, TOLERANCE, portfolio_fault};
use crate::brute_force::{Optimum, convex_optimum, optimum};
use crate::case::{Case, Group, INFINITY, LONG, Limits, RiskLimit, SHORT};
use crate::common::{METHODS, Market, Random};
use crate::draw::weights;
use crate::trials;
use std::ops::RangeInclusive;
use tabufolio::{Goal, Outcome};

const FRONTIER_POINTS: usize = 5;
/// How far a frontier's return may be from its place.
const RETURN_ROUNDING: f64 = 1e-9;

/// Long only and fully invested, and often with a benchmark.
fn market(random: &mut Random, assets: RangeInclusive<usize>) -> Case {
    let n = random.int(*assets.start(), *assets.end());
    let mut case = Case::unconstrained(Market::sampled(random, n, 2 * n + 20));
    if random.chance(0.25) {
        case.benchmark = weights(random, n, 0.8);
    }
    case
}

/// Any goal, and a random mix of the rules that `convex_optimum` takes.
fn convex(random: &mut Random, assets: RangeInclusive<usize>) -> Case {
    let mut case = market(random, assets);
    let n = case.assets();
    case.bounds[LONG] = vec![(0.0, random.pick(&[1.0, (3.0 / n as f64).min(1.0)])); n];
    match random.int(0, 3) {
        0 => case.bounds[SHORT] = vec![(0.0, random.pick(&[0.05, 0.3])); n],
        1 => case.buy = (0..n).map(|_| random.between(0.0, 0.002)).collect(),
        _ => {}
    }
    if random.chance(0.25) {
        (case.budget, case.cash_return) = (random.pick(&[(0.6, 1.0), (1.0, 1.3)]), 0.0005);
    }
    for _ in 0..random.int(0, 2) {
        let assets = (0..n).filter(|_| random.chance(0.4)).collect();
        let weight = random.pick(&[(0.0, 0.3), (0.2, 0.7), (0.5, 0.5)]);
        case.groups.push(Group { assets, limits: Limits { weight, held: (0, n) } });
    }
    if random.chance(0.3) {
        case.linear.push(((0..n).map(|_| random.normal()).collect(), 0.1, INFINITY));
    }
    if random.chance(0.15) {
        let (benchmark, volatility) = (weights(random, n, 1.0), random.between(0.004, 0.015));
        case.risk_limits.push(RiskLimit { benchmark, volatility });
    }
    if random.chance(0.15) {
        (case.impact, case.exponent) = (vec![0.005; n], random.pick(&[1.5, 2.0]));
    }
    let has_benchmark = case.benchmark.iter().any(|&weight| weight != 0.0);
    (case.goal, case.level) = random.pick(&[
        (Goal::RiskAversion, 1.0),
        (Goal::TargetReturn, 0.004),
        (Goal::TargetRisk, 0.0),
        (if has_benchmark { Goal::MaxInformationRatio } else { Goal::MaxSharpe }, 0.0005),
    ]);
    case
}

/// Both methods must reach the reference's optimum, and `exact` must prove it.
fn check_cases(default_count: u64, draw: fn(&mut Random) -> Case, reference: fn(&Case) -> Optimum) {
    let mut solved = 0;
    let count = trials::run(default_count, draw, |_, case| {
        let optimum = reference(case);
        solved += u64::from(optimum.is_complete && optimum.best.is_some());
        METHODS.iter().filter_map(|name| agreement::method_fault(case, &optimum, name)).collect()
    });
    println!("{solved} optima in {count} cases");
    assert!(count < default_count || solved > count / 3);
}

#[test]
fn many_assets_agree_with_one_programme() {
    let draw = |random: &mut Random| {
        let count = random.log_uniform(10.0, 300.0) as usize;
        convex(random, 15..=60).with_scenarios(random, count)
    };
    check_cases(40, draw, convex_optimum);
}

#[test]
fn thousands_of_scenarios_agree_with_one_programme() {
    let draw = |random: &mut Random| {
        let count = random.int(2000, 8000);
        convex(random, 2..=8).with_scenarios(random, count)
    };
    check_cases(10, draw, convex_optimum);
}

#[test]
fn thousands_of_scenarios_with_a_count_agree_with_brute_force() {
    let draw = |random: &mut Random| {
        let (mut case, count) = (convex(random, 3..=3), random.int(2000, 4000));
        let n = case.assets();
        (case.groups, case.linear, case.risk_limits) = Default::default();
        (case.counts, case.bounds) = ((1, 2), [vec![(0.05, 1.0); n], vec![(0.0, 0.0); n]]);
        case.with_scenarios(random, count)
    };
    check_cases(3, draw, optimum);
}

/// Copies change no risk, so brute force has the few scenarios and the library has thousands.
#[test]
fn thousands_of_copies_agree_with_brute_force_under_every_rule() {
    let draw = |random: &mut Random| {
        let kinds = [Case::mandate, Case::long_short, Case::trading, Case::in_lots];
        let rules = random.pick(&kinds);
        let mut case = rules(random, 4).with_few_scenarios(random);
        let risk = case.scenario_risk.as_mut().unwrap();
        risk.copies = random.int(2000, 6000) / risk.scenarios.returns.len();
        // The divisor of the covariance does depend on the number of copies.
        risk.supplies_covariance = false;
        case
    };
    check_cases(20, draw, optimum);
}

/// Each point has the least risk for its return, from the least risk of all up to the best asset.
fn frontier_faults(case: &Case) -> Vec<String> {
    let frontier = case.problem().unwrap().unconstrained_frontier(FRONTIER_POINTS).unwrap();
    let points = frontier.points();
    assert_eq!(points.len(), FRONTIER_POINTS);
    let first = points[0].value("return").unwrap();
    let last = case.market.mean.iter().copied().fold(-INFINITY, f64::max);
    let fault = |k: usize| {
        let (point, x) = (&points[k], points[k].weights().unwrap());
        let target = first + (last - first) * k as f64 / (FRONTIER_POINTS - 1) as f64;
        let (goal, level) =
            if k == 0 { (Goal::RiskAversion, 1.0) } else { (Goal::TargetReturn, target) };
        let case = Case { goal, level, ..case.clone() };
        let excess = convex_optimum(&case).best.map_or(0.0, |best| {
            let (least, scale) = case.objective(&best);
            (case.risk(&x) - least) / scale
        });
        let is_placed = (case.figures(&x).0 - target).abs() <= RETURN_ROUNDING;
        let is_right = excess <= TOLERANCE && is_placed && point.outcome() == Outcome::Optimal;
        let fault = format!("point {k}, for {target}, has the excess {excess:e}: {point:?}");
        portfolio_fault(&case, point).or((!is_right).then_some(fault))
    };
    (0..FRONTIER_POINTS).filter_map(fault).collect()
}

#[test]
fn the_unconstrained_frontier_agrees_with_a_programme_for_each_point() {
    let draw = |random: &mut Random| {
        let count = random.log_uniform(2.0, 200.0) as usize;
        market(random, 1..=25).with_scenarios(random, count)
    };
    trials::run(40, draw, |_, case| frontier_faults(case));
}
