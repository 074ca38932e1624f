//! Bad input is refused with its cause and changes nothing. Awkward input that is valid solves.

mod common;

use common::{METHODS, Market, Random, assert_fails, assert_near, point};
use tabufolio::{ErrorKind, Goal, Outcome, Point, Problem, Side};

fn market(n: usize) -> Market {
    Market::sampled(&mut Random(7), n, 60)
}

#[test]
fn setters_name_the_cause_and_change_nothing() {
    let (market, nan, infinity) = (market(3), f64::NAN, f64::INFINITY);
    let mut problem = market.problem();
    problem.set_asset_names(&["BP", "Shell", "Total"]).unwrap();
    let before = problem.solve(Goal::RiskAversion, &[0.9]).unwrap();
    let p = &mut problem;
    let refusals = [
        (p.set_returns(&[0.1, 0.2]), "is 2, but the problem has 3 assets"),
        (p.set_returns(&[0.1, nan, 0.2]), "expected return of asset \"Shell\" is NaN"),
        (p.set_returns(&[0.1, 0.2, 1e300]), "asset \"Total\" is 1e300"),
        (p.set_covariance(&[1.0; 8]), "has 9 entries, not 8"),
        (
            p.set_covariance(&[1.0, 0.0, 0.0, 0.0, -2.0, 0.0, 0.0, 0.0, 1.0]),
            "variance of asset \"Shell\" is -2",
        ),
        (
            p.set_covariance(&[1.0, 0.0, infinity, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0]),
            "\"BP\" and asset \"Total\" is inf",
        ),
        (
            p.set_covariance(&[1.0, 0.2, 0.0, 0.3, 1.0, 0.0, 0.0, 0.0, 1.0]),
            "0.2 above the diagonal and 0.3 below",
        ),
        (
            p.set_covariance(&[1.0, 2.26, 0.0, 2.26, 4.0, 0.0, 0.0, 0.0, 1.0]),
            "a correlation of 1.13",
        ),
        (
            p.set_covariance(&[1.0, 0.9, 0.9, 0.9, 1.0, -0.9, 0.9, -0.9, 1.0]),
            "not positive semidefinite",
        ),
        (
            p.set_factor_model(1, &[1.0, nan, 1.0], &[1.0], &[1.0; 3]),
            "loading of asset \"Shell\" on factor 0",
        ),
        (p.set_factor_model(1, &[1.0; 3], &[-1.0], &[1.0; 3]), "variance of factor 0 is -1"),
        (
            p.set_factor_model(1, &[1.0; 3], &[1.0], &[1.0, 1.0, -1.0]),
            "specific variance of asset \"Total\"",
        ),
        (p.set_factor_model(2, &[1.0; 3], &[1.0; 4], &[1.0; 3]), "3 x 2 loadings, not 3"),
        (p.set_cardinality(3, 2), "is 3, above the greatest, 2"),
        (p.set_cardinality(0, 0), "at least 1"),
        (p.set_bounds(0.5, 0.4), "0.5, above the maximum 0.4"),
        (p.set_bounds(-0.1, 1.0), "-0.1; it must be from 0 to 1000"),
        (p.set_bounds(0.1, 1001.0), "maximum weight is 1001"),
        (
            p.set_asset_bounds(&[0.3, 0.3, nan], &[1.0; 3]),
            "minimum weight of asset \"Total\" is NaN",
        ),
        (p.require(&[0, 3]), "no asset 3"),
        (p.exclude(&[1, usize::MAX]), "no asset"),
        (p.add_group(&[1, 1], 0.0, 0.1, 0, 3), "\"Shell\" is in the group twice"),
        (p.add_group(&[1], 0.5, 0.1, 0, 3), "from 0.5 to 0.1"),
        (p.add_linear(&[1.0; 3], nan, 0.0), "from NaN to 0"),
        (p.name_constraint("beta"), "no constraint to name"),
        (p.set_holdings(&[1.5, -infinity, 0.0]), "holding of asset \"Shell\" is -inf"),
        (p.set_turnover_limit(nan), "turnover limit is NaN"),
        (p.set_trading_costs(&[0.1; 3], &[0.1, 0.1, -0.1]), "selling cost of asset \"Total\""),
        (p.set_asset_names(&["a", "b", "a"]), "assets 0 and 2 are both named \"a\""),
        (p.set_option("sed", 1), "unknown option \"sed\""),
        (p.set_option("threads", -1), "threads is -1"),
        (p.set_option("time_limit", nan), "time_limit is NaN"),
        (p.set_option("method", "best"), "hybrid, token-ring, exact"),
        (p.set_option("seed", 0.5), "a whole number, not 0.5"),
        (p.clear("everything"), "unknown part"),
    ];
    for (result, words) in refusals {
        assert_fails(result, ErrorKind::InvalidArgument, words);
    }
    assert_eq!(problem.solve(Goal::RiskAversion, &[0.9]).unwrap(), before);
}

