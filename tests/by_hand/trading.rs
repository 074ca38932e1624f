//! Rules on trades, whole lots, concentration and risk limits.

use crate::common::{Market, answers, assert_solves, point};
use tabufolio::{Goal, Problem};

/// Two like assets held 60/40. At λ = 0.5, going to 50/50 gains 0.0004.
fn out_of_balance() -> Problem {
    let mut problem = Market::uncorrelated(&[0.05; 2], &[0.04; 2]).problem();
    problem.set_holdings(&[0.6, 0.4]).unwrap();
    problem
}

#[track_caller]
fn assert_untouched(problem: &Problem) {
    for point in answers(problem, Goal::RiskAversion, 0.5) {
        assert_eq!(point.weights().unwrap(), [0.6, 0.4]);
        assert_eq!(["trades", "cost"].map(|name| point.value(name).unwrap()), [0.0; 2]);
    }
}

#[test]
fn no_trade_is_the_best_answer() {
    // Two trades at a fixed cost of f lose (1 − λ)·2f = f.
    let mut problem = out_of_balance();
    problem.set_fixed_costs(&[0.00041; 2]).unwrap();
    assert_untouched(&problem);
    problem.set_fixed_costs(&[0.00039; 2]).unwrap();
    let figures = [("cost", 0.00078), ("trades", 2.0)];
    assert_solves(&problem, Goal::RiskAversion, 0.5, &[0.5, 0.5], &figures);

    // A trade above 0.2 overshoots by more than it mends.
    let mut problem = out_of_balance();
    problem.set_min_trades(&[0.21; 2]).unwrap();
    assert_untouched(&problem);
    problem.set_min_trades(&[0.19; 2]).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 0.5, &[0.41, 0.59], &[]);
}

#[test]
fn no_trade_is_the_only_answer() {
    // One trade alone would break the budget.
    for limit in [0, 1] {
        let mut problem = out_of_balance();
        problem.set_trade_count_limit(limit).unwrap();
        assert_untouched(&problem);
    }
    let mut problem = out_of_balance();
    problem.set_lots(&[0.7; 2]).unwrap();
    assert_untouched(&problem);
}

#[test]
fn a_position_smaller_than_the_minimum_trade_is_closed_or_kept() {
    let mut problem = Market::uncorrelated(&[0.1, 0.05, -0.2], &[0.04; 3]).problem();
    problem.set_bounds(0.0, 0.6).unwrap();
    problem.set_budget(0.9, 1.0).unwrap();
    problem.set_holdings(&[0.5, 0.47, 0.03]).unwrap();
    problem.set_min_trades(&[0.1; 3]).unwrap();
    // A sale of 0.07 would pay for the rest of the purchase, but is too small.
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[0.6, 0.37, 0.0], &[("return", 0.0785)]);

    // It cannot be trimmed to its buy-in.
    problem.set_bounds(0.01, 0.6).unwrap();
    problem.require(&[2]).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[0.6, 0.37, 0.03], &[("trades", 2.0)]);
}

#[test]
fn one_share_that_costs_more_than_the_cap() {
    let mut problem = Market::uncorrelated(&[0.2, 0.1, 0.05], &[0.04; 3]).problem();
    problem.set_asset_names(&["Dear", "Fair", "Cheap"]).unwrap();
    problem.set_asset_bounds(&[0.0; 3], &[0.25, 0.6, 0.6]).unwrap();
    problem.set_account(&[3000.0, 100.0, 50.0], &[0.0; 3], &[1.0; 3], 10_000.0).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[0.0, 0.6, 0.4], &[("return", 0.08)]);
    let solution = problem.solve(Goal::RiskAversion, &[0.0]).unwrap();
    assert!(solution.warnings().iter().any(|it| it.contains("\"Dear\"") && it.contains("0.3")));
}

