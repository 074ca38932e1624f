//! Threads, limits, progress, convex problems and factor models.

mod common;

use common::{METHODS, Market, Random, dot};
use std::ops::ControlFlow;
use tabufolio::{Goal, Outcome, Problem, Solution, StopReason};

fn problem(n: usize, held: usize) -> Problem {
    let mut problem = Market::sampled(&mut Random(3), n, n + 5).problem();
    problem.set_cardinality(held, held).unwrap();
    problem.set_bounds(0.01, 1.0).unwrap();
    problem
}

fn lambdas(count: usize) -> Vec<f64> {
    (0..count).map(|k| 1.0 - (k as f64 / (count - 1) as f64).powi(2)).collect()
}

fn objectives(solution: &Solution) -> Vec<f64> {
    solution.points().iter().map(|point| point.value("objective").unwrap()).collect()
}

/// The square of the count does not fit in 32 bits.
#[test]
fn more_than_65536_holdings_have_the_closed_form() {
    let n = (1 << 16) + 4;
    let variances: Vec<f64> = (0..n).map(|asset| 1.0 + (asset % 7) as f64).collect();
    let mut problem = Problem::new(n).unwrap();
    problem.set_returns(&vec![0.0; n]).unwrap();
    problem.set_factor_model(0, &[], &[], &variances).unwrap();
    let least = 1.0 / variances.iter().map(|variance| 1.0 / variance).sum::<f64>();
    let found = objectives(&problem.solve(Goal::RiskAversion, &[1.0]).unwrap())[0];
    assert!((found / least - 1.0).abs() < 1e-9, "{found} is not {least}");
}

#[test]
fn every_thread_count_gives_the_same_bits() {
    let mut mandate = problem(40, 6);
    mandate.add_group(&(0..15).collect::<Vec<_>>(), 0.3, 0.4, 1, 2).unwrap();
    let targets = vec![0.012, 0.001, 0.016, 0.02, 0.03];
    let cases = [
        (problem(150, 10), "hybrid", Goal::RiskAversion, lambdas(30)),
        (problem(60, 8), "exact", Goal::RiskAversion, lambdas(6)),
        (mandate.try_clone().unwrap(), "hybrid", Goal::TargetRisk, targets),
        (mandate, "exact", Goal::MaxSharpe, vec![0.0, 0.001]),
    ];
    for (mut problem, method, goal, levels) in cases {
        problem.set_option("method", method).unwrap();
        let alone = problem.solve(goal, &levels).unwrap();
        for threads in [2, 5, 0] {
            problem.set_option("threads", threads).unwrap();
            assert_eq!(
                problem.solve(goal, &levels).unwrap(),
                alone,
                "{method} on {threads} threads"
            );
        }
    }
}

#[test]
fn points_come_in_the_order_asked_for() {
    let levels = [0.5, 1.0, 0.0, 0.5, 0.93];
    let solution = problem(30, 5).solve(Goal::RiskAversion, &levels).unwrap();
    for (point, level) in solution.points().iter().zip(levels) {
        let alone = problem(30, 5).solve(Goal::RiskAversion, &[level]).unwrap();
        assert_eq!(point.value("level").unwrap(), level);
        assert!((point.value("objective").unwrap() - objectives(&alone)[0]).abs() < 1e-12);
    }
}

#[test]
fn a_problem_with_no_binding_count_is_proved_optimal() {
    for periods in [40, 400] {
        let market = Market::sampled(&mut Random(9), 120, periods);
        let mut problem = market.problem();
        let convex = problem.solve(Goal::RiskAversion, &lambdas(5)).unwrap();
        for point in convex.points() {
            assert_eq!(point.outcome(), Outcome::Optimal);
            // No asset's gradient is below that of the held ones.
            let level = point.value("level").unwrap();
            let gradient = |i: usize| {
                let marginal: f64 = point
                    .positions()
                    .iter()
                    .map(|&(j, x)| x * market.covariance[i * 120 + j])
                    .sum();
                2.0 * level * marginal - (1.0 - level) * market.mean[i]
            };
            let least = (0..120).map(gradient).fold(f64::INFINITY, f64::min);
            assert!(point.positions().iter().all(|&(asset, _)| gradient(asset) - least < 1e-12));
        }
        problem.set_cardinality(1, 100).unwrap();
        problem.set_bounds(1e-7, 1.0).unwrap();
        for (goal, level) in [
            (Goal::RiskAversion, 0.99),
            (Goal::TargetReturn, 0.006),
            (Goal::TargetRisk, 0.01),
            (Goal::MaxSharpe, 0.0),
        ] {
            assert_eq!(
                problem.solve(goal, &[level]).unwrap().points()[0].outcome(),
                Outcome::Optimal,
                "{goal:?}"
            );
        }
    }
}