#[test]
fn setters_of_exposure_and_trading_name_the_cause_and_change_nothing() {
    let (nan, infinity) = (f64::NAN, f64::INFINITY);
    let mut problem = market(3).problem();
    problem.set_asset_names(&["BP", "Shell", "Total"]).unwrap();
    problem.set_account(&[5.0, 25.0, 60.0], &[40.0, 0.0, 3.0], &[1.0; 3], 620.0).unwrap();
    let before = problem.solve(Goal::RiskAversion, &[0.9]).unwrap();
    let (p, ones, negative) = (&mut problem, [1.0; 3], [0.1, -0.1, 0.1]);
    let refusals = [
        (p.set_short_bounds(&[0.0; 2], &ones), "minimum short sizes is 2"),
        (p.set_short_bounds(&[0.0; 3], &negative), "maximum short size of asset \"Shell\" is -0.1"),
        (p.set_short_bounds(&[0.0, 0.0, nan], &ones), "short size of asset \"Total\" is NaN"),
        (p.set_short_bounds(&[0.3; 3], &[0.2; 3]), "0.3, above the maximum 0.2"),
        (p.set_short_bounds(&[0.0; 3], &[infinity; 3]), "is inf"),
        (p.set_budget(1.0, 0.9), "budget must be from 1 to 0.9"),
        (p.set_budget(nan, 1.0), "budget must be from NaN"),
        (p.set_budget(infinity, infinity), "budget must be from inf"),
        (p.set_cash_return(nan), "return on cash is NaN"),
        (p.set_cash_return(-infinity), "return on cash is -inf"),
        (p.set_gross_limit(-1.0), "gross limit is -1"),
        (p.set_gross_limit(nan), "gross limit is NaN"),
        (p.set_side(Side::Short, -0.3, -0.1, 0, 3), "give sizes"),
        (p.set_side(Side::Long, 1.3, 1.0, 0, 3), "long side's weight must be from 1.3 to 1"),
        (p.set_side(Side::Long, 0.0, nan, 0, 3), "to NaN"),
        (p.set_side(Side::Short, 0.0, 1.0, 2, 1), "short side's least number of holdings is 2"),
        (p.set_borrow_costs(&[0.1]), "borrow costs is 1"),
        (p.set_borrow_costs(&negative), "borrow cost of asset \"Shell\" is -0.1"),
        (p.set_concentration_limit(-0.05, 0.4), "threshold is -0.05"),
        (p.set_concentration_limit(nan, 0.4), "threshold is NaN"),
        (p.set_concentration_limit(0.05, -0.4), "concentration limit is -0.4"),
        (p.add_risk_limit(&[], 0.1), "benchmark weights is 0"),
        (p.add_risk_limit(&[nan; 3], 0.1), "benchmark weight of asset \"BP\" is NaN"),
        (p.add_risk_limit(&ones, -0.1), "risk limit is -0.1"),
        (p.add_risk_limit(&ones, infinity), "risk limit is inf"),
        (p.set_min_trades(&[0.1; 4]), "minimum trades is 4"),
        (p.set_min_trades(&negative), "minimum trade of asset \"Shell\" is -0.1"),
        (p.set_fixed_costs(&negative), "fixed cost of asset \"Shell\" is -0.1"),
        (p.set_fixed_costs(&[infinity; 3]), "fixed cost of asset \"BP\" is inf"),
        (p.set_market_impact(&negative, 1.5), "coefficient of asset \"Shell\" is -0.1"),
        (p.set_market_impact(&ones, 1.0), "exponent of market impact is 1;"),
        (p.set_market_impact(&ones, 2.5), "exponent of market impact is 2.5"),
        (p.set_market_impact(&ones, nan), "exponent of market impact is NaN"),
        (p.set_lots(&negative), "lot of asset \"Shell\" is -0.1"),
        (p.set_lots(&[nan; 3]), "lot of asset \"BP\" is NaN"),
        (p.set_account(&[1.0; 2], &ones, &ones, 0.0), "prices is 2"),
        (p.set_account(&[1.0, 0.0, 1.0], &ones, &ones, 0.0), "price of asset \"Shell\" is 0"),
        (p.set_account(&ones, &[nan; 3], &ones, 0.0), "share count of asset \"BP\" is NaN"),
        (p.set_account(&ones, &ones, &negative, 0.0), "lot size of asset \"Shell\" is -0.1"),
        (p.set_account(&ones, &ones, &ones, nan), "cash is NaN"),
        (p.set_account(&ones, &ones, &ones, -3.0), "shares worth 3 and cash of -3"),
    ];
    for (result, words) in refusals {
        assert_fails(result, ErrorKind::InvalidArgument, words);
    }
    assert_eq!(problem.solve(Goal::RiskAversion, &[0.9]).unwrap(), before);
    assert!(problem.orders(&before.points()[0].weights().unwrap()).is_ok());

    (0..8).for_each(|_| problem.add_risk_limit(&ones, 1.0).unwrap());
    assert_fails(problem.add_risk_limit(&ones, 1.0), ErrorKind::InvalidArgument, "at most 8");
}

