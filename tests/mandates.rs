//! The edges of goals and constraints, their explanations, and solving again on one problem.

mod common;

use common::{METHODS, Market, Random, point};
use tabufolio::{ErrorKind, Goal, Outcome, Point, Problem};

const N: usize = 30;

fn market() -> Market {
    Market::sampled(&mut Random(11), N, 80)
}

/// Asset 0 earns `rate` with no risk.
fn with_cash(rate: f64) -> Market {
    let mut market = market();
    (0..N).for_each(|k| (market.covariance[k], market.covariance[k * N]) = (0.0, 0.0));
    market.mean[0] = rate;
    market
}

fn limited(market: &Market, counts: (usize, usize), bounds: (f64, f64), method: &str) -> Problem {
    let mut problem = market.problem();
    problem.set_cardinality(counts.0, counts.1).unwrap();
    problem.set_bounds(bounds.0, bounds.1).unwrap();
    problem.set_option("method", method).unwrap();
    problem
}

fn value(problem: &Problem, goal: Goal, level: f64, name: &str) -> f64 {
    point(problem, goal, level).value(name).unwrap()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-7 * expected.abs(), "{found} != {expected}");
}

#[test]
fn targets_at_the_ends_of_the_frontier_are_reached() {
    for method in METHODS {
        let problem = limited(&market(), (5, 5), (0.05, 0.4), method);
        let greatest = value(&problem, Goal::RiskAversion, 0.0, "return");
        assert_close(value(&problem, Goal::TargetReturn, greatest, "return"), greatest);
        assert_close(value(&problem, Goal::TargetRisk, 10.0, "return"), greatest);

        let safest = value(&problem, Goal::RiskAversion, 1.0, "volatility");
        assert_close(value(&problem, Goal::TargetRisk, safest, "volatility"), safest);
        let mut means = market().mean;
        means.sort_by(f64::total_cmp);
        let least: f64 =
            means.iter().zip([0.4, 0.4, 0.1, 0.05, 0.05]).map(|(mean, weight)| mean * weight).sum();
        assert_close(value(&problem, Goal::TargetReturn, least, "volatility"), safest);
    }
}

#[test]
fn an_unreachable_level_is_empty_and_gives_the_nearest() {
    let problem = limited(&market(), (5, 5), (0.05, 0.4), "hybrid");
    let greatest = value(&problem, Goal::RiskAversion, 0.0, "return");
    let nearest =
        |point: &Point| point.message().rsplit(' ').next().unwrap().parse::<f64>().unwrap();
    for (goal, words) in [
        (Goal::TargetReturn, "reaches the target return"),
        (Goal::MaxSharpe, "beats the risk-free rate"),
    ] {
        let solution = problem.solve(goal, &[1.0001 * greatest, 0.5 * greatest]).unwrap();
        let [beyond, within] = solution.points() else { panic!() };
        assert_eq!(beyond.outcome(), Outcome::Infeasible);
        assert_eq!(beyond.weights().unwrap_err().kind(), ErrorKind::NoSolution);
        assert!(beyond.message().contains(words), "{}", beyond.message());
        assert_close(nearest(beyond), greatest);
        assert_eq!(within.positions().len(), 5);
    }
    let safest = value(&problem, Goal::RiskAversion, 1.0, "volatility");
    let beyond = point(&problem, Goal::TargetRisk, 0.99 * safest);
    assert_eq!(beyond.outcome(), Outcome::Infeasible);
    assert_close(nearest(&beyond), safest);
}

#[test]
fn a_riskless_asset_under_target_risk_and_sharpe() {
    for method in METHODS {
        let problem = limited(&with_cash(0.001), (1, 4), (0.0, 1.0), method);
        assert_eq!(point(&problem, Goal::TargetRisk, 0.0).positions(), [(0, 1.0)]);
        // Mixing cash with the best portfolio keeps its Sharpe ratio.
        let tangent = point(&problem, Goal::MaxSharpe, 0.001);
        let mixed = limited(&with_cash(0.001), (1, 5), (0.0, 1.0), method);
        let ratio = (value(&mixed, Goal::TargetRisk, 0.002, "return") - 0.001) / 0.002;
        assert_close(-tangent.value("objective").unwrap(), ratio);
        assert!(method == "hybrid" || tangent.outcome() == Outcome::Optimal, "{tangent:?}");

        let mut losers = with_cash(0.001);
        losers.mean[1..].iter_mut().for_each(|mean| *mean -= 0.01);
        let tie = point(&limited(&losers, (1, 4), (0.0, 1.0), method), Goal::MaxSharpe, 0.001);
        assert!(tie.outcome() == Outcome::Infeasible && tie.message().contains("beats"), "{tie:?}");

        let arbitrage = problem.solve(Goal::MaxSharpe, &[0.0005]).unwrap();
        assert_eq!(arbitrage.points()[0].positions(), [(0, 1.0)]);
        assert_eq!(arbitrage.points()[0].value("objective").unwrap(), f64::NEG_INFINITY);
        assert!(arbitrage.warnings()[0].contains("no risk"));
        assert_eq!(point(&problem, Goal::MaxSharpe, 0.002).weights().unwrap()[0], 0.0);
    }
}

