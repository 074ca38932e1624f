//! The shapes that a history comes in. Each is read as blocks of dated values, which `panel` joins
//! into one table with a row for each period and a column for each asset.

mod across;
mod bars;
mod field;
mod frame;
mod long;
mod quotes;
mod stacked;
mod wide;

use super::columns::Labels;
use super::grid::Grid;
use super::headings::{self, MARKET_VALUE, NAME, SHARES, WEIGHT};
use super::hints::Hints;
use super::table::Table;
use super::text;
use crate::failure::{Result, refuse};
use field::Field;
use frame::Frame;
use std::collections::{BTreeSet, HashSet};

/// Values that share a column of dates.
pub struct Block<'a> {
    pub table: Table<'a>,
    /// The date of each row.
    pub dates: Vec<&'a str>,
    pub parts: Vec<Part>,
    /// Whether the heading says prices or else returns, if it says either.
    pub prices: Option<bool>,
}

/// Rows of a block in which each column is one asset.
pub struct Part {
    pub rows: Vec<usize>,
    /// `None` if the file gives none.
    pub names: Option<Vec<String>>,
}

impl<'a> Block<'a> {
    fn plain(table: Table<'a>) -> Self {
        let rows = 0..table.rows.len();
        let dates = rows.clone().map(|row| table.label(row)).collect();
        let parts = vec![Part { rows: rows.collect(), names: table.columns.names.clone() }];
        Self { table, dates, parts, prices: None }
    }
}

/// What reading the files has met with.
#[derive(Default)]
pub struct Findings {
    /// The quote fields that were taken, as they are spelt.
    pub fields: BTreeSet<String>,
    /// The names given to `--ignore-column` that some file has.
    pub ignored: HashSet<String>,
}

/// The reading of one file.
pub struct Reading<'r> {
    pub file: &'r str,
    pub is_only_file: bool,
    pub hints: &'r Hints,
    pub findings: &'r mut Findings,
    pub warnings: &'r mut Vec<String>,
}

impl Reading<'_> {
    fn ignores(&mut self, name: &str) -> bool {
        let given = self.hints.ignore_column.iter().find(|given| text::tidy(given) == name);
        given.map(|given| self.findings.ignored.insert(given.clone())).is_some()
    }

    /// Notes that a field is taken, and returns whether it holds prices or else returns.
    fn take_field(&mut self, spelling: &str) -> Option<bool> {
        self.findings.fields.extend((!spelling.is_empty()).then(|| spelling.to_owned()));
        Field::of(spelling)?.holds_prices()
    }
}

/// The grid with one table in it, and with its dates running down.
pub fn upright(mut grid: Grid, hints: &Hints, warnings: &mut Vec<String>) -> Result<Grid> {
    stacked::select(&mut grid, hints, warnings)?;
    Ok(across::transposed(&grid, hints, warnings)?.unwrap_or(grid))
}

/// Reads an upright grid.
pub fn blocks<'a>(grid: &'a Grid, reading: &mut Reading<'_>) -> Result<Vec<Block<'a>>> {
    let mut hints = reading.hints.clone();
    // That row of the file is now a column.
    hints.header_row = hints.header_row.filter(|_| !grid.is_transposed());
    let has_no_fields = hints.field.as_deref() == Some("none");
    if let Some(frame) = Frame::find(grid, &hints).filter(|_| !has_no_fields) {
        refuse_holdings(&frame)?;
        if let Some(block) = long::read(&frame, reading)? {
            return Ok(vec![block]);
        }
        if let Some(blocks) = wide::read(&frame, reading)? {
            return Ok(blocks);
        }
    }
    if reading.is_only_file {
        if hints.field.is_some() && !has_no_fields {
            refuse!("--field is given, but the table has no quote fields to choose from");
        }
    } else {
        hints.ignore_column.retain(|name| has(grid, name));
    }
    reading.findings.ignored.extend(hints.ignore_column.iter().cloned());
    let table = Table::read(grid, Labels::Periods, &hints, reading.warnings)?;
    if !has_no_fields {
        bars::refuse_if_any(&table)?;
    }
    Ok(vec![Block::plain(table)])
}

fn has(grid: &Grid, name: &str) -> bool {
    let name = text::tidy(name);
    grid.rows().any(|row| row.filled().any(|(_, cell)| cell == name))
}

/// A list of positions has numbers too, but they are no history.
fn refuse_holdings(frame: &Frame<'_>) -> Result<()> {
    let header = frame.header();
    let is_amount = |heading: &&str| {
        [WEIGHT, SHARES, MARKET_VALUE].iter().any(|list| headings::rank(heading, list).is_some())
    };
    let lists_assets = |(column, heading): (usize, &&str)| {
        let (it, rows) = (frame.profiles[column], frame.body.iter());
        headings::rank(heading, NAME).is_some()
            && it.mostly(it.texts)
            && 2 * rows.map(|row| row.cell(column)).collect::<HashSet<_>>().len() > frame.body.len()
    };
    if header.iter().any(is_amount) && header.iter().enumerate().any(lists_assets) {
        refuse!(
            "this is a list of holdings, with no history; give it with --holdings, --benchmark or \
             --assets, beside a file of prices or returns"
        );
    }
    Ok(())
}
