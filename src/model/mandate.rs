//! The constraints as the caller gave them. Each part is valid alone; they may still conflict.

use super::ranges::{CountRange, Interval};
use crate::error::Result;
use crate::memory;
use std::sync::Arc;

/// The most groups and linear constraints, together.
pub const MAX_CONSTRAINTS: usize = 2_000;
/// The most risk limits.
pub const MAX_RISK_LIMITS: usize = 8;
/// The greatest size of one position: a thousand times the portfolio's value.
pub const MAX_WEIGHT: f64 = 1e3;
/// The budget of an account for which none is set. Whole shares and costs need some cash.
const ACCOUNT_BUDGET: Interval = Interval::new(0.99, 1.0);

/// One number for each asset, shared between copies of a problem.
pub type PerAsset = Arc<Vec<f64>>;

/// The long or the short positions of a portfolio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Weights above 0.
    Long,
    /// Weights below 0.
    Short,
}

impl Side {
    pub(crate) const BOTH: [Self; 2] = [Self::Long, Self::Short];

    /// A weight of 0 counts as long.
    pub(crate) fn of(weight: f64) -> Self {
        if weight < 0.0 { Self::Short } else { Self::Long }
    }

    pub(crate) fn sign(self) -> f64 {
        if self == Self::Long { 1.0 } else { -1.0 }
    }

    pub(crate) fn name(self) -> &'static str {
        if self == Self::Long { "long" } else { "short" }
    }
}

/// Limits on a total weight, and on the number of holdings that make it up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    pub weight: Interval,
    pub held: CountRange,
}

impl Limits {
    pub const NONE: Self = Self { weight: Interval::ALL, held: CountRange::ALL };
}

#[derive(Clone, Debug)]
pub struct Group {
    /// `group 2`, or `group "Energy"`.
    pub label: Arc<str>,
    /// Ascending, without repeats.
    pub assets: Arc<Vec<usize>>,
    pub limits: Limits,
}

impl Group {
    pub fn contains(&self, asset: usize) -> bool {
        self.assets.binary_search(&asset).is_ok()
    }
}

/// A range for coefficients·x.
#[derive(Clone, Debug)]
pub struct Linear {
    pub label: Arc<str>,
    pub coefficients: PerAsset,
    pub range: Interval,
}

impl Linear {
    /// The greatest coefficient of these assets in magnitude, or 1 if all are zero.
    pub fn scale(&self, assets: impl Iterator<Item = usize>) -> f64 {
        unit_of(assets.map(|asset| self.coefficients[asset]))
    }
}

/// The greatest of the values in magnitude, or 1 if all are too small to divide by.
pub fn unit_of(values: impl Iterator<Item = f64>) -> f64 {
    const LEAST_UNIT: f64 = 1e-200;
    let greatest = values.map(f64::abs).fold(0.0, f64::max);
    if greatest > LEAST_UNIT { greatest } else { 1.0 }
}

/// The least and the greatest size of a short position in each asset.
#[derive(Clone, Debug)]
pub struct ShortBounds {
    pub buy_in: PerAsset,
    pub cap: PerAsset,
}

/// The cost of buying and of selling one unit of each asset.
#[derive(Clone, Debug)]
pub struct Costs {
    pub buy: PerAsset,
    pub sell: PerAsset,
}

/// A trade of size t costs coefficient·t^exponent.
#[derive(Clone, Debug)]
pub struct Impact {
    pub coefficients: PerAsset,
    pub exponent: f64,
}

/// The sizes above `threshold` sum to at most `limit`.
#[derive(Clone, Copy, Debug)]
pub struct Concentration {
    pub threshold: f64,
    pub limit: f64,
}

/// The greatest volatility against a benchmark of the limit's own.
#[derive(Clone, Debug)]
pub struct RiskLimit {
    pub benchmark: PerAsset,
    pub volatility: f64,
}