#[test]
fn a_stopped_solve_keeps_its_best_and_says_why() {
    for method in METHODS {
        let mut problem = problem(80, 10);
        problem.set_option("method", method).unwrap();
        problem.set_option("effort", 1e6).unwrap();
        let mut calls = 0;
        let cancel = |_: &_| {
            calls += 1;
            ControlFlow::Break(())
        };
        let cancelled = problem.solve_with_progress(Goal::RiskAversion, &[1.0], cancel).unwrap();
        assert_eq!(calls, 1);
        problem.set_option("time_limit", 0.02).unwrap();
        let timed_out = problem.solve(Goal::RiskAversion, &[1.0]).unwrap();
        for (solution, reason) in
            [(cancelled, StopReason::Cancelled), (timed_out, StopReason::TimeLimit)]
        {
            let point = &solution.points()[0];
            assert_eq!(
                (solution.stop_reason(), point.outcome(), point.positions().len()),
                (reason, Outcome::Feasible, 10)
            );
        }
    }
}

#[test]
fn progress_rises_to_one_on_the_calling_thread() {
    let mut problem = problem(60, 8);
    problem.set_option("threads", 3).unwrap();
    problem.set_option("method", "exact").unwrap();
    let (caller, mut reports) = (std::thread::current().id(), Vec::new());
    let solution = problem.solve_with_progress(Goal::RiskAversion, &lambdas(8), |progress| {
        assert_eq!(std::thread::current().id(), caller);
        reports.push(*progress);
        ControlFlow::Continue(())
    });
    assert_eq!(solution.unwrap().stop_reason(), StopReason::Completed);
    assert!(reports.is_sorted_by(|a, b| a.fraction <= b.fraction));
    let last = reports.last().unwrap();
    assert!(last.fraction == 1.0 && last.bound <= last.objective && last.gap <= 1e-6, "{last:?}");
}

#[test]
fn bounds_tighten_with_the_work_asked_for() {
    let solve = |method: &str, option: &str, value: f64| {
        let mut problem = problem(60, 8);
        problem.set_option("method", method).unwrap();
        problem.set_option(option, value).unwrap();
        problem.solve(Goal::RiskAversion, &[1.0]).unwrap()
    };
    let value = |solution: &Solution, name: &str| solution.points()[0].value(name).unwrap();
    let proof = solve("exact", "gap", 1e-6);
    let half = solve("exact", "node_limit", (value(&proof, "nodes") / 2.0).round());
    let runs =
        [solve("hybrid", "tight_bound", 0.0), solve("hybrid", "tight_bound", 1.0), half, proof];
    assert!(runs.is_sorted_by(|a, b| value(a, "bound") < value(b, "bound")), "{runs:?}");
    assert_eq!(
        runs.map(|run| run.stop_reason() == StopReason::NodeLimit),
        [false, false, true, false]
    );
}

#[test]
fn a_factor_model_solves_as_its_dense_form() {
    // More than one batch of factors, a singular factor covariance, and more than one scan block.
    for (n, factors, method) in
        [(45, 3, "exact"), (45, 0, "exact"), (30, 3, "token-ring"), (403, 70, "hybrid")]
    {
        let mut random = Random(n as u64);
        let factor_covariance = Market::sampled(&mut random, factors, 68).covariance;
        let loadings: Vec<f64> =
            (0..n * factors).map(|_| random.normal() / (factors as f64).sqrt()).collect();
        let specific: Vec<f64> = (0..n).map(|_| random.between(1e-4, 1e-3)).collect();
        let row = |i: usize| &loadings[i * factors..][..factors];
        let exposed: Vec<Vec<f64>> = (0..n)
            .map(|i| (0..factors).map(|k| dot(row(i), &factor_covariance[k * factors..])).collect())
            .collect();
        let entry = |at: usize| {
            dot(&exposed[at / n], row(at % n)) + f64::from(at / n == at % n) * specific[at / n]
        };
        let market = Market {
            mean: (0..n).map(|_| random.between(0.0, 0.004)).collect(),
            covariance: (0..n * n).map(entry).collect(),
        };

        let mut problem = market.problem();
        problem.set_cardinality(6, 6).unwrap();
        problem.set_bounds(0.02, 0.5).unwrap();
        problem.set_option("method", method).unwrap();
        if method != "token-ring" {
            problem.set_benchmark(&vec![1.0 / n as f64; n]).unwrap();
        }
        let levels = [0.2, 0.8, 0.95];
        let dense = problem.solve(Goal::RiskAversion, &levels).unwrap();
        problem.set_factor_model(factors, &loadings, &factor_covariance, &specific).unwrap();
        let factored = problem.solve(Goal::RiskAversion, &levels).unwrap();
        for (dense, factored) in objectives(&dense).into_iter().zip(objectives(&factored)) {
            assert!(
                (dense - factored).abs() < 1e-9 * dense.abs(),
                "{method}: {dense} != {factored}"
            );
        }
        assert!(
            method != "exact"
                || factored.points().iter().all(|point| point.outcome() == Outcome::Optimal)
        );
    }
}
