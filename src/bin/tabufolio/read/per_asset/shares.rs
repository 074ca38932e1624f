//! The shares held, with their prices and lot sizes.

use super::{AssetTable, Listing, Stranger};
use crate::failure::{Result, refuse};
use crate::read::headings::{LOT_SIZE, PRICE, SHARES, WEIGHT};
use crate::read::names::Index;
use crate::read::{quoted, warn_of};

/// What the file says of one asset.
#[derive(Clone, Copy, Debug, Default)]
pub struct Holding {
    /// Negative for a short position.
    pub shares: f64,
    pub price: Option<f64>,
    pub lot_size: Option<f64>,
}

/// A holding for each of `names`. An asset that the table leaves out has no shares.
pub fn read(
    table: &AssetTable,
    names: &[String],
    warnings: &mut Vec<String>,
) -> Result<Vec<Holding>> {
    let Some(column) = table.column(SHARES)? else {
        refuse!("orders need the number of shares held, in a column \"shares\" or \"quantity\"");
    };
    // A fund's export has weights too, and always some cash and futures that no market has.
    let is_export = table.column(WEIGHT)?.is_some();
    let (mut shares, mut left_out) = (vec![0.0; names.len()], Vec::new());
    for &listing in &table.listings {
        match listing.asset {
            Some(asset) => shares[asset] = count(table, listing, column)?,
            None if is_export || count(table, listing, column).is_ok_and(|it| it == 0.0) => {
                left_out.push(listing);
            }
            None => return refuse_stranger(table, listing, names),
        }
    }
    let say = |listing: Listing| {
        let (row, name) = (table.row(listing).name(), quoted(table.cell(listing, table.label)));
        match table.stranger(listing) {
            Stranger::Cash => format!("{row}: {name} is left out; give the cash with --cash"),
            _ => format!("{row}: the market has no {name}, so it is left out"),
        }
    };
    warn_of(warnings, left_out.into_iter().map(say), "such rows");
    let (prices, lot_sizes) = (prices(table)?, lot_sizes(table, &[LOT_SIZE, &["lot"]].concat())?);
    let holding = |((shares, price), lot_size)| Holding { shares, price, lot_size };
    Ok(shares.into_iter().zip(prices).zip(lot_sizes).map(holding).collect())
}

pub fn prices(table: &AssetTable) -> Result<Vec<Option<f64>>> {
    optional(table, PRICE, |price| (price <= 0.0).then_some("is not a positive price"))
}

pub fn lot_sizes(table: &AssetTable, headings: &[&str]) -> Result<Vec<Option<f64>>> {
    optional(table, headings, |size| (size < 0.0).then_some("is a negative lot size"))
}

fn optional(
    table: &AssetTable,
    headings: &[&str],
    check: fn(f64) -> Option<&'static str>,
) -> Result<Vec<Option<f64>>> {
    let Some(column) = table.column(headings)? else { return Ok(vec![None; table.assets]) };
    table.each(|listing| {
        let value = plain(table, listing, column)?;
        value.and_then(check).map_or(Ok(value), |fault| table.fault(listing, column, fault))
    })
}

fn plain(table: &AssetTable, listing: Listing, column: usize) -> Result<Option<f64>> {
    match table.written(listing, column)? {
        Some(number) if number.percent => {
            table.fault(listing, column, "is a percentage; head a column of weights \"weight\"")
        }
        number => Ok(number.map(|number| number.value)),
    }
}

fn count(table: &AssetTable, listing: Listing, column: usize) -> Result<f64> {
    let Some(shares) = plain(table, listing, column)? else {
        let place = table.row(listing).place(column);
        refuse!("{place}: the number of shares is missing; write 0 for none");
    };
    Ok(shares)
}

fn refuse_stranger<T>(table: &AssetTable, listing: Listing, names: &[String]) -> Result<T> {
    let (place, name) = (table.row(listing).place(table.label), table.cell(listing, table.label));
    let advice = match table.stranger(listing) {
        _ if name.is_empty() => refuse!("{place}: the name is missing"),
        Stranger::Cash => "; remove the row, and give --cash".into(),
        Stranger::Total => "; remove the row".into(),
        Stranger::Asset => Index::new(names).suggestion(name),
    };
    refuse!("{place}: there is no asset {}{advice}", quoted(name))
}