#[test]
fn each_rule_changes_the_answer_until_it_is_cleared() {
    let mut base = Market::uncorrelated(&[0.1, 0.06, -0.05], &[0.09, 0.04, 0.01]).problem();
    base.set_bounds(0.0, 2.0).unwrap();
    let answer = |problem: &Problem| {
        problem.solve(Goal::RiskAversion, &[0.5]).map(|it| it.points().to_vec())
    };
    type Change = fn(&mut Problem) -> tabufolio::Result<()>;
    let rules: [(Change, &str); 12] = [
        (|p| p.set_short_bounds(&[0.0; 3], &[0.5; 3]), "short_bounds"),
        (|p| p.set_budget(0.5, 0.5), "budget"),
        (|p| p.set_gross_limit(0.5), "gross_limit"),
        (|p| p.set_side(Side::Long, 0.0, 2.0, 0, 1), "sides"),
        (|p| p.set_concentration_limit(0.4, 0.3), "concentration_limit"),
        (|p| p.add_risk_limit(&[0.0; 3], 0.1), "risk_limits"),
        (|p| p.set_trade_count_limit(1), "trade_count_limit"),
        (|p| p.set_min_trades(&[0.6; 3]), "min_trades"),
        (|p| p.set_fixed_costs(&[0.001; 3]), "fixed_costs"),
        (|p| p.set_market_impact(&[0.01; 3], 1.5), "market_impact"),
        (|p| p.set_lots(&[0.25; 3]), "lots"),
        (|p| p.set_account(&[30.0; 3], &[1.0; 3], &[1.0; 3], 0.0), "account"),
    ];
    for (set, name) in rules {
        for part in [name, "constraints"] {
            let mut problem = base.try_clone().unwrap();
            set(&mut problem).unwrap();
            assert_ne!(answer(&problem), answer(&base), "{name}");
            problem.clear(part).unwrap();
            problem.set_bounds(0.0, 2.0).unwrap();
            assert_eq!(answer(&problem), answer(&base), "{name}");
        }
    }
}

