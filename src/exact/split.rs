//! A diagonal D that leaves Σ − D semidefinite, and is large where that raises the bound.
//!
//! The root bound is concave in D, with slope xᵢ²·(1/zᵢ − 1) in dᵢ. The aim of maximising it is
//! that of Zheng, Sun and Li, "Improving the performance of MIQP solvers for quadratic programs with
//! cardinality and minimum threshold constraints" (2014). Newton steps on log det(Σ − D) + Σ log dᵢ
//! follow a running average of those slopes.
//! A Cholesky factorisation vouches for every D that is accepted.

use crate::error::Result;
use crate::kernels::Kernels;
use crate::market::definiteness::first_failure;
use crate::memory;
use crate::program::Program;
use crate::weights::symmetric::Symmetric;

/// Added to the correlations' diagonal, and taken off D, so that a singular matrix has an interior.
const RIDGE: f64 = 1e-9;
/// Covers the rounding in the factorisation.
const MARGIN: f64 = 1e-12;

/// The barrier at a cold start, at a warm one and at the end, and what each step leaves of it.
const COLD_BARRIER: f64 = 0.6;
const WARM_BARRIER: f64 = 0.2;
const LAST_BARRIER: f64 = 0.01;
const BARRIER_DECAY: f64 = 0.7;
/// A warm start takes this share of the earlier diagonal, if it could be this many times as large.
const WARM_SHARE: f64 = 0.9;
const WARM_ROOM: f64 = 1.05;
/// A cold start takes this share of each asset's variance that the others do not explain.
const COLD_SHARE: f64 = 0.7;
/// A step must leave room to go this many times as far. One that does not is cut by a factor, at
/// most so many times.
const BEYOND: f64 = 1.3;
const BACKTRACK: f64 = 0.6;
const MOST_BACKTRACKS: usize = 20;
const BISECTIONS: usize = 6;
/// A riskless asset is scaled as if it had this share of the least variance.
const LEAST_SCALE: f64 = 1e-6;
/// The least share of the newest slopes in their running average.
const LEAST_BLEND: f64 = 0.15;
/// Every asset's slope is raised by this share of the mean slope.
const LEAST_PULL: f64 = 0.05;

/// Works on the correlations of some assets. D is then a share of each variance.
pub struct Splitter {
    kernels: Kernels,
    assets: Vec<usize>,
    scales: Vec<f64>,
    ridges: Vec<f64>,
    matrix: Vec<f64>,
    shares: Vec<f64>,
    /// The running average of the slopes.
    pull: Vec<f64>,
    work: Symmetric,
    steps: i32,
    /// The weight of the logarithms, relative to the gain for each asset.
    barrier: f64,
}

impl Splitter {
    /// Begins near an `earlier` diagonal if there is one. `None` if rounding leaves no room for any.
    pub fn new(program: &Program<'_>, assets: Vec<usize>, earlier: &[f64]) -> Result<Option<Self>> {
        let (kernels, n) = (program.model.kernels, assets.len());
        let scales = memory::collected(
            assets
                .iter()
                .map(|&asset| program.variance(asset) + LEAST_SCALE * program.least_variance),
        )?;
        let ridge = |(&asset, scale): (&usize, &f64)| {
            RIDGE - 2.0 * program.separable(asset).min(0.0) / scale
        };
        let ridges = memory::collected(assets.iter().zip(&scales).map(ridge))?;
        let mut matrix = memory::with_capacity(n * n)?;
        for (i, &asset) in assets.iter().enumerate() {
            let correlation = |(&other, scale): (&usize, &f64)| {
                program.covariance(asset, other) / (scale * scales[i]).sqrt()
            };
            matrix.extend(assets.iter().zip(&scales).map(correlation));
            matrix[i * n + i] += ridges[i];
        }
        let (shares, pull, work) = (memory::zeros(n)?, memory::zeros(n)?, Symmetric::new(kernels));
        let mut splitter = Self {
            kernels,
            assets,
            scales,
            ridges,
            matrix,
            shares,
            pull,
            work,
            steps: 0,
            barrier: COLD_BARRIER,
        };
        let share =
            |i: usize| earlier[splitter.assets[i]] / splitter.scales[i] + splitter.ridges[i];
        let shares = memory::collected((0..n).map(|i| WARM_SHARE * share(i)))?;
        let is_warm = splitter.assets.iter().any(|&asset| earlier[asset] > 0.0);
        if is_warm && splitter.is_inside(&shares, WARM_ROOM)? {
            (splitter.shares, splitter.barrier) = (shares, WARM_BARRIER);
            return Ok(Some(splitter));
        }
        splitter.invert()?;
        let unexplained = memory::collected((0..n).map(|i| -COLD_SHARE / splitter.work.get(i, i)))?;
        Ok(splitter.advance(&unexplained)?.then_some(splitter))
    }

