//! A first look at a table, from which its shape is told: the rows above the data, and the dates.

use crate::failure::Result;
use crate::read::columns::{Headings, Labels};
use crate::read::date::{Moment, compact_date};
use crate::read::grid::{Class, Grid, Row};
use crate::read::hints::Hints;
use crate::read::layout::{self, has_fraction};
use crate::read::profile::{self, Profile, is_date_heading, is_sure_date_heading};

/// Rows further above the data are titles.
const MAX_HEADER_ROWS: usize = 8;
/// Columns are judged on this many rows from the top, and as many again from all over.
const SAMPLED_ROWS: usize = 40;

pub struct Frame<'a> {
    pub grid: &'a Grid,
    /// The cells of each row that may be a header, from the top.
    pub head: Vec<Vec<&'a str>>,
    /// Never empty.
    pub body: Vec<Row<'a>>,
    footer: Vec<Row<'a>>,
    pub sample: Vec<Row<'a>>,
    /// Of the sample, for each column.
    pub profiles: Vec<Profile>,
    /// The columns of dates.
    pub dates: Vec<usize>,
}

impl<'a> Frame<'a> {
    /// `None` if there are no rows of numbers.
    pub fn find(grid: &'a Grid, hints: &Hints) -> Option<Self> {
        let mut body: Vec<Row<'a>> = grid.rows().collect();
        let extent = layout::usual_extent(&body);
        let given = hints.header_row.map(|number| body.partition_point(|row| row.number <= number));
        let start = given.unwrap_or(0) + first_data(&body[given.unwrap_or(0)..], extent)?;
        let footer = layout::split_footer(&mut body, start, extent);
        let mut above: Vec<Row<'a>> = body.drain(..start).collect();
        above.retain(|row| hints.header_row.is_none_or(|number| row.number == number));
        above.drain(..above.len().saturating_sub(MAX_HEADER_ROWS));

        let spread = body.iter().skip(SAMPLED_ROWS).step_by(body.len().div_ceil(SAMPLED_ROWS));
        let sample: Vec<Row<'a>> = body.iter().take(SAMPLED_ROWS).chain(spread).copied().collect();
        let mut profiles = profile::of(&sample);
        let head: Vec<_> =
            above.iter().map(|&row| Headings::cells(row, &sample, &profiles)).collect();
        let width = head.iter().map(Vec::len).fold(profiles.len(), usize::max);
        profiles.resize(width, Profile::default());
        let mut frame = Self { grid, head, body, footer, sample, profiles, dates: Vec::new() };
        frame.dates = match hints.date_column {
            Some(number) => number.checked_sub(1).filter(|&at| at < width).into_iter().collect(),
            None => frame.date_columns(),
        };
        Some(frame)
    }

    /// What the header rows have in a column, from the top.
    pub fn headings(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.head.iter().filter_map(move |row| row.get(column).copied()).filter(|it| !it.is_empty())
    }

    /// The fullest header row, for a shape that has only one.
    pub fn header(&self) -> &[&'a str] {
        let filled = |row: &&Vec<&str>| row.iter().filter(|cell| !cell.is_empty()).count();
        let named = |row: &&Vec<&str>| row.iter().any(|cell| is_date_heading(cell));
        self.head.iter().max_by_key(|row| (filled(row), named(row))).map_or(&[], Vec::as_slice)
    }

    pub fn is_date(&self, column: usize) -> bool {
        self.dates.binary_search(&column).is_ok()
    }

    fn date_columns(&self) -> Vec<usize> {
        let all = |test: &dyn Fn(usize, Profile) -> bool| -> Vec<usize> {
            (0..self.profiles.len()).filter(|&at| test(at, self.profiles[at])).collect()
        };
        // Beside the dates, a column "Month" of 1 to 12 is none.
        let is_headed = |at: usize| {
            let mut numbers = self.sample.iter().filter_map(|row| row.cell(at).parse().ok());
            self.headings(at).any(is_sure_date_heading)
                && numbers.all(|number| Moment::of_number(number).is_some())
        };
        let sure = all(&|at, it| it.mostly(it.dates) || is_headed(at));
        if !sure.is_empty() {
            return sure;
        }
        let mut likely = all(&|at, it| {
            let is_compact = self.sample.iter().all(|row| is_compact_date(row.cell(at)));
            is_compact || self.headings(at).any(|heading| it.fits_date_heading(heading))
        });
        likely.truncate(1);
        likely
    }

    /// Refuses rows of the wrong length, and warns of the notes below the table. In a `ragged` table,
    /// rows may end early.
    pub fn accept(&self, ragged: bool, warnings: &mut Vec<String>) -> Result<()> {
        let mut widest = self.head.iter().max_by_key(|row| row.len()).cloned();
        widest.iter_mut().filter(|_| ragged).for_each(|cells| cells.fill(""));
        Headings::new(self.grid, widest).check_widths(&self.body, Labels::Periods)?;
        layout::warn_of_notes(self.footer.iter(), warnings);
        Ok(())
    }
}

/// Whether the cell is a month or a day such as 202401 or 20240131.
pub fn is_compact_date(cell: &str) -> bool {
    matches!(cell.len(), 6 | 8) && cell.parse().ok().and_then(compact_date).is_some()
}

fn first_data(rows: &[Row<'_>], extent: usize) -> Option<usize> {
    let is_data = |row: &Row<'_>| {
        let is_dated = || row.has(Class::Date) || row.filled().any(|(_, it)| is_compact_date(it));
        let is_wide = 2 * row.extent() > extent && !layout::is_comment(*row);
        is_wide && row.has(Class::Number) && (has_fraction(*row) || is_dated())
    };
    let solid = || rows.iter().position(|&row| layout::is_solid(row, extent));
    let sure = rows.iter().position(is_data).or_else(solid)?;
    // Rows above it may lack values, or have whole ones.
    let dated = rows[sure].filled().find(|(_, cell)| Class::of(cell) == Class::Date);
    let (key, cell) = dated.or_else(|| rows[sure].filled().next())?;
    let is_alike = |row: &&Row<'_>| {
        let class = Class::of(row.cell(key));
        class == Class::of(cell) && matches!(class, Class::Date | Class::Number)
    };
    Some(sure - rows[..sure].iter().rev().take_while(is_alike).count())
}
