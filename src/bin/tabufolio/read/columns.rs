//! Which column labels the rows, which ones hold values, and what those are called.

use super::grid::{Class, Grid, Row};
use super::hints::{Hints, Separator};
use super::layout::Layout;
use super::names::{duplicate, suggestion};
use super::profile::{self, Profile, Sequence};
use super::{MAX_ASSETS, quoted, text, warn_of};
use crate::failure::{Result, refuse};

/// What the rows of a table stand for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Labels {
    Periods,
    /// Assets, with a column for each as well. Rows may stop at the diagonal.
    Matrix,
    /// Assets, with one value each.
    List,
}

pub struct Columns {
    pub label: Option<usize>,
    /// Never empty.
    pub values: Vec<usize>,
    /// What the columns of values are called, if there is a header.
    pub names: Option<Vec<String>>,
}

impl Columns {
    pub fn find(
        grid: &Grid,
        layout: &Layout<'_>,
        labels: Labels,
        hints: &Hints,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let body = layout.body.as_slice();
        let mut profiles = profile::of(body);
        let cells = layout.header.map(|header| Headings::cells(header, body, &profiles));
        profiles.resize(profiles.len().max(cells.as_ref().map_or(0, Vec::len)), Profile::default());
        let columns = Headings::new(grid, cells);
        columns.check_widths(body, labels)?;
        let ignored = columns.named(&hints.ignore_column)?;
        let mut used: Vec<usize> = (0..profiles.len()).filter(|at| !ignored.contains(at)).collect();
        used.retain(|&at| profiles[at].filled() > 0 || !columns.heading(at).is_empty());
        if used.is_empty() {
            refuse!("the table has no columns left");
        }
        let keys = match (labels, hints.date_column) {
            (Labels::Periods, None) => columns.period_keys(&used, &profiles, body)?,
            (Labels::Periods, Some(0)) => Vec::new(),
            (Labels::Periods, Some(number)) if used.contains(&(number - 1)) => vec![number - 1],
            (Labels::Periods, Some(number)) => {
                refuse!("--date-column is {number}, but that column is empty or ignored")
            }
            (Labels::Matrix, _) => columns.name_keys(&used, &profiles, body.len()),
            (Labels::List, _) => columns.name_keys(&used, &profiles, 1),
        };
        let label = keys.first().copied();
        used.retain(|&at| Some(at) != label);
        let (notes, values): (Vec<usize>, Vec<usize>) =
            used.into_iter().partition(|&at| keys.contains(&at) || profiles[at].is_words());
        // Some terminals give each asset its own column of dates.
        let among_values = |at: &&usize| values.first() < Some(at) && Some(*at) < values.last();
        for &at in notes.iter().filter(among_values).filter(|&&at| profiles[at].dates > 0) {
            let differs =
                |row: &&Row<'_>| label.is_some_and(|label| row.cell(label) != row.cell(at));
            if let Some(row) = body.iter().find(differs) {
                refuse!("{}: the row has two dates; name each asset in a header", row.place(at));
            }
        }
        let notes = notes.into_iter().map(|column| {
            format!("{} holds words or dates, and is left out", columns.describe(column))
        });
        warn_of(warnings, notes, "such columns");
        columns.check_names(&values, layout, labels)?;
        let names =
            layout.header.map(|_| values.iter().map(|&at| columns.heading(at).into()).collect());
        Ok(Self { label, values, names })
    }
}

/// `column 3 ("BP")`.
pub fn describe(grid: &Grid, column: usize, heading: &str) -> String {
    match heading {
        "" => grid.column_name(column),
        heading => format!("{} ({})", grid.column_name(column), quoted(heading)),
    }
}

/// The heading of every column of a grid, if it has a header.
pub struct Headings<'a> {
    grid: &'a Grid,
    headings: Option<Vec<&'a str>>,
}

impl<'a> Headings<'a> {
    pub fn new(grid: &'a Grid, headings: Option<Vec<&'a str>>) -> Self {
        Self { grid, headings }
    }

