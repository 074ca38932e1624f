//! Tables with a row for each asset, whose columns go by their headings.

pub mod factors;
mod outline;
pub mod shares;
pub mod weights;

use super::columns::{self, Headings, Labels};
use super::grid::{Class, Grid, Row, UNCALCULATED, mismatch};
use super::headings::{self, folded};
use super::names::Matcher;
use super::number::{self, Mark, Number};
use super::quoted;
use crate::failure::{Result, refuse};
use outline::Outline;
use std::cell::Cell;

/// What a column of labels has where there is none. `NA` may be North America.
const NO_LABEL: [&str; 6] = ["", "-", "--", "n/a", "#n/a", "#n/a n/a"];
const YES: [&str; 5] = ["true", "yes", "y", "1", "x"];
const NO: [&str; 4] = ["false", "no", "n", "0"];
/// iShares' sector for a fund's cash, whose ticker, such as `USD`, may be an asset's too.
const CASH_SECTOR: &str = "Cash and/or Derivatives";

/// A row that lists an asset.
#[derive(Clone, Copy)]
struct Listing {
    row: usize,
    /// `None` if the market lacks it.
    asset: Option<usize>,
}

pub struct AssetTable {
    /// The file, for a message.
    pub name: String,
    grid: Grid,
    /// One for each column; empty if there is no header.
    headings: Vec<String>,
    header: Option<usize>,
    /// The column of names.
    label: usize,
    listings: Vec<Listing>,
    /// The number of assets in the market.
    assets: usize,
    /// `None` if no cell decides it.
    mark: Option<Mark>,
    /// Whether each column has been read.
    used: Vec<Cell<bool>>,
}

impl AssetTable {
    /// Finds the header, the column of names, and the row of each asset of the market.
    pub fn read(
        name: String,
        grid: Grid,
        market: &Matcher<'_>,
        decimal: Option<Mark>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let Outline { header, headings, label, rows } = Outline::find(&grid, market, warnings)?;
        let body: Vec<Row<'_>> = rows.iter().map(|&row| grid.row(row)).collect();
        if !body.is_empty() {
            let cells = header.map(|_| headings.iter().map(String::as_str).collect());
            Headings::new(&grid, cells).check_widths(&body, Labels::List)?;
        }
        let assets = match_rows(&body, label, market)?;
        let listings = rows.into_iter().zip(assets).map(|(row, asset)| Listing { row, asset });
        let cells = body.iter().flat_map(|row| row.filled()).filter(|&(column, _)| column != label);
        let mark = decimal.or_else(|| number::mark(cells.map(|it| it.1), grid.separator).ok());
        let used = (0..headings.len()).map(|column| Cell::new(column == label)).collect();
        let (listings, assets) = (listings.collect(), market.assets());
        Ok(Self { name, grid, headings, header, label, listings, assets, mark, used })
    }

    pub fn is_empty(&self) -> bool {
        self.listings.is_empty()
    }

    /// How many of the market's assets it lists.
    pub fn matched(&self) -> usize {
        self.listings.iter().filter(|listing| listing.asset.is_some()).count()
    }

    /// The column under the first of these folded headings that the table has.
    pub fn column(&self, wanted: &[&str]) -> Result<Option<usize>> {
        let ranked = |at: usize| Some((headings::rank(&self.headings[at], wanted)?, at));
        let mut found: Vec<(usize, usize)> = self.other_columns().filter_map(ranked).collect();
        found.sort_unstable();
        match (&found[..], self.header) {
            (&[(best, first), (next, second), ..], Some(header)) if best == next => {
                let (place, heading) =
                    (self.grid.row(header).place(second), &self.headings[second]);
                refuse!("{place}: the heading {} is also in column {}", quoted(heading), first + 1)
            }
            _ => Ok(found.first().map(|&(_, at)| at)),
        }
    }

    /// The same, if that column holds numbers. Vanguard has the names under "Holding".
    pub fn numeric_column(&self, wanted: &[&str]) -> Result<Option<usize>> {
        Ok(self.column(wanted)?.filter(|&column| self.has_numbers(column)))
    }

