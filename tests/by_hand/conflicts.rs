//! Messages on infeasibility: the constraints that conflict, no others, and how far one must move.

use crate::common::{METHODS, Market, Random, assert_solves};
use tabufolio::{ErrorKind, Goal, Problem, Side};

/// A message is read by a person.
const LONGEST_MESSAGE: usize = 400;
/// A message may round a figure to this share of itself.
const ROUNDING: f64 = 1e-3;

/// A problem with a group and a linear constraint that take no part in any conflict.
fn with_idle_rows(market: &Market) -> Problem {
    let (mut problem, n) = (market.problem(), market.mean.len());
    problem.add_group(&[0], -0.95, 0.95, 0, 1).unwrap();
    problem.name_constraint("Idle group").unwrap();
    let row: Vec<f64> = (0..n).map(|asset| f64::from(asset == n - 1)).collect();
    problem.add_linear(&row, -0.95, 0.95).unwrap();
    problem.name_constraint("Idle row").unwrap();
    problem
}

fn sampled(n: usize) -> Problem {
    with_idle_rows(&Market::sampled(&mut Random(1), n, 2 * n + 10))
}

fn has_figure(message: &str, figure: f64) -> bool {
    let words = message.split(|c: char| !(c.is_ascii_digit() || ".e-".contains(c)));
    let mut numbers = words.filter_map(|word| word.trim_end_matches('.').parse::<f64>().ok());
    numbers.any(|number| (number - figure).abs() <= ROUNDING * figure.abs())
}

/// Both methods refuse, naming each of `names`. Each of `remedies` is a limit and what it would
/// have to be, and the message gives one such pair.
#[track_caller]
fn assert_conflict(problem: &mut Problem, names: &[&str], remedies: &[[f64; 2]]) {
    for method in METHODS {
        problem.set_option("method", method).unwrap();
        let error = problem.solve(Goal::RiskAversion, &[0.5]).unwrap_err();
        let message = error.message();
        assert_eq!(error.kind(), ErrorKind::Infeasible, "{message}");
        assert!(message.len() <= LONGEST_MESSAGE && !message.contains("Idle"), "{message}");
        assert!(names.iter().all(|name| message.contains(name)), "{message}");
        let is_given = |pair: &[f64; 2]| pair.iter().all(|&figure| has_figure(message, figure));
        assert!(remedies.is_empty() || remedies.iter().any(is_given), "{message}");
    }
}

#[test]
fn the_floors_of_many_groups_are_summed() {
    let mut problem = sampled(72);
    for group in 0..36 {
        problem.add_group(&[2 * group, 2 * group + 1], 0.03, 0.5, 0, 2).unwrap();
    }
    // Any 34 floors or more pass 1.
    assert_conflict(&mut problem, &["groups"], &[[36.0, 1.08], [35.0, 1.05], [34.0, 1.02]]);
}

#[test]
fn a_count_needs_more_turnover() {
    let mut problem = sampled(4);
    problem.set_holdings(&[0.5, 0.3, 0.1, 0.1]).unwrap();
    problem.set_cardinality(1, 2).unwrap();
    problem.set_turnover_limit(0.2).unwrap();
    assert_conflict(&mut problem, &["2", "holdings", "turnover"], &[[0.2, 0.4]]);
}

#[test]
fn a_trade_limit_too_small_to_mend_the_breaches_says_how_many_it_needs() {
    let mut problem = with_idle_rows(&Market::uncorrelated(&[0.05; 6], &[0.04; 6]));
    problem.set_bounds(0.0, 0.25).unwrap();
    problem.set_holdings(&[0.3, 0.3, 0.3, 0.1, 0.0, 0.0]).unwrap();
    // Three positions must be cut, and what that raises must buy a fourth.
    problem.set_trade_count_limit(2).unwrap();
    assert_conflict(&mut problem, &["trades"], &[[2.0, 4.0]]);
    problem.set_trade_count_limit(4).unwrap();
    problem.exclude(&[5]).unwrap();
    let weights = [0.225, 0.225, 0.225, 0.1, 0.225, 0.0];
    assert_solves(&problem, Goal::RiskAversion, 1.0, &weights, &[("trades", 4.0)]);
}

#[test]
fn a_short_side_needs_more_gross_exposure() {
    let mut problem = sampled(6);
    problem.set_short_bounds(&[0.0; 6], &[0.5; 6]).unwrap();
    problem.set_side(Side::Short, 0.4, 1.0, 0, 6).unwrap();
    problem.set_gross_limit(1.6).unwrap();
    assert_conflict(&mut problem, &["gross", "short"], &[[1.6, 1.8], [0.4, 0.3], [1.0, 0.8]]);
}

#[test]
fn a_group_and_a_linear_constraint() {
    let mut problem = sampled(4);
    problem.add_group(&[1, 2], 0.6, 1.0, 0, 2).unwrap();
    problem.name_constraint("Banks").unwrap();
    problem.add_linear(&[0.5, 1.5, 2.0, 0.5], 0.0, 0.9).unwrap();
    problem.name_constraint("beta").unwrap();
    // The least beta is 0.6 × 1.5 + 0.4 × 0.5.
    assert_conflict(&mut problem, &["\"Banks\"", "\"beta\""], &[[0.9, 1.1], [0.6, 0.4]]);
}

#[test]
fn a_risk_limit_below_the_least_volatility() {
    let mut problem = with_idle_rows(&Market::uncorrelated(&[0.05; 2], &[0.09, 0.16]));
    problem.add_risk_limit(&[0.0; 2], 0.2).unwrap();
    assert_conflict(&mut problem, &["risk limit"], &[[0.2, 0.24]]);
}

#[test]
fn too_few_assets_for_the_ucits_rule() {
    let mut problem = sampled(12);
    problem.set_bounds(0.0, 0.1).unwrap();
    problem.set_concentration_limit(0.05, 0.4).unwrap();
    // The rule allows 4 × 0.1 + 8 × 0.05, and the budget needs 8 × 0.1 + 4 × 0.05.
    assert_conflict(&mut problem, &[], &[[0.4, 0.8], [1.0, 0.8]]);
}

#[test]
fn lots_under_an_exact_budget_name_the_remedy() {
    let mut problem = sampled(4);
    problem.set_lots(&[0.3; 4]).unwrap();
    assert_conflict(&mut problem, &["lots", "budget", "cash"], &[]);
}
