//! Which rows are titles, which one names the columns, and which hold the data.

use super::grid::{Class, Grid, Row, UNCALCULATED, mismatch};
use super::number::is_whole;
use super::{names, quoted, warn_of};
use crate::failure::{Result, refuse};
use std::collections::HashSet;

pub struct Layout<'a> {
    pub header: Option<Row<'a>>,
    /// Never empty.
    pub body: Vec<Row<'a>>,
}

impl<'a> Layout<'a> {
    /// `header_row` is the user's word on the header: its number, or 0 for none.
    pub fn find(
        grid: &'a Grid,
        header_row: Option<usize>,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let mut rows: Vec<Row<'a>> = grid.rows().collect();
        if rows.is_empty() {
            refuse!("the file is empty");
        }
        let extent = usual_extent(&rows);
        let Some(solid) = rows.iter().position(|&row| is_solid(row, extent)) else {
            return no_numbers(&rows);
        };
        let header = match header_row {
            None => detect_header(&rows, solid, warnings)?,
            Some(0) => None,
            Some(number) => match rows.iter().position(|row| row.number == number) {
                None => refuse!("--header-row is {number}, but that row is empty"),
                found => found,
            },
        };
        // Under a header, only rows of words (such as units) are passed over.
        let is_data = |at: usize| match header {
            Some(_) => has_data(rows[at]),
            None => at == solid || Class::of(rows[at].first()) != Class::Text,
        };
        let Some(start) = (header.map_or(0, |at| at + 1)..rows.len()).find(|&at| is_data(at))
        else {
            refuse!("there are no numbers under the header");
        };
        let footer = split_footer(&mut rows, start, extent);
        let skipped = header.map_or(&[][..], |at| &rows[at + 1..start]).iter().chain(&footer);
        warn_of_notes(skipped, warnings);
        let header = header.map(|at| rows[at]);
        rows.drain(..start);
        Ok(Self { header, body: rows })
    }
}

/// Takes the notes off the end of `rows`, whose data starts at `start`.
pub fn split_footer<'a>(rows: &mut Vec<Row<'a>>, start: usize, extent: usize) -> Vec<Row<'a>> {
    let notes = rows[start + 1..].iter().rev().take_while(|&&row| is_note(row, extent)).count();
    rows.split_off(rows.len() - notes)
}

pub fn warn_of_notes<'a>(rows: impl Iterator<Item = &'a Row<'a>>, warnings: &mut Vec<String>) {
    let notes = rows.filter(|row| row.has(Class::Text)).map(|row| {
        format!("{} holds no number, and is left out: {}", row.name(), quoted(row.first()))
    });
    warn_of(warnings, notes, "such rows");
}

