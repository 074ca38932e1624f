//! A table of prices or returns: what it holds, what is wrong with it, and what looks wrong.

use super::hints::{Hints, Kind};
use super::names::suggestion;
use super::panel::{Panel, Source};
use super::shape::Findings;
use super::{quoted, warn_of};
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
    /// The quote fields that were taken, as they are spelt.
    pub fields: Vec<String>,
}

impl History {
    pub fn read(
        sources: &[Source<'_>],
        findings: Findings,
        hints: &Hints,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let panel = Panel::join(sources, hints, warnings)?;
        if let Some(name) = hints.ignore_column.iter().find(|it| !findings.ignored.contains(*it)) {
            let names = panel.names.iter().flatten().map(String::as_str);
            refuse!("there is no column {}{}", quoted(name), suggestion(name, names));
        }
        let blocks =
            || sources.iter().flat_map(|it| it.blocks.iter().map(move |block| (it, block)));
        let percent_sign = blocks().find_map(|(source, block)| {
            let at = block.table.percent_sign?;
            Some((format!("{}{}", source.prefix, block.table.place(at)), block.table.text(at)))
        });
        let series = Series { panel: &panel, percent_sign };
        if let Some(asset) = (0..panel.assets).find(|&asset| series.of(asset).next().is_none()) {
            refuse!("{} has no values; leave it out with --ignore-column", panel.describe(asset));
        }

        let percent = hints.percent || series.percent_sign.is_some();
        let mut headed = blocks().map(|(_, block)| block.prices);
        let headed = headed.next().flatten().filter(|&first| headed.all(|it| it == Some(first)));
        let prices = match hints.kind {
            Some(kind) => kind == Kind::Prices,
            None => !percent && series.infer_prices(headed)?,
        };
        series.check(prices, hints.percent)?;
        series.warn(prices, hints.percent, warnings);

        let dates = panel.dates.as_deref().and_then(|all| Some([all.first()?, all.last()?]));
        Ok(Self {
            assets: panel.assets,
            prices,
            percent,
            dates: dates.map(|ends| ends.map(|&date| date.to_owned())),
            reversed: panel.reversed,
            gap: panel.values.iter().position(|value| value.is_nan()).map(|at| panel.place(at)),
            fields: findings.fields.into_iter().collect(),
            names: panel.names,
            values: panel.values,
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

/// The panel's columns.
struct Series<'a> {
    panel: &'a Panel<'a>,
    /// The place and the text of the first value with a percent sign.
    percent_sign: Option<(String, &'a str)>,
}

impl Series<'_> {
    /// An asset's values that are not missing, with their places in the panel.
    fn of(&self, asset: usize) -> impl Iterator<Item = (usize, f64)> + Clone {
        let places = (asset..self.panel.values.len()).step_by(self.panel.assets);
        places.map(|at| (at, self.panel.values[at])).filter(|(_, value)| !value.is_nan())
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

    /// Whether the values are prices. Where they could be either, what their heading says counts.
    fn infer_prices(&self, headed: Option<bool>) -> Result<bool> {
        let (values, n) = (&self.panel.values, self.panel.assets);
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
            && self.panel.periods() >= 10
            && (0..n).any(|a| level(a) > 2.0)
            && (0..n).all(steady)
        {
            return Ok(true);
        }
        let Some(prices) = headed else {
            refuse!("the table could hold prices or returns; give --kind prices or --kind returns")
        };
        Ok(prices)
    }

    fn check(&self, prices: bool, percent_flag: bool) -> Result<()> {
        let panel = self.panel;
        let fault = |at: usize, what: &str, fault: &str| {
            refuse!("{}: the {what} {} {fault}", panel.place(at), quoted(panel.text(at)))
        };
        let find = |test: fn(f64) -> bool| panel.values.iter().position(|&value| test(value));
        if !prices {
            let in_percent = percent_flag || self.percent_sign.is_some();
            let hint = if in_percent { "" } else { "; if returns are in percent, give --percent" };
            let loss = format!("is a loss of more than 100%{hint}");
            return find(|value| value < -1.0).map_or(Ok(()), |at| fault(at, "return", &loss));
        }
        if percent_flag {
            refuse!("--percent is for returns, not prices");
        }
        if let Some((place, text)) = &self.percent_sign {
            let text = quoted(text);
            refuse!("{place}: the price {text} is a percentage; for returns, give --kind returns");
        }
        find(|value| value <= 0.0).map_or(Ok(()), |at| fault(at, "price", "is not positive"))
    }

    fn warn(&self, prices: bool, percent_flag: bool, warnings: &mut Vec<String>) {
        let (panel, n) = (self.panel, self.panel.assets);
        let (mut constant, mut outliers, mut usual, mut largest) = (vec![], vec![], 0.0, 0.0_f64);
        for asset in 0..n {
            let moves = self.moves(asset, prices);
            let size = |a: &&(usize, f64), b: &&(usize, f64)| a.1.abs().total_cmp(&b.1.abs());
            let Some(&(at, worst)) = moves.iter().max_by(size) else { continue };
            let median = median_size(&moves);
            (usual, largest) = (usual + median / n as f64, largest.max(worst.abs()));
            if moves.iter().all(|&(_, value)| value == if prices { 0.0 } else { worst }) {
                let column = panel.describe(asset);
                let what = if prices { "price" } else { "return" };
                constant.push(format!("{column} has a constant {what}, so it counts as riskless"));
            } else if worst.abs() > OUTLIER.0.max(OUTLIER.1 * median) {
                outliers.push(format!(
                    "{}: a return of {:+.0}% is suspicious, where {:.1}% is usual",
                    panel.place(at),
                    100.0 * worst,
                    100.0 * median
                ));
            }
        }
        warn_of(warnings, constant.into_iter(), "constant columns");
        warn_of(warnings, outliers.into_iter(), "assets with a suspicious return");

        if n == 1 {
            warnings.push(
                "there is only one asset; to choose among several, give a file for each".into(),
            );
        }
        if !prices && usual > 0.25 {
            let usual = 100.0 * usual;
            warnings.push(format!("the usual return is {usual:.0}%; check --kind and --percent"));
        }
        let says_percent =
            || panel.names.as_ref().is_some_and(|all| all.iter().all(|name| name.contains('%')));
        if !prices && !percent_flag && self.percent_sign.is_none() && says_percent() {
            warnings.push("every name has a %; if returns are in percent, give --percent".into());
        }
        if percent_flag && self.percent_sign.is_none() && largest < 0.005 {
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