#[test]
fn sizes_levels_and_missing_data_are_refused() {
    let invalid = ErrorKind::InvalidArgument;
    assert_fails(Problem::new(0), invalid, "not 0");
    assert_fails(Problem::new(usize::MAX), invalid, "1 to 1000000 assets");
    assert_fails(Problem::new(20_001).unwrap().set_covariance(&[]), invalid, "use a factor model");
    assert_fails(
        Problem::new(2).unwrap().solve(Goal::RiskAversion, &[0.5]),
        invalid,
        "no expected returns",
    );
    let problem = market(3).problem();
    assert_fails(problem.solve(Goal::RiskAversion, &[0.5, 1.2]), invalid, "lambda is 1.2");
    assert_fails(problem.solve(Goal::TargetRisk, &[-0.1]), invalid, "volatility is -0.1");
    assert_fails(problem.solve(Goal::MaxSharpe, &[f64::NAN]), invalid, "rate is NaN");
    assert_fails(problem.solve(Goal::RiskAversion, &[]), invalid, "not 0");
}

#[test]
fn bounds_that_cannot_make_up_the_budget_are_explained() {
    let conflicts = [
        ((10, 10), (0.15, 1.0), "10 holdings of at least 0.15 need 1.5 of the budget"),
        ((1, 4), (0.0, 0.2), "4 holdings of at most 0.2 make up only 0.8"),
        ((1, 12), (0.4, 0.45), "make up only 0.9 of the budget, less than 1; and 3 holdings"),
        ((13, 20), (0.0, 1.0), "at least 13 holdings are asked for, but only 12"),
    ];
    for (counts, bounds, words) in conflicts {
        let mut problem = market(12).problem();
        problem.set_cardinality(counts.0, counts.1).unwrap();
        problem.set_bounds(bounds.0, bounds.1).unwrap();
        assert_fails(problem.solve(Goal::RiskAversion, &[0.5]), ErrorKind::Infeasible, words);
    }
}

fn frontier(market: &Market, held: usize, buy_in: f64, method: &str) -> Vec<Point> {
    let mut problem = market.problem();
    problem.set_cardinality(held, held).unwrap();
    problem.set_bounds(buy_in, 1.0).unwrap();
    problem.set_option("method", method).unwrap();
    problem.solve(Goal::RiskAversion, &[0.0, 0.5, 0.9, 0.99, 1.0]).unwrap().points().to_vec()
}

#[test]
fn awkward_markets_reach_the_proved_optimum() {
    let n = 30;
    let changed = |change: &dyn Fn(&mut Market)| {
        let mut market = market(n);
        change(&mut market);
        market
    };
    let twins = changed(&|m| {
        let source = m.clone();
        (0..n * n).for_each(|at| m.covariance[at] = source.covariance[at / n / 2 * n + at % n / 2]);
        (0..n).for_each(|i| m.mean[i] = source.mean[i / 2]);
    });
    let riskless =
        changed(&|m| (0..n).for_each(|k| (m.covariance[k], m.covariance[k * n]) = (0.0, 0.0)));
    let cases = [
        (twins, 5, 0.05),
        (riskless, 5, 0.05),
        (Market::sampled(&mut Random(1), n, 12), 4, 0.05),
        (changed(&|m| m.mean.iter_mut().for_each(|mean| *mean -= 0.02)), 5, 0.05),
        (changed(&|m| m.mean.fill(0.003)), 5, 0.05),
        (changed(&|m| m.mean.fill(0.0)), 5, 0.05),
        (changed(&|m| m.covariance.fill(0.0)), 5, 0.05),
        (market(1), 1, 0.0),
        (market(n), n, 0.01),
        (market(n), 10, 0.1),
        (market(n), 3, 1.0 / 3.0),
    ];
    for (case, (market, held, buy_in)) in cases.iter().enumerate() {
        let proved = frontier(market, *held, *buy_in, "exact");
        for (point, proved) in frontier(market, *held, *buy_in, "hybrid").iter().zip(proved) {
            assert_eq!(proved.outcome(), Outcome::Optimal, "case {case}: {proved:?}");
            assert_eq!(point.positions().len(), *held, "case {case}");
            let excess = point.value("objective").unwrap() - proved.value("objective").unwrap();
            assert!(excess.abs() < 1e-10, "case {case}: {excess}");
        }
    }
}

