//! Tables with the dates across the columns, and a row for each asset.

use super::field::Field;
use crate::failure::Result;
use crate::read::columns::{Headings, Labels};
use crate::read::date::compact_date;
use crate::read::grid::{Class, Grid, Row};
use crate::read::headings::{self, NAME};
use crate::read::hints::Hints;
use crate::read::profile::{self, Profile, is_date_heading};
use crate::read::{layout, names};

/// The header is looked for among this many rows from the top.
const SEARCHED_ROWS: usize = 50;

/// The grid with a row for each date, if it has a column for each.
pub fn transposed(grid: &Grid, hints: &Hints, warnings: &mut Vec<String>) -> Result<Option<Grid>> {
    let is_allowed = |row: &Row<'_>| hints.header_row.is_none_or(|number| number == row.number);
    let is_data = |row: &Row<'_>| layout::has_fraction(*row) && row.count(Class::Number) > 1;
    let top = grid.rows().take(SEARCHED_ROWS).take_while(|row| !is_data(row)).enumerate();
    let mut headers =
        top.filter(|(_, row)| is_allowed(row)).filter_map(|(at, row)| Some((at, dates(row)?)));
    let (None, Some((at, dates))) = (hints.date_column, headers.next()) else { return Ok(None) };
    let mut rows: Vec<Row<'_>> = grid.rows().skip(at).collect();
    let extent = rows[0].extent();
    let footer = layout::split_footer(&mut rows, 0, extent);
    let (header, body) = (rows[0], &rows[1..]);
    if !heads(header, &dates, &body[..body.len().min(SEARCHED_ROWS)]) {
        return Ok(None);
    }
    let cells = (0..header.width()).map(|column| header.cell(column)).collect();
    Headings::new(grid, Some(cells)).check_widths(body, Labels::Periods)?;
    layout::warn_of_notes(footer.iter(), warnings);
    // Whatever stands among the dates must be one, so it is kept and then refused.
    let columns = keys(header, body, dates[0]).into_iter().chain(dates[0]..=dates[dates.len() - 1]);
    grid.transposed(&rows, &columns.collect::<Vec<_>>()).map(Some)
}

/// Whether these dates head the columns of `body`, and are neither a title nor the names of bonds
/// or futures, whose rows have dates of their own.
fn heads(header: Row<'_>, dates: &[usize], body: &[Row<'_>]) -> bool {
    let profiles = profile::of(body);
    let (Some(&below), Some(&first)) = (body.first(), profiles.first()) else { return false };
    let has_values = dates.iter().filter_map(|&at| profiles.get(at)).any(|it| it.numbers > 0);
    let is_header = !below.has(Class::Number) && below.filled().any(|(_, it)| is_date_heading(it));
    let is_title = is_header || body.iter().any(|row| row.extent() >= 2 * header.extent());
    let is_dated = |(column, it): (usize, &Profile)| {
        let heading = header.cell(column);
        let is_key = column == 0 || is_date_heading(heading);
        is_key && it.mostly(it.dates) || it.numbers > 0 && it.fits_date_heading(heading)
    };
    let is_unnamed = dates[0] == 0 && Class::of(header.first()) == Class::Number;
    let is_numbered = first.sequence(body, 0).is_some() && dates[0] == 1;
    has_values
        && !is_title
        && !is_unnamed
        && !is_numbered
        && !profiles.iter().enumerate().any(is_dated)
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
