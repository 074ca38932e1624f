//! What scenarios supply, what replaces or clears them, and a history as scenarios.

use crate::common::scenarios::Measure::{Cvar, Mad};
use crate::common::{Market, assert_fails, assert_near, assert_solves, column, point};
use crate::scenario_risk::{HEDGE, problem};
use tabufolio::{ErrorKind, Goal, OptionValue, Problem};

/// The returns in `HEDGE` are these means, plus or minus (0.07, −0.03).
const MEAN: [f64; 2] = [0.03, 0.01];
const COVARIANCE: [f64; 4] = [0.0098, -0.0042, -0.0042, 0.0018];

#[track_caller]
fn assert_moments(problem: &Problem, mean: &[f64], covariance: &[f64]) {
    assert_near(&problem.returns().unwrap(), mean);
    assert_near(&problem.covariance().unwrap(), covariance);
}

#[test]
fn scenarios_supply_only_the_moments_that_are_not_set() {
    let mut problem = problem(2, &HEDGE, None, Cvar(0.5));
    assert_moments(&problem, &MEAN, &COVARIANCE);
    // What was supplied follows the scenarios.
    problem.set_scenarios(&HEDGE.map(|it| 2.0 * it), None).unwrap();
    assert_moments(&problem, &MEAN.map(|it| 2.0 * it), &COVARIANCE.map(|it| 4.0 * it));

    // What is set stays, before or after them.
    problem.set_returns(&[0.0, 0.05]).unwrap();
    problem.set_scenarios(&HEDGE, None).unwrap();
    assert_moments(&problem, &[0.0, 0.05], &COVARIANCE);
    problem.set_factor_model(1, &[1.0, 0.0], &[0.03], &[0.01, 0.02]).unwrap();
    assert_moments(&problem, &[0.0, 0.05], &[0.04, 0.0, 0.0, 0.02]);
    let variance = 0.09 * 0.04 + 0.49 * 0.02;
    let figures = [("risk", -0.016), ("return", 0.035), ("variance", variance)];
    assert_solves(&problem, Goal::RiskAversion, 1.0, &[0.3, 0.7], &figures);
    let parts = column(&problem.explain_factors(&[0.3, 0.7]).unwrap(), "risk");
    assert_near(&[parts.iter().sum()], &[variance.sqrt()]);

    // MAD is about the scenarios' own mean, whatever return is expected.
    Mad.choose(&mut problem).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[0.0, 1.0], &[("risk", 0.03)]);
}

#[test]
fn under_variance_scenarios_give_the_moments_and_the_value_at_risk() {
    let mut problem = Problem::new(2).unwrap();
    problem.set_scenarios(&HEDGE, None).unwrap();
    let figures = [("risk", 0.0032), ("variance", 0.0032), ("value_at_risk", 0.016)];
    assert_solves(&problem, Goal::TargetReturn, 0.024, &[0.7, 0.3], &figures);
}

#[test]
fn clearing_the_scenarios_takes_what_they_supplied() {
    let mut problem = problem(2, &HEDGE, None, Cvar(0.5));
    let before = problem.solve(Goal::RiskAversion, &[0.5]).unwrap();
    problem.clear("constraints").unwrap();
    let clone = problem.try_clone().unwrap();
    problem.clear("scenarios").unwrap();
    assert_eq!(clone.solve(Goal::RiskAversion, &[0.5]).unwrap(), before);
    assert_fails(problem.returns(), ErrorKind::InvalidArgument, "no expected returns");
    assert_fails(problem.covariance(), ErrorKind::InvalidArgument, "no covariance");

    let mut problem = Market::uncorrelated(&[0.1, 0.04], &[0.04, 0.01]).problem();
    let figures = [("risk", 0.008), ("variance", 0.008)];
    problem.set_scenarios(&HEDGE, None).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 1.0, &[0.2, 0.8], &figures);
    problem.clear("scenarios").unwrap();
    assert_solves(&problem, Goal::RiskAversion, 1.0, &[0.2, 0.8], &figures);
    assert!(point(&problem, Goal::RiskAversion, 1.0).value("value_at_risk").unwrap().is_nan());
}

/// A problem that will take a history as its scenarios.
fn awaiting_history(options: &[(&str, OptionValue)]) -> Problem {
    let mut problem = Problem::new(2).unwrap();
    Cvar(0.5).choose(&mut problem).unwrap();
    options.iter().for_each(|&(name, value)| problem.set_option(name, value).unwrap());
    problem
}

#[test]
fn a_history_becomes_the_scenarios_one_period_each() {
    let mut problem = awaiting_history(&[("periods_per_year", 12.into())]);
    problem.estimate_from_prices(&[100.0, 50.0, 110.0, 49.0, 105.6, 50.96]).unwrap();
    assert_moments(&problem, &MEAN.map(|it| 12.0 * it), &COVARIANCE.map(|it| 12.0 * it));
    let figures = [("risk", -0.016), ("return", 12.0 * 0.016)];
    assert_solves(&problem, Goal::RiskAversion, 1.0, &[0.3, 0.7], &figures);

    // A period that is dropped is no scenario.
    let mut problem = awaiting_history(&[("missing", "drop".into())]);
    problem.estimate_from_returns(&[0.10, -0.02, -0.5, f64::NAN, -0.04, 0.04]).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 1.0, &[0.3, 0.7], &[("risk", -0.016)]);
}

#[test]
fn the_weights_of_the_exponential_estimator_become_the_probabilities() {
    let options = [("estimator", "exponential".into()), ("half_life", 1.into())];
    let mut problem = awaiting_history(&options);
    problem.estimate_from_returns(&HEDGE).unwrap();
    problem.exclude(&[0]).unwrap();
    // The older period, a loss of 0.02, has the weight ⅓. The rest of the tail gains 0.04.
    problem.set_option("confidence", 0.6).unwrap();
    let cvar = (0.02 / 3.0 - 0.04 * (0.4 - 1.0 / 3.0)) / 0.4;
    assert_solves(&problem, Goal::RiskAversion, 1.0, &[0.0, 1.0], &[("risk", cvar)]);
    assert!(problem.solve(Goal::RiskAversion, &[1.0]).unwrap().warnings().is_empty());
}

#[test]
fn a_history_under_variance_is_not_kept() {
    let mut problem = Problem::new(2).unwrap();
    problem.estimate_from_returns(&HEDGE).unwrap();
    assert!(point(&problem, Goal::RiskAversion, 0.5).value("value_at_risk").unwrap().is_nan());
}