#[test]
fn nearly_riskless_assets_among_risky_ones_are_weighed() {
    let mut market = Market { mean: vec![0.0; 5], covariance: vec![0.0; 25] };
    (0..5).for_each(|i| market.covariance[6 * i] = [2e-8, 3e-8, 1.0, 1.0, 1.0][i]);
    let mut problem = market.problem();
    problem.set_bounds(0.01, 1.0).unwrap();
    problem.require(&[0, 1]).unwrap();
    problem.exclude(&[2, 3, 4]).unwrap();
    let weights = problem.solve(Goal::RiskAversion, &[1.0]).unwrap().points()[0].weights().unwrap();
    assert!((weights[0] - 0.6).abs() < 1e-6, "{weights:?}");
}

#[test]
fn a_cost_that_dwarfs_the_returns_is_refused_unless_it_cannot_arise() {
    let mut problem = market(3).problem();
    problem.set_trading_costs(&[0.001, 1e9, 0.001], &[1e9; 3]).unwrap();
    assert_fails(
        problem.solve(Goal::RiskAversion, &[0.5]),
        ErrorKind::InvalidArgument,
        "trading asset 1 costs",
    );
    problem.exclude(&[1]).unwrap();
    assert_eq!(
        problem.solve(Goal::RiskAversion, &[0.5]).unwrap().points()[0].outcome(),
        Outcome::Optimal
    );
}

#[test]
fn the_units_of_a_factor_do_not_matter() {
    let variances = [1.0, 1e10].map(|unit| {
        let mut problem = market(3).problem();
        let loadings = [1.0, 2.0 * unit, 0.8, -unit, 1.2, 0.5 * unit];
        let covariance = [0.04, 0.01 / unit, 0.01 / unit, 0.02 / (unit * unit)];
        problem.set_factor_model(2, &loadings, &covariance, &[0.01; 3]).unwrap();
        problem.solve(Goal::RiskAversion, &[1.0]).unwrap().points()[0].value("variance").unwrap()
    });
    assert!((variances[0] - variances[1]).abs() < 1e-14, "{variances:?}");
}

#[test]
fn a_rounded_singular_covariance_is_accepted_and_proved() {
    let mut market = Market::sampled(&mut Random(4), 100, 40);
    market.covariance.iter_mut().for_each(|entry| *entry = format!("{entry:.8e}").parse().unwrap());
    for (goal, level) in [(Goal::RiskAversion, 1.0), (Goal::MaxSharpe, 0.0)] {
        assert_eq!(
            market.problem().solve(goal, &[level]).unwrap().points()[0].outcome(),
            Outcome::Optimal
        );
    }
}

#[test]
fn asymmetry_within_rounding_is_averaged_and_beyond_it_is_found_anywhere() {
    let n = 70;
    for (i, j) in [(1, 0), (31, 32), (33, 2), (5, 69), (69, 68)] {
        let mut market = Market::sampled(&mut Random(1), n, 200);
        let entry = market.covariance[i * n + j];
        market.covariance[i * n + j] = entry + 2e-13;
        let mut problem = market.problem();
        let stored = problem.covariance().unwrap();
        assert!(
            stored[i * n + j] == stored[j * n + i]
                && (stored[i * n + j] - entry - 1e-13).abs() < 1e-18
        );
        market.covariance[i * n + j] = entry + 1e-6;
        let words = format!("asset {} and asset {} is", i.min(j), i.max(j));
        assert_fails(
            problem.set_covariance(&market.covariance),
            ErrorKind::InvalidArgument,
            &words,
        );
    }
}

#[test]
fn the_scale_of_the_data_does_not_matter() {
    let base = market(40);
    for method in METHODS {
        let expected = frontier(&base, 6, 0.03, method);
        for scale in [1e-9, 1e9] {
            let scaled = |values: &[f64]| values.iter().map(|value| value * scale).collect();
            let market = Market { mean: scaled(&base.mean), covariance: scaled(&base.covariance) };
            for (point, expected) in frontier(&market, 6, 0.03, method).iter().zip(&expected) {
                assert_eq!(point.outcome(), expected.outcome());
                let pairs = point.weights().unwrap().into_iter().zip(expected.weights().unwrap());
                assert!(pairs.into_iter().all(|(a, b)| (a - b).abs() < 1e-9));
            }
        }
    }
}

