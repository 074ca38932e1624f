//! Tables with the dates across the columns, and a row for each asset.

use super::field::Field;
use crate::failure::Result;
use crate::read::columns::{Headings, Labels};
use crate::read::date::compact_date;
use crate::read::grid::{Class, Grid, Row};
use crate::read::headings::{self, NAME};
use crate::read::hints::Hints;
use crate::read::profile::{self, is_date_heading};
use crate::read::{layout, names};

/// The header is looked for among this many rows from the top.
const SEARCHED_ROWS: usize = 50;

/// The grid with a row for each date, if it has a column for each.
pub fn transposed(grid: &Grid, hints: &Hints, warnings: &mut Vec<String>) -> Result<Option<Grid>> {
    let is_allowed = |row: &Row<'_>| hints.header_row.is_none_or(|number| number == row.number);
    let top = grid.rows().enumerate().take(SEARCHED_ROWS).filter(|(_, row)| is_allowed(row));
    let mut headers = top.filter_map(|(at, row)| Some((at, dates(row)?)));
    let (None, Some((at, dates))) = (hints.date_column, headers.next()) else { return Ok(None) };
    let mut rows: Vec<Row<'_>> = grid.rows().skip(at).collect();
    let extent = rows[0].extent();
    let footer = layout::split_footer(&mut rows, 0, extent);
    let (header, body) = (rows[0], &rows[1..]);
    let mut profiles = profile::of(&body[..body.len().min(SEARCHED_ROWS)]);
    profiles.resize(profiles.len().max(extent), Default::default());
    // Bonds and futures are named after dates, and then the rows have dates of their own.
    let is_dated = |column: usize| {
        let (it, heading) = (profiles[column], header.cell(column));
        let is_first = column == 0 && dates[0] > 0;
        is_first && (it.mostly(it.dates) || it.sequence(body, 0).is_some())
            || is_first && is_date_heading(heading) && !it.mostly(it.texts)
    };
    let widest = body.iter().map(|row| row.extent()).max().unwrap_or(0);
    let has_values = dates.iter().any(|&column| profiles[column].numbers > 0);
    let is_title = 2 * extent <= widest
        || body.first().is_some_and(|row| {
            !row.has(Class::Number) && row.filled().any(|(_, cell)| is_date_heading(cell))
        });
    if !has_values || is_title || is_dated(0) {
        return Ok(None);
    }
    let cells = (0..header.width()).map(|column| header.cell(column)).collect();
    Headings::new(grid, Some(cells)).check_widths(body, Labels::Periods)?;
    layout::warn_of_notes(footer.iter(), warnings);
    // Whatever stands among the dates must be one, so it is kept and then refused.
    let columns: Vec<usize> =
        keys(header, body, dates[0]).into_iter().chain(dates[0]..=dates[dates.len() - 1]).collect();
    grid.transposed(&rows, &columns).map(Some)
}

/// The columns of a row that hold dates, if most of it does and the rest is words.
fn dates(row: Row<'_>) -> Option<Vec<usize>> {
    let of = |class| row.filled().filter(move |(_, cell)| Class::of(cell) == class);
    let numbers: Vec<f64> = of(Class::Number).map(|(_, it)| it.parse().unwrap_or(0.0)).collect();
    // Tickers can be numbers too, but do not run as years, months or days do.
    let steps = |test: fn(f64) -> bool| numbers.windows(2).all(|pair| test(pair[1] - pair[0]));
    let runs = if numbers.iter().all(|&number| number < 1e4) {
        steps(|step| step == 1.0) || steps(|step| step == -1.0)
    } else {
        steps(|step| step > 0.0) || steps(|step| step < 0.0)
    };
    let class = match numbers.len() {
        0 => Class::Date,
        3.. if runs && numbers.iter().all(|&it| compact_date(it).is_some()) => Class::Number,
        _ => return None,
    };
    let columns: Vec<usize> = of(class).map(|(column, _)| column).collect();
    let others = row.filled().count() - columns.len();
    let stray = class == Class::Number && row.has(Class::Date);
    (columns.len() > 1 && columns.len() >= others && !stray).then_some(columns)
}

/// Of the columns before the dates, that of the assets' names, and any of quote fields.
fn keys(header: Row<'_>, body: &[Row<'_>], first_date: usize) -> Vec<usize> {
    let cells = |column: usize| body.iter().map(move |row| row.cell(column));
    let filled = |column: usize| cells(column).filter(|cell| !cell.is_empty());
    let used = (0..first_date).filter(|&column| filled(column).next().is_some());
    let fields = used.clone().find(|&column| filled(column).all(|cell| Field::of(cell).is_some()));
    let flaws = |&column: &usize| {
        let repeats = fields.is_none() && names::duplicate(cells(column)).is_some();
        let is_numbered = filled(column).all(|cell| Class::of(cell) == Class::Number);
        (repeats, headings::rank(header.cell(column), NAME).unwrap_or(NAME.len()), is_numbered)
    };
    let names = used.filter(|&column| Some(column) != fields).min_by_key(flaws);
    let mut keys: Vec<usize> = names.into_iter().chain(fields).collect();
    keys.sort_unstable();
    keys
}
