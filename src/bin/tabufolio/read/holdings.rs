//! A table of the shares held, with a row for each asset. Its columns go by their headings.

use super::columns::Columns;
use super::grid::{Class, Grid, Row};
use super::hints::Hints;
use super::names::Index;
use super::table::Table;
use super::{quoted, warn_of};
use crate::failure::{Failure, Result, refuse};

/// The headings of each column, as `folded` leaves them. Of two in one file, the earlier counts.
const SHARES: &[&str] = &["shares", "sharesheld", "quantity", "qty", "units", "position"];
const PRICE: &[&str] = &["price", "prices", "lastprice", "currentprice", "marketprice", "last"];
const LOT_SIZE: &[&str] = &["lotsize", "lotsizes", "roundlot", "boardlot", "lot"];
const NAME: &[&str] = &["asset", "ticker", "symbol", "name", "security", "code", "isin"];

/// What the file says of one asset.
#[derive(Clone, Copy, Debug, Default)]
pub struct Holding {
    /// Negative for a short position.
    pub shares: f64,
    pub price: Option<f64>,
    pub lot_size: Option<f64>,
}

/// The columns of the file that are read.
struct Places {
    shares: usize,
    price: Option<usize>,
    lot_size: Option<usize>,
}

impl Places {
    fn all(&self) -> Vec<usize> {
        [Some(self.shares), self.price, self.lot_size].into_iter().flatten().collect()
    }
}

/// A holding for each of `names`. An asset that the file leaves out has no shares.
pub fn read(
    grid: &Grid,
    hints: &Hints,
    names: &[String],
    warnings: &mut Vec<String>,
) -> Result<Vec<Holding>> {
    let index = Index::new(names);
    let (header, places) = find_header(grid)?;
    let rows: Vec<Row<'_>> = grid.rows().filter(|row| row.number > header.number).collect();
    let label = name_column(header, &rows, &places, &index)?;
    let body = without_notes(rows, label, &places, &index, warnings)?;
    let columns = Columns::chosen(grid, header, &body, label, places.all())?;
    let unread = (0..header.width()).filter(|&at| {
        let is_read = at == label || columns.values.contains(&at) || header.cell(at).is_empty();
        !is_read && body.iter().any(|row| Class::of(row.cell(at)) == Class::Number)
    });
    warn_of(warnings, unread.map(|at| format!("{} is left out", columns.describe(at))), "columns");
    refuse_percentages(&body, &columns)?;
    let table = Table::of(grid, columns, body, hints)?;

    let (mut holdings, mut first_rows) =
        (vec![Holding::default(); names.len()], vec![None; names.len()]);
    let mut unknown = Vec::new();
    for (at, row) in table.rows.iter().enumerate() {
        let (name, holding) = (table.label(at), holding(&table, at, &places)?);
        if holding.shares == 0.0 && index.get(name).is_none() {
            unknown.push(format!("row {}: the market has no {}", row.number, quoted(name)));
            continue;
        }
        let asset = find(&index, name).map_err(|failure| failure.at(row.place(label)))?;
        if let Some(first) = first_rows[asset].replace(row.number) {
            let (place, name) = (row.place(label), quoted(name));
            refuse!("{place}: {name} is also in row {first}; give one row with their sum");
        }
        holdings[asset] = holding;
    }
    warn_of(warnings, unknown.into_iter(), "such rows");
    Ok(holdings)
}

/// A heading without its case, spaces, punctuation and currency: `Last Price (USD)` is `lastprice`.
fn folded(heading: &str) -> String {
    let is_currency = |code: &str| code.len() == 3 && code.bytes().all(|c| c.is_ascii_uppercase());
    let split = heading.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    let words = split.filter(|(_, code)| is_currency(code)).map_or(heading, |(words, _)| words);
    words.to_lowercase().chars().filter(|&c| c.is_alphanumeric() || c == '%').collect()
}

/// The column under the first of `headings` that the row has.
fn column(row: Row<'_>, headings: &[&str]) -> Result<Option<usize>> {
    let cells: Vec<(usize, String)> = row.filled().map(|(at, cell)| (at, folded(cell))).collect();
    for heading in headings {
        let mut found = cells.iter().filter(|(_, cell)| cell == heading).map(|&(at, _)| at);
        match (found.next(), found.next()) {
            (Some(first), Some(second)) => {
                let (place, heading) = (row.place(second), quoted(row.cell(second)));
                refuse!("{place}: the heading {heading} is also in column {}", first + 1)
            }
            (Some(only), None) => return Ok(Some(only)),
            _ => {}
        }
    }
    Ok(None)
}

