//! What several test programs share.
#![allow(dead_code)]

pub mod scenarios;

use std::ops::Range;
use std::path::PathBuf;
use tabufolio::{ErrorKind, Goal, Outcome, Point, Problem, Result, Table};

/// The methods that take every rule.
pub const METHODS: [&str; 2] = ["hybrid", "exact"];

/// The seeds of a property test: `TABUFOLIO_CASES` of them, from `TABUFOLIO_FIRST_SEED`.
/// `TABUFOLIO_THINNING` divides the default count.
pub fn seeds(default_count: u64) -> Range<u64> {
    let read = |name: &str| std::env::var(name).ok().map(|text| text.parse::<u64>().unwrap());
    let first = read("TABUFOLIO_FIRST_SEED").unwrap_or(0);
    first
        ..first
            + read("TABUFOLIO_CASES")
                .unwrap_or(default_count.div_ceil(read("TABUFOLIO_THINNING").unwrap_or(1)))
}

pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The answer at one level.
#[track_caller]
pub fn point(problem: &Problem, goal: Goal, level: f64) -> Point {
    problem.solve(goal, &[level]).unwrap().points()[0].clone()
}

/// How near a figure must be to one that was worked out by hand.
const BY_HAND: f64 = 1e-7;

#[track_caller]
pub fn assert_near(found: &[f64], expected: &[f64]) {
    let is_near = |(a, b): (&f64, &f64)| a == b || (a - b).abs() <= BY_HAND * b.abs();
    let agree = found.len() == expected.len() && found.iter().zip(expected).all(is_near);
    assert!(agree, "found {found:?}, not {expected:?}");
}

/// The answers of both methods, of which that of `exact` must be proved.
#[track_caller]
pub fn answers(problem: &Problem, goal: Goal, level: f64) -> [Point; 2] {
    let mut exact = problem.try_clone().unwrap();
    exact.set_option("method", "exact").unwrap();
    let proved = point(&exact, goal, level);
    assert_eq!(proved.outcome(), Outcome::Optimal, "{proved:?}");
    [point(problem, goal, level), proved]
}

/// Both methods give these weights, with exact zeros, and these figures.
#[track_caller]
pub fn assert_solves(
    problem: &Problem,
    goal: Goal,
    level: f64,
    weights: &[f64],
    figures: &[(&str, f64)],
) {
    for point in answers(problem, goal, level) {
        assert_near(&point.weights().unwrap(), weights);
        let found: Vec<f64> = figures.iter().map(|it| point.value(it.0).unwrap()).collect();
        assert_near(&found, &figures.iter().map(|it| it.1).collect::<Vec<_>>());
    }
}

#[track_caller]
pub fn assert_fails<T: std::fmt::Debug>(result: Result<T>, kind: ErrorKind, words: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.message().contains(words), "{error:?}");
}

/// The numbers in one column of a table.
pub fn column(table: &Table, name: &str) -> Vec<f64> {
    (0..table.rows().len()).map(|row| table.cell(row, name).unwrap().number().unwrap()).collect()
}

/// The texts in one column of a table.
pub fn texts<'a>(table: &'a Table, name: &str) -> Vec<&'a str> {
    (0..table.rows().len()).map(|row| table.cell(row, name).unwrap().text().unwrap()).collect()
}

/// A file of the public data, which tests marked `#[ignore]` read in place.
pub fn data(file: &str) -> PathBuf {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    std::env::var_os("TABUFOLIO_DATA").map_or_else(default, PathBuf::from).join(file)
}

/// Every number in a file of the public data.
pub fn numbers(file: &str) -> Vec<f64> {
    let text = std::fs::read_to_string(data(file)).unwrap_or_else(|e| panic!("{file}: {e}"));
    text.split(|c: char| c.is_whitespace() || c == ',')
        .filter_map(|word| word.parse().ok())
        .collect()
}

/// A small seeded generator (SplitMix64).
pub struct Random(pub u64);

impl Random {
    pub fn uniform(&mut self) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let bits = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((bits ^ (bits >> 31)) >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        low + (high - low) * self.uniform()
    }

    /// From `low` to `high`, both included.
    pub fn int(&mut self, low: usize, high: usize) -> usize {
        low + (self.uniform() * (high - low + 1) as f64) as usize
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.uniform() < probability
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.int(0, choices.len() - 1)]
    }

    /// From `low` to `high`, with every order of magnitude as likely as any other.
    pub fn log_uniform(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.uniform()).ln()).sqrt() * (std::f64::consts::TAU * self.uniform()).cos()
    }
}

#[derive(Clone, Debug)]
pub struct Market {
    pub mean: Vec<f64>,
    pub covariance: Vec<f64>,
}

impl Market {
    /// The sample moments of one-factor returns. Singular unless `periods` exceeds `n`.
    pub fn sampled(random: &mut Random, n: usize, periods: usize) -> Self {
        let factor: Vec<f64> = (0..periods).map(|_| 0.02 * random.normal()).collect();
        let mut series = || -> Vec<f64> {
            let (beta, own) = (random.between(0.0, 1.5), random.between(0.01, 0.05));
            let returns: Vec<f64> =
                factor.iter().map(|f| beta * f + own * random.normal()).collect();
            let mean = returns.iter().sum::<f64>() / periods as f64;
            returns.iter().map(|r| r - mean).collect()
        };
        let all: Vec<Vec<f64>> = (0..n).map(|_| series()).collect();
        let entry = |at: usize| -> f64 {
            all[at / n].iter().zip(&all[at % n]).map(|(a, b)| a * b).sum::<f64>() / periods as f64
        };
        let covariance = (0..n * n).map(entry).collect();
        Self { mean: (0..n).map(|_| random.between(-0.002, 0.008)).collect(), covariance }
    }

    /// Assets that move independently.
    pub fn uncorrelated(mean: &[f64], variances: &[f64]) -> Self {
        let n = mean.len();
        let entry = |at: usize| if at / n == at % n { variances[at / n] } else { 0.0 };
        Self { mean: mean.to_vec(), covariance: (0..n * n).map(entry).collect() }
    }

    /// OR-Library's market 1 to 5.
    pub fn or_library(set: usize) -> Self {
        let values = numbers(&format!("orlib/port{set}.txt"));
        let n = values[0] as usize;
        let (moments, pairs) = values[1..].split_at(2 * n);
        let mut covariance = vec![0.0; n * n];
        for pair in pairs.chunks(3) {
            let (i, j) = (pair[0] as usize - 1, pair[1] as usize - 1);
            covariance[i * n + j] = pair[2] * moments[2 * i + 1] * moments[2 * j + 1];
            covariance[j * n + i] = covariance[i * n + j];
        }
        Self { mean: moments.iter().step_by(2).copied().collect(), covariance }
    }

    pub fn problem(&self) -> Problem {
        let mut problem = Problem::new(self.mean.len()).unwrap();
        problem.set_returns(&self.mean).unwrap();
        problem.set_covariance(&self.covariance).unwrap();
        problem
    }
}
