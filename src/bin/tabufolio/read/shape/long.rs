//! Long tables, with a row for each date and asset.

use super::field::{self, Field};
use super::frame::Frame;
use super::{Block, Part, Reading};
use crate::failure::{Result, refuse};
use crate::read::columns::Columns;
use crate::read::grid::{Row, UNCALCULATED, mismatch};
use crate::read::headings::{self, NAME};
use crate::read::profile::is_sure_date_heading;
use crate::read::table::Table;
use std::collections::{HashMap, HashSet};

/// The most columns that are tried as the one that names the assets.
const MAX_CANDIDATES: usize = 6;
/// What CRSP writes in place of a return that it lacks.
const CRSP_CODES: [&str; 9] = ["A", "B", "C", "D", "E", "-66", "-77", "-88", "-99"];

struct Long<'f, 'a> {
    frame: &'f Frame<'a>,
    header: &'f [&'a str],
    date: usize,
}

/// `None` unless the table is long.
pub fn read<'a>(frame: &Frame<'a>, reading: &mut Reading<'_>) -> Result<Option<Block<'a>>> {
    let header = frame.header();
    let headed = frame.dates.iter().find(|&&at| frame.headings(at).any(is_sure_date_heading));
    let Some(&date) = headed.or(frame.dates.first()) else { return Ok(None) };
    let long = Long { frame, header, date };
    let fields = long.field_column();
    let Some(names) = long.name_column(fields) else { return Ok(None) };
    frame.accept(false, reading.warnings)?;
    long.block(names, fields, reading).map(Some)
}

