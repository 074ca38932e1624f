//! The unconstrained frontier, against Clarabel and the OR-Library's frontiers.

mod common;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultSettings, DefaultSolver, IPSolver, SolverStatus, SupportedConeT};
use common::{Market, Random, dot, numbers};
use std::ops::ControlFlow;
use tabufolio::{Outcome, Point, Problem, StopReason};

/// About 1e-13 of an ordinary variance here.
const VARIANCE_ROUNDING: f64 = 1e-16;

fn figures(point: &Point) -> (f64, f64) {
    (point.value("return").unwrap(), point.value("variance").unwrap())
}

/// Clarabel's least variance against the benchmark, for a return of at least `target`, if it
/// reaches its full accuracy.
fn least_variance(market: &Market, benchmark: &[f64], target: f64) -> Option<f64> {
    const SCALE: f64 = 1e3;
    let n = market.mean.len();
    let rows = market.covariance.chunks(n);
    let quadratic: Vec<Vec<f64>> =
        rows.map(|row| row.iter().map(|v| v * SCALE).collect()).collect();
    let linear: Vec<f64> = quadratic.iter().map(|row| -dot(row, benchmark)).collect();
    let mut rows = vec![vec![1.0; n], market.mean.iter().map(|mean| -SCALE * mean).collect()];
    rows.extend((0..n).map(|i| (0..n).map(|j| -f64::from(i == j)).collect()));
    let limits = [vec![1.0, -SCALE * target], vec![0.0; n]].concat();
    let cones = [SupportedConeT::ZeroConeT(1), SupportedConeT::NonnegativeConeT(n + 1)];
    let settings = DefaultSettings {
        verbose: false,
        tol_gap_abs: 1e-11,
        tol_gap_rel: 1e-11,
        tol_feas: 1e-11,
        ..DefaultSettings::default()
    };
    let (p, a) = (CscMatrix::from(&quadratic).to_triu(), CscMatrix::from(&rows));
    let mut solver = DefaultSolver::new(&p, &linear, &a, &limits, &cones, settings).unwrap();
    solver.solve();
    let variance = (2.0 * solver.solution.obj_val - dot(&linear, benchmark)) / SCALE;
    (solver.solution.status == SolverStatus::Solved).then_some(variance)
}

/// A market that may be singular, with twins, near twins, tied means and riskless assets.
fn awkward_market(random: &mut Random) -> Market {
    let (n, periods) = (random.int(1, 24), random.int(2, 40));
    let Market { mut mean, mut covariance } = Market::sampled(random, n, periods);
    for _ in 0..random.int(0, 4) {
        let (i, j) = (random.int(0, n - 1), random.int(0, n - 1));
        let share = [0.0, 1.0, 1.0, 1.0 + 1e-7, 1.0 - 1e-10][random.int(0, 4)];
        (0..n).for_each(|k| covariance[i * n + k] = share * covariance[j * n + k]);
        (0..n).for_each(|k| covariance[k * n + i] = share * covariance[k * n + j]);
        mean[i] = [mean[i], mean[j], mean[j] * (1.0 + 1e-15)][random.int(0, 2)];
    }
    if random.chance(0.4) {
        let grid = [0.001, 0.004, 1.0][random.int(0, 2)];
        mean.iter_mut().for_each(|mean| *mean = (*mean / grid).round() * grid);
    }
    Market { mean, covariance }
}

fn awkward_problem(random: &mut Random) -> (Market, Vec<f64>, Problem) {
    let market = awkward_market(random);
    let (n, tracked) = (market.mean.len(), f64::from(random.chance(0.3)));
    let benchmark: Vec<f64> =
        (0..n).map(|_| tracked * random.between(0.0, 2.0) / n as f64).collect();
    let mut problem = market.problem();
    problem.set_benchmark(&benchmark).unwrap();
    (market, benchmark, problem)
}

#[test]
fn matches_clarabel_on_awkward_markets() {
    let (mut random, mut compared) = (Random(1), 0);
    for case in 0..300 {
        let (market, benchmark, problem) = awkward_problem(&mut random);
        let solution = problem.unconstrained_frontier(6).unwrap();
        let points: Vec<(f64, f64)> = solution.points().iter().map(figures).collect();
        let top = market.mean.iter().copied().fold(f64::MIN, f64::max);
        assert!((points[5].0 - top).abs() < 1e-15, "case {case}");
        let mut targets: Vec<(f64, f64)> = points[..5].to_vec();
        targets.push((-0.01, points[0].1));
        targets.retain(|&(target, _)| target < top - 1e-9);
        for (target, variance) in targets {
            let Some(expected) = least_variance(&market, &benchmark, target) else { continue };
            compared += 1;
            assert!((variance - expected).abs() < 1e-10, "case {case}: {variance}, not {expected}");
        }
    }
    assert!(compared > 1200, "only {compared} points were compared");
}

#[test]
fn every_point_is_proved_and_efficient() {
    let mut random = Random(2);
    for case in 0..5000 {
        let (_, _, mut problem) = awkward_problem(&mut random);
        problem.set_option("gap", 1e-7).unwrap();
        let solution = problem.unconstrained_frontier(9).unwrap();
        for point in solution.points() {
            // A gap is relative to the variance itself, so near 0 rounding can prevent a proof.
            let distance = figures(point).1 - point.value("bound").unwrap();
            let is_proved = point.outcome() == Outcome::Optimal;
            assert!(is_proved || distance <= VARIANCE_ROUNDING, "case {case}: {point:?}");
        }
        let (first, second) = (figures(&solution.points()[0]), figures(&solution.points()[1]));
        assert!(second.0 - first.0 < 1e-9 || second.1 > first.1, "case {case} starts too low");
    }
}

