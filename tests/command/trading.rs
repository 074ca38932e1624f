//! The keys of a mandate on trades, concentration and risk limits, and their worked example.

use crate::long_short::{assert_weights, small};
use crate::mandates::{demo, example, listed, within};
use crate::support::close;

#[test]
fn each_key_gives_the_greatest_return_that_it_allows() {
    // The assets return 10%, 4% and -5%, so selling the third for the first gains 15% of the trade.
    let cases = [
        ("trade_count_limit = 2", [0.7, 0.3, 0.0]),
        ("max_weight = 0.6\nassets.2.min_trade = 0.15", [0.55, 0.45, 0.0]),
        ("turnover_limit = 0.1\nmin_trade = 0.1", [0.5, 0.3, 0.2]),
        ("fixed_cost = 0.03", [0.5, 0.3, 0.2]),
        ("assets.2.fixed_cost = 0.02", [0.7, 0.3, 0.0]),
        ("assets.1.lot = 0.15", [0.95, 0.05, 0.0]),
        ("concentration_threshold = 0.2\nconcentration_limit = 0.7", [0.7, 0.2, 0.1]),
    ];
    for (rules, weights) in cases {
        let mandate = format!("{rules}\nholdings = {{ 1 = 0.5, 2 = 0.3, 3 = 0.2 }}");
        assert_weights(
            &small("trades", "--lambda 0 --format json", &mandate).point(),
            weights,
            rules,
        );
    }
}

#[test]
fn market_impact_has_its_exponent() {
    // A move of t from the second asset to the first gains 0.06·t, and costs 0.1·t^exponent.
    for (exponent, trade) in [("", 0.16), ("impact_exponent = 2", 0.3)] {
        let mandate = format!("assets.1.impact = 0.1\nholdings.2 = 1\n{exponent}");
        let point = small("impact", "--lambda 0 --format json", &mandate).point();
        assert!((point.weight("1") - trade).abs() < 0.005, "{point:?}");
    }
}

#[test]
fn a_risk_limit_has_a_benchmark_of_its_own() {
    // Between the first two assets, a weight w in the first has a variance of 0.04·w² + 0.01·(1 − w)².
    let active = 0.1 / 0.05_f64.sqrt();
    let cases = [
        ("", 0.4),
        (", benchmark = false", 0.4),
        (", benchmark = true", active),
        (", benchmark = { 1 = 0.25, 2 = 0.75 }", 0.25 + active),
    ];
    for (benchmark, first) in cases {
        let limit = format!("risk_limits.a = {{ volatility = '10%'{benchmark} }}");
        let mandate = format!("excluded = [3]\nbenchmark.2 = 1\n{limit}");
        let point = small("risk", "--lambda 0 --format json", &mandate).point();
        assert_weights(&point, [first, 1.0 - first, 0.0], &limit);
    }
}

#[test]
fn a_fault_names_its_key() {
    let cases = [
        ("max_short = -0.1", "line 1: \"max_short\" must be 0 or more"),
        ("min_short = 0.1", "min_short needs max_short"),
        ("budget = 1\nmax_budget = 2", "line 2: \"max_budget\" cannot stand beside budget"),
        ("min_budget = 1\nmax_budget = 0.5", "the budget must be from 1 to 0.5"),
        ("[short]\nmax_wieght = 0.3", "line 2: unknown key \"short.max_wieght\"; did you mean"),
        ("[long]\nmin_held = 3\nmax_held = 2", "line 1: the long side's least number"),
        ("fixed_cost = 5", "\"fixed_cost\" is a share of the portfolio, not money"),
        ("min_trade = 500", "\"min_trade\" must be from 0 to 1"),
        ("assets.OIL1.lot = 100", "\"assets.OIL1.lot\" must be from 0 to 1"),
        ("impact_exponent = 2", "does nothing without impact"),
        ("impact = 0.1\nimpact_exponent = 0.5", "line 2: the exponent of market impact is 0.5"),
        ("concentration_limit = 0.4", "needs a concentration_threshold"),
        ("concentration_threshold = 0.05", "needs a concentration_limit"),
        ("concentration_threshold = 5\nconcentration_limit = 40", "must be from 0 to 1"),
        ("[risk_limits.a]\nbenchmark = false", "\"risk_limits.a\" has no volatility"),
        ("risk_limits.a = { volatility = 0.1, benchmark = true }", "has no [benchmark]"),
        ("risk_limits.a = { volatility = 0.1, benchmark = 'x' }", "true, false or a table"),
        ("[holdings]\nOIL5 = 1\nmin_trade = 0.1", "move it above the first [table]"),
    ];
    for (mandate, words) in cases {
        demo("", mandate).fails(2, words);
    }
}

#[test]
fn the_ucits_fund_mends_its_breaches_in_few_trades() {
    let (text, point) = example("ucits.toml");
    let weights = point.weights();
    assert!(weights.iter().all(|&(_, weight)| within(weight, 0.01, 0.1)));
    let sizes = weights.iter().map(|&(_, weight)| weight);
    assert!(within(sizes.clone().sum(), 0.98, 1.0));
    assert!(within(sizes.filter(|&size| !within(size, 0.0, 0.05)).sum(), 0.0, 0.4));

    let holdings = listed(&text, "[holdings]");
    let changed = holdings.iter().map(|(name, holding)| (point.weight(name) - holding).abs());
    let new = weights.iter().filter(|(name, _)| holdings.iter().all(|held| held.0 != *name));
    let trades: Vec<f64> = changed.chain(new.map(|it| it.1)).filter(|&size| size > 0.0).collect();
    assert!(trades.len() <= 5 && trades.iter().all(|&size| within(size, 0.01, 1.0)));
    assert_eq!(point.0["trades"], trades.len());
    let cost = trades.iter().map(|size| 0.001 * size + 0.00002 + 0.01 * size.powf(1.5));
    assert!(close(point.get("cost"), cost.sum()));
}
