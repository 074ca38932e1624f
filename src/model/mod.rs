//! Constraints, goals, portfolios and the feasibility check.

mod conflicts;
mod feasibility;
mod goal;
mod mandate;

pub use goal::Goal;
pub use mandate::{Costs, Group, Linear, MAX_CONSTRAINTS, Mandate};

use crate::error::Result;
use crate::kernels::Kernels;
use crate::market::{Names, Risk};
use crate::memory;

/// How far a constraint may be missed, with its greatest coefficient scaled to 1, before the
/// solver takes it as broken. The final check allows ten times this, for rounding.
pub const TOLERANCE: f64 = 1e-10;

/// A whole problem but for its goal, borrowed for one solve.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub kernels: Kernels,
    pub mean: &'a [f64],
    pub risk: &'a Risk,
    pub mandate: &'a Mandate,
    pub names: &'a Names,
    /// The greatest return or cost of an allowed asset, in magnitude; 1 if all are zero.
    pub return_scale: f64,
}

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

    pub fn assets(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.positions.iter().map(|&(asset, _)| asset)
    }

    /// Σ coefficient(asset)·weight
    pub fn weighted_sum(&self, coefficient: impl Fn(usize) -> f64) -> f64 {
        self.positions.iter().map(|&(asset, weight)| coefficient(asset) * weight).sum()
    }

    /// The portfolio less `other`, which has a weight for every asset.
    fn minus(&self, other: &[f64]) -> Result<Self> {
        let other = other.iter().enumerate().filter(|&(_, &weight)| weight != 0.0);
        let negated = other.map(|(asset, weight)| (asset, -weight));
        Self::new(self.positions.iter().copied().chain(negated))
    }
}

/// What a portfolio earns, risks and trades.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Figures {
    /// After trading costs.
    pub net_return: f64,
    /// Against the benchmark, if there is one.
    pub variance: f64,
    pub turnover: f64,
    pub cost: f64,
}

/// What a method found at one level.
#[derive(Clone, Debug)]
pub struct Finding {
    pub portfolio: Option<Portfolio>,
    /// No portfolio has a lower objective. Infinity proves that there is no portfolio.
    pub bound: f64,
    /// Why there is no portfolio; otherwise empty.
    pub reason: String,
    /// Nodes that branch and bound has solved.
    pub nodes: u64,
}

impl Finding {
    /// A portfolio about which nothing is proved.
    pub fn unproved(portfolio: Portfolio) -> Self {
        Self { portfolio: Some(portfolio), ..Self::none(String::new()) }
    }

    /// No portfolio, and no proof that there is none.
    pub fn none(reason: String) -> Self {
        Self { portfolio: None, bound: f64::NEG_INFINITY, reason, nodes: 0 }
    }
}

impl<'a> Model<'a> {
    pub fn new(
        kernels: Kernels,
        mean: &'a [f64],
        risk: &'a Risk,
        mandate: &'a Mandate,
        names: &'a Names,
    ) -> Self {
        let size = |asset: usize| mean[asset].abs().max(mandate.steepest_cost(asset));
        let greatest = mandate.allowed().map(size).fold(0.0, f64::max);
        let return_scale = if greatest > 1e-200 { greatest } else { 1.0 };
        Self { kernels, mean, risk, mandate, names, return_scale }
    }

    pub fn assets(&self) -> usize {
        self.mean.len()
    }

    /// Works the figures out from the inputs alone.
    pub fn figures(&self, portfolio: &Portfolio) -> Result<Figures> {
        let mandate = self.mandate;
        let active = portfolio.minus(mandate.benchmark.as_deref().unwrap_or_default())?;
        let trades = portfolio.minus(mandate.holdings.as_deref().unwrap_or_default())?;
        let (mut turnover, mut cost) = (0.0, 0.0);
        for &(asset, trade) in &trades.positions {
            turnover += trade.abs();
            if let Some(Costs { buy, sell }) = &mandate.costs {
                cost += trade.abs() * if trade > 0.0 { buy[asset] } else { sell[asset] };
            }
        }
        Ok(Figures {
            net_return: portfolio.weighted_sum(|asset| self.mean[asset]) - cost,
            variance: self.risk.variance(self.kernels, &active.positions)?,
            turnover,
            cost,
        })
    }
}
