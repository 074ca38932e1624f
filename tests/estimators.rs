//! The estimators, the missing-value policies and the repair, against sums written out in full.

mod common;

use common::{Market, Random};
use tabufolio::{ErrorKind, Goal, Problem, Result};

const NAN: f64 = f64::NAN;

fn table(random: &mut Random, periods: usize, n: usize) -> Vec<f64> {
    let mut row = |_| {
        let market = 0.02 * random.normal();
        (0..n).map(|i| 0.001 * i as f64 + market + 0.03 * random.normal()).collect::<Vec<_>>()
    };
    (0..periods).flat_map(&mut row).collect()
}

fn estimated(returns: &[f64], n: usize, options: &[(&str, &str)]) -> Problem {
    let mut problem = Problem::new(n).unwrap();
    options.iter().for_each(|&(name, value)| problem.set_option(name, value).unwrap());
    problem.estimate_from_returns(returns).unwrap();
    problem
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let size = expected.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
    for (at, (a, b)) in found.iter().zip(expected).enumerate() {
        assert!((a - b).abs() <= tolerance * size, "entry {at} is {a}, not {b}");
    }
}

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T>, words: &str) {
    let error = result.unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidArgument);
    assert!(error.message().contains(words), "{error}");
}

/// Weighted means and the unbiased weighted covariance.
fn moments(returns: &[f64], n: usize, weights: &[f64]) -> (Vec<f64>, Vec<f64>) {
    let total: f64 = weights.iter().sum();
    let average = |f: &dyn Fn(&[f64]) -> f64| -> f64 {
        returns.chunks(n).zip(weights).map(|(row, weight)| weight / total * f(row)).sum()
    };
    let mean: Vec<f64> = (0..n).map(|i| average(&|row| row[i])).collect();
    let bias = 1.0 - weights.iter().map(|weight| (weight / total).powi(2)).sum::<f64>();
    let entry = |i: usize, j: usize| average(&|row| (row[i] - mean[i]) * (row[j] - mean[j])) / bias;
    let covariance = (0..n * n).map(|at| entry(at / n, at % n)).collect();
    (mean, covariance)
}

/// A coin trades on all seven days, and a stock on five.
fn mixed_calendar() -> Vec<f64> {
    let (mut random, mut prices) = (Random(9), [50.0, 900.0]);
    let mut day = |day: usize| {
        prices = prices.map(|price| price * (1.0 + 0.02 * random.normal()));
        [if day % 7 < 5 { prices[0] } else { NAN }, prices[1]]
    };
    (0..28).flat_map(&mut day).collect()
}

fn from_prices(prices: &[f64], missing: &str) -> Result<Problem> {
    let mut problem = Problem::new(2)?;
    problem.set_option("missing", missing)?;
    problem.set_option("estimator", "exponential")?;
    problem.set_option("half_life", 5)?;
    problem.estimate_from_prices(prices).map(|()| problem)
}

#[test]
fn common_dates_give_the_estimate_of_the_table_without_the_others() {
    let prices = mixed_calendar();
    let weekdays: Vec<f64> =
        prices.chunks(2).filter(|row| !row[0].is_nan()).flatten().copied().collect();
    let (found, expected) =
        (from_prices(&prices, "common").unwrap(), from_prices(&weekdays, "refuse").unwrap());
    assert_eq!(found.returns(), expected.returns());
    assert_eq!(found.covariance(), expected.covariance());
    assert_eq!(found.estimate_value("periods"), Ok(19.0));

    assert_refused(from_prices(&prices, "refuse"), "missing to common, drop or pairwise");
    assert_refused(from_prices(&prices[6..14], "common"), "price for every asset, not 2");
    let returns = [0.01, 0.02, NAN, 0.5, 0.03, -0.01, 0.02, 0.0];
    let [common, dropped] = ["common", "drop"].map(|it| estimated(&returns, 2, &[("missing", it)]));
    assert_eq!(common.covariance(), dropped.covariance());
}