/// The first row that names the column of shares and is more than a title.
fn find_header(grid: &Grid) -> Result<(Row<'_>, Places)> {
    if !grid.rows().any(|row| row.has(Class::Number)) {
        refuse!("found no number of shares; to start from cash alone, leave out --holdings");
    }
    for row in grid.rows().filter(|row| row.width() > 1) {
        let is_title = row.filled().count() == 1 && !row.cell(0).is_empty();
        if let (false, Some(shares)) = (is_title, column(row, SHARES)?) {
            let (price, lot_size) = (column(row, PRICE)?, column(row, LOT_SIZE)?);
            return Ok((row, Places { shares, price, lot_size }));
        }
    }
    refuse!(
        "found no column headed \"shares\" or \"quantity\"; begin with a row such as \
         asset,shares,price,lot_size, or give weights under [holdings] in a mandate"
    )
}

/// Of the columns that are headed as names, or else of all, the one that names the most assets.
fn name_column(
    header: Row<'_>,
    rows: &[Row<'_>],
    places: &Places,
    index: &Index<'_>,
) -> Result<usize> {
    let values = places.all();
    let merit = |&at: &usize| {
        let known = rows.iter().filter(|row| index.get(row.cell(at)).is_some()).count();
        let is_headed = NAME.contains(&folded(header.cell(at)).as_str());
        (known > 0, is_headed, !header.cell(at).is_empty(), known)
    };
    let best = (0..header.width()).rev().filter(|at| !values.contains(at)).max_by_key(merit);
    best.ok_or_else(|| Failure::bad_input(format!("row {} has no column of names", header.number)))
}

/// Leaves out the rows of words before and after the holdings, such as units or a source.
fn without_notes<'a>(
    mut rows: Vec<Row<'a>>,
    label: usize,
    places: &Places,
    index: &Index<'_>,
    warnings: &mut Vec<String>,
) -> Result<Vec<Row<'a>>> {
    let values = places.all();
    let is_holding = |row: &Row<'_>| {
        // A row with another separator than the rest is a fault, and no note.
        let names = [row.cell(label)].into_iter().chain(row.first().split([',', ';', '|']).take(1));
        names.into_iter().any(|name| index.get(name).is_some())
            || values.iter().any(|&at| Class::of(row.cell(at)) == Class::Number)
    };
    let (Some(first), Some(last)) =
        (rows.iter().position(is_holding), rows.iter().rposition(is_holding))
    else {
        refuse!("there are no holdings under the header");
    };
    let notes = rows[..first].iter().chain(&rows[last + 1..]).map(|row| {
        format!("row {} holds no shares, and is left out: {}", row.number, quoted(row.first()))
    });
    warn_of(warnings, notes, "such rows");
    Ok(rows.drain(first..=last).collect())
}

fn refuse_percentages(body: &[Row<'_>], columns: &Columns<'_>) -> Result<()> {
    let mut cells = body.iter().flat_map(|row| columns.values.iter().map(move |&at| (row, at)));
    if let Some((row, at)) = cells.find(|&(row, at)| row.cell(at).contains('%')) {
        let (place, cell) = (row.place(at), quoted(row.cell(at)));
        refuse!("{place}: {cell} is a percentage; weights go under [holdings] in a mandate");
    }
    Ok(())
}

fn holding(table: &Table<'_>, row: usize, places: &Places) -> Result<Holding> {
    let read = |column: Option<usize>, is_valid: fn(f64) -> bool, fault: &str| {
        let Some(offset) = table.columns.values.iter().position(|&at| Some(at) == column) else {
            return Ok(None);
        };
        let at = row * table.width() + offset;
        let (value, place, text) = (table.values[at], table.place(at), quoted(table.text(at)));
        if !value.is_nan() && !is_valid(value) {
            refuse!("{place}: {text} {fault}");
        }
        Ok(Some(value).filter(|value| !value.is_nan()))
    };
    let Some(shares) = read(Some(places.shares), f64::is_finite, "is no number of shares")? else {
        let place = table.rows[row].place(places.shares);
        refuse!("{place}: the number of shares is missing; write 0 for none");
    };
    Ok(Holding {
        shares,
        price: read(places.price, |price| price > 0.0, "is not a positive price")?,
        lot_size: read(places.lot_size, |size| size >= 0.0, "is a negative lot size")?,
    })
}

/// A broker's statement lists the cash and a total among the holdings.
fn find(index: &Index<'_>, name: &str) -> Result<usize> {
    match (index.get(name), folded(name)) {
        (Some(asset), _) => Ok(asset),
        _ if name.is_empty() => refuse!("the name is missing"),
        (_, word) if word.starts_with("cash") => {
            refuse!("there is no asset {}; remove the row, and give --cash", quoted(name))
        }
        (_, word) if word.starts_with("total") => {
            refuse!("there is no asset {}; remove the row", quoted(name))
        }
        _ => index.find(name),
    }
}
