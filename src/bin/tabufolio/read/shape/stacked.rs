//! Several tables in one file, one below the other, as in Kenneth French's library.

use crate::failure::{Result, refuse};
use crate::read::date::compact_date;
use crate::read::grid::{Class, Grid, Row};
use crate::read::hints::Hints;
use crate::read::layout::has_fraction;
use crate::read::names::suggestion;
use crate::read::quoted;
use std::ops::Range;

/// A table, by the indices of its rows.
struct Section {
    /// From its titles to its last row of data.
    rows: Range<usize>,
    /// The first row of data.
    data: usize,
}

/// Leaves one table in the grid. A header that is merely repeated, as on each page of a report,
/// starts no new one.
pub fn select(grid: &mut Grid, hints: &Hints, warnings: &mut Vec<String>) -> Result<()> {
    let (sections, repeats) = find(grid);
    let rows = match (sections.len(), &hints.table) {
        (..2, Some(wanted)) if wanted != "1" => refuse!("--table is given, but there is only one"),
        (..2, _) => 0..grid.rows().len(),
        _ => sections[choose(grid, &sections, hints, warnings)?].rows.clone(),
    };
    grid.retain(|at| rows.contains(&at) && repeats.binary_search(&at).is_err());
    Ok(())
}

/// Whether the row has a date, among its first cells, and a number.
fn is_data(row: Row<'_>) -> bool {
    const LEADING_CELLS: usize = 3;
    let is_year =
        || row.first().parse().ok().and_then(compact_date).is_some() && !row.has(Class::Text);
    let is_dated = || {
        let is_date = |cell| Class::of(cell) == Class::Date || super::frame::is_compact_date(cell);
        row.filled().take(LEADING_CELLS).any(|(_, cell)| is_date(cell))
    };
    let has_value = || row.filled().skip(1).any(|(_, cell)| Class::of(cell) == Class::Number);
    (is_dated() || is_year()) && has_value()
}

/// The tables, and the rows that repeat a header.
fn find(grid: &Grid) -> (Vec<Section>, Vec<usize>) {
    let (mut sections, mut repeats) = (Vec::<Section>::new(), Vec::new());
    for at in (0..grid.rows().len()).filter(|&at| is_data(grid.row(at))) {
        let Some(last) = sections.last_mut() else {
            sections.push(Section { rows: 0..at + 1, data: at });
            continue;
        };
        let (between, above) = (last.rows.end..at, grid.row(at - 1));
        let is_header = || {
            let is_words =
                above.has(Class::Text) && !above.has(Class::Date) && !has_fraction(above);
            is_words && 2 * above.extent() > grid.row(at).extent()
        };
        if !between.is_empty() && is_header() {
            let earlier = last.data.checked_sub(1).map(|header| grid.row(header));
            let is_same = earlier.is_some_and(|earlier| earlier.filled().eq(above.filled()));
            let is_apart =
                between.len() > 1 || above.number > grid.row(between.start - 1).number + 1;
            if is_apart && last.rows.end - last.data == 1 {
                // One row makes no table, so that was a title with a date in it.
                last.data = at;
            } else if is_apart && !(is_same && between.len() == 1 && is_new(grid, last, at)) {
                sections.push(Section { rows: between.start..at + 1, data: at });
                continue;
            } else if is_same {
                repeats.push(at - 1);
            }
        }
        last.rows.end = at + 1;
    }
    (sections, repeats)
}

/// Whether the row at `at` goes on from the section, and does not start over at its first period.
fn is_new(grid: &Grid, section: &Section, at: usize) -> bool {
    grid.row(at).first() != grid.row(section.data).first()
}

/// The row above the header, if there is one.
fn title(grid: &Grid, section: &Section) -> String {
    let row = section.data.checked_sub(2).filter(|at| section.rows.contains(at));
    let cells = row.into_iter().flat_map(|at| grid.row(at).filled()).map(|(_, cell)| cell);
    cells.collect::<Vec<_>>().join(" ")
}

fn choose(
    grid: &Grid,
    sections: &[Section],
    hints: &Hints,
    warnings: &mut Vec<String>,
) -> Result<usize> {
    let titles: Vec<String> = sections.iter().map(|section| title(grid, section)).collect();
    let count = sections.len();
    match (&hints.table, hints.header_row) {
        (Some(wanted), _) => {
            let number = wanted.parse::<usize>().ok().filter(|number| (1..=count).contains(number));
            let words = wanted.to_lowercase();
            let titled = || titles.iter().position(|title| title.to_lowercase().contains(&words));
            let Some(found) = number.map(|number| number - 1).or_else(titled) else {
                let hint = suggestion(wanted, titles.iter().map(String::as_str));
                refuse!("there is no table {} among the file's {count}{hint}", quoted(wanted));
            };
            Ok(found)
        }
        (None, Some(header @ 1..)) => {
            let before = sections.partition_point(|it| grid.row(it.rows.end - 1).number < header);
            Ok(before.min(count - 1))
        }
        (None, _) => {
            let called = |at: usize| match titles[at].as_str() {
                "" => format!("from row {}", grid.row(sections[at].data).number),
                title => quoted(title),
            };
            warnings.push(format!(
                "the file has {count} tables, and only the first ({}) is read; --table 2 takes \
                 the next ({})",
                called(0),
                called(1)
            ));
            Ok(0)
        }
    }
}