    /// The column under this heading, or else under another spelling of it.
    pub fn column_called(&self, heading: &str) -> Result<Option<usize>> {
        match self.other_columns().find(|&at| self.headings[at] == heading) {
            None if !folded(heading).is_empty() => self.column(&[&folded(heading)]),
            exact => Ok(exact),
        }
    }

    pub fn headings(&self) -> impl Iterator<Item = &str> + Clone {
        self.other_columns().map(|at| self.headings[at].as_str()).filter(|it| !it.is_empty())
    }

    fn other_columns(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.headings.len()).filter(|&column| column != self.label)
    }

    fn numeric_columns(&self) -> impl Iterator<Item = usize> {
        self.other_columns().filter(|&column| self.has_numbers(column))
    }

    fn has_numbers(&self, column: usize) -> bool {
        let mut cells = self.listings.iter().map(|&listing| self.cell(listing, column));
        cells.any(|cell| Class::of(cell) == Class::Number || cell == UNCALCULATED)
    }

    /// The only column of numbers, if there is just one.
    fn only_numbers(&self) -> Option<usize> {
        let mut all = self.numeric_columns();
        all.next().filter(|_| all.next().is_none())
    }

    /// The named columns of numbers that nothing has read.
    pub fn unread(&self) -> impl Iterator<Item = String> {
        let is_unread = |&at: &usize| !self.used[at].get() && !self.headings[at].is_empty();
        self.numeric_columns().filter(is_unread).map(|column| self.describe(column))
    }

    fn describe(&self, column: usize) -> String {
        columns::describe(&self.grid, column, &self.headings[column])
    }

    fn row(&self, listing: Listing) -> Row<'_> {
        self.grid.row(listing.row)
    }

    fn cell(&self, listing: Listing, column: usize) -> &str {
        self.row(listing).cell(column)
    }

    fn place(&self, listing: Listing, column: usize) -> String {
        format!("{}, {}", self.row(listing).name(), self.describe(column))
    }

    fn fault<T>(&self, listing: Listing, column: usize, fault: &str) -> Result<T> {
        refuse!("{}: {} {fault}", self.place(listing, column), quoted(self.cell(listing, column)))
    }

    /// A number as it is written; `None` if it is missing.
    fn written(&self, listing: Listing, column: usize) -> Result<Option<Number>> {
        self.used[column].set(true);
        let cell = self.cell(listing, column);
        let [point, comma] = [Mark::Point, Mark::Comma].map(|mark| number::parse(cell, mark));
        match (self.mark, point, comma) {
            _ if number::is_missing(cell) => Ok(None),
            (_, None, None) => {
                refuse!("{}: {}", self.place(listing, column), mismatch(cell, "a number"))
            }
            (Some(Mark::Point), Some(number), _) | (Some(Mark::Comma), _, Some(number)) => {
                Ok(Some(number))
            }
            (None, ..) if point == comma => Ok(point),
            (None, ..) => self.fault(listing, column, number::DOUBTFUL_MARK),
            _ => self.fault(
                listing,
                column,
                "has another decimal mark than the rest (see --decimal)",
            ),
        }
    }

    /// What `reader` makes of each asset's row; `None` for an asset that the table leaves out.
    fn each<T: Clone>(
        &self,
        reader: impl Fn(Listing) -> Result<Option<T>>,
    ) -> Result<Vec<Option<T>>> {
        let mut values = vec![None; self.assets];
        for &listing in &self.listings {
            if let Some(asset) = listing.asset {
                values[asset] = reader(listing)?;
            }
        }
        Ok(values)
    }

    /// Each asset's number. A percent sign, or a heading's `%` or `bps`, makes it a fraction. `check`
    /// gives the fault of a value, if it has one.
    pub fn numbers(
        &self,
        column: usize,
        check: impl Fn(f64) -> Option<&'static str>,
    ) -> Result<Vec<Option<f64>>> {
        self.used[column].set(true);
        let unit = headings::unit_size(&self.headings[column]).unwrap_or(1.0);
        self.each(|listing| {
            let Some(number) = self.written(listing, column)? else { return Ok(None) };
            let value = number.value / if number.percent { 100.0 } else { unit };
            check(value).map_or(Ok(Some(value)), |fault| self.fault(listing, column, fault))
        })
    }

    /// A warning if a sheet's column is headed as percentages, but may hold them as fractions.
    pub fn doubt_of_unit(&self, column: usize) -> Option<String> {
        let is_percent = headings::unit_size(&self.headings[column]) == Some(100.0);
        let is_small =
            |it: &Listing| self.cell(*it, column).parse().is_ok_and(|x: f64| x.abs() < 1.0);
        let mut filled = self.listings.iter().filter(|it| !self.cell(**it, column).is_empty());
        (is_percent && self.grid.separator.is_none() && filled.all(is_small)).then(|| {
            let (file, column) = (&self.name, self.describe(column));
            format!("in {file}, {column} is divided by 100; if its cells show a %, take that out of the heading")
        })
    }

    /// Each asset's label, such as its sector.
    pub fn labels(&self, column: usize) -> Result<Vec<Option<&str>>> {
        self.used[column].set(true);
        self.each(|listing| match self.cell(listing, column) {
            UNCALCULATED => {
                refuse!("{}: {}", self.place(listing, column), mismatch(UNCALCULATED, ""))
            }
            label => Ok((!is_among(&NO_LABEL, label)).then_some(label)),
        })
    }

    /// The assets that have a yes.
    pub fn marked(&self, column: usize) -> Result<Vec<usize>> {
        self.used[column].set(true);
        let marks = self.each(|listing| match self.cell(listing, column) {
            cell if is_among(&YES, cell) => Ok(Some(())),
            cell if is_among(&NO, cell) || number::is_missing(cell) => Ok(None),
            _ => self.fault(listing, column, "is neither yes nor no"),
        })?;
        Ok((0..self.assets).filter(|&asset| marks[asset].is_some()).collect())
    }

    /// What a row that names no asset of the market stands for.
    fn stranger(&self, listing: Listing) -> Stranger {
        let words = self.row(listing).filled().map(|(_, cell)| cell.to_lowercase());
        let name = self.cell(listing, self.label).to_lowercase();
        let mut own = words.clone().filter(|word| *word == name || number::is_missing(&name));
        if own.any(|word| word.split([' ', ':']).any(|it| it == "total" || it == "totals")) {
            Stranger::Total
        } else if words.into_iter().any(|word| word.split(' ').any(|it| it == "cash")) {
            Stranger::Cash
        } else {
            Stranger::Asset
        }
    }
}

/// A statement lists the cash and a total among the holdings.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Stranger {
    Asset,
    Cash,
    Total,
}

fn is_among(words: &[&str], cell: &str) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// The asset of each row. Another spelling of a name counts only if no row has the name itself.
fn match_rows(rows: &[Row<'_>], label: usize, market: &Matcher<'_>) -> Result<Vec<Option<usize>>> {
    let (mut assets, mut owners) = (vec![None; rows.len()], vec![None; market.assets()]);
    for is_exact in [true, false] {
        let taken: Vec<bool> = owners.iter().map(Option::is_some).collect();
        for (at, row) in rows.iter().enumerate() {
            let name = row.cell(label);
            let found = if is_exact { market.index.get(name) } else { market.get(name) };
            let is_cash = || row.filled().any(|(_, cell)| cell == CASH_SECTOR);
            let Some(asset) = found.filter(|&asset| !taken[asset] && !is_cash()) else { continue };
            if let Some(first) = owners[asset].replace(row.number) {
                let (place, name) = (row.place(label), quoted(name));
                refuse!("{place}: {name} is also in row {first}; give one row for each asset");
            }
            assets[at] = Some(asset);
        }
    }
    Ok(assets)
}