fn no_numbers<T>(rows: &[Row<'_>]) -> Result<T> {
    let (Some(&last), 2..) = (rows.last(), rows.len()) else {
        refuse!("the file has one row and no numbers");
    };
    let mut texts = last.filled().filter(|(_, cell)| Class::of(cell) == Class::Text);
    match texts.next_back() {
        Some((column, UNCALCULATED)) => {
            refuse!("{}: {}", last.place(column), mismatch(UNCALCULATED, "a number"))
        }
        Some((column, cell)) => refuse!(
            "found no table of numbers; {} holds {}; if that is several cells, give --separator",
            last.place(column),
            quoted(cell)
        ),
        None => refuse!("found no table of numbers"),
    }
}

/// The median extent of the rows that hold a number.
pub fn usual_extent(rows: &[Row<'_>]) -> usize {
    let numeric = rows.iter().filter(|row| row.has(Class::Number));
    let mut extents: Vec<usize> = numeric.map(|row| row.extent()).collect();
    extents.sort_unstable();
    extents.get(extents.len() / 2).copied().unwrap_or(0)
}

/// Whether this is plainly a row of data, and not a title with a number in it.
pub fn is_solid(row: Row<'_>, extent: usize) -> bool {
    let (numbers, texts) = (row.count(Class::Number), row.count(Class::Text));
    // A label and a remark may stand beside a single value.
    let values = numbers >= texts || (texts == 2 && has_fraction(row));
    numbers > 0 && values && 2 * row.extent() > extent && !is_comment(row)
}

pub fn is_comment(row: Row<'_>) -> bool {
    row.first() == "#" || row.first().starts_with("# ")
}

fn has_data(row: Row<'_>) -> bool {
    row.has(Class::Number) || row.has(Class::Date) || row.filled().all(|(_, it)| it == UNCALCULATED)
}

/// Whether a number in the row is more than digits, and so cannot be a name.
pub fn has_fraction(row: Row<'_>) -> bool {
    row.filled().any(|(_, cell)| Class::of(cell) == Class::Number && !is_whole(cell))
}

/// Whether this is a line of words under the table, such as its source.
fn is_note(row: Row<'_>, extent: usize) -> bool {
    let cut_short = row.first().starts_with(|c: char| c.is_ascii_digit());
    let words = row.filled().filter(|(_, cell)| *cell != UNCALCULATED).count();
    !has_data(row) && !cut_short && row.has(Class::Text) && words < extent
}

fn detect_header(
    rows: &[Row<'_>],
    solid: usize,
    warnings: &mut Vec<String>,
) -> Result<Option<usize>> {
    let first = rows[solid];
    let numeric: Vec<bool> =
        (0..first.width()).map(|column| Class::of(first.cell(column)) == Class::Number).collect();
    let count = first.count(Class::Number);
    let names = |at: usize| {
        let above_numbers =
            rows[at].filled().filter(|&(column, _)| numeric.get(column) == Some(&true));
        above_numbers.map(|(_, cell)| cell).collect::<HashSet<_>>().len()
    };
    let may_name = |&at: &usize| {
        let row = rows[at];
        let words = matches!(Class::of(row.first()), Class::Text | Class::Missing)
            || row.count(Class::Text) > 0 && Class::of(row.first()) == Class::Number;
        let more_than_a_title = row.filled().count() > 1 || count == 1;
        words && row.has(Class::Text) && !has_fraction(row) && more_than_a_title && names(at) > 0
    };
    // Split at spaces, a title has words in every column, but seldom the table's width. Of a row
    // of groups, a row of names and a row of units, the names differ most.
    let merit =
        |&at: &usize| (rows[at].extent() <= first.width(), names(at), !rows[at].has(Class::Number));
    let above = (0..solid).filter(may_name).max_by_key(merit);
    if let Some(best) = above.filter(|_| count > 1) {
        let wanted = merit(&best);
        if let Some(rival) = (0..best).filter(may_name).rfind(|at| merit(at) == wanted) {
            let [best, rival] = [best, rival].map(|at| rows[at].number);
            warnings
                .push(format!("names are taken from row {best}, not {rival} (see --header-row)"));
        }
    }
    let complete = above.is_some_and(|at| 2 * names(at) > count);

    // Names can be numbers, as Tokyo's tickers are. Then the header looks like data.
    let Some(&next) = rows.get(solid + 1) else { return Ok(above) };
    if complete || has_fraction(first) || first.has(Class::Date) {
        return Ok(above);
    }
    let labelled = first.filled().any(|(column, cell)| {
        Class::of(cell) == Class::Text
            && matches!(Class::of(next.cell(column)), Class::Number | Class::Date)
    });
    let corner = next.filled().next().is_some_and(|(column, cell)| {
        first.cell(column).is_empty() && (is_whole(cell) || Class::of(cell) != Class::Number)
    });
    if labelled || corner {
        return Ok(Some(solid));
    }
    let distinct = names::duplicate(first.filled().map(|(_, cell)| cell)).is_none();
    let fractions = next.filled().filter(|(_, cell)| !is_whole(cell)).count();
    if above.is_none() && count > 1 && distinct && 2 * fractions > count && !first.has(Class::Text)
    {
        let number = first.number;
        refuse!(
            "row {number} holds whole numbers, which may be names or values; \
             give --header-row {number} for names, or --header-row 0"
        );
    }
    Ok(above)
}
