//! Where a list of assets is, among the titles and notes of an export.

use crate::failure::{Result, refuse};
use crate::read::columns::Headings;
use crate::read::grid::{Class, Grid, Row};
use crate::read::headings::{self, MARKET_VALUE, NAME, SHARES, WEIGHT};
use crate::read::layout::{has_fraction, is_comment};
use crate::read::names::Matcher;
use crate::read::{profile, quoted, warn_of};
use std::cmp::Reverse;
use std::collections::HashSet;

/// The header is looked for among this many rows from the top.
const SEARCHED_ROWS: usize = 100;

pub struct Outline {
    pub header: Option<usize>,
    /// One for each column; empty if there is no header.
    pub headings: Vec<String>,
    /// The column of names.
    pub label: usize,
    /// The rows that list an asset, of the market or not.
    pub rows: Vec<usize>,
}

impl Outline {
    pub fn find(grid: &Grid, market: &Matcher<'_>, warnings: &mut Vec<String>) -> Result<Self> {
        if grid.rows().len() == 0 {
            refuse!("the file is empty");
        }
        let header = find_header(grid, market);
        let first = header.map_or(0, |header| header + 1);
        let below: Vec<Row<'_>> = grid.rows().skip(first).collect();
        let cells = header.map(|at| Headings::cells(grid.row(at), &below, &profile::of(&below)));
        let widest = || below.iter().map(|row| row.extent()).max().unwrap_or(1);
        let cells = cells.unwrap_or_else(|| vec![""; widest()]);
        let label = name_column(&cells, &below, market);

        // A fund's export goes on with its bonds, or with the holdings of the funds that it holds.
        let known: HashSet<&str> = cells.iter().copied().collect();
        let is_header = |row: &Row<'_>| {
            let repeated = row.filled().filter(|(_, cell)| known.contains(cell)).count();
            repeated > 1 && !has_fraction(*row) && market.get(row.cell(label)).is_none()
        };
        let end = below.iter().position(is_header);
        let another =
            |at: usize| format!("{} begins another table, which is left out", below[at].name());
        warnings.extend(end.map(another));

        let shape = Shape {
            label,
            extent: cells
                .iter()
                .rposition(|it| !it.is_empty())
                .map_or(cells.len(), |last| last + 1),
            has_numbers: below.iter().any(|row| row.has(Class::Number)),
        };
        let (rows, notes): (Vec<usize>, Vec<usize>) = (first..first + end.unwrap_or(below.len()))
            .partition(|&at| shape.is_listing(grid.row(at), market));
        let notes = notes.into_iter().map(|at| grid.row(at)).map(|row| {
            format!("{} lists no asset, and is left out: {}", row.name(), quoted(row.first()))
        });
        warn_of(warnings, notes, "such rows");
        Ok(Self { header, headings: cells.into_iter().map(String::from).collect(), label, rows })
    }
}

/// What the table's rows look like.
struct Shape {
    label: usize,
    extent: usize,
    has_numbers: bool,
}

impl Shape {
    /// Whether the row is an asset's, and no note.
    fn is_listing(&self, row: Row<'_>, market: &Matcher<'_>) -> bool {
        // A row with another separator than the rest is a fault, and so must not pass for a note.
        let unsplit = row.first().split([',', ';', '|', '\t']).take(1).filter(|_| row.width() == 1);
        if unsplit.chain([row.cell(self.label)]).any(|name| market.get(name).is_some()) {
            true
        } else if self.has_numbers {
            let is_wide = row.width() >= self.extent
                || row.filled().count() > 1 && 2 * row.width() > self.extent;
            is_wide && row.has(Class::Number) && !is_comment(row)
        } else {
            !row.cell(self.label).is_empty() && row.extent() == self.extent.max(2)
        }
    }
}

/// Of the rows of words above the market's last asset, the one most like a header.
fn find_header(grid: &Grid, market: &Matcher<'_>) -> Option<usize> {
    let names_asset = |row: Row<'_>| row.filled().any(|(_, cell)| market.get(cell).is_some());
    let end = grid.rows().rposition(names_asset).unwrap_or(grid.rows().len());
    let top = || grid.rows().take(end.min(SEARCHED_ROWS) + 1);
    let widest = top().map(|row| row.filled().count()).max()?;
    let merit = |(at, row): (usize, Row<'_>)| {
        let has =
            |list: &[&str]| row.filled().any(|(_, cell)| headings::rank(cell, list).is_some());
        let (count, has_corner) = (row.filled().count(), row.cell(0).is_empty());
        let is_words = !row.has(Class::Number) && !row.has(Class::Date) && !names_asset(row);
        let may_be =
            is_words || !has_fraction(row) && (has(NAME) || has_corner && !names_asset(row));
        let is_wide = 2 * (count + usize::from(has_corner)) > widest;
        let has_amounts = [WEIGHT, SHARES, MARKET_VALUE].into_iter().any(has);
        let merit = (is_wide, has(NAME), has_amounts, count, Reverse(at));
        (may_be && row.extent() > 1).then_some((merit, at))
    };
    top().enumerate().filter_map(merit).max().map(|(_, at)| at)
}

/// The column that names the most assets. One that is headed as names comes before any of numbers.
fn name_column(cells: &[&str], rows: &[Row<'_>], market: &Matcher<'_>) -> usize {
    let mut known = vec![0_usize; cells.len()];
    for (column, cell) in rows.iter().flat_map(|row| row.filled()) {
        if let (Some(count), Some(_)) = (known.get_mut(column), market.get(cell)) {
            *count += 1;
        }
    }
    let merit = |&at: &usize| {
        let rank = headings::rank(cells[at], NAME);
        let is_words = rows.iter().any(|row| Class::of(row.cell(at)) == Class::Text);
        let is_filled = rows.iter().any(|row| !row.cell(at).is_empty());
        let is_likely = known[at] > 0 && (rank.is_some() || is_words);
        (is_likely, known[at], rank.map(Reverse), is_words, is_filled, Reverse(at))
    };
    (0..cells.len()).max_by_key(merit).unwrap_or(0)
}
