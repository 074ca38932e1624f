//! The published method.

mod common;

use common::{Market, Random, data, numbers};
use std::ops::ControlFlow;
use tabufolio::{ErrorKind, Goal, Outcome, Problem, Side, Solution, StopReason, frontier_error};

fn token_ring(market: &Market, held: usize, buy_in: f64, cap: f64) -> Problem {
    let mut problem = market.problem();
    problem.set_cardinality(held, held).unwrap();
    problem.set_bounds(buy_in, cap).unwrap();
    problem.set_option("method", "token-ring").unwrap();
    problem
}

fn brief(mut problem: Problem) -> Problem {
    problem.set_option("ring_trials", 20).unwrap();
    problem.set_option("ring_idle_iterations", 10).unwrap();
    problem
}

fn solve(problem: &Problem, lambdas: &[f64]) -> Solution {
    problem.solve(Goal::RiskAversion, lambdas).unwrap()
}

fn values(solution: &Solution, name: &str) -> Vec<f64> {
    solution.points().iter().map(|point| point.value(name).unwrap()).collect()
}

#[track_caller]
fn assert_feasible(solution: &Solution, held: usize, buy_in: f64, cap: f64) {
    for point in solution.points() {
        let outcome = point.outcome();
        assert!(matches!(outcome, Outcome::Feasible | Outcome::Optimal), "{}", point.message());
        let weights: Vec<f64> = point.positions().iter().map(|&(_, weight)| weight).collect();
        assert!(weights.len() == held || (buy_in == 0.0 && weights.len() < held));
        assert!(weights.iter().all(|weight| (buy_in..=cap).contains(weight)), "{weights:?}");
        assert!((weights.iter().sum::<f64>() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn is_feasible_for_any_count_and_bounds() {
    let mut random = Random(1);
    for _ in 0..300 {
        let (n, periods) = (random.int(1, 12), random.int(1, 20));
        let mut market = Market::sampled(&mut random, n, periods);
        market.mean[0] *= f64::from(random.chance(0.5));
        let held = random.int(1, n);
        let even = 1.0 / held as f64;
        let buy_in = [0.0, even, random.between(0.0, even)][random.int(0, 2)];
        let cap = [1.0, even, random.between(even, 1.0)][random.int(0, 2)];
        let problem = brief(token_ring(&market, held, buy_in, cap));
        let solution = solve(&problem, &[0.0, 0.7, 1.0]);
        assert_feasible(&solution, held, buy_in, cap);
        // Its only proof is the trivial bound: no risk, and the greatest mean.
        let greatest = market.mean.iter().copied().fold(f64::MIN, f64::max);
        for point in solution.points().iter().filter(|point| point.outcome() == Outcome::Optimal) {
            let [lambda, objective] = ["level", "objective"].map(|name| point.value(name).unwrap());
            let trivial = -(1.0 - lambda) * greatest;
            assert!(objective - trivial <= 1e-6 * trivial.abs(), "{point:?}");
        }
    }
}

#[test]
fn finds_the_best_assets_where_the_weights_are_fixed() {
    let mut random = Random(2);
    for _ in 0..10 {
        let market = Market::sampled(&mut random, 14, 40);
        let objective = |i: usize, j: usize| {
            let entry = |i: usize, j: usize| market.covariance[i * 14 + j];
            0.9 * (entry(i, i) + entry(j, j) + 2.0 * entry(i, j)) / 4.0
                - 0.1 * (market.mean[i] + market.mean[j]) / 2.0
        };
        let pairs = (1..14).flat_map(|i| (1..i).map(move |j| (i, j)));
        let best = pairs.map(|(i, j)| objective(i, j)).fold(f64::MAX, f64::min);
        let mut problem = token_ring(&market, 2, 0.5, 0.5);
        problem.exclude(&[0]).unwrap();
        assert!((values(&solve(&problem, &[0.9]), "objective")[0] - best).abs() < 1e-15);
    }
}

#[test]
fn a_point_depends_on_the_seed_and_not_on_threads_or_other_levels() {
    let mut problem = brief(token_ring(&Market::sampled(&mut Random(3), 30, 60), 5, 0.02, 0.4));
    let lambdas = [0.2, 0.9, 0.5, 1.0, 0.7];
    let alone = solve(&problem, &lambdas);
    assert_eq!(solve(&problem, &[0.5]).points()[0], alone.points()[2]);
    problem.set_option("threads", 3).unwrap();
    assert_eq!(solve(&problem, &lambdas), alone);
    problem.set_option("seed", 1).unwrap();
    assert_ne!(solve(&problem, &lambdas), alone);
}

#[test]
fn every_parameter_has_the_papers_default_and_an_effect() {
    let problem = token_ring(&Market::sampled(&mut Random(4), 20, 60), 6, 0.01, 1.0);
    let lambdas = [0.9, 0.95, 1.0];
    let standard = solve(&problem, &lambdas);
    for (name, default, other) in [
        ("ring_trials", 10_000.0, 1.0),
        ("ring_increase_tenure", 3.0, 9.0),
        ("ring_decrease_tenure", 3.0, 9.0),
        ("ring_swap_tenure", 20.0, 0.0),
        ("ring_idle_iterations", 200.0, 5.0),
        ("ring_opening_step", 5.2, 0.1),
        ("ring_largest_step", 5.0, 1.0),
        ("ring_smallest_step", 0.2, 2.0),
        ("ring_step_decrement", 0.2, 1.2),
    ] {
        let mut changed = problem.try_clone().unwrap();
        changed.set_option(name, other).unwrap();
        assert_ne!(solve(&changed, &lambdas), standard, "{name}");
        changed.set_option(name, default).unwrap();
        assert_eq!(solve(&changed, &lambdas), standard, "{name}");
    }
}

#[test]
fn starts_from_the_best_sharpe_ratios_or_the_given_assets() {
    let mut problem = Problem::new(5).unwrap();
    problem.set_returns(&[0.09, -0.01, 0.01, 0.05, 0.0]).unwrap();
    problem.set_factor_model(0, &[], &[], &[0.09, 0.0, 0.0, 0.01, 0.0]).unwrap();
    problem.set_cardinality(2, 2).unwrap();
    problem.set_bounds(0.1, 1.0).unwrap();
    problem.set_option("method", "token-ring").unwrap();
    let first = |problem: &Problem| -> Vec<usize> {
        let stop = |_: &_| ControlFlow::Break(());
        let solution = problem.solve_with_progress(Goal::RiskAversion, &[0.0], stop).unwrap();
        assert_eq!(solution.stop_reason(), StopReason::Cancelled);
        solution.points()[0].positions().iter().map(|&(asset, _)| asset).collect()
    };
    assert_eq!(first(&problem), [2, 3]);
    problem.set_start(&[0.0, 1.0, 0.0, 0.0, 0.0]).unwrap();
    assert_eq!(first(&problem), [1, 2]);
}

#[test]
fn a_factor_model_too_large_to_multiply_out_is_solved() {
    let (n, mut random) = (30_000, Random(5));
    let mut draw = |len: usize| -> Vec<f64> { (0..len).map(|_| random.uniform()).collect() };
    let (mut mean, mut problem) = (draw(n), brief(Problem::new(n).unwrap()));
    let mut specific = draw(n);
    (mean[12_345], specific[12_345]) = (2.0, 1e4);
    problem.set_returns(&mean).unwrap();
    problem.set_factor_model(2, &draw(2 * n), &[1.0, 0.0, 0.0, 1.0], &specific).unwrap();
    problem.set_cardinality(4, 4).unwrap();
    problem.set_bounds(0.05, 0.6).unwrap();
    problem.set_option("method", "token-ring").unwrap();
    let solution = solve(&problem, &[0.0]);
    assert_feasible(&solution, 4, 0.05, 0.6);
    assert!(solution.points()[0].positions().contains(&(12_345, 0.6)));
}

#[test]
fn refuses_by_name_what_it_cannot_express() {
    let plain = brief(token_ring(&Market::sampled(&mut Random(6), 4, 9), 2, 0.1, 1.0));
    let refusal = |problem: &Problem, goal: Goal, words: &str| {
        let error = problem.solve(goal, &[0.001]).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::InvalidArgument, "{error}");
        assert!(error.message().contains(words), "{error}");
    };
    refusal(&plain, Goal::TargetReturn, "token-ring cannot express a target return");
    refusal(&plain, Goal::TargetRisk, "a target risk");
    refusal(&plain, Goal::MaxSharpe, "Sharpe ratio");
    let mut tracking = plain.try_clone().unwrap();
    tracking.set_benchmark(&[0.25; 4]).unwrap();
    refusal(&tracking, Goal::MaxInformationRatio, "information ratio");
    type Change = fn(&mut Problem) -> tabufolio::Result<()>;
    let changes: [(Change, &str); 23] = [
        (|p| p.set_cardinality(2, 3), "a range of 2 to 3 holdings"),
        (|p| p.set_asset_bounds(&[0.1; 4], &[1.0, 1.0, 0.9, 1.0]), "asset 0 and asset 2"),
        (|p| p.require(&[3]), "required asset 3"),
        (|p| p.add_group(&[0, 1], 0.0, 0.5, 0, 2), "group 0"),
        (|p| p.add_linear(&[1.0, 0.0, 2.0, 0.0], 0.0, 1.0), "linear constraint 0"),
        (|p| p.set_benchmark(&[0.25; 4]), "a benchmark"),
        (|p| p.set_turnover_limit(1.5), "a turnover limit"),
        (|p| p.set_trading_costs(&[0.01; 4], &[0.01; 4]), "trading costs"),
        (|p| p.set_short_bounds(&[0.0; 4], &[0.0, 0.0, 0.2, 0.0]), "short positions"),
        (|p| p.set_budget(0.9, 1.0), "a budget"),
        (|p| p.set_budget(0.5, 0.5), "a budget"),
        (|p| p.set_budget(0.5, 1.0).and(p.set_gross_limit(0.9)), "a gross limit"),
        (|p| p.set_side(Side::Long, 0.5, 1.3, 0, 2), "a side"),
        (|p| p.set_side(Side::Short, 0.0, 0.3, 0, 1), "a side"),
        (|p| p.set_concentration_limit(0.5, 0.6), "a concentration limit"),
        (|p| p.add_risk_limit(&[0.0; 4], 0.02), "a risk limit"),
        (|p| p.set_trade_count_limit(2), "the number of trades"),
        (|p| p.set_min_trades(&[0.2; 4]), "a minimum trade"),
        (|p| p.set_fixed_costs(&[1e-4; 4]), "fixed costs"),
        (|p| p.set_market_impact(&[0.01; 4], 1.5), "market impact"),
        (|p| p.set_lots(&[0.01; 4]), "whole lots"),
        (|p| p.set_account(&[10.0; 4], &[0.0; 4], &[1.0; 4], 1000.0), "whole lots"),
        (|p| p.set_option("ring_smallest_step", 6), "above ring_largest_step"),
    ];
    for (change, words) in changes {
        let mut problem = plain.try_clone().unwrap();
        change(&mut problem).unwrap();
        refusal(&problem, Goal::RiskAversion, words);
    }
}

#[test]
fn takes_rules_that_cannot_bind() {
    let plain = brief(token_ring(&Market::sampled(&mut Random(6), 4, 9), 2, 0.1, 1.0));
    let mut idle = plain.try_clone().unwrap();
    idle.set_bounds(0.1, 2.0).unwrap();
    idle.set_short_bounds(&[0.0; 4], &[0.0; 4]).unwrap();
    idle.set_budget(1.0, 1.0).unwrap();
    idle.set_gross_limit(1.6).unwrap();
    idle.set_trade_count_limit(4).unwrap();
    idle.set_lots(&[0.0; 4]).unwrap();
    let [plain, idle] = [plain, idle].map(|problem| solve(&problem, &[0.9]));
    assert_eq!(idle.points()[0].positions(), plain.points()[0].positions());
}

#[test]
#[ignore = "needs the public data"]
fn the_toy_problem() {
    let mut problem = Problem::new(3).unwrap();
    problem.estimate_from_prices(&numbers("kabbani/toy_prices.txt")).unwrap();
    problem.set_cardinality(3, 3).unwrap();
    let assert_near = |solution: Solution, expected: [f64; 3], tolerance: f64| {
        let found = solution.points()[0].weights().unwrap();
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance), "{found:?}");
    };
    let least_variance = [0.160, 0.815, 0.026];
    assert_near(problem.unconstrained_frontier(1).unwrap(), least_variance, 5e-4);
    assert_near(solve(&problem, &[1.0]), least_variance, 5e-4);
    assert_near(problem.solve(Goal::TargetReturn, &[0.05]).unwrap(), [0.497, 0.0, 0.503], 5e-4);
    problem.set_option("method", "token-ring").unwrap();
    // The finest move changes a weight by a fifth, so half of that is what it can resolve.
    assert_near(solve(&problem, &[1.0]), least_variance, 0.1 * least_variance[0]);
}

fn lambdas() -> Vec<f64> {
    (0..=50).map(|step| f64::from(step) / 50.0).collect()
}

fn points(solution: &Solution) -> Vec<(f64, f64)> {
    values(solution, "return").into_iter().zip(values(solution, "variance")).collect()
}

fn published(file: &str) -> Vec<(f64, f64)> {
    numbers(file).chunks(2).map(|pair| (pair[0], pair[1])).collect()
}

/// The optimal objectives of one market, from the reference cases beside the data.
fn optima(set: usize) -> Vec<f64> {
    let cases = std::fs::read_to_string(data("../acceptance/cases/orlib.jsonl")).unwrap();
    let case = cases.lines().find(|line| line.contains(&format!("port{set}.txt"))).unwrap();
    let list = case.split_once("\"best\":[").unwrap().1.split_once(']').unwrap().0;
    list.split(',').map(|number| number.parse().unwrap()).collect()
}

/// The mean, in percent, of each objective's excess over the optimum, relative to its two terms.
fn mean_excess(points: &[(f64, f64)], optima: &[f64]) -> f64 {
    let excess = |((&(mean, variance), best), lambda): ((&(f64, f64), &f64), f64)| {
        let (risk, reward) = (lambda * variance, (1.0 - lambda) * mean);
        100.0 * (risk - reward - best) / (risk + reward.abs())
    };
    points.iter().zip(optima).zip(lambdas()).map(excess).sum::<f64>() / 51.0
}

#[test]
#[ignore = "needs the public data"]
fn is_as_good_as_the_authors_runs() {
    for set in 1..=5 {
        let solution = solve(&token_ring(&Market::or_library(set), 10, 0.01, 1.0), &lambdas());
        assert_feasible(&solution, 10, 0.01, 1.0);
        let ours = mean_excess(&points(&solution), &optima(set));
        let authors = mean_excess(&published(&format!("kabbani/portcef{set}.csv")), &optima(set));
        println!("set {set}: mean excess {ours:.3} %, against the author's {authors:.3} %");
        assert!(ours <= 1.15 * authors);
    }
}

#[test]
#[ignore = "needs the public data"]
fn is_feasible_on_the_five_markets_with_a_cap() {
    for set in 1..=5 {
        let solution = solve(&token_ring(&Market::or_library(set), 10, 0.01, 0.15), &lambdas());
        assert_feasible(&solution, 10, 0.01, 0.15);
    }
}

#[test]
#[ignore = "needs the public data"]
fn the_optima_give_the_reference_errors() {
    let expected = [
        "1.2155 / 1.1255, 1.2155 / 1.0965",
        "2.6068 / 2.4820, 2.5630 / 2.3126",
        "1.0841 / 0.9797, 1.0841 / 0.8453",
        "1.1516 / 2.2552, 1.1516 / 2.0605",
        "0.5857 / 0.5968, 0.5857 / 0.5782",
    ];
    for (set, expected) in (1..).zip(expected) {
        let mut problem = token_ring(&Market::or_library(set), 10, 0.01, 1.0);
        problem.set_option("method", "hybrid").unwrap();
        let points = points(&solve(&problem, &lambdas()));
        assert!(mean_excess(&points, &optima(set)) < 1e-6);
        let reference = published(&format!("orlib/portef{set}.txt"));
        let errors = ["variance", "volatility"].map(|axis| {
            let error = |measure| frontier_error(measure, axis, &points, &reference).unwrap();
            format!("{:.4} / {:.4}", error("median"), error("mean"))
        });
        assert_eq!(errors.join(", "), expected);
    }
}
