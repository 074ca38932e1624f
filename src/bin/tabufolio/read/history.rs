//! A table of prices or returns: what it holds, what is wrong with it, and what looks wrong.

use super::columns::Labels;
use super::grid::Grid;
use super::hints::{Hints, Kind};
use super::table::Table;
use super::{chronology, quoted, warn_of};
use crate::failure::{Result, refuse};

/// A move is suspicious if it is beyond both this size and this multiple of the asset's median.
const OUTLIER: (f64, f64) = (0.4, 10.0);

pub struct History {
    /// `None` if the file gives none.
    pub names: Option<Vec<String>>,
    pub assets: usize,
    /// Otherwise returns.
    pub prices: bool,
    /// Whether the file's returns were percentages.
    pub percent: bool,
    /// A row for each period, oldest first. NaN is a missing value.
    pub values: Vec<f64>,
    /// The first and the last date, as written.
    pub dates: Option<[String; 2]>,
    /// Whether the file has its newest row first.
    pub reversed: bool,
    /// The place of the first missing value.
    pub gap: Option<String>,
}

impl History {
    pub fn read(grid: &Grid, hints: &Hints, warnings: &mut Vec<String>) -> Result<Self> {
        let table = Table::read(grid, Labels::Periods, hints, warnings)?;
        let n = table.width();
        let row = |at: usize| &table.values[at * n..][..n];
        let (rows, blank): (Vec<usize>, Vec<usize>) =
            (0..table.rows.len()).partition(|&at| row(at).iter().any(|value| !value.is_nan()));
        let blank = blank.iter().map(|&at| table.rows[at].number);
        warn_of(
            warnings,
            blank.map(|at| format!("row {at} has no values, and is left out")),
            "rows",
        );
        if rows.len() < 2 {
            refuse!("the table has fewer than 2 rows of values");
        }
        let chronology = chronology::find(&table, rows, hints, warnings)?;
        let series = Series { table: &table, order: &chronology.order };
        if let Some(asset) = (0..n).find(|&asset| series.of(asset).next().is_none()) {
            let column = table.columns.describe(table.columns.values[asset]);
            refuse!("{column} has no values; leave it out with --ignore-column");
        }

        let percent = hints.percent || table.percent_sign.is_some();
        let prices = match hints.kind {
            Some(kind) => kind == Kind::Prices,
            None => !percent && series.infer_prices()?,
        };
        series.check(prices, hints.percent)?;
        series.warn(prices, hints.percent, warnings);

        let order = &chronology.order;
        let ends = [order[0], order[order.len() - 1]];
        let mut places = order.iter().flat_map(|&at| at * n..(at + 1) * n);
        Ok(Self {
            names: table.columns.names(),
            assets: n,
            prices,
            percent,
            values: places.clone().map(|at| table.values[at]).collect(),
            dates: chronology.dated.then(|| ends.map(|at| table.label(at).to_owned())),
            reversed: order.is_sorted_by(|a, b| a > b),
            gap: places.find(|&at| table.values[at].is_nan()).map(|at| table.place(at)),
        })
    }

    pub fn periods(&self) -> usize {
        self.values.len() / self.assets
    }

    /// The newest row, if the values are prices.
    pub fn last_prices(&self) -> Option<&[f64]> {
        self.values.rchunks(self.assets).next().filter(|_| self.prices)
    }
}

/// The table's columns, in order of time.
struct Series<'a> {
    table: &'a Table<'a>,
    order: &'a [usize],
}