#[test]
fn odd_lots_in_the_holdings_stay_until_the_position_is_closed() {
    let mut problem = Market::uncorrelated(&[0.02, 0.1], &[0.04; 2]).problem();
    problem.set_budget(0.5, 1.0).unwrap();
    problem.set_holdings(&[0.685, 0.0]).unwrap();
    problem.set_lots(&[0.5; 2]).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[0.0, 1.0], &[("return", 0.1)]);
    // (0.5, 0.5) would be better, but takes a sale of 0.185.
    problem.set_bounds(0.0, 0.7).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[0.185, 0.5], &[("return", 0.0537)]);
}

#[test]
fn lots_of_a_ten_millionth_of_the_portfolio() {
    const LOT: f64 = 1e-7;
    let mut problem = Market::uncorrelated(&[0.05; 3], &[0.03, 0.04, 0.5]).problem();
    problem.set_cardinality(1, 2).unwrap();
    problem.set_budget(0.99, 1.0).unwrap();
    problem.set_lots(&[LOT; 3]).unwrap();
    // Divisible assets would share 0.99 as 4 to 3, which is no whole number of lots.
    let least = 0.99 * 0.99 * 0.03 * 0.04 / 0.07;
    for point in answers(&problem, Goal::RiskAversion, 1.0) {
        assert!((point.value("variance").unwrap() / least - 1.0).abs() < 1e-6, "{point:?}");
        let is_whole = |weight: f64| (weight / LOT - (weight / LOT).round()).abs() < 1e-6;
        assert!(point.weights().unwrap().into_iter().all(is_whole), "{point:?}");
    }
}

#[test]
fn lots_are_optimised_and_not_rounded() {
    let mut problem = Market::uncorrelated(&[0.1, 0.09], &[0.04; 2]).problem();
    problem.set_budget(0.0, 1.0).unwrap();
    problem.set_lots(&[0.6, 0.5]).unwrap();
    // Rounding (1, 0) gives one lot of the first, which earns 0.06.
    assert_solves(&problem, Goal::RiskAversion, 0.0, &[0.0, 1.0], &[("return", 0.09)]);
}

#[test]
fn market_impact_stops_a_trade_where_it_outgrows_the_return() {
    let mut problem = Market::uncorrelated(&[0.06], &[0.04]).problem();
    problem.set_budget(0.0, 1.0).unwrap();
    problem.set_option("method", "exact").unwrap();
    // 0.06t − 0.08t^p is greatest at t = 0.25 for p = 1.5, and at t = 0.375 for p = 2.
    for (exponent, best) in [(1.5, 0.005), (2.0, 0.01125)] {
        problem.set_market_impact(&[0.08], exponent).unwrap();
        let point = point(&problem, Goal::RiskAversion, 0.0);
        let [found, bound] = ["objective", "bound"].map(|name| -point.value(name).unwrap() / best);
        assert!((1.0 - 1e-5..1.0 + 1e-12).contains(&found), "{point:?}");
        assert!((1.0 - 1e-12..1.0 + 1e-5).contains(&bound), "{point:?}");
    }
}

#[test]
fn the_ucits_rule() {
    let mean: Vec<f64> = (0..20).map(|rank| 0.2 - 0.01 * f64::from(rank)).collect();
    let mut problem = Market::uncorrelated(&mean, &[0.04; 20]).problem();
    problem.set_bounds(0.0, 0.1).unwrap();
    problem.set_concentration_limit(0.05, 0.4).unwrap();
    let weights = [vec![0.1; 4], vec![0.05; 12], vec![0.0; 4]].concat();
    assert_solves(&problem, Goal::RiskAversion, 0.0, &weights, &[("return", 0.137)]);
}

#[test]
fn least_volatility_within_a_tracking_error() {
    let mut problem = Market::uncorrelated(&[0.05; 2], &[0.09, 0.16]).problem();
    // Moving t away from the benchmark has a tracking error of 0.5t.
    problem.add_risk_limit(&[1.0, 0.0], 0.02).unwrap();
    assert_solves(&problem, Goal::RiskAversion, 1.0, &[0.96, 0.04], &[("variance", 0.0832)]);
}
