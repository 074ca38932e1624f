//! Means and covariance from a history of prices or returns, and the repair of a covariance.

mod eigen;
mod history;
mod moments;
mod repair;

pub use history::{History, Kind, Missing};
pub use repair::repair;

use super::{Names, Risk, Scenarios, check_numbers};
use crate::error::{Result, ensure};
use crate::kernels::Kernels;
use crate::memory;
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

impl Settings {
    /// The weight of a period that lies so many before the newest.
    fn weight(&self, age: usize) -> f64 {
        match self.estimator {
            Estimator::Exponential => (-(age as f64) / self.half_life).exp2(),
            Estimator::Sample | Estimator::LedoitWolf => 1.0,
        }
    }

    /// The weight of each period that a history uses.
    fn weights(&self, history: &History<'_>) -> Result<Vec<f64>> {
        let newest = history.periods.last().copied().unwrap_or(0);
        memory::collected(history.periods.iter().map(|period| self.weight(newest - period)))
    }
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

/// The periods of a history as scenarios, each as likely as the estimator weighs it.
pub fn scenarios(
    kernels: Kernels,
    history: &History<'_>,
    settings: Settings,
    names: &Names,
) -> Result<Scenarios> {
    ensure!(
        !history.has_gaps,
        "a scenario needs a return for every asset, and the history has gaps; set the option \
         missing to drop or common"
    );
    Scenarios::check_size(history.periods.len(), history.assets)?;
    let mut returns = memory::with_capacity(history.periods.len() * history.assets)?;
    history.periods.iter().for_each(|&period| returns.extend(history.returns(period)));
    let mut weights = settings.weights(history)?;
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    let probabilities = (settings.estimator == Estimator::Exponential).then_some(&weights[..]);
    Scenarios::new(kernels, &returns, history.assets, probabilities, names)
}
