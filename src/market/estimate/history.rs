//! A checked table of prices or returns, read as returns.

use crate::error::{Number, Result, ensure};
use crate::market::Names;
use crate::market::names::{unusable, usable};
use crate::memory;

/// What the table holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Prices,
    Returns,
}

/// What to do about a NaN in the table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Missing {
    Refuse,
    /// Use only the periods in which every asset has a return.
    Drop,
    /// Use each asset's own periods, and for each pair the periods that both have.
    Pairwise,
    /// Keep the rows in which every asset has a price, and take returns from one to the next. On
    /// returns it is `Drop`.
    Common,
}

pub struct History<'a> {
    table: &'a [f64],
    kind: Kind,
    pub assets: usize,
    /// The row of each period, if only the common ones count; otherwise empty.
    calendar: Vec<usize>,
    /// The periods whose returns are used, oldest first.
    pub periods: Vec<usize>,
    /// Whether some asset has no return in one of `periods`.
    pub has_gaps: bool,
    /// The gaps between two prices of an asset, across which no return is taken.
    pub lost_moves: usize,
}

impl<'a> History<'a> {
    /// `table` has a row of `assets` numbers for each period, oldest first.
    pub fn new(
        table: &'a [f64],
        assets: usize,
        kind: Kind,
        missing: Missing,
        names: &Names,
    ) -> Result<Self> {
        let (len, rows) = (table.len(), table.len() / assets);
        ensure!(len % assets == 0, "a table of {len} numbers has no whole rows of {assets} assets");
        let (what, first) = if kind == Kind::Prices { ("price", 1) } else { ("return", 0) };
        let needed = first + 2;
        ensure!(
            rows >= needed,
            "an estimate needs at least {needed} periods of {what}s, not {rows}"
        );
        for (at, &value) in table.iter().enumerate() {
            let cell =
                || format!("the {what} of {} in period {}", names.label(at % assets), at / assets);
            if value.is_nan() {
                ensure!(
                    missing != Missing::Refuse,
                    "{} is missing; to allow that, set the option missing to {}drop or pairwise",
                    cell(),
                    if kind == Kind::Prices { "common, " } else { "" }
                );
            } else {
                ensure!(usable(value), "{} {}", cell(), unusable(value));
                let allowed = kind == Kind::Returns || value > 0.0;
                ensure!(allowed, "{} is {}; it must be positive", cell(), Number(value));
            }
        }
        let (calendar, periods) = (Vec::new(), Vec::new());
        let mut history =
            Self { table, kind, assets, calendar, periods, has_gaps: false, lost_moves: 0 };
        let mut end = rows;
        if kind == Kind::Prices && missing == Missing::Common {
            history.keep_common_rows()?;
            end = history.calendar.len();
            ensure!(
                end >= needed,
                "an estimate needs at least {needed} periods with a price for every asset, not {end}"
            );
        } else if kind == Kind::Prices {
            history.count_lost_moves()?;
        }
        history.choose_periods(first..end, missing, names)?;
        Ok(history)
    }

    fn keep_common_rows(&mut self) -> Result<()> {
        for (row, prices) in self.table.chunks(self.assets).enumerate() {
            if !prices.iter().any(|price| price.is_nan()) {
                memory::push(&mut self.calendar, row)?;
            }
        }
        Ok(())
    }

    fn count_lost_moves(&mut self) -> Result<()> {
        // For each asset, the row after its latest price; 0 until it has had one.
        let mut next_rows = memory::filled(self.assets, 0_usize)?;
        for (row, prices) in self.table.chunks(self.assets).enumerate() {
            for (next, _) in next_rows.iter_mut().zip(prices).filter(|(_, price)| !price.is_nan()) {
                self.lost_moves += usize::from(*next != 0 && *next != row);
                *next = row + 1;
            }
        }
        Ok(())
    }

    /// The row of the table that a period ends at.
    fn row(&self, period: usize) -> usize {
        self.calendar.get(period).copied().unwrap_or(period)
    }

    fn choose_periods(
        &mut self,
        rows: std::ops::Range<usize>,
        missing: Missing,
        names: &Names,
    ) -> Result<()> {
        let mut counts = memory::filled(self.assets, 0_usize)?;
        let needed = if missing == Missing::Pairwise { 1 } else { self.assets };
        for period in rows {
            let mut present = 0;
            for (asset, value) in self.returns(period).enumerate().filter(|(_, r)| !r.is_nan()) {
                let label = || names.label(asset);
                ensure!(
                    usable(value),
                    "the return of {} in period {} {}",
                    label(),
                    self.row(period),
                    unusable(value)
                );
                counts[asset] += 1;
                present += 1;
            }
            if present >= needed {
                memory::push(&mut self.periods, period)?;
                self.has_gaps |= present < self.assets;
            }
        }
        let shortest = (0..self.assets).min_by_key(|&asset| counts[asset]).unwrap_or(0);
        let (label, count, shared) = (names.label(shortest), counts[shortest], self.periods.len());
        ensure!(count >= 2, "an estimate needs at least 2 returns of {label}, which has {count}");
        ensure!(
            shared >= 2,
            "an estimate needs at least 2 periods with a return for every asset, not {shared}; \
             {label} has the fewest returns, {count}"
        );
        Ok(())
    }

    /// Each asset's simple return in one period; NaN if it, or either of its prices, is missing.
    pub fn returns(&self, period: usize) -> impl Iterator<Item = f64> + '_ {
        let row = |period: usize| &self.table[self.row(period) * self.assets..][..self.assets];
        let before = (self.kind == Kind::Prices).then(|| row(period - 1));
        row(period).iter().enumerate().map(move |(asset, &value)| match before {
            Some(before) => (value - before[asset]) / before[asset],
            None => value,
        })
    }
}