impl Series<'_> {
    /// An asset's values that are not missing, with their places in the table.
    fn of(&self, asset: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let places = self.order.iter().map(move |row| row * self.table.width() + asset);
        places.map(|at| (at, self.table.values[at])).filter(|(_, value)| !value.is_nan())
    }

    /// An asset's returns, with their places in the table.
    fn moves(&self, asset: usize, prices: bool) -> Vec<(usize, f64)> {
        let values = self.of(asset);
        if !prices {
            return values.collect();
        }
        let pairs = values.clone().zip(values.skip(1));
        pairs.map(|((_, before), (at, after))| (at, after / before - 1.0)).collect()
    }

    /// Whether the values are prices. Fails unless they can only be prices, or only returns.
    fn infer_prices(&self) -> Result<bool> {
        let (values, n) = (&self.table.values, self.table.width());
        let mirrored = |at: usize| {
            let (a, b) = (values[at], values[at % n * n + at / n]);
            a.is_nan() || b.is_nan() || (a - b).abs() <= 1e-6 * a.abs()
        };
        if values.len() == n * n && (0..n * n).all(mirrored) {
            refuse!(
                "the table looks like a covariance; give its means with --means, or else --kind"
            );
        }
        let count = |test: fn(f64) -> bool| values.iter().filter(|&&value| test(value)).count();
        let (negative, all) = (count(|value| value < 0.0), count(|value| !value.is_nan()));
        // A few negative numbers could be faults or codes among prices.
        let small = count(|value| value.abs() < 1.0);
        if negative >= 2 && 10 * negative >= all && (small == all || 4 * negative >= all) {
            return Ok(false);
        }
        // Gross returns are positive too, but stay near 1; and prices move little from row to row.
        let level = |asset: usize| median_size(&self.moves(asset, false));
        let steady = |asset: usize| median_size(&self.moves(asset, true)) < 0.2;
        let positive = count(|value| value > 0.0) == all;
        if positive
            && self.order.len() >= 10
            && (0..n).any(|a| level(a) > 2.0)
            && (0..n).all(steady)
        {
            return Ok(true);
        }
        refuse!("the table could hold prices or returns; give --kind prices or --kind returns")
    }

    fn check(&self, prices: bool, percent_flag: bool) -> Result<()> {
        let table = self.table;
        let fault = |at: usize, what: &str, fault: &str| {
            refuse!("{}: the {what} {} {fault}", table.place(at), quoted(table.text(at)))
        };
        let find = |test: fn(f64) -> bool| table.values.iter().position(|&value| test(value));
        if !prices {
            let in_percent = percent_flag || table.percent_sign.is_some();
            let hint = if in_percent { "" } else { "; if returns are in percent, give --percent" };
            let loss = format!("is a loss of more than 100%{hint}");
            return find(|value| value < -1.0).map_or(Ok(()), |at| fault(at, "return", &loss));
        }
        if percent_flag {
            refuse!("--percent is for returns, not prices");
        }
        if let Some(at) = table.percent_sign {
            return fault(at, "price", "is a percentage; for returns, give --kind returns");
        }
        find(|value| value <= 0.0).map_or(Ok(()), |at| fault(at, "price", "is not positive"))
    }

    fn warn(&self, prices: bool, percent_flag: bool, warnings: &mut Vec<String>) {
        let (table, n) = (self.table, self.table.width());
        let (mut constant, mut outliers, mut usual, mut largest) = (vec![], vec![], 0.0, 0.0_f64);
        for asset in 0..n {
            let moves = self.moves(asset, prices);
            let size = |a: &&(usize, f64), b: &&(usize, f64)| a.1.abs().total_cmp(&b.1.abs());
            let Some(&(at, worst)) = moves.iter().max_by(size) else { continue };
            let median = median_size(&moves);
            (usual, largest) = (usual + median / n as f64, largest.max(worst.abs()));
            if moves.iter().all(|&(_, value)| value == if prices { 0.0 } else { worst }) {
                let column = table.columns.describe(table.columns.values[asset]);
                let what = if prices { "price" } else { "return" };
                constant.push(format!("{column} has a constant {what}, so it counts as riskless"));
            } else if worst.abs() > OUTLIER.0.max(OUTLIER.1 * median) {
                outliers.push(format!(
                    "{}: a return of {:+.0}% is suspicious, where {:.1}% is usual",
                    table.place(at),
                    100.0 * worst,
                    100.0 * median
                ));
            }
        }
        warn_of(warnings, constant.into_iter(), "constant columns");
        warn_of(warnings, outliers.into_iter(), "assets with a suspicious return");

        if !prices && usual > 0.25 {
            let usual = 100.0 * usual;
            warnings.push(format!("the usual return is {usual:.0}%; check --kind and --percent"));
        }
        let says_percent =
            || table.columns.names().is_some_and(|all| all.iter().all(|name| name.contains('%')));
        if !prices && !percent_flag && table.percent_sign.is_none() && says_percent() {
            warnings.push("every name has a %; if returns are in percent, give --percent".into());
        }
        if percent_flag && table.percent_sign.is_none() && largest < 0.005 {
            warnings.push("no return reaches 0.5%; if these are fractions, drop --percent".into());
        }
    }
}

/// The median magnitude; 0 if there are no values.
fn median_size(values: &[(usize, f64)]) -> f64 {
    let mut sizes: Vec<f64> = values.iter().map(|(_, value)| value.abs()).collect();
    if sizes.is_empty() {
        return 0.0;
    }
    *sizes.select_nth_unstable_by(values.len() / 2, f64::total_cmp).1
}