#[test]
fn ends_at_the_best_riskless_asset_and_at_the_calmest_mix_of_the_best_means() {
    let mut problem = Problem::new(4).unwrap();
    problem.set_returns(&[0.01, 0.02, 0.1, 0.1]).unwrap();
    problem.set_factor_model(0, &[], &[], &[0.0, 0.0, 0.01, 0.03]).unwrap();
    problem.set_cardinality(1, 1).unwrap();
    problem.exclude(&[2]).unwrap();
    let solution = problem.unconstrained_frontier(3).unwrap();
    let expected = [[0.0, 1.0, 0.0, 0.0], [0.0, 0.5, 0.375, 0.125], [0.0, 0.0, 0.75, 0.25]];
    for (point, expected) in solution.points().iter().zip(expected) {
        for (found, expected) in point.weights().unwrap().into_iter().zip(expected) {
            assert!((found - expected).abs() <= 1e-14 * expected, "{point:?}");
        }
    }
    assert_eq!(problem.unconstrained_frontier(1).unwrap().points(), &solution.points()[..1]);
    assert!(problem.unconstrained_frontier(0).is_err());
}

#[test]
fn a_factor_model_in_any_units_gives_the_dense_frontier() {
    let mut random = Random(3);
    let mut draw = |len: usize| -> Vec<f64> { (0..len).map(|_| random.uniform()).collect() };
    let (mean, loadings, specific) = (draw(80), draw(160), draw(80));
    let mut factors = Problem::new(80).unwrap();
    factors.set_returns(&mean).unwrap();
    factors.set_factor_model(2, &loadings, &[1.0, 0.3, 0.3, 0.5], &specific).unwrap();
    let expected = factors.unconstrained_frontier(20).unwrap();
    for unit in [1e-20, 1.0, 1e20] {
        let covariance = factors.covariance().unwrap().iter().map(|v| v * unit * unit).collect();
        let dense = Market { mean: mean.iter().map(|mean| mean * unit).collect(), covariance };
        let found = dense.problem().unconstrained_frontier(20).unwrap();
        for (found, expected) in found.points().iter().zip(expected.points()) {
            let pairs = found.weights().unwrap().into_iter().zip(expected.weights().unwrap());
            assert!(pairs.into_iter().all(|(a, b)| (a - b).abs() < 1e-11));
        }
    }
}

#[test]
fn can_be_cancelled() {
    let market = Market::sampled(&mut Random(4), 30, 60);
    let stop = |_: &_| ControlFlow::Break(());
    let solution = market.problem().unconstrained_frontier_with_progress(2, stop).unwrap();
    assert_eq!(solution.stop_reason(), StopReason::Cancelled);
    assert!(solution.points().iter().all(|point| point.positions().len() <= 1));
}

#[test]
#[ignore = "needs the public data"]
fn matches_the_or_library_frontiers() {
    for set in 1..=5 {
        let solution = Market::or_library(set).problem().unconstrained_frontier(100_000).unwrap();
        assert!(solution.points().iter().all(|point| point.value("gap").unwrap() < 1e-12));
        let ours: Vec<(f64, f64)> = solution.points().iter().map(figures).collect();
        let (mut absolute, mut relative) = (0.0_f64, 0.0_f64);
        for published in numbers(&format!("orlib/portef{set}.txt")).chunks(2) {
            let at = ours.partition_point(|point| point.0 < published[0]).clamp(1, ours.len() - 1);
            let ((r0, v0), (r1, v1)) = (ours[at - 1], ours[at]);
            let miss = (v0 + (v1 - v0) * (published[0] - r0) / (r1 - r0) - published[1]).abs();
            (absolute, relative) = (absolute.max(miss), relative.max(miss / published[1]));
        }
        println!("set {set}: variance within {absolute:.1e}, or {relative:.1e} of itself");
        assert!(relative < 1e-6);
    }
}

#[test]
#[ignore = "needs the public data"]
fn is_proved_on_large_singular_markets() {
    let table = numbers("orlib/indtrack7.txt");
    let series: Vec<&[f64]> = table[2..].chunks(table[1] as usize + 1).skip(1).collect();
    let row = |period: usize| series.iter().map(move |prices| prices[period]);
    let mut russell = Problem::new(series.len()).unwrap();
    russell.estimate_from_prices(&(0..series[0].len()).flat_map(row).collect::<Vec<_>>()).unwrap();
    let (mean, covariance) = ("cesarone/sp476/MRet476.txt", "cesarone/sp476/Cov476.txt");
    let rounded = Market { mean: numbers(mean), covariance: numbers(covariance) }.problem();
    for problem in [russell, rounded] {
        let solution = problem.unconstrained_frontier(500).unwrap();
        let gap = solution.points().iter().map(|p| p.value("gap").unwrap()).fold(0.0, f64::max);
        println!("{} assets: gap {gap:.1e}", problem.assets());
        assert!(gap < 1e-9);
    }
}

#[test]
fn a_frontier_against_a_benchmark_begins_at_that_benchmark_and_proves_it() {
    for seed in 0..40 {
        let random = &mut Random(seed);
        let n = random.int(2, 40);
        let mut problem = Market::sampled(random, n, 80).problem();
        let raw: Vec<f64> =
            (0..n).map(|k| f64::from(k < 2 || random.chance(0.8)) * random.uniform()).collect();
        let benchmark: Vec<f64> =
            raw.iter().map(|weight| weight / raw.iter().sum::<f64>()).collect();
        problem.set_benchmark(&benchmark).unwrap();
        let solution = problem.unconstrained_frontier(3).unwrap();
        assert_eq!(solution.points()[0].weights().unwrap(), benchmark, "seed {seed}");
        assert!(
            solution.points().iter().all(|point| point.outcome() == Outcome::Optimal),
            "seed {seed}"
        );
    }
}
