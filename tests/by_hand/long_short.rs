//! Shorts, cash and leverage.

use crate::common::{Market, answers, assert_fails, assert_near, assert_solves};
use tabufolio::{ErrorKind, Goal, Problem, Side};

/// Long up to 2 and short up to 1, with no buy-in.
fn long_short(market: &Market) -> Problem {
    let (mut problem, n) = (market.problem(), market.mean.len());
    problem.set_bounds(0.0, 2.0).unwrap();
    problem.set_short_bounds(&vec![0.0; n], &vec![1.0; n]).unwrap();
    problem
}

#[test]
fn a_budget_of_zero() {
    let mut problem = long_short(&Market::uncorrelated(&[0.08, 0.02], &[0.04, 0.02]));
    problem.set_budget(0.0, 0.0).unwrap();
    // (t, −t) has a variance of 0.06t² and a return of 0.06t.
    let figures = [("objective", -0.0075), ("cash", 1.0), ("gross", 1.0), ("short", 0.5)];
    assert_solves(&problem, Goal::RiskAversion, 0.5, &[0.5, -0.5], &figures);
    assert_solves(&problem, Goal::TargetReturn, 0.012, &[0.2, -0.2], &[("variance", 0.0024)]);
    assert_solves(
        &problem,
        Goal::TargetRisk,
        0.0024_f64.sqrt(),
        &[0.2, -0.2],
        &[("return", 0.012)],
    );
    // Above a rate of 0.01, the ratio grows with t, up to the cap on the short.
    let ratio = 0.05 / 0.06_f64.sqrt();
    assert_solves(&problem, Goal::MaxSharpe, 0.01, &[1.0, -1.0], &[("objective", -ratio)]);
}

#[test]
fn the_empty_portfolio_where_the_count_allows_it() {
    let mut problem = Market::uncorrelated(&[-0.01, 0.005], &[0.04, 0.04]).problem();
    problem.set_bounds(0.1, 1.0).unwrap();
    problem.set_budget(0.0, 1.0).unwrap();
    problem.set_cash_return(0.01).unwrap();
    // At least one asset is held, by default: 0.1 of the better, and 0.9 in cash.
    assert_solves(&problem, Goal::RiskAversion, 0.5, &[0.0, 0.1], &[("return", 0.0095)]);

    problem.set_cardinality(0, 2).unwrap();
    let figures = [("return", 0.01), ("variance", 0.0), ("held", 0.0), ("cash", 1.0)];
    for (goal, level) in [
        (Goal::RiskAversion, 0.0),
        (Goal::RiskAversion, 1.0),
        (Goal::TargetReturn, 0.01),
        (Goal::TargetRisk, 0.0),
        (Goal::MaxSharpe, 0.0),
    ] {
        assert_solves(&problem, goal, level, &[0.0, 0.0], &figures);
    }
}

#[test]
fn an_asset_goes_from_long_to_short_with_turnover_and_costs() {
    let mut problem = long_short(&Market::uncorrelated(&[0.1, -0.04], &[0.04, 0.04]));
    problem.set_holdings(&[0.5, 0.5]).unwrap();
    problem.set_trading_costs(&[0.01; 2], &[0.02; 2]).unwrap();
    problem.set_borrow_costs(&[0.005; 2]).unwrap();
    problem.set_turnover_limit(1.6).unwrap();
    // 0.8 is sold and as much bought: 0.13 + 0.012 − 0.8 × 0.03 − 0.3 × 0.005.
    let figures = [("return", 0.1165), ("cost", 0.024), ("borrow_cost", 0.0015), ("trades", 2.0)];
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[1.3, -0.3], &figures);

    // The turnover does not reach a short of 0.4, so the sale stops at 0.
    problem.set_short_bounds(&[0.4; 2], &[1.0; 2]).unwrap();
    let figures = [("return", 0.085), ("turnover", 1.0)];
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[1.0, 0.0], &figures);
}

#[test]
fn an_asset_that_cannot_be_borrowed() {
    let mut problem = long_short(&Market::uncorrelated(&[0.1, 0.03, -0.05], &[0.04; 3]));
    problem.set_short_bounds(&[0.0; 3], &[0.5, 0.5, 0.0]).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[1.5, -0.5, 0.0], &[("return", 0.135)]);

    // A short that is held in it must be bought back, whatever that costs.
    problem.set_holdings(&[1.5, -0.3, -0.2]).unwrap();
    problem.set_trading_costs(&[0.0, 0.0, 0.5], &[0.0; 3]).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[1.5, -0.5, 0.0], &[("return", 0.035)]);
}