impl<'a> Long<'_, 'a> {
    fn heading(&self, column: usize) -> &'a str {
        self.header.get(column).copied().unwrap_or_default()
    }

    fn others(&self) -> impl Iterator<Item = usize> {
        (0..self.frame.profiles.len()).filter(|&column| !self.frame.is_date(column))
    }

    /// A column's cells. In a sheet, an empty one is taken as merged with the one above.
    fn keys(&self, column: usize) -> impl Iterator<Item = &'a str> {
        let is_sheet = self.frame.grid.separator.is_none();
        self.frame.body.iter().scan("", move |key, row| {
            if !is_sheet || !row.cell(column).is_empty() {
                *key = row.cell(column);
            }
            Some(*key)
        })
    }

    /// The column that says which field a row has, in a table with a row for each of those too.
    fn field_column(&self) -> Option<usize> {
        self.others().find(|&column| {
            let mut cells = self.frame.sample.iter().map(|row| row.cell(column));
            cells.clone().all(|cell| Field::of(cell).is_some()) && !cells.all(field::may_be_ticker)
        })
    }

    /// The column that tells the rows of one date apart, if the table is long.
    fn name_column(&self, fields: Option<usize>) -> Option<usize> {
        let rank = |column: usize| headings::rank(self.heading(column), NAME);
        let may_name = |&column: &usize| {
            let it = self.frame.profiles[column];
            let is_field = Some(column) == fields || Field::of(self.heading(column)).is_some();
            !is_field && it.mostly(it.whole + it.texts)
        };
        let mut candidates: Vec<usize> = self.others().filter(may_name).collect();
        let is_numeric = |column: usize| self.frame.profiles[column].texts == 0;
        candidates.sort_by_key(|&column| (rank(column).unwrap_or(NAME.len()), is_numeric(column)));
        candidates.truncate(MAX_CANDIDATES);
        candidates.first()?;

        let rows = self.frame.body.len();
        let repeats = rows - self.keys(self.date).collect::<HashSet<_>>().len();
        // A ticker can change while a permanent number stays, so the fewest names are the best.
        let flaws = |column: usize| {
            let fields = self.frame.body.iter().map(|row| fields.map(|at| row.cell(at)));
            let keys: HashSet<_> =
                self.keys(self.date).zip(self.keys(column)).zip(fields).collect();
            let names: HashSet<&str> = self.keys(column).collect();
            (rows - keys.len(), names.contains(""), rank(column).is_none(), names.len())
        };
        let all = candidates.into_iter().map(|column| (flaws(column), column));
        let ((clashes, is_blank, is_unheaded, names), best) =
            all.min_by_key(|&(flaws, _)| flaws)?;
        let has_quotes = self.others().any(|column| {
            let heading = self.heading(column);
            Field::of(heading).is_some_and(|it| {
                it.is_close() || it.is_default() && !field::may_be_ticker(heading)
            })
        });
        // A wide table may have a column of remarks, and a date that is repeated by mistake.
        let is_labelled = !is_unheaded && has_quotes && (repeats > 0 || !is_blank);
        let is_repeated = 4 * repeats >= rows && 2 * clashes < repeats && 2 * names <= rows;
        (is_labelled || is_repeated).then_some(best)
    }

    /// The column of values. A row number has no heading, and a second name is no value.
    fn value_column(
        &self,
        names: usize,
        fields: Option<usize>,
        reading: &mut Reading<'_>,
    ) -> Result<usize> {
        let wanted = reading.hints.field.as_deref().filter(|_| fields.is_none());
        let is_value = |&column: &usize| {
            let (it, heading) = (self.frame.profiles[column], self.heading(column));
            let is_index = heading.is_empty() && !self.header.is_empty();
            let is_name = column == names
                || Some(column) == fields
                || headings::rank(heading, NAME).is_some();
            let is_ignored = reading.ignores(heading);
            (it.numbers > 0 || Field::of(heading).is_some()) && !is_index && !is_name && !is_ignored
        };
        let columns: Vec<usize> = self.others().filter(is_value).collect();
        let offered: Vec<&str> = columns.iter().map(|&column| self.heading(column)).collect();
        match (&columns[..], wanted) {
            (&[only], None) if Field::of(offered[0]) != Some(Field::Volume) => Ok(only),
            ([_, _, ..], _) if self.header.is_empty() => {
                refuse!("the table has several values for each date and asset, and no header")
            }
            _ => Ok(columns[field::pick(&offered, wanted)?]),
        }
    }

    fn block(
        &self,
        names: usize,
        fields: Option<usize>,
        reading: &mut Reading<'_>,
    ) -> Result<Block<'a>> {
        let wanted = reading.hints.field.as_deref();
        let value = self.value_column(names, fields, reading)?;
        let mut spelling = self.heading(value);
        if let Some(column) = fields {
            let mut offered: Vec<&str> =
                self.keys(column).collect::<HashSet<_>>().into_iter().collect();
            offered.sort_unstable();
            spelling = offered[field::pick(&offered, wanted)?];
        }

        let is_return = Field::of(spelling) == Some(Field::Return);
        let is_taken = |row: Row<'_>| {
            let is_code = is_return && CRSP_CODES.contains(&row.cell(value).trim_end_matches(".0"));
            !is_code && fields.is_none_or(|column| row.cell(column) == spelling)
        };

        let (mut rows, mut dates, mut parts) = (Vec::new(), Vec::new(), Vec::<Part>::new());
        let mut part_of: HashMap<&str, usize> = HashMap::new();
        let keys = self.keys(names).zip(self.keys(self.date));
        for (&row, (name, date)) in self.frame.body.iter().zip(keys) {
            if name.is_empty() {
                refuse!("{}: the name is missing", row.place(names));
            } else if name == UNCALCULATED {
                refuse!("{}: {}", row.place(names), mismatch(name, "a name"));
            } else if is_taken(row) && !reading.ignores(name) {
                let part = *part_of.entry(name).or_insert_with(|| {
                    parts.push(Part { rows: Vec::new(), names: Some(vec![name.to_owned()]) });
                    parts.len() - 1
                });
                parts[part].rows.push(rows.len());
                rows.push(row);
                dates.push(date);
            }
        }
        let heading = Some(vec![self.heading(value).to_owned()]);
        let columns = Columns { label: Some(self.date), values: vec![value], names: heading };
        let table = Table::of(self.frame.grid, columns, rows, reading.hints)?;
        Ok(Block { table, dates, parts, prices: reading.take_field(spelling) })
    }
}