/// What turns weights into shares and money. An account pays for its trades from its cash.
#[derive(Clone, Debug)]
pub struct Account {
    pub prices: PerAsset,
    pub shares: PerAsset,
    pub lot_sizes: PerAsset,
    pub cash: f64,
    /// The shares at their prices, plus the cash.
    pub value: f64,
}

#[derive(Debug)]
pub struct Mandate {
    /// Its upper end is at most the number of assets.
    pub held: CountRange,
    pub buy_in: Vec<f64>,
    pub cap: Vec<f64>,
    pub required: Vec<bool>,
    pub excluded: Vec<bool>,
    pub groups: Vec<Group>,
    pub linear: Vec<Linear>,
    pub risk_limits: Vec<RiskLimit>,
    pub exposure: Exposure,
    pub trading: Trading,
    pub benchmark: Option<PerAsset>,
}

/// The rules on shorts, cash and leverage.
#[derive(Clone, Debug, Default)]
pub struct Exposure {
    pub short_bounds: Option<ShortBounds>,
    pub budget: Option<Interval>,
    pub cash_return: f64,
    pub gross_limit: Option<f64>,
    /// By [`Side`]. The weight of a side is its total size.
    pub sides: [Option<Limits>; 2],
    pub borrow_costs: Option<PerAsset>,
    pub concentration: Option<Concentration>,
}

/// The holdings, and the rules and costs of trading away from them.
#[derive(Clone, Debug, Default)]
pub struct Trading {
    pub holdings: Option<PerAsset>,
    pub turnover_limit: Option<f64>,
    pub trade_limit: Option<usize>,
    pub min_trades: Option<PerAsset>,
    pub lots: Option<PerAsset>,
    pub costs: Option<Costs>,
    pub fixed_costs: Option<PerAsset>,
    pub impact: Option<Impact>,
    pub account: Option<Account>,
    /// Cash that a solve keeps back for market impact, which no row can express.
    pub reserve: f64,
}

/// The asset's entry, or 0 if the array is not set.
pub fn entry(values: &Option<PerAsset>, asset: usize) -> f64 {
    values.as_ref().map_or(0.0, |values| values[asset])
}

impl Trading {
    pub fn holding(&self, asset: usize) -> f64 {
        entry(&self.holdings, asset)
    }

    pub fn has_costs(&self) -> bool {
        self.costs.is_some() || self.fixed_costs.is_some() || self.impact.is_some()
    }

    /// The linear cost of one unit of a purchase, or of a sale.
    pub fn rate(&self, asset: usize, is_purchase: bool) -> f64 {
        self.costs.as_ref().map_or(0.0, |c| if is_purchase { c.buy[asset] } else { c.sell[asset] })
    }

    pub fn impact_of(&self, asset: usize, trade: f64) -> f64 {
        self.impact.as_ref().map_or(0.0, |i| i.coefficients[asset] * trade.abs().powf(i.exponent))
    }

    /// Every cost of changing the asset's weight by `trade`.
    pub fn cost(&self, asset: usize, trade: f64) -> f64 {
        if trade == 0.0 {
            return 0.0;
        }
        let linear = trade.abs() * self.rate(asset, trade > 0.0);
        linear + entry(&self.fixed_costs, asset) + self.impact_of(asset, trade)
    }
}