#[test]
fn a_least_size_on_both_sides_is_not_met_by_one_asset() {
    let one_thirty = |market: Market| {
        let mut problem = long_short(&market);
        problem.set_side(Side::Long, 1.3, f64::INFINITY, 0, usize::MAX).unwrap();
        problem.set_side(Side::Short, 0.3, f64::INFINITY, 0, usize::MAX).unwrap();
        problem
    };
    // Netting the sides would give (0.6, 0.4), with a variance of 0.024.
    let problem = one_thirty(Market::uncorrelated(&[0.1, 0.06], &[0.04, 0.06]));
    let variance = 1.69 * 0.04 + 0.09 * 0.06;
    assert_solves(&problem, Goal::RiskAversion, 1.0, &[1.3, -0.3], &[("variance", variance)]);

    let alone = one_thirty(Market::uncorrelated(&[0.1], &[0.04]));
    assert_fails(alone.solve(Goal::RiskAversion, &[1.0]), ErrorKind::Infeasible, "side");
}

#[test]
fn caps_above_one() {
    let mut problem = Market::uncorrelated(&[0.08], &[0.02]).problem();
    problem.set_bounds(0.0, 2.5).unwrap();
    problem.set_budget(0.0, 3.0).unwrap();
    problem.set_cash_return(0.02).unwrap();
    // A weight of x has a variance of 0.02x² and a return of 0.02 + 0.06x.
    assert_solves(&problem, Goal::RiskAversion, 0.5, &[1.5], &[("return", 0.11), ("cash", -0.5)]);
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[2.5], &[("return", 0.17)]);
    // These pass the greatest mean and the greatest volatility.
    assert_solves(&problem, Goal::TargetReturn, 0.14, &[2.0], &[("variance", 0.08)]);
    assert_solves(&problem, Goal::TargetRisk, 0.08_f64.sqrt(), &[2.0], &[("return", 0.14)]);
    assert_solves(&problem, Goal::MaxSharpe, 0.1, &[2.5], &[("return", 0.17)]);
    // A limit above 1 binds, too.
    problem.add_group(&[0], 0.0, 1.8, 0, 1).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[1.8], &[("return", 0.128)]);
}

#[test]
fn a_riskless_arbitrage_on_a_singular_covariance() {
    let mut problem = long_short(&Market { mean: vec![0.06, 0.04], covariance: vec![0.04; 4] });
    problem.set_budget(0.0, 0.0).unwrap();
    let figures = [("return", 0.02), ("variance", 0.0)];
    assert_solves(&problem, Goal::RiskAversion, 0.5, &[1.0, -1.0], &figures);
    assert_solves(&problem, Goal::TargetRisk, 0.0, &[1.0, -1.0], &figures);
    for point in answers(&problem, Goal::MaxSharpe, 0.01) {
        let [objective, reward] = ["objective", "return"].map(|name| point.value(name).unwrap());
        assert_near(&[objective], &[f64::NEG_INFINITY]);
        assert!(reward > 0.01, "{point:?}");
    }
    let solution = problem.solve(Goal::MaxSharpe, &[0.01]).unwrap();
    assert!(solution.warnings().iter().any(|warning| warning.contains("no risk")));
}

#[test]
fn a_gross_limit_and_counts_on_each_side() {
    let mut problem = Market::uncorrelated(&[0.1, 0.08, 0.06, 0.0, -0.02], &[0.04; 5]).problem();
    problem.set_bounds(0.1, 1.0).unwrap();
    problem.set_short_bounds(&[0.1; 5], &[0.5; 5]).unwrap();
    problem.set_gross_limit(1.6).unwrap();
    assert_solves(
        &problem,
        Goal::RiskAversion,
        0.0,
        &[1.0, 0.3, 0.0, 0.0, -0.3],
        &[("return", 0.13)],
    );
    problem.set_side(Side::Long, 0.0, f64::INFINITY, 3, 3).unwrap();
    problem.set_side(Side::Short, 0.0, f64::INFINITY, 2, 2).unwrap();
    assert_solves(
        &problem,
        Goal::RiskAversion,
        0.0,
        &[1.0, 0.2, 0.1, -0.1, -0.2],
        &[("return", 0.126)],
    );
}