#[test]
fn an_unchecked_indefinite_matrix_still_gives_a_feasible_portfolio() {
    let (n, mut random) = (25, Random(5));
    let mut market = market(n);
    for (i, j) in (0..n).flat_map(|i| (0..i).map(move |j| (i, j))) {
        let scale = (market.covariance[i * n + i] * market.covariance[j * n + j]).sqrt();
        market.covariance[i * n + j] = scale * random.between(-0.9, 0.9);
        market.covariance[j * n + i] = market.covariance[i * n + j];
    }
    let mut problem = Problem::new(n).unwrap();
    assert_fails(
        problem.set_covariance(&market.covariance),
        ErrorKind::InvalidArgument,
        "semidefinite",
    );
    problem.set_option("check_definiteness", false).unwrap();
    problem.set_covariance(&market.covariance).unwrap();
    problem.set_returns(&market.mean).unwrap();
    problem.set_cardinality(4, 4).unwrap();
    problem.set_bounds(0.1, 0.5).unwrap();
    assert_eq!(problem.solve(Goal::RiskAversion, &[0.5]).unwrap().points()[0].positions().len(), 4);
    // The same matrix is checked once the option is back on.
    problem.set_option("check_definiteness", true).unwrap();
    assert_fails(
        problem.set_covariance(&market.covariance),
        ErrorKind::InvalidArgument,
        "semidefinite",
    );
}

#[test]
fn a_least_count_without_a_buy_in_is_warned_of() {
    let mut problem = market(8).problem();
    assert!(problem.solve(Goal::RiskAversion, &[0.0]).unwrap().warnings().is_empty());
    problem.set_cardinality(5, 100).unwrap();
    let solution = problem.solve(Goal::RiskAversion, &[0.0]).unwrap();
    assert_eq!(solution.points()[0].positions().len(), 1);
    assert!(solution.warnings()[0].contains("minimum weight of 0"));
}

/// Three named assets and four scenarios, under this risk.
fn with_scenarios(risk: &str) -> Problem {
    let (mut problem, mut random) = (Problem::new(3).unwrap(), Random(7));
    problem.set_asset_names(&["BP", "Shell", "Total"]).unwrap();
    problem.set_scenarios(&[(); 12].map(|()| 0.03 * random.normal()), None).unwrap();
    problem.set_option("risk", risk).unwrap();
    problem
}

#[test]
fn bad_scenarios_are_refused_with_their_cause_and_change_nothing() {
    let (nan, infinity) = (f64::NAN, f64::INFINITY);
    let mut problem = with_scenarios("cvar");
    problem.set_option("confidence", 0.6).unwrap();
    problem.set_option("missing", "pairwise").unwrap();
    let before = problem.solve(Goal::RiskAversion, &[0.9]).unwrap();
    let with = |at: usize, value: f64| -> Vec<f64> {
        (0..15).map(|k| if k == at { value } else { 0.01 * (k * k % 7) as f64 }).collect()
    };
    let (p, two) = (&mut problem, [0.01; 6]);
    let refusals: [(_, &[&str]); 19] = [
        (p.set_scenarios(&with(7, nan), None), &["scenario 2", "\"Shell\"", "NaN"]),
        (p.set_scenarios(&with(0, infinity), None), &["scenario 0", "\"BP\"", "inf"]),
        (p.set_scenarios(&with(14, -1e300), None), &["scenario 4", "\"Total\"", "-1e300"]),
        (p.set_scenarios(&with(3, nan), Some(&[1.0, 0.0, 1.0, 1.0, 1.0])), &["scenario 1", "NaN"]),
        (p.set_scenarios(&[], None), &["scenario"]),
        (p.set_scenarios(&[0.01; 7], None), &["7", "3"]),
        (p.set_scenarios(&two, Some(&[1.0; 3])), &["probabilities", "2", "3"]),
        (p.set_scenarios(&two, Some(&[])), &["probabilities", "2", "0"]),
        (p.set_scenarios(&two, Some(&[1.1, -0.1])), &["probability", "scenario 1", "-0.1"]),
        (p.set_scenarios(&two, Some(&[nan, 1.0])), &["probability", "scenario 0", "NaN"]),
        (p.set_scenarios(&two, Some(&[0.0, infinity])), &["probability", "scenario 1", "inf"]),
        (p.set_scenarios(&two, Some(&[0.0; 2])), &["probabilit", "0"]),
        (p.set_option("risk", "var"), &["variance, cvar, mad"]),
        (p.set_option("confidence", 0.0), &["confidence is 0"]),
        (p.set_option("confidence", 1.0), &["confidence is 1"]),
        (p.set_option("confidence", 95), &["confidence is 95"]),
        (p.set_option("confidence", -0.05), &["confidence is -0.05"]),
        (p.set_option("confidence", nan), &["confidence is NaN"]),
        (p.estimate_from_returns(&with(4, nan)), &["scenario", "gaps", "missing"]),
    ];
    for (result, words) in refusals {
        words.iter().for_each(|it| assert_fails(result.clone(), ErrorKind::InvalidArgument, it));
    }
    assert_eq!(problem.solve(Goal::RiskAversion, &[0.9]).unwrap(), before);
}

