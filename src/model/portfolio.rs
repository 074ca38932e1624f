//! A portfolio, and its figures.

use super::mandate::entry;
use super::{Model, Side};
use crate::error::Result;
use crate::memory;

/// Less cash than this is rounding in the sum of the weights.
const NO_CASH: f64 = 1e-12;

/// The chosen assets with their weights, in the order of the assets. An asset with no buy-in may
/// be chosen at weight 0.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Portfolio {
    pub positions: Vec<(usize, f64)>,
}

impl Portfolio {
    /// Sums the weights of an asset that is given more than once.
    pub fn new(positions: impl IntoIterator<Item = (usize, f64)>) -> Result<Self> {
        let mut positions = memory::collected(positions)?;
        positions.sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        positions.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += next.1;
            }
            same
        });
        Ok(Self { positions })
    }

    /// The weights that are not 0, of an array with one for each asset.
    pub fn from_weights(weights: &[f64]) -> Result<Self> {
        let held = weights.iter().copied().enumerate().filter(|&(_, weight)| weight != 0.0);
        Ok(Self { positions: memory::collected(held)? })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { positions: memory::copied(&self.positions)? })
    }

    pub fn assets(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.positions.iter().map(|&(asset, _)| asset)
    }

    /// The asset's weight, if it is chosen.
    pub fn weight(&self, asset: usize) -> Option<f64> {
        let place = self.positions.binary_search_by_key(&asset, |&(asset, _)| asset);
        place.ok().map(|place| self.positions[place].1)
    }

    /// Σ coefficient(asset)·weight
    pub fn weighted_sum(&self, coefficient: impl Fn(usize) -> f64) -> f64 {
        self.positions.iter().fold(0.0, |sum, &(asset, weight)| sum + coefficient(asset) * weight)
    }

    /// The portfolio less `other`, which has a weight for every asset or is empty.
    pub fn minus(&self, other: &[f64]) -> Result<Self> {
        let other = other.iter().enumerate().filter(|&(_, &weight)| weight != 0.0);
        let negated = other.map(|(asset, weight)| (asset, -weight));
        Self::new(self.positions.iter().copied().chain(negated))
    }
}

/// What a portfolio earns, risks and trades.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Figures {
    /// With the return on cash, and after every cost.
    pub net_return: f64,
    /// Against the benchmark, if there is one.
    pub variance: f64,
    /// The same for the risk that the goal measures, and for the value at risk, which needs scenarios.
    pub risk: f64,
    pub value_at_risk: Option<f64>,
    /// The total size of each side.
    pub long: f64,
    pub short: f64,
    pub turnover: f64,
    pub trades: usize,
    /// Of trading.
    pub cost: f64,
    pub borrow_cost: f64,
}

impl Figures {
    /// 1 less the sum of the weights. What is only rounding comes out as 0.
    pub fn cash(&self) -> f64 {
        let cash = 1.0 - self.long + self.short;
        if cash.abs() > NO_CASH { cash } else { 0.0 }
    }

    pub fn side(&self, side: Side) -> f64 {
        if side == Side::Long { self.long } else { self.short }
    }
}

impl Model<'_> {
    /// Works the figures out from the inputs alone.
    pub fn figures(&self, portfolio: &Portfolio) -> Result<Figures> {
        let (exposure, trading) = (&self.mandate.exposure, &self.mandate.trading);
        let variance = self.variance_against(portfolio, self.mandate.benchmark())?;
        let (risk, value_at_risk) = self.risks(portfolio, variance)?;
        let mut figures = Figures { variance, risk, value_at_risk, ..Figures::default() };
        for &(asset, weight) in &portfolio.positions {
            figures.long += weight.max(0.0);
            figures.short += (-weight).max(0.0);
            figures.borrow_cost += (-weight).max(0.0) * entry(&exposure.borrow_costs, asset);
        }
        for (asset, trade) in self.trades(portfolio)?.positions {
            figures.turnover += trade.abs();
            figures.trades += usize::from(trade != 0.0);
            figures.cost += trading.cost(asset, trade);
        }
        figures.net_return = portfolio.weighted_sum(|asset| self.mean[asset])
            + exposure.cash_return * figures.cash()
            - figures.cost
            - figures.borrow_cost;
        Ok(figures)
    }

    /// The change in each weight from the holdings.
    pub fn trades(&self, portfolio: &Portfolio) -> Result<Portfolio> {
        portfolio.minus(self.mandate.trading.holdings.as_deref().map_or(&[], Vec::as_slice))
    }

    /// The variance of the portfolio less a benchmark. What is only rounding comes out as 0.
    pub fn variance_against(&self, portfolio: &Portfolio, benchmark: &[f64]) -> Result<f64> {
        self.risk.variance(self.kernels, &portfolio.minus(benchmark)?.positions)
    }

    /// Σ |weight|·volatility: the volatility of these positions if nothing diversified. Rounding in
    /// a variance is proportional to its square.
    pub fn gross_volatility(&self, positions: impl Iterator<Item = (usize, f64)>) -> f64 {
        positions.map(|(asset, weight)| weight.abs() * self.risk.variances[asset].sqrt()).sum()
    }

    /// What the benchmark earns, with its own cash. It is 0 if there is none.
    pub fn benchmark_return(&self) -> f64 {
        let (weights, rate) = (self.mandate.benchmark(), self.mandate.exposure.cash_return);
        let above_cash = weights.iter().zip(self.mean).map(|(weight, mean)| weight * (mean - rate));
        if weights.is_empty() { 0.0 } else { rate + above_cash.sum::<f64>() }
    }
}