impl Mandate {
    /// Long only and fully invested, and nothing more.
    pub fn unconstrained(assets: usize) -> Result<Self> {
        Ok(Self {
            held: CountRange::new(1, assets),
            buy_in: memory::zeros(assets)?,
            cap: memory::filled(assets, 1.0)?,
            required: memory::filled(assets, false)?,
            excluded: memory::filled(assets, false)?,
            groups: Vec::new(),
            linear: Vec::new(),
            risk_limits: Vec::new(),
            exposure: Exposure::default(),
            trading: Trading::default(),
            benchmark: None,
        })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            held: self.held,
            buy_in: memory::copied(&self.buy_in)?,
            cap: memory::copied(&self.cap)?,
            required: memory::copied(&self.required)?,
            excluded: memory::copied(&self.excluded)?,
            groups: memory::copied(&self.groups)?,
            linear: memory::copied(&self.linear)?,
            risk_limits: memory::copied(&self.risk_limits)?,
            exposure: self.exposure.clone(),
            trading: self.trading.clone(),
            benchmark: self.benchmark.clone(),
        })
    }

    /// The benchmark's weights; empty if there is none.
    pub fn benchmark(&self) -> &[f64] {
        self.benchmark.as_deref().map_or(&[], Vec::as_slice)
    }

    /// The range of the sum of the weights.
    pub fn budget(&self) -> Interval {
        let default =
            if self.trading.account.is_some() { ACCOUNT_BUDGET } else { Interval::point(1.0) };
        self.exposure.budget.unwrap_or(default)
    }

    /// The most that the weights and the costs of trading may come to, if cash must pay the costs.
    pub fn funds(&self) -> Option<f64> {
        let pays = self.trading.account.is_some() && self.trading.has_costs();
        Some(self.budget().upper.max(1.0)).filter(|funds| pays && funds.is_finite())
    }

    pub fn side(&self, side: Side) -> Limits {
        self.exposure.sides[side as usize].unwrap_or(Limits::NONE)
    }

    /// The buy-in and cap on one side, unless exclusion or a cap of 0 rules that side out.
    #[inline]
    pub fn sizes(&self, asset: usize, side: Side) -> Option<Interval> {
        let sizes = match (side, &self.exposure.short_bounds) {
            (Side::Long, _) => Interval::new(self.buy_in[asset], self.cap[asset]),
            (Side::Short, Some(short)) => Interval::new(short.buy_in[asset], short.cap[asset]),
            (Side::Short, None) => return None,
        };
        (sizes.upper > 0.0 && !self.excluded[asset]).then_some(sizes)
    }

    /// The same range, as weights with the side's sign.
    #[inline]
    pub fn weights(&self, asset: usize, side: Side) -> Option<Interval> {
        self.sizes(asset, side).map(|sizes| sizes.times(side.sign()))
    }

    /// Whether the asset may be held, on either side.
    #[inline]
    pub fn allows(&self, asset: usize) -> bool {
        Side::BOTH.into_iter().any(|side| self.sizes(asset, side).is_some())
    }

    /// The assets that may be held.
    pub fn allowed(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        (0..self.cap.len()).filter(|&asset| self.allows(asset))
    }

    pub fn has_shorts(&self) -> bool {
        self.exposure.short_bounds.is_some()
            && (0..self.cap.len()).any(|asset| self.sizes(asset, Side::Short).is_some())
    }

    /// The greatest of the asset's rates of cost that a portfolio can incur.
    pub fn steepest_cost(&self, asset: usize) -> f64 {
        let Self { trading, exposure, .. } = self;
        if !trading.has_costs() && exposure.borrow_costs.is_none() {
            return 0.0;
        }
        let can_short = self.sizes(asset, Side::Short).is_some();
        let can_sell = can_short || trading.holding(asset) > 0.0;
        let sell = if can_sell { trading.rate(asset, false) } else { 0.0 };
        let borrow = if can_short { entry(&exposure.borrow_costs, asset) } else { 0.0 };
        trading.rate(asset, true).max(sell).max(borrow).max(entry(&trading.fixed_costs, asset))
    }

    /// Whether the asset can count as held on this side at a weight of 0.
    pub fn is_free_on(&self, asset: usize, side: Side) -> bool {
        self.sizes(asset, side).is_some_and(|sizes| sizes.lower == 0.0)
    }

    /// Whether choosing the asset does not force any weight on it.
    pub fn is_free_to_choose(&self, asset: usize) -> bool {
        Side::BOTH.into_iter().any(|side| self.is_free_on(asset, side))
    }
}