#[test]
fn a_solve_warns_of_lost_moves() {
    let prices = mixed_calendar();
    // The last weekend has no Monday, and a history that only starts late has no gap.
    let late = &prices[10..24];
    for (prices, missing, lost) in [
        (&prices[..], "drop", 3.0),
        (&prices[..], "pairwise", 3.0),
        (&prices[..], "common", 0.0),
        (late, "drop", 0.0),
    ] {
        let problem = from_prices(prices, missing).unwrap();
        assert_eq!(problem.estimate_value("lost_moves"), Ok(lost));
        let solution = problem.solve(Goal::RiskAversion, &[1.0]).unwrap();
        let warned = solution.warnings().iter().any(|it| it.contains("missing to common"));
        assert_eq!(warned, lost > 0.0);
    }
}

#[test]
fn sample_and_exponential_moments_match_their_definitions() {
    let mut random = Random(1);
    for (periods, n) in [(2, 1), (3, 7), (128, 4), (300, 53), (40, 101)] {
        let returns = table(&mut random, periods, n);
        for (estimator, decay) in [("sample", 1.0), ("exponential", 0.5_f64.powf(1.0 / 60.0))] {
            let weights: Vec<f64> = (0..periods).rev().map(|age| decay.powi(age as i32)).collect();
            let (mean, covariance) = moments(&returns, n, &weights);
            for kernels in ["auto", "portable"] {
                let problem =
                    estimated(&returns, n, &[("estimator", estimator), ("kernels", kernels)]);
                assert_close(&problem.returns().unwrap(), &mean, 1e-12);
                assert_close(&problem.covariance().unwrap(), &covariance, 1e-12);
                assert_eq!(problem.estimate_value("periods"), Ok(periods as f64));
            }
        }
    }
}

#[test]
fn prices_give_simple_returns_scaled_to_a_year() {
    let mut problem = Problem::new(2).unwrap();
    problem.set_option("periods_per_year", 12).unwrap();
    problem.estimate_from_prices(&[100.0, 7.0, 110.0, 7.0, 99.0, 7.0, 128.7, 7.0]).unwrap();
    assert_close(&problem.returns().unwrap(), &[1.2, 0.0], 1e-14);
    assert_close(&problem.covariance().unwrap(), &[0.48, 0.0, 0.0, 0.0], 1e-14);
    assert_eq!(problem.estimate_value("periods"), Ok(3.0));
}

#[test]
fn ledoit_wolf_matches_its_definition() {
    let mut random = Random(2);
    for (periods, n) in [(60, 9), (8, 20)] {
        let returns = table(&mut random, periods, n);
        let (t, (mean, unbiased)) = (periods as f64, moments(&returns, n, &vec![1.0; periods]));
        let sample: Vec<f64> = unbiased.iter().map(|entry| entry * (t - 1.0) / t).collect();
        let scale = (0..n).map(|i| sample[i * n + i]).sum::<f64>() / n as f64;
        let target = |at: usize| scale * f64::from(at / n == at % n);
        let distance = |other: &dyn Fn(usize) -> f64| -> f64 {
            (0..n * n).map(|at| (other(at) - sample[at]).powi(2)).sum()
        };
        let outer = |row: &[f64]| {
            distance(&|at| (row[at / n] - mean[at / n]) * (row[at % n] - mean[at % n]))
        };
        let share = returns.chunks(n).map(outer).sum::<f64>() / (t * t) / distance(&target);
        assert!(0.0 < share && share < 1.0);
        let shrunk = |at: usize| share * target(at) + (1.0 - share) * sample[at];
        let problem = estimated(&returns, n, &[("estimator", "ledoit-wolf")]);
        let expected: Vec<f64> = (0..n * n).map(shrunk).collect();
        assert_close(&problem.covariance().unwrap(), &expected, 1e-12);
        assert_close(&[problem.estimate_value("shrinkage").unwrap()], &[share], 1e-12);
    }
}