/// Zeros that are never read take no memory.
#[test]
fn scenarios_past_the_limit_on_size_are_refused() {
    for (assets, scenarios, limit) in [(1, 5_000_001, "5000000"), (1000, 250_001, "250000000")] {
        let result =
            Problem::new(assets).unwrap().set_scenarios(&vec![0.0; assets * scenarios], None);
        assert_fails(result, ErrorKind::InvalidArgument, limit);
    }
}

#[test]
fn scenario_risk_needs_scenarios_and_a_method_that_takes_them() {
    let invalid = ErrorKind::InvalidArgument;
    for risk in ["cvar", "mad"] {
        let mut problem = market(3).problem();
        problem.set_option("risk", risk).unwrap();
        let weights = [1.0, 0.0, 0.0];
        assert_fails(problem.solve(Goal::RiskAversion, &[0.5]), invalid, "no scenarios");
        assert_fails(problem.unconstrained_frontier(3), invalid, "no scenarios");
        assert_fails(problem.explain_assets(&weights), invalid, "no scenarios");
        let table = problem.explain_constraints(&weights, Goal::RiskAversion, 0.5);
        assert_fails(table, invalid, "no scenarios");

        let mut problem = with_scenarios(risk);
        assert_fails(problem.solve(Goal::TargetRisk, &[f64::NAN]), invalid, "NaN");
        problem.set_option("method", "token-ring").unwrap();
        assert_fails(problem.solve(Goal::RiskAversion, &[0.5]), invalid, "token-ring");
    }
    assert_fails(with_scenarios("mad").solve(Goal::TargetRisk, &[-0.1]), invalid, "-0.1");
}

#[test]
fn the_scale_of_the_scenarios_does_not_matter() {
    let (n, mut random) = (10, Random(3));
    let returns: Vec<f64> = (0..40 * n).map(|_| 0.005 + 0.03 * random.normal()).collect();
    for (risk, method) in ["cvar", "mad"].into_iter().flat_map(|it| METHODS.map(|m| (it, m))) {
        let [expected, others @ ..] = [1.0, 1e-9, 1e9].map(|scale| {
            let mut problem = Problem::new(n).unwrap();
            let scaled: Vec<f64> = returns.iter().map(|it| it * scale).collect();
            problem.set_scenarios(&scaled, None).unwrap();
            problem.set_cardinality(1, 3).unwrap();
            problem.set_option("risk", risk).unwrap();
            problem.set_option("method", method).unwrap();
            let goals = [
                (Goal::RiskAversion, 0.4),
                (Goal::TargetRisk, 0.04 * scale),
                (Goal::MaxSharpe, 0.0),
            ];
            goals.map(|(goal, level)| point(&problem, goal, level).weights().unwrap()).concat()
        });
        others.iter().for_each(|weights| assert_near(weights, &expected));
    }
}
