//! A benchmark or holdings as weights, from a column of weights, market values or shares.

use super::{AssetTable, Listing, Stranger, shares};
use crate::failure::{Result, refuse};
use crate::read::headings::{self, MARKET_VALUE, SHARES, WEIGHT};
use crate::read::names::Index;
use crate::read::{number, quoted};
use std::ops::RangeInclusive;

pub const BENCHMARK: &[&str] = &["benchmark", "benchmarkweight"];
pub const HOLDING: &[&str] = &["holding", "holdingweight", "currentweight"];

/// Rounded weights whose sum is this near to 1 were meant to make 1.
const ROUNDING: f64 = 0.02;
/// Weights with no unit are fractions if their sizes sum to no more than this.
const GREATEST_LEVERAGE: f64 = 20.0;
/// Otherwise they are percentages, if their sum lies here.
const PERCENT_SUMS: RangeInclusive<f64> = 50.0..=150.0;
/// The most names that a warning lists.
const LISTED: usize = 5;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// What the market lacks is shared out among the rest.
    Benchmark,
    /// What the market lacks counts as cash.
    Holdings,
}

/// The column that says how much there is of each asset.
#[derive(Clone, Copy)]
pub enum Amounts {
    Weights(usize),
    Values(usize),
    Shares(usize),
}

type Kind = fn(usize) -> Amounts;

impl Amounts {
    /// Weights come before values, and values before shares.
    pub fn find(table: &AssetTable, role: Role) -> Result<Option<Self>> {
        let own = if role == Role::Benchmark { BENCHMARK } else { HOLDING };
        let kinds: [(&[&str], Kind); 5] = [
            (own, Self::Weights),
            (WEIGHT, Self::Weights),
            (MARKET_VALUE, Self::Values),
            (&["value"], Self::Values),
            (SHARES, Self::Shares),
        ];
        for (headings, kind) in kinds {
            if let Some(column) = table.numeric_column(headings)? {
                return Ok(Some(kind(column)));
            }
        }
        // Holdings under another heading could be shares.
        Ok(table.only_numbers().filter(|_| role == Role::Benchmark).map(Self::Weights))
    }

    fn column(self) -> usize {
        let (Self::Weights(column) | Self::Values(column) | Self::Shares(column)) = self;
        column
    }

    pub fn describe(self, table: &AssetTable) -> String {
        table.describe(self.column())
    }
}

/// A weight for each of `names`. `last_prices` value the shares that the table does not price.
pub fn read(
    table: &AssetTable,
    amounts: Amounts,
    role: Role,
    names: &[String],
    last_prices: Option<&[f64]>,
    warnings: &mut Vec<String>,
) -> Result<Vec<f64>> {
    let rows = table.listings.iter().copied();
    let rows = rows.filter(|&it| it.asset.is_some() || table.stranger(it) != Stranger::Total);
    let mut rows: Vec<(Listing, f64)> = match amounts {
        Amounts::Weights(column) => fractions(table, sizes(table, rows, column)?, column)?,
        Amounts::Values(column) => shares_of_sum(sizes(table, rows, column)?)?,
        Amounts::Shares(column) => {
            shares_of_sum(valued(table, sizes(table, rows, column)?, last_prices)?)?
        }
    };
    warnings.extend(missing(table, amounts.column()));
    let mut weights = vec![0.0; names.len()];
    let total: f64 = rows.iter().map(|&(_, weight)| weight).sum();
    rows.retain(|&(listing, weight)| listing.asset.map(|asset| weights[asset] = weight).is_none());
    let kept: f64 = weights.iter().sum();
    if role == Role::Benchmark && kept > 0.0 {
        let goal = if (total - 1.0).abs() <= ROUNDING { 1.0 } else { total };
        weights.iter_mut().for_each(|weight| *weight *= goal / kept);
    }
    rows.retain(|&(listing, weight)| match table.stranger(listing) {
        Stranger::Cash => role == Role::Benchmark && weight != 0.0,
        _ => weight != 0.0 || matches!(amounts, Amounts::Shares(_)),
    });
    warnings.extend(left_out(table, rows, role, names));
    if !weights.iter().all(|weight| weight.is_finite()) {
        refuse!("the numbers in {} are too large", amounts.describe(table));
    }
    Ok(weights)
}

/// A warning of an amount that is missing. In a table with other uses, an empty cell means none.
fn missing(table: &AssetTable, column: usize) -> Option<String> {
    let is_shared =
        headings::rank(&table.headings[column], &[BENCHMARK, HOLDING].concat()).is_some();
    let listing = table.listings.iter().find(|&&listing| {
        let cell = table.cell(listing, column);
        listing.asset.is_some() && number::is_missing(cell) && !(is_shared && cell.is_empty())
    })?;
    Some(format!("{}: the amount is missing, and counts as 0", table.place(*listing, column)))
}