#[test]
fn dropping_uses_the_periods_that_every_asset_has() {
    let mut returns = table(&mut Random(3), 20, 3);
    let whole = estimated(&returns[15..], 3, &[]);
    (0..5).for_each(|period| returns[3 * period + period % 2] = NAN);
    let dropped = estimated(&returns, 3, &[("missing", "drop")]);
    assert_eq!(dropped.covariance(), whole.covariance());
    assert_eq!(dropped.returns(), whole.returns());
    assert_eq!(dropped.estimate_value("periods"), Ok(15.0));

    let mut problem = Problem::new(1).unwrap();
    problem.set_option("missing", "drop").unwrap();
    problem.estimate_from_prices(&[1.0, 2.0, NAN, 10.0, 40.0]).unwrap();
    assert_eq!(problem.returns(), Ok(vec![2.0]), "no return spans the gap");
}

#[test]
fn pairwise_keeps_each_history_and_correlates_the_shared_part() {
    let mut returns = table(&mut Random(4), 50, 2);
    let (long, all) = moments(&returns, 2, &[1.0; 50]);
    let (short, late) = moments(&returns[60..], 2, &[1.0; 20]);
    (0..30).for_each(|period| returns[2 * period + 1] = NAN);
    let problem = estimated(&returns, 2, &[("missing", "pairwise")]);
    let shared = late[1] * (all[0] / late[0]).sqrt();
    assert_close(&problem.returns().unwrap(), &[long[0], short[1]], 1e-13);
    assert_close(&problem.covariance().unwrap(), &[all[0], shared, shared, late[3]], 1e-13);
    assert_eq!(problem.estimate_value("repair"), Ok(0.0));
}

#[test]
fn pairwise_always_gives_a_valid_matrix() {
    let mut random = Random(5);
    let mut repaired = 0;
    for case in 0..300 {
        let (periods, n) = (random.int(4, 30), random.int(2, 14));
        let mut returns = table(&mut random, periods, n);
        for asset in 0..n {
            let (first, constant) = (random.int(0, periods - 2), random.chance(0.1));
            let last = random.int(first + 1, periods - 1);
            for (period, row) in returns.chunks_mut(n).enumerate() {
                if !(first..=last).contains(&period) {
                    row[asset] = NAN;
                } else if constant {
                    row[asset] = 0.1;
                }
            }
        }
        let estimator = ["sample", "ledoit-wolf", "exponential"][case % 3];
        let problem = estimated(&returns, n, &[("missing", "pairwise"), ("estimator", estimator)]);
        Problem::new(n).unwrap().set_covariance(&problem.covariance().unwrap()).unwrap();
        repaired += usize::from(problem.estimate_value("repair").unwrap() > 0.0);
    }
    assert!(repaired > 50, "only {repaired} cases needed repair");
}

#[test]
fn bad_tables_are_refused_by_name_and_change_nothing() {
    let mut problem = Problem::new(2).unwrap();
    problem.set_asset_names(&["Oil", "Gas"]).unwrap();
    assert_refused(problem.returns(), "no expected returns");
    assert_refused(problem.covariance(), "no covariance");
    problem.estimate_from_returns(&[0.1, 0.2, 0.3, 0.1]).unwrap();
    let before = (problem.returns(), problem.covariance());
    let cases: [(&str, &[f64], &str); 9] = [
        (
            "refuse",
            &[1.0, 1.0, 1.0, NAN, 1.0, 1.0],
            "price of asset \"Gas\" in period 1 is missing",
        ),
        (
            "refuse",
            &[1.0, 1.0, 1.0, 1.0, 0.0, 1.0],
            "\"Oil\" in period 2 is 0; it must be positive",
        ),
        ("drop", &[1.0, 1.0, f64::INFINITY, 1.0, 1.0, 1.0], "\"Oil\" in period 1 is inf"),
        ("refuse", &[1.0, 1e-300, 1.0, 1e40, 1.0, 1.0], "return of asset \"Gas\" in period 1"),
        ("refuse", &[1.0; 7], "no whole rows of 2 assets"),
        ("refuse", &[1.0; 4], "at least 3 periods of prices, not 2"),
        ("refuse", &[], "at least 3 periods of prices, not 0"),
        ("pairwise", &[1.0, NAN, 1.0, 1.0, 1.0, 1.0], "2 returns of asset \"Gas\", which has 1"),
        ("drop", &[1.0, NAN, 1.0, NAN, 1.0, 1.0, NAN, 1.0, NAN, 1.0], "for every asset, not 0"),
    ];
    for (missing, prices, words) in cases {
        problem.set_option("missing", missing).unwrap();
        assert_refused(problem.estimate_from_prices(prices), words);
    }
    assert_eq!((problem.returns(), problem.covariance()), before);
    problem.set_covariance(&before.1.unwrap()).unwrap();
    assert_refused(problem.estimate_value("periods"), "not an estimate");
}

