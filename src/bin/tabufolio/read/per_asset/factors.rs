//! A factor model's loadings and specific variances.

use super::AssetTable;
use super::outline::Outline;
use crate::failure::{Result, refuse};
use crate::read::grid::Grid;
use crate::read::names::{Matcher, suggestion};
use crate::read::quoted;

const VARIANCE: &[&str] =
    &["specificvariance", "specificvar", "idiosyncraticvariance", "residualvariance"];
const VOLATILITY: &[&str] = &[
    "specificrisk",
    "specificvolatility",
    "specificvol",
    "specrisk",
    "srisk",
    "idiosyncraticrisk",
    "idiosyncraticvolatility",
    "idiovol",
];

/// The assets that a table of loadings lists.
pub fn assets(grid: &Grid) -> Result<Vec<String>> {
    let outline = Outline::find(grid, &Matcher::new(&[]), &mut Vec::new())?;
    if outline.header.is_none() || outline.rows.is_empty() {
        refuse!("loadings need a header that names the factors, and a named row for each asset");
    }
    let name = |&at: &usize| match grid.row(at).cell(outline.label) {
        "" => refuse!("{}: the name is missing", grid.row(at).place(outline.label)),
        name => Ok(name.to_owned()),
    };
    outline.rows.iter().map(name).collect()
}

/// The names of the factors, and a row of loadings for each asset. The covariance has `count`
/// factors, and `named` them or not.
pub fn loadings(
    table: &AssetTable,
    named: Option<&[String]>,
    count: usize,
) -> Result<(Vec<String>, Vec<f64>)> {
    let find = |name: &String| match table.column_called(name)? {
        Some(column) => Ok(column),
        None => refuse!(
            "there are no loadings on {}{}",
            quoted(name),
            suggestion(name, table.headings())
        ),
    };
    let columns: Vec<usize> = match named {
        Some(names) => names.iter().map(find).collect::<Result<_>>()?,
        None => {
            let specific = table.column(&[VARIANCE, VOLATILITY].concat())?;
            table.numeric_columns().filter(|&column| Some(column) != specific).collect()
        }
    };
    if columns.len() != count {
        refuse!("there are {} columns of numbers for {count} unnamed factors", columns.len());
    }
    let mut loadings = vec![0.0; table.assets * count];
    for (factor, &column) in columns.iter().enumerate() {
        // Exports leave an asset's cell empty for each industry that it is not in.
        for (asset, value) in table.numbers(column, |_| None)?.into_iter().enumerate() {
            loadings[asset * count + factor] = value.unwrap_or(0.0);
        }
    }
    Ok((columns.iter().map(|&column| table.headings[column].clone()).collect(), loadings))
}

/// Each asset's specific variance. In a file of their own, they need no particular heading.
pub fn specific_variances(
    table: &AssetTable,
    names: &[String],
    is_own_file: bool,
) -> Result<Vec<f64>> {
    let variances = table.column(VARIANCE)?;
    let also: &[&str] =
        if is_own_file { &["volatility", "vol", "risk", "residualvolatility"] } else { &[] };
    let volatilities = table.column(&[VOLATILITY, also].concat())?.filter(|_| variances.is_none());
    let only = table.only_numbers().filter(|_| is_own_file);
    let Some(column) = variances.or(volatilities).or(only) else {
        refuse!(
            "found no column \"specific_variance\" or \"specific_risk\"; \
             add one, or give the variances with --specific-variance"
        );
    };
    let values = table.numbers(column, |value| (value < 0.0).then_some("is negative"))?;
    let variance = |(value, name): (Option<f64>, &String)| match value {
        Some(value) => Ok(if volatilities.is_some() { value * value } else { value }),
        None => refuse!("there is no specific variance for {}", quoted(name)),
    };
    values.into_iter().zip(names).map(variance).collect()
}