/// Each row's number as it is written, without a total at the end that has no name.
fn sizes(
    table: &AssetTable,
    rows: impl Iterator<Item = Listing>,
    column: usize,
) -> Result<Vec<(Listing, f64)>> {
    let size = |listing: Listing| match table.written(listing, column) {
        Ok(number) => Ok((listing, number.map_or(0.0, |number| number.value))),
        // Vanguard writes "<0.01%".
        Err(_) if table.cell(listing, column).starts_with('<') => Ok((listing, 0.0)),
        Err(failure) => Err(failure),
    };
    let mut all = rows.map(size).collect::<Result<Vec<_>>>()?;
    if let Some((&(last, size), rest)) = all.split_last() {
        let sum: f64 = rest.iter().map(|&(_, size)| size).sum();
        if table.cell(last, table.label).is_empty() && (size - sum).abs() <= ROUNDING * sum {
            all.pop();
        }
    }
    Ok(all)
}

/// Weights as fractions. A sheet holds 0.05 for 5%, so the sum counts as well as the heading.
fn fractions(
    table: &AssetTable,
    mut rows: Vec<(Listing, f64)>,
    column: usize,
) -> Result<Vec<(Listing, f64)>> {
    let has_sign = |listing: Listing| table.cell(listing, column).contains('%');
    let net: f64 = rows.iter().map(|&(_, size)| size).sum();
    let gross: f64 = rows.iter().map(|&(_, size)| size.abs()).sum();
    let is_sheet = table.grid.separator.is_none();
    let signed = rows.iter().any(|&(listing, _)| has_sign(listing));
    let bare = rows.iter().find(|&&(listing, size)| size != 0.0 && !has_sign(listing));
    let unit = match (headings::unit_size(&table.headings[column]), bare) {
        (_, None) => 100.0,
        (None, Some(&(listing, _))) if signed => {
            return table.fault(listing, column, "has no percent sign, but other weights have");
        }
        (Some(_), _) if (net - 1.0).abs() <= ROUNDING || is_sheet && gross <= 1.0 => 1.0,
        (Some(unit), _) => unit,
        (None, _) if gross <= GREATEST_LEVERAGE => 1.0,
        (None, _) if PERCENT_SUMS.contains(&net) => 100.0,
        (None, _) => refuse!(
            "the weights in {} sum to {net:.1}; head it \"weight (%)\", \"value\" or \"shares\"",
            table.describe(column)
        ),
    };
    rows.iter_mut().for_each(|(_, size)| *size /= unit);
    Ok(rows)
}

fn shares_of_sum(mut rows: Vec<(Listing, f64)>) -> Result<Vec<(Listing, f64)>> {
    let sum: f64 = rows.iter().map(|&(_, value)| value).sum();
    if !sum.is_finite() || sum <= 0.0 {
        refuse!("the values do not sum to a positive amount; add a row of cash, or give weights");
    }
    rows.iter_mut().for_each(|(_, value)| *value /= sum);
    Ok(rows)
}

/// The value of each row's shares. What the market lacks has none.
fn valued(
    table: &AssetTable,
    mut rows: Vec<(Listing, f64)>,
    last_prices: Option<&[f64]>,
) -> Result<Vec<(Listing, f64)>> {
    let prices = shares::prices(table)?;
    for (listing, size) in &mut rows {
        let last = |asset: usize| last_prices.map(|all| all[asset]).filter(|it| !it.is_nan());
        *size *= match listing.asset.map(|asset| prices[asset].or_else(|| last(asset))) {
            Some(Some(price)) => price,
            Some(None) if *size != 0.0 => {
                return table.fault(*listing, table.label, "needs a price, in a column \"price\"");
            }
            _ => 0.0,
        };
    }
    Ok(rows)
}

fn left_out(
    table: &AssetTable,
    mut rows: Vec<(Listing, f64)>,
    role: Role,
    names: &[String],
) -> Option<String> {
    rows.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    let name = |&(listing, _): &(Listing, f64)| match table.cell(listing, table.label) {
        "" | "-" => table.row(listing).name(),
        name => quoted(name),
    };
    let hint = match (rows.first()?, rows.len()) {
        (&(only, _), 1)
            if table.stranger(only) == Stranger::Asset
                && !number::is_missing(table.cell(only, table.label)) =>
        {
            Index::new(names).suggestion(table.cell(only, table.label))
        }
        _ => String::new(),
    };
    let listed: Vec<String> = rows.iter().take(LISTED).map(name).collect();
    let more = rows.len() - listed.len();
    let more = if more > 0 { format!(" and {more} more") } else { String::new() };
    let share = 100.0 * rows.iter().map(|&(_, weight)| weight).sum::<f64>();
    let share = if share == 0.0 { String::new() } else { format!(" ({share:.2}% of the weight)") };
    let fate =
        if role == Role::Benchmark { "the rest is scaled up" } else { "that counts as cash" };
    Some(format!("the market lacks {}{more}{share}, so {fate}{hint}", listed.join(", ")))
}
