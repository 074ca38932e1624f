//! The limits that a problem has accepted, and a check of weights that owes nothing to the library.

use std::ops::RangeInclusive;

pub const TOLERANCE: f64 = 1e-8;

pub type Range = RangeInclusive<f64>;

pub fn ranges(lower: &[f64], upper: &[f64]) -> Vec<Range> {
    lower.iter().zip(upper).map(|(&lower, &upper)| lower..=upper).collect()
}

fn within(value: f64, range: &Range) -> bool {
    (range.start() - TOLERANCE..=range.end() + TOLERANCE).contains(&value)
}

#[derive(Clone, Debug)]
pub struct Side {
    pub size: Range,
    pub max_held: usize,
}

#[derive(Debug)]
pub struct Concentration {
    pub threshold: f64,
    pub limit: f64,
}

#[derive(Debug)]
pub struct Account {
    pub prices: Vec<f64>,
    pub shares: Vec<f64>,
    pub cash: f64,
    pub value: f64,
}

#[derive(Debug)]
pub struct Limits {
    pub max_held: usize,
    /// The sizes that each asset may have on each side.
    pub long: Vec<Range>,
    pub short: Vec<Range>,
    pub budget: Option<Range>,
    pub gross: f64,
    /// Long, then short.
    pub sides: [Side; 2],
    pub concentration: Option<Concentration>,
    pub holdings: Vec<f64>,
    pub max_trades: usize,
    pub min_trades: Vec<f64>,
    pub lots: Vec<f64>,
    pub account: Option<Account>,
}

impl Limits {
    pub fn new(n: usize) -> Self {
        let side = Side { size: 0.0..=f64::INFINITY, max_held: n };
        Self {
            max_held: n,
            long: vec![0.0..=1.0; n],
            short: vec![0.0..=0.0; n],
            budget: None,
            gross: f64::INFINITY,
            sides: [side.clone(), side],
            concentration: None,
            holdings: vec![0.0; n],
            max_trades: n,
            min_trades: vec![0.0; n],
            lots: vec![0.0; n],
            account: None,
        }
    }

    pub fn clear(&mut self, part: &[u8]) {
        let new = Self::new(self.long.len());
        match part {
            b"constraints" => *self = new,
            b"cardinality" => self.max_held = new.max_held,
            b"bounds" => self.long = new.long,
            b"short_bounds" => self.short = new.short,
            b"budget" => self.budget = None,
            b"gross_limit" => self.gross = new.gross,
            b"sides" => self.sides = new.sides,
            b"concentration_limit" => self.concentration = None,
            b"holdings" => (self.holdings, self.account) = (new.holdings, None),
            b"trade_count_limit" => self.max_trades = new.max_trades,
            b"min_trades" => self.min_trades = new.min_trades,
            b"lots" => (self.lots, self.account) = (new.lots, None),
            b"account" if self.account.is_some() => {
                (self.holdings, self.lots, self.account) = (new.holdings, new.lots, None);
            }
            _ => {}
        }
    }

    pub fn budget(&self) -> Range {
        self.budget.clone().unwrap_or(if self.account.is_some() { 0.99..=1.0 } else { 1.0..=1.0 })
    }

    pub fn check(&self, weights: &[f64]) {
        let require =
            |holds: bool, rule: &str| assert!(holds, "{weights:?} break {rule} of {self:?}");
        self.check_positions(weights, require);
        self.check_trades(weights, require);
    }

    fn check_positions(&self, weights: &[f64], require: impl Fn(bool, &str)) {
        require(within(weights.iter().sum(), &self.budget()), "the budget");
        let held = || weights.iter().copied().enumerate().filter(|&(_, weight)| weight != 0.0);
        require(held().count() <= self.max_held, "the count");
        for (asset, weight) in held() {
            let sizes = if weight > 0.0 { &self.long[asset] } else { &self.short[asset] };
            require(*sizes.end() > 0.0 && within(weight.abs(), sizes), "the bounds");
        }
        let sizes = || weights.iter().map(|weight| weight.abs());
        require(sizes().sum::<f64>() <= self.gross + TOLERANCE, "the gross limit");
        for (side, sign) in self.sides.iter().zip([1.0, -1.0]) {
            let sizes = || weights.iter().map(|weight| sign * weight).filter(|&size| size > 0.0);
            require(within(sizes().sum(), &side.size), "the size of a side");
            require(sizes().count() <= side.max_held, "the count of a side");
        }
        if let Some(Concentration { threshold, limit }) = self.concentration {
            let large: f64 = sizes().filter(|&size| size > threshold + TOLERANCE).sum();
            require(large <= limit + TOLERANCE, "the concentration limit");
        }
    }

    fn check_trades(&self, weights: &[f64], require: impl Fn(bool, &str)) {
        let traded = || (0..weights.len()).filter(|&asset| weights[asset] != self.holdings[asset]);
        require(traded().count() <= self.max_trades, "the number of trades");
        for asset in traded().filter(|&asset| weights[asset] != 0.0) {
            let (trade, lot) = ((weights[asset] - self.holdings[asset]).abs(), self.lots[asset]);
            require(trade >= self.min_trades[asset] - TOLERANCE, "the minimum trade");
            let allowed = TOLERANCE * trade.max(1.0);
            require(lot == 0.0 || (trade % lot).min(lot - trade % lot) <= allowed, "the lots");
        }
    }
}