#[test]
fn a_benchmark_that_can_be_held_is_tracked_exactly() {
    let mut benchmark = vec![0.0; N];
    [(2, 0.5), (9, 0.3), (20, 0.2)]
        .into_iter()
        .for_each(|(asset, weight)| benchmark[asset] = weight);
    let mut problem = limited(&market(), (3, 3), (0.05, 1.0), "hybrid");
    problem.set_benchmark(&benchmark).unwrap();
    for (goal, level) in [(Goal::RiskAversion, 1.0), (Goal::TargetRisk, 0.0)] {
        let weights = point(&problem, goal, level).weights().unwrap();
        assert!(weights.iter().zip(&benchmark).all(|(x, b)| (x - b).abs() < 1e-6), "{weights:?}");
    }
}

#[test]
fn redundant_rows_change_nothing() {
    let exposure: Vec<f64> = (0..N).map(|asset| (asset % 7) as f64 - 3.0).collect();
    let doubled: Vec<f64> = exposure.iter().map(|a| 2.0 * a + 1.0).collect();
    let mut problem = limited(&market(), (4, 6), (0.05, 0.5), "exact");
    problem.add_linear(&exposure, 0.25, 0.25).unwrap();
    let levels = [0.0, 0.5, 1.0];
    let expected = levels.map(|level| value(&problem, Goal::RiskAversion, level, "objective"));
    problem.add_linear(&exposure, 0.25, 0.25).unwrap();
    problem.add_linear(&doubled, 1.5, 1.5).unwrap();
    problem.add_linear(&[0.0; N], 0.0, 0.0).unwrap();
    problem.add_group(&(0..N).collect::<Vec<_>>(), 1.0, 1.0, 0, usize::MAX).unwrap();
    problem.add_group(&[], 0.0, f64::INFINITY, 0, 0).unwrap();
    for (level, expected) in levels.into_iter().zip(expected) {
        let point = point(&problem, Goal::RiskAversion, level);
        assert_eq!(point.outcome(), Outcome::Optimal);
        assert_close(point.value("objective").unwrap(), expected);
    }
}

#[test]
fn a_vast_coefficient_on_an_excluded_asset_loosens_nothing() {
    let mut exposure: Vec<f64> = (0..N).map(|asset| asset as f64 / N as f64).collect();
    exposure[5] = 1e12;
    let mut problem = market().problem();
    problem.exclude(&[5]).unwrap();
    problem.add_linear(&exposure, 0.0, 0.1).unwrap();
    let point = point(&problem, Goal::RiskAversion, 1.0);
    assert_eq!(point.outcome(), Outcome::Optimal);
    assert_close(
        point.positions().iter().map(|&(asset, weight)| weight * exposure[asset]).sum(),
        0.1,
    );
}

#[test]
fn holdings_that_break_the_limits_and_a_turnover_of_zero() {
    let mut holdings = vec![0.0; N];
    holdings[..6].copy_from_slice(&[0.6, 0.15, 0.1, 0.1, 0.04, 0.01]);
    for method in METHODS {
        let mut problem = limited(&market(), (1, 4), (0.05, 0.5), method);
        problem.set_holdings(&holdings).unwrap();
        // 0.1 over the cap and the two smallest must be sold, and as much bought.
        problem.set_turnover_limit(0.3).unwrap();
        assert_close(value(&problem, Goal::RiskAversion, 0.9, "turnover"), 0.3);
        problem.set_turnover_limit(0.29).unwrap();
        let error = problem.solve(Goal::RiskAversion, &[0.9]).unwrap_err();
        let is_explained = ["turnover", "0.29", "0.3"].map(|word| error.message().contains(word));
        assert!(error.kind() == ErrorKind::Infeasible && is_explained == [true; 3], "{error}");

        problem.clear("cardinality").unwrap();
        problem.set_bounds(0.01, 1.0).unwrap();
        problem.set_turnover_limit(0.0).unwrap();
        for (goal, level) in
            [(Goal::RiskAversion, 0.0), (Goal::RiskAversion, 0.9), (Goal::TargetRisk, 1.0)]
        {
            let point = point(&problem, goal, level);
            assert_eq!(
                (point.outcome(), point.weights().unwrap()),
                (Outcome::Optimal, holdings.clone())
            );
        }
    }
}