#[test]
fn a_history_that_has_decayed_away_is_refused() {
    let mut returns = table(&mut Random(6), 2000, 2);
    (5..2000).for_each(|period| returns[2 * period] = NAN);
    let mut problem =
        estimated(&returns, 2, &[("missing", "pairwise"), ("estimator", "exponential")]);
    problem.set_option("half_life", 1).unwrap();
    assert_refused(problem.estimate_from_returns(&returns), "asset 0 are too old");
}

/// With every correlation ρ < −1/(n − 1), the one negative eigenvector is 1, and ρ becomes −1/(n − 1).
#[test]
fn repair_of_equal_correlations_is_known() {
    for n in [3, 4, 17, 60] {
        let matrix = |rho: f64| -> Vec<f64> {
            let entry =
                |i: usize, j: usize| ((i + 1) * (j + 1)) as f64 * if i == j { 1.0 } else { rho };
            (0..n * n).map(|at| entry(at / n, at % n)).collect()
        };
        let (given, expected) = (matrix(-0.9), matrix(-1.0 / (n - 1) as f64));
        let mut problem = Problem::new(n).unwrap();
        assert_refused(problem.set_covariance(&given), "not positive semidefinite");
        let change = problem.set_repaired_covariance(&given).unwrap();
        assert_close(&problem.covariance().unwrap(), &expected, 1e-13);
        let moved: f64 = given.iter().zip(&expected).map(|(a, b)| (a - b).powi(2)).sum();
        let size: f64 = given.iter().map(|a| a * a).sum();
        assert_close(&[change], &[(moved / size).sqrt()], 1e-12);
    }
}

#[test]
fn repair_keeps_variances_and_moves_little() {
    let mut random = Random(7);
    for _ in 0..100 {
        let n = random.int(8, 40);
        let valid = Market::sampled(&mut random, n, n / 2).covariance;
        let mut problem = Problem::new(n).unwrap();
        assert_eq!(problem.set_repaired_covariance(&valid), Ok(0.0));
        assert_eq!(problem.covariance().unwrap(), valid);

        let rounded: Vec<f64> = valid.iter().map(|entry| (entry * 1e6).round() / 1e6).collect();
        let change = problem.set_repaired_covariance(&rounded).unwrap();
        assert!(0.0 < change && change < 0.01, "{change}");
        let repaired = problem.covariance().unwrap();
        assert!((0..n).all(|i| repaired[i * n + i] == rounded[i * n + i]));
        Problem::new(n).unwrap().set_covariance(&repaired).unwrap();
    }
}

#[test]
fn repair_refuses_what_is_not_a_covariance() {
    let mut problem = Problem::new(2).unwrap();
    assert_refused(problem.set_repaired_covariance(&[1.0, 0.5, 0.0, 1.0]), "not symmetric");
    assert_refused(problem.set_repaired_covariance(&[1.0, 0.0, 0.0, -1.0]), "variance of asset 1");
    assert_refused(problem.set_repaired_covariance(&[1.0, NAN, NAN, 1.0]), "finite");
    assert_refused(problem.set_repaired_covariance(&[1.0]), "4 entries, not 1");
    assert!(problem.set_repaired_covariance(&[0.0, 1e50, 1e50, 1e-300]).unwrap() > 0.99);
    assert_eq!(problem.covariance(), Ok(vec![0.0, 0.0, 0.0, 1e-300]));
}

#[test]
fn a_factor_model_reads_back_multiplied_out() {
    let mut problem = Problem::new(2).unwrap();
    problem.set_factor_model(1, &[1.0, 2.0], &[4.0], &[0.5, 0.25]).unwrap();
    assert_eq!(problem.covariance(), Ok(vec![4.5, 8.0, 8.0, 16.25]));
}
