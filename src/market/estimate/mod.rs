//! Means and covariance from a history of prices or returns, and the repair of a covariance.

mod eigen;
mod history;
mod moments;
mod products;
mod repair;

pub use history::{History, Kind, Missing};
pub use repair::repair;

use super::{Names, Risk, check_numbers};
use crate::error::Result;
use crate::kernels::Kernels;
use moments::Moments;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Estimator {
    Sample,
    LedoitWolf,
    Exponential,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub estimator: Estimator,
    pub missing: Missing,
    /// The number of periods over which the exponential weight halves.
    pub half_life: f64,
    pub periods_per_year: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            estimator: Estimator::Sample,
            missing: Missing::Refuse,
            half_life: 60.0,
            periods_per_year: 1.0,
        }
    }
}

/// How an estimate came about.
#[derive(Clone, Copy, Debug)]
pub struct Report {
    /// Periods with a return that was used.
    pub periods: usize,
    /// The weight of Ledoit and Wolf's target; 0 for the other estimators.
    pub shrinkage: f64,
    /// The relative change that made a pairwise matrix semidefinite.
    pub repair: f64,
    /// The gaps between two prices of an asset, across which no return was taken.
    pub lost_moves: usize,
}

pub struct Estimate {
    pub mean: Vec<f64>,
    pub risk: Risk,
    pub report: Report,
}

pub fn estimate(
    kernels: Kernels,
    history: &History<'_>,
    settings: Settings,
    names: &Names,
    check_definiteness: bool,
) -> Result<Estimate> {
    let Moments { mut mean, mut covariance, shrinkage } =
        Moments::new(kernels, history, settings, names)?;
    mean.iter_mut().chain(&mut covariance).for_each(|value| *value *= settings.periods_per_year);
    check_numbers("estimated mean return", &mean, f64::NEG_INFINITY, names)?;
    let (risk, repair) = if history.has_gaps {
        repair(kernels, &covariance, mean.len(), names)?
    } else {
        (Risk::dense(kernels, &covariance, mean.len(), names, check_definiteness)?, 0.0)
    };
    let (periods, lost_moves) = (history.periods.len(), history.lost_moves);
    Ok(Estimate { mean, risk, report: Report { periods, shrinkage, repair, lost_moves } })
}
