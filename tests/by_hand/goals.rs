//! Ratios against a benchmark, and the bounds that need no solve.

use crate::common::{Market, Random, answers, assert_fails, assert_near, assert_solves, point};
use tabufolio::{ErrorKind, Goal, Outcome, Problem};

/// The benchmark earns 0.05. The best active weights are t·(−1, 0, 1), for t up to 0.25.
fn tracking() -> Problem {
    let mut problem = Market::uncorrelated(&[0.02, 0.05, 0.08], &[0.04; 3]).problem();
    problem.set_benchmark(&[0.25, 0.5, 0.25]).unwrap();
    problem
}

#[test]
fn the_information_ratio_divides_active_return_by_tracking_error() {
    let ratio = 0.06 / 0.08_f64.sqrt();
    for point in answers(&tracking(), Goal::MaxInformationRatio, 0.0) {
        let [objective, active, error] =
            ["objective", "active_return", "volatility"].map(|name| point.value(name).unwrap());
        assert_near(&[-objective, active / error], &[ratio; 2]);
    }
    // A hurdle favours the largest bet, which a cap of 0.5 keeps to t = 0.25.
    let mut problem = tracking();
    problem.set_bounds(0.0, 0.5).unwrap();
    let figures = [("active_return", 0.015), ("objective", -0.01 / 0.005_f64.sqrt())];
    assert_solves(&problem, Goal::MaxInformationRatio, 0.005, &[0.0, 0.5, 0.5], &figures);

    let beyond = point(&problem, Goal::MaxInformationRatio, 0.02);
    assert!(
        beyond.outcome() == Outcome::Infeasible && beyond.message().contains("benchmark"),
        "{beyond:?}"
    );
    problem.clear("benchmark").unwrap();
    assert_fails(
        problem.solve(Goal::MaxInformationRatio, &[0.0]),
        ErrorKind::InvalidArgument,
        "needs a benchmark",
    );
}

#[test]
fn the_sharpe_ratio_with_a_benchmark_warns_unless_the_rate_is_its_return() {
    let warns = |problem: &Problem, rate: f64| {
        let solution = problem.solve(Goal::MaxSharpe, &[rate]).unwrap();
        solution.warnings().iter().any(|warning| warning.contains("information ratio"))
    };
    let mut problem = tracking();
    assert!(warns(&problem, 0.0) && warns(&problem, 0.06) && !warns(&problem, 0.05));
    let objective = point(&problem, Goal::MaxSharpe, 0.05).value("objective").unwrap();
    assert_near(&[objective], &[-0.06 / 0.08_f64.sqrt()]);
    problem.clear("benchmark").unwrap();
    assert!(!warns(&problem, 0.0));
}

#[test]
fn no_bound_is_below_the_trivial_one() {
    let market = Market::sampled(&mut Random(2), 60, 40);
    let greatest = market.mean.iter().copied().fold(f64::MIN, f64::max);
    let mut problem = market.problem();
    problem.set_cardinality(8, 8).unwrap();
    problem.set_bounds(0.01, 1.0).unwrap();
    let mut ring = problem.try_clone().unwrap();
    ring.set_option("method", "token-ring").unwrap();
    let bound = point(&ring, Goal::RiskAversion, 0.5).value("bound").unwrap();
    assert!(bound >= -0.5 * greatest * (1.0 + 1e-6), "{bound}");

    problem.set_benchmark(&[1.0 / 60.0; 60]).unwrap();
    problem.set_option("node_limit", 3).unwrap();
    let trivial = [
        (Goal::RiskAversion, 1.0, 0.0),
        (Goal::RiskAversion, 0.5, -0.5 * greatest),
        (Goal::TargetReturn, 0.002, 0.0),
        (Goal::TargetRisk, 0.01, -greatest),
    ];
    for (method, limit) in
        [("hybrid", 0.0), ("hybrid", f64::INFINITY), ("exact", 0.0), ("exact", f64::INFINITY)]
    {
        problem.set_option("method", method).unwrap();
        problem.set_option("time_limit", limit).unwrap();
        for (goal, level, least) in trivial {
            let point = point(&problem, goal, level);
            assert!(point.value("bound").unwrap() >= least * (1.0 + 1e-6), "{point:?}");
            assert!(least < 0.0 || point.value("gap").unwrap_or(1.0) <= 1.0, "{point:?}");
        }
    }
}