    /// The cells of the header. R, and any file aligned by spaces, leaves out the one above the labels.
    pub fn cells(header: Row<'a>, body: &[Row<'_>], profiles: &[Profile]) -> Vec<&'a str> {
        let separator = header.grid.separator;
        let one_short =
            separator.is_some() && body.iter().all(|row| row.width() == header.width() + 1);
        let corner_taken = !header.cell(0).is_empty() && !profile::is_date_heading(header.cell(0));
        let shifted = match profiles {
            [first, .., last] if one_short && corner_taken => {
                // Decimal commas also make a row too long, and leave whole numbers behind.
                let split = separator == Some(Separator::Comma) && last.whole == last.numbers;
                (first.numbers == 0 || first.whole == body.len()) && last.numbers > 0 && !split
            }
            _ => false,
        };
        let mut cells: Vec<&str> = (0..header.width()).map(|column| header.cell(column)).collect();
        // NumPy writes its header as a comment.
        match cells[..] {
            ["#", ..] if cells.len() == profiles.len() + 1 => drop(cells.remove(0)),
            [first, ..] => cells[0] = first.strip_prefix("# ").unwrap_or(first),
            [] => {}
        }
        shifted.then_some("").into_iter().chain(cells).collect()
    }

    fn describe(&self, column: usize) -> String {
        describe(self.grid, column, self.heading(column))
    }

    fn heading(&self, column: usize) -> &'a str {
        self.headings.as_ref().and_then(|all| all.get(column).copied()).unwrap_or_default()
    }

    /// The columns of these names. Without a header, a column's name is its number.
    fn named(&self, names: &[String]) -> Result<Vec<usize>> {
        let mut found = Vec::new();
        for name in names {
            let (name, before) = (text::tidy(name), found.len());
            let headings = self.headings.iter().flatten().copied();
            found.extend((0..).zip(headings.clone()).filter(|(_, h)| *h == name).map(|(at, _)| at));
            if self.headings.is_none() {
                found.extend(name.parse::<usize>().ok().and_then(|number| number.checked_sub(1)));
            }
            if found.len() == before {
                refuse!("there is no column {}{}", quoted(&name), suggestion(&name, headings));
            }
        }
        Ok(found)
    }

    /// The column of names, if any, beside `values` columns of numbers.
    fn name_keys(&self, used: &[usize], profiles: &[Profile], values: usize) -> Vec<usize> {
        let worded =
            used.iter().find(|&&at| profiles[at].mostly(profiles[at].texts + profiles[at].dates));
        let first = profiles[used[0]];
        let corner = self.headings.is_some() && self.heading(used[0]).is_empty();
        let numbered = used.len() == values + 1 && first.whole == first.filled();
        if corner || numbered { vec![used[0]] } else { worded.into_iter().copied().collect() }
    }

    /// The columns that label periods, the best first.
    fn period_keys(
        &self,
        used: &[usize],
        profiles: &[Profile],
        body: &[Row<'_>],
    ) -> Result<Vec<usize>> {
        let dated = used.iter().filter(|&&at| profiles[at].mostly(profiles[at].dates));
        let headed = used.iter().filter(|&&at| profiles[at].fits_date_heading(self.heading(at)));
        let mut keys: Vec<usize> = dated.chain(headed).copied().collect();
        // Only the first column can be labels without dates or a heading to show it.
        let (column, first) = (used[0], profiles[used[0]]);
        let is_key = if first.mostly(first.texts) {
            keys.is_empty()
        } else if self.headings.is_some() && self.heading(column).is_empty() {
            first.mostly(first.whole)
        } else {
            match first.sequence(body, column) {
                Some(Sequence::Serial) if keys.is_empty() => refuse!(
                    "{} may hold dates written as numbers, or prices; \
                     give --date-column {} for dates, or --date-column 0",
                    self.describe(column),
                    column + 1
                ),
                sequence => sequence == Some(Sequence::Periods),
            }
        };
        keys.extend(is_key.then_some(column));
        Ok(keys)
    }

    /// Refuses a row of a text file that has more or fewer cells than the others.
    pub fn check_widths(&self, body: &[Row<'_>], labels: Labels) -> Result<()> {
        if self.grid.separator.is_none() {
            return Ok(());
        }
        let (least, most, whose) = match &self.headings {
            Some(all) => {
                let named = all.iter().rposition(|heading| !heading.is_empty());
                (named.map_or(0, |last| last + 1), all.len(), "the header has")
            }
            None if labels == Labels::Matrix => return Ok(()),
            None => {
                let median = |measure: fn(Row<'_>) -> usize| {
                    let mut all: Vec<usize> = body.iter().map(|&row| measure(row)).collect();
                    *all.select_nth_unstable(body.len() / 2).1
                };
                (median(|row| row.extent()), median(|row| row.width()), "other rows have")
            }
        };
        for &row in body {
            let (extent, width) = (row.extent(), row.width());
            if extent > most {
                refuse!(
                    "{}: the row has {extent} cells, but {whose} {most}; \
                     is a separator inside a number or a name? (see --separator)",
                    row.place(most)
                );
            }
            // A date alone is a period with no data, such as a holiday.
            let holiday = extent == 1 && Class::of(row.first()) == Class::Date && width > 1;
            if width < least && labels != Labels::Matrix && !holiday {
                let cells = if width == 1 { "cell" } else { "cells" };
                refuse!(
                    "{}: the row ends after {width} {cells}, but {whose} {least}",
                    row.place(width)
                );
            }
        }
        Ok(())
    }

    fn check_names(&self, values: &[usize], layout: &Layout<'_>, labels: Labels) -> Result<()> {
        match values.len() {
            0 => refuse!("the table has no column of values"),
            1..=MAX_ASSETS => {}
            count => refuse!("the table has {count} assets; the limit is {MAX_ASSETS}"),
        }
        let Some(header) = layout.header else { return Ok(()) };
        if labels == Labels::List && values.len() == 1 {
            return Ok(());
        }
        if let Some(&column) = values.iter().find(|&&column| self.heading(column).is_empty()) {
            let filled = layout.body.iter().find(|row| !row.cell(column).is_empty());
            refuse!(
                "{} holds a value, but {} gives that column no name (see --header-row)",
                filled.unwrap_or(&header).place(column),
                header.name()
            );
        }
        if let Some((a, b)) = duplicate(values.iter().map(|&column| self.heading(column))) {
            let (first, second) = (values[a], values[b]);
            let name = quoted(self.heading(first));
            refuse!(
                "{}: the name {name} is also in {}",
                header.place(second),
                self.grid.column_name(first)
            );
        }
        Ok(())
    }
}