    /// Scales D up, nearly as far as it will go. That is a quick stand-in for Newton's steps.
    pub fn fill(&mut self) -> Result<()> {
        let (mut inside, mut outside) = (1.0, BEYOND / BACKTRACK);
        for _ in 0..BISECTIONS {
            let middle = 0.5 * (inside + outside);
            *(if self.is_inside(&self.shares, middle)? { &mut inside } else { &mut outside }) =
                middle;
        }
        self.shares.iter_mut().for_each(|share| *share *= inside);
        Ok(())
    }

    /// Writes D for the assets.
    pub fn write(&self, split: &mut [f64]) {
        for (i, &asset) in self.assets.iter().enumerate() {
            split[asset] = (self.shares[i] - self.ridges[i]) * self.scales[i];
        }
    }

    /// One Newton step, given the bound's `slope` in each asset's d. False if it cannot move.
    pub fn step(&mut self, slope: impl Fn(usize) -> f64) -> Result<bool> {
        let n = self.assets.len();
        self.steps += 1;
        let blend = (1.0 / f64::from(self.steps)).max(LEAST_BLEND);
        for ((pull, &asset), scale) in self.pull.iter_mut().zip(&self.assets).zip(&self.scales) {
            *pull += blend * (slope(asset) * scale - *pull);
        }
        // Assets with no weight at the root gain some deeper in the tree.
        let floor = LEAST_PULL * self.pull.iter().sum::<f64>() / n as f64;
        let pull = |i: usize| self.pull[i] + floor;
        let gain: f64 = (0..n).map(|i| pull(i) * self.shares[i]).sum();
        self.barrier = (BARRIER_DECAY * self.barrier).max(LAST_BARRIER);
        let barrier = self.barrier * gain / n as f64;
        if barrier <= 0.0 || !barrier.is_finite() {
            return Ok(false);
        }
        let mut gradient =
            memory::collected((0..n).map(|i| pull(i) / barrier + 1.0 / self.shares[i]))?;
        self.invert()?;
        for (i, gradient) in gradient.iter_mut().enumerate() {
            *gradient += self.work.get(i, i);
            for j in 0..=i {
                let own = if i == j { self.shares[i].powi(-2) } else { 0.0 };
                self.work.set(i, j, self.work.get(i, j).powi(2) + own);
            }
        }
        self.work.sweep_all(|| false);
        let direction =
            memory::collected((0..n).map(|i| -self.kernels.dot(&gradient, self.work.row(i))))?;
        self.advance(&direction)
    }

    /// Sets `work` to −(matrix − D)⁻¹.
    fn invert(&mut self) -> Result<()> {
        let n = self.assets.len();
        self.work.reset(n)?;
        for (i, row) in self.matrix.chunks_exact(n).enumerate() {
            (0..i).for_each(|j| self.work.set(i, j, row[j]));
            self.work.set(i, i, row[i] - self.shares[i]);
        }
        self.work.sweep_all(|| false);
        Ok(())
    }

    /// Moves along `direction` by up to a whole step, stopping well short of the boundary.
    fn advance(&mut self, direction: &[f64]) -> Result<bool> {
        let to_zero =
            |(share, step): (&f64, &f64)| if *step < 0.0 { -share / step } else { f64::INFINITY };
        let mut length =
            self.shares.iter().zip(direction).map(to_zero).fold(BEYOND, f64::min) / BEYOND;
        for _ in 0..MOST_BACKTRACKS {
            let beyond = self
                .shares
                .iter()
                .zip(direction)
                .map(|(share, step)| share + BEYOND * length * step);
            // The definite matrices are a convex set, so the points on the way are in it too.
            if self.is_inside(&memory::collected(beyond)?, 1.0)? {
                self.shares
                    .iter_mut()
                    .zip(direction)
                    .for_each(|(share, step)| *share += length * step);
                return Ok(true);
            }
            length *= BACKTRACK;
        }
        Ok(false)
    }

    /// Whether `factor` times these shares are positive and leave the matrix definite.
    fn is_inside(&self, shares: &[f64], factor: f64) -> Result<bool> {
        let shift = memory::collected(shares.iter().map(|share| -factor * share - MARGIN))?;
        Ok(shift.iter().all(|shift| *shift < 0.0)
            && first_failure(self.kernels, &self.matrix, &shift)?.is_none())
    }
}