#[test]
fn conflicts_name_their_constraints() {
    let (energy, banks): (Vec<usize>, Vec<usize>) = ((0..10).collect(), (10..20).collect());
    let groups = |weights: [f64; 2], counts: [usize; 2]| {
        let mut problem = limited(&market(), (5, 5), (0.05, 1.0), "hybrid");
        problem.add_group(&[25], 0.0, 0.9, 0, 9).unwrap();
        problem.name_constraint("Idle").unwrap();
        for (k, (assets, name)) in [(&energy, "Energy"), (&banks, "Banks")].into_iter().enumerate()
        {
            problem.add_group(assets, weights[k], 1.0, counts[k], 9).unwrap();
            problem.name_constraint(name).unwrap();
        }
        problem
    };
    for problem in [groups([0.6, 0.6], [0, 0]), groups([0.0, 0.0], [3, 3])] {
        for (goal, level) in
            [(Goal::RiskAversion, 0.5), (Goal::TargetReturn, 0.0), (Goal::TargetRisk, 1.0)]
        {
            let error = problem.solve(goal, &[level]).unwrap_err();
            let names = |name: &str| error.message().contains(name);
            assert!(
                error.kind() == ErrorKind::Infeasible
                    && names("\"Energy\"")
                    && names("\"Banks\"")
                    && !names("Idle"),
                "{error}"
            );
        }
    }
    let mut problem = market().problem();
    problem.require(&[4]).unwrap();
    problem.exclude(&[4]).unwrap();
    assert_eq!(
        problem.solve(Goal::RiskAversion, &[0.5]).unwrap_err().message(),
        "asset 4 is required, but is excluded"
    );
}

#[test]
fn finding_nothing_is_not_called_infeasible() {
    // Equal weights on even coefficients cannot give an odd total, but no relaxation shows it.
    let mut problem = limited(&market(), (10, 10), (0.1, 0.1), "hybrid");
    let even: Vec<f64> = (0..N).map(|asset| 2.0 * asset as f64).collect();
    problem.add_linear(&even, 29.1, 29.1).unwrap();
    problem.name_constraint("duration").unwrap();
    problem.set_option("effort", 0.1).unwrap();
    let point = point(&problem, Goal::RiskAversion, 0.9);
    assert_eq!(point.outcome(), Outcome::NotFound);
    assert!(
        point.message().contains("linear constraint \"duration\" is 29"),
        "{}",
        point.message()
    );
}

#[test]
fn a_changed_problem_solves_as_a_new_one_would() {
    let mut changed = market();
    changed.mean.reverse();
    let fresh = limited(&changed, (3, 3), (0.1, 0.6), "hybrid");
    let expected = point(&fresh, Goal::RiskAversion, 0.9);

    let mut problem = limited(&market(), (6, 6), (0.02, 0.3), "hybrid");
    problem.exclude(&[expected.positions()[0].0]).unwrap();
    problem.add_group(&[0, 1, 2], 0.5, 1.0, 2, 3).unwrap();
    problem.set_trading_costs(&[0.01; N], &[0.01; N]).unwrap();
    let (first, copy) = (point(&problem, Goal::RiskAversion, 0.9), problem.try_clone().unwrap());
    problem.clear("constraints").unwrap();
    problem.set_returns(&changed.mean).unwrap();
    problem.set_cardinality(3, 3).unwrap();
    problem.set_bounds(0.1, 0.6).unwrap();
    assert_eq!(point(&problem, Goal::RiskAversion, 0.9), expected);
    assert_eq!(point(&copy, Goal::RiskAversion, 0.9), first);

    // A start far from the answer does not cut the search short.
    problem.set_start(&first.weights().unwrap()).unwrap();
    assert_close(
        value(&problem, Goal::RiskAversion, 0.9, "objective"),
        expected.value("objective").unwrap(),
    );

    // With no time to search, the answer is the start's own set.
    problem.set_option("time_limit", 0.0).unwrap();
    problem.set_start(&expected.weights().unwrap()).unwrap();
    assert_close(
        value(&problem, Goal::RiskAversion, 0.9, "objective"),
        expected.value("objective").unwrap(),
    );
}
