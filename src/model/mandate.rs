//! The constraints as the caller gave them. Each part is valid alone; they may still conflict.

use crate::error::Result;
use crate::memory;
use std::sync::Arc;

/// The most groups and linear constraints, together.
pub const MAX_CONSTRAINTS: usize = 2_000;

/// Limits on the total weight and on the number of holdings among some assets.
#[derive(Clone, Debug)]
pub struct Group {
    /// `group 2`, or `group "Energy"`.
    pub label: String,
    /// Ascending, without repeats.
    pub assets: Arc<Vec<usize>>,
    pub min_weight: f64,
    pub max_weight: f64,
    pub min_held: usize,
    pub max_held: usize,
}

impl Group {
    pub fn contains(&self, asset: usize) -> bool {
        self.assets.binary_search(&asset).is_ok()
    }
}

/// lower ≤ coefficients·x ≤ upper
#[derive(Clone, Debug)]
pub struct Linear {
    pub label: String,
    pub coefficients: Arc<Vec<f64>>,
    pub lower: f64,
    pub upper: f64,
}

impl Linear {
    /// The greatest coefficient of these assets in magnitude, or 1 if all are zero.
    pub fn scale(&self, assets: impl Iterator<Item = usize>) -> f64 {
        let greatest = assets.map(|asset| self.coefficients[asset].abs()).fold(0.0, f64::max);
        if greatest > 1e-200 { greatest } else { 1.0 }
    }
}

/// The cost of buying and of selling one unit of each asset.
#[derive(Debug)]
pub struct Costs {
    pub buy: Vec<f64>,
    pub sell: Vec<f64>,
}

#[derive(Debug)]
pub struct Mandate {
    /// At least 1.
    pub min_held: usize,
    /// At most the number of assets.
    pub max_held: usize,
    pub buy_in: Vec<f64>,
    pub cap: Vec<f64>,
    pub required: Vec<bool>,
    pub excluded: Vec<bool>,
    pub groups: Vec<Group>,
    pub linear: Vec<Linear>,
    pub benchmark: Option<Vec<f64>>,
    pub holdings: Option<Vec<f64>>,
    pub turnover_limit: Option<f64>,
    pub costs: Option<Costs>,
}

impl Mandate {
    /// Long only and fully invested, and nothing more.
    pub fn unconstrained(assets: usize) -> Result<Self> {
        Ok(Self {
            min_held: 1,
            max_held: assets,
            buy_in: memory::zeros(assets)?,
            cap: memory::filled(assets, 1.0)?,
            required: memory::filled(assets, false)?,
            excluded: memory::filled(assets, false)?,
            groups: Vec::new(),
            linear: Vec::new(),
            benchmark: None,
            holdings: None,
            turnover_limit: None,
            costs: None,
        })
    }

    pub fn try_clone(&self) -> Result<Self> {
        let costs = |costs: &Costs| -> Result<Costs> {
            Ok(Costs { buy: memory::copied(&costs.buy)?, sell: memory::copied(&costs.sell)? })
        };
        Ok(Self {
            buy_in: memory::copied(&self.buy_in)?,
            cap: memory::copied(&self.cap)?,
            required: memory::copied(&self.required)?,
            excluded: memory::copied(&self.excluded)?,
            groups: memory::copied(&self.groups)?,
            linear: memory::copied(&self.linear)?,
            benchmark: self.benchmark.as_deref().map(memory::copied).transpose()?,
            holdings: self.holdings.as_deref().map(memory::copied).transpose()?,
            costs: self.costs.as_ref().map(costs).transpose()?,
            ..*self
        })
    }

    /// Whether the asset may be held. A cap of 0 excludes it.
    pub fn allows(&self, asset: usize) -> bool {
        !self.excluded[asset] && self.cap[asset] > 0.0
    }

    /// The assets that may be held.
    pub fn allowed(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.cap.len()).filter(|&asset| self.allows(asset))
    }

    /// The greater of the cost of buying the asset and, if it is held now, of selling it.
    pub fn steepest_cost(&self, asset: usize) -> f64 {
        let is_held = self.holdings.as_ref().is_some_and(|holdings| holdings[asset] > 0.0);
        let sell = |costs: &Costs| if is_held { costs.sell[asset] } else { 0.0 };
        self.costs.as_ref().map_or(0.0, |costs| costs.buy[asset].max(sell(costs)))
    }

    /// Whether choosing the asset does not force any weight on it.
    pub fn is_free_to_choose(&self, asset: usize) -> bool {
        self.allows(asset) && self.buy_in[asset] == 0.0
    }
}
