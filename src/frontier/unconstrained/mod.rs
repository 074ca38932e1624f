//! The efficient frontier with no constraint but the budget and long-only weights.

mod cholesky;
mod critical_line;

use crate::error::Result;
use crate::memory;
use crate::model::{Finding, Model, Portfolio};
use crate::program::SAME_WEIGHT;
use crate::watch::Watch;
use critical_line::Corner;

/// A weight below this is what rounding leaves of an asset that is not held.
const DUST: f64 = 1e-13;
/// Variances that differ by less than this share of the typical one are equal.
const FLAT: f64 = 1e-14;

/// The whole frontier, as the corners between which its weights are linear.
pub struct Frontier<'a> {
    model: &'a Model<'a>,
    /// Σb, for the benchmark b.
    pull: Vec<f64>,
    /// From the greatest return down; never empty.
    corners: Vec<Corner>,
    /// The corners' returns, never rising.
    returns: Vec<f64>,
}

impl<'a> Frontier<'a> {
    /// Of the model's mandate, only the benchmark is read.
    pub fn trace(model: &'a Model<'a>, watch: &mut Watch<'_>) -> Result<Self> {
        let mut pull = memory::zeros(model.assets())?;
        let benchmark = model.mandate.benchmark().iter().copied().enumerate();
        model.risk.add_product(model.kernels, benchmark, &mut pull);
        let mut corners = critical_line::corners(model, &pull, watch)?;
        drop_flat_end(model, &mut corners)?;
        let returns = corners.iter().scan(f64::INFINITY, |least, corner| {
            *least = least.min(corner.positions.iter().map(|&(i, x)| model.mean[i] * x).sum());
            Some(*least)
        });
        Ok(Self { model, pull, returns: memory::collected(returns)?, corners })
    }

    /// The return that lies a `share` of the way from the least variance to the greatest return.
    pub fn level(&self, share: f64) -> f64 {
        let (high, low) = (self.returns[0], self.returns[self.returns.len() - 1]);
        ((1.0 - share) * low + share * high).clamp(low, high)
    }

    /// The portfolio of least variance for a [`level`](Self::level), with a bound that proves it.
    pub fn finding(&self, level: f64) -> Result<Finding> {
        let above = self.returns.partition_point(|&other| other >= level).saturating_sub(1);
        let below = (above + 1).min(self.corners.len() - 1);
        let span = self.returns[above] - self.returns[below];
        let share = if span > 0.0 { (self.returns[above] - level) / span } else { 0.0 };
        let parts = [(&self.corners[above], 1.0 - share), (&self.corners[below], share)];
        let mut portfolio = Portfolio::new(parts.iter().flat_map(|&(corner, part)| {
            corner.positions.iter().map(move |&(asset, weight)| (asset, part * weight))
        }))?;
        portfolio.positions.retain(|&(_, weight)| weight > DUST);
        let total = portfolio.weighted_sum(|_| 1.0);
        portfolio.positions.iter_mut().for_each(|(_, weight)| *weight /= total);
        // The benchmark itself has no risk, and rounding must not lend it any.
        let benchmark = self.model.mandate.benchmark();
        let is_near = |(asset, &tracked): (usize, &f64)| {
            (portfolio.weight(asset).unwrap_or(0.0) - tracked).abs() <= SAME_WEIGHT
        };
        if !benchmark.is_empty()
            && benchmark.iter().all(|&weight| weight >= 0.0)
            && benchmark.iter().enumerate().all(is_near)
        {
            portfolio = Portfolio::from_weights(benchmark)?;
        }
        let t = parts.iter().map(|&(corner, part)| part * corner.t).sum();
        Ok(Finding { bound: self.bound(&portfolio, t)?, ..Finding::unproved(portfolio) })
    }

    /// By convexity, with c = Σ(x − b) − tμ, no portfolio that earns as much as x has a variance
    /// below that of x less 2(cᵀx − min c).
    fn bound(&self, portfolio: &Portfolio, t: f64) -> Result<f64> {
        let Model { kernels, risk, mean, .. } = *self.model;
        let base = portfolio.assets().next().map_or(0.0, |asset| mean[asset]);
        let linear = mean.iter().zip(&self.pull).map(|(mean, pull)| t * (base - mean) - pull);
        let mut costs = memory::collected(linear)?;
        risk.add_product(kernels, portfolio.positions.iter().copied(), &mut costs);
        let least = costs.iter().copied().fold(f64::INFINITY, f64::min);
        let slack = 2.0 * portfolio.weighted_sum(|asset| costs[asset] - least);
        Ok((self.model.figures(portfolio)?.variance - slack).max(0.0))
    }
}

/// Drops the last corners if they give up return for a fall in variance that is only rounding.
fn drop_flat_end(model: &Model<'_>, corners: &mut Vec<Corner>) -> Result<()> {
    let variance = |corner: &Corner| -> Result<f64> {
        Ok(model.figures(&Portfolio::new(corner.positions.iter().copied())?)?.variance)
    };
    let flat = variance(&corners[corners.len() - 1])? + FLAT * model.risk.typical;
    while corners.len() > 1 && variance(&corners[corners.len() - 2])? <= flat {
        corners.pop();
    }
    Ok(())
}
