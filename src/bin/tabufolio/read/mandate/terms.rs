//! What an asset can have of its own, and otherwise takes from the top level.

use super::Limits;
use super::assets::Assets;
use super::scale::Scale;
use super::tables::Tables;
use crate::failure::{Result, refuse};
use crate::read::entry::{Entry, Section};
use std::collections::HashMap;
use tabufolio::Problem;

pub const KEYS: [&str; 11] = [
    "min_weight",
    "max_weight",
    "min_short",
    "max_short",
    "buy_cost",
    "sell_cost",
    "borrow_cost",
    "fixed_cost",
    "impact",
    "min_trade",
    "lot",
];
/// The square-root law: the price moves with the root of the trade's size.
const IMPACT_EXPONENT: f64 = 1.5;
/// A broker quotes a fixed cost in money, so that is the slip to expect.
const NOT_MONEY: &str = "is a share of the portfolio, not money: a fee of 5 on 100,000 is 0.00005";

pub struct Terms<'a> {
    top: &'a Section<'a>,
    /// The table of each asset that has one.
    own: Vec<(usize, Section<'a>)>,
    /// Each asset's value under the keys that head a column of some table.
    columns: HashMap<&'static str, Vec<Option<f64>>>,
    assets: usize,
}

/// The values of one key.
struct Term {
    common: f64,
    own: Vec<Option<f64>>,
}

impl Term {
    fn values(&self) -> Vec<f64> {
        self.own.iter().map(|own| own.unwrap_or(self.common)).collect()
    }

    fn greatest(&self) -> f64 {
        self.values().into_iter().fold(0.0, f64::max)
    }

    /// The values as buy-ins. A cap of 0 shuts a side out, whatever the common buy-in.
    fn under(&self, caps: &[f64]) -> Vec<f64> {
        let common = |cap: f64| if cap == 0.0 { 0.0 } else { self.common };
        self.own.iter().zip(caps).map(|(own, &cap)| own.unwrap_or(common(cap))).collect()
    }
}

impl<'a> Terms<'a> {
    pub fn read(
        top: &'a Section<'a>,
        assets: &Assets<'_>,
        tables: Tables<'_>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut columns = HashMap::new();
        for key in KEYS {
            columns
                .extend(tables.term(key, |value| fault(key, value), warnings)?.map(|it| (key, it)));
        }
        let entries = assets.keyed(top.entries_of("assets")?)?.into_iter();
        let own = entries.map(|(asset, entry)| Ok((asset, entry.section()?.only(&KEYS)?)));
        Ok(Self { top, own: own.collect::<Result<_>>()?, columns, assets: assets.count })
    }

    /// Whether the mandate or a table has the key, for all assets or for one.
    pub fn has(&self, key: &str) -> bool {
        self.top.get(key).is_some()
            || self.columns.contains_key(key)
            || self.own.iter().any(|(_, own)| own.get(key).is_some())
    }

    pub fn allow_shorts(&self, limits: Limits) -> Result<bool> {
        Ok(self.term("max_short", limits.max_short, 0.0, Entry::size)?.greatest() > 0.0)
    }

    /// Sets the buy-ins and caps of both sides.
    pub fn set_bounds(
        &self,
        limits: Limits,
        scale: &mut Scale<'_>,
        problem: &mut Problem,
    ) -> Result<()> {
        let buy_in = self.term("min_weight", limits.min_weight, 0.0, Entry::number)?;
        let cap = self.term("max_weight", limits.max_weight, 1.0, Entry::number)?;
        // A fault in the common bounds is not the first asset's.
        problem.set_bounds(buy_in.common, cap.common)?;
        problem.set_asset_bounds(&buy_in.under(&cap.values()), &cap.values())?;
        scale.check("max_weight", cap.greatest());

        let buy_in = self.term("min_short", limits.min_short, 0.0, Entry::size)?;
        let cap = self.term("max_short", limits.max_short, 0.0, Entry::size)?;
        if limits.max_short.is_some() || self.has("max_short") {
            problem.set_short_bounds(&buy_in.under(&cap.values()), &cap.values())?;
            scale.check("max_short", cap.greatest());
        } else if limits.min_short.is_some() || self.has("min_short") {
            refuse!("min_short needs max_short, without which nothing is sold short");
        }
        Ok(())
    }

    pub fn set_costs(&self, problem: &mut Problem) -> Result<()> {
        let buy = self.term("buy_cost", None, 0.0, Entry::number)?.values();
        let sell = self.term("sell_cost", None, 0.0, Entry::number)?.values();
        if buy.iter().chain(&sell).any(|&cost| cost != 0.0) {
            problem.set_trading_costs(&buy, &sell)?;
        }
        if let Some(rates) = self.given("borrow_cost", Entry::size)? {
            problem.set_borrow_costs(&rates)?;
        }
        if let Some(costs) = self.given("fixed_cost", fixed_cost)? {
            problem.set_fixed_costs(&costs)?;
        }
        match (self.given("impact", Entry::size)?, self.top.get("impact_exponent")) {
            (Some(impact), None) => Ok(problem.set_market_impact(&impact, IMPACT_EXPONENT)?),
            (Some(impact), Some(it)) => it.blame(problem.set_market_impact(&impact, it.number()?)),
            (None, Some(exponent)) => Err(exponent.fault("does nothing without impact")),
            (None, None) => Ok(()),
        }
    }

    pub fn set_trade_sizes(&self, scale: &mut Scale<'_>, problem: &mut Problem) -> Result<()> {
        if let Some(sizes) = self.given("min_trade", |entry| scale.size(entry))? {
            problem.set_min_trades(&sizes)?;
        }
        if let Some(lots) = self.given("lot", |entry| scale.size(entry))? {
            problem.set_lots(&lots)?;
        }
        Ok(())
    }

    /// Every asset's value, which is 0 by default; `None` if the file does not have the key.
    fn given(
        &self,
        key: &str,
        reader: impl FnMut(&Entry<'a>) -> Result<f64>,
    ) -> Result<Option<Vec<f64>>> {
        self.has(key).then(|| Ok(self.term(key, None, 0.0, reader)?.values())).transpose()
    }

    fn term(
        &self,
        key: &str,
        flag: Option<f64>,
        default: f64,
        mut reader: impl FnMut(&Entry<'a>) -> Result<f64>,
    ) -> Result<Term> {
        let common = flag.or(self.top.read(key, &mut reader)?).unwrap_or(default);
        let mut own = self.columns.get(key).cloned().unwrap_or_else(|| vec![None; self.assets]);
        for (asset, table) in &self.own {
            own[*asset] = table.read(key, &mut reader)?.or(own[*asset]);
        }
        Ok(Term { common, own })
    }
}

fn fixed_cost(entry: &Entry<'_>) -> Result<f64> {
    Some(entry.size()?).filter(|&cost| cost < 1.0).ok_or_else(|| entry.fault(NOT_MONEY))
}

/// What is wrong with a value in a table's column, if anything.
fn fault(key: &str, value: f64) -> Option<&'static str> {
    match key {
        _ if value < 0.0 => Some("is negative"),
        "fixed_cost" if value >= 1.0 => Some(NOT_MONEY),
        "lot" if value > 1.0 => {
            Some("is above 1; lot is a weight, and lot_size a number of shares")
        }
        "min_trade" if value > 1.0 => Some("is above 1, which is the whole portfolio"),
        _ => None,
    }
}
