//! The numbers of a table, and the place of each in its file.

use super::columns::{self, Columns, Labels};
use super::grid::{Class, Grid, Row, mismatch};
use super::hints::Hints;
use super::layout::Layout;
use super::number::{self, Mark};
use super::quoted;
use crate::failure::{Failure, Result, refuse};

/// How Kenneth French's library marks a missing return.
const MISSING_PERCENT: [f64; 2] = [-99.99, -999.0];

pub struct Table<'a> {
    pub columns: Columns,
    grid: &'a Grid,
    pub rows: Vec<Row<'a>>,
    /// One row after another, with percentages as fractions. NaN is a missing value.
    pub values: Vec<f64>,
    /// The place in `values` of the first one with a percent sign.
    pub percent_sign: Option<usize>,
    pub mark: Mark,
}

impl<'a> Table<'a> {
    pub fn read(
        grid: &'a Grid,
        labels: Labels,
        hints: &Hints,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let layout = Layout::find(grid, hints.header_row, warnings)?;
        let columns = Columns::find(grid, &layout, labels, hints, warnings)?;
        Self::of(grid, columns, layout.body, hints)
    }

    /// Reads the numbers in these columns of these rows.
    pub fn of(grid: &'a Grid, columns: Columns, rows: Vec<Row<'a>>, hints: &Hints) -> Result<Self> {
        let mut table =
            Self { columns, grid, rows, values: Vec::new(), percent_sign: None, mark: Mark::Point };
        table.mark = hints.decimal.map_or_else(|| table.detect_mark(), Ok)?;
        table.read_values(hints.percent)?;
        Ok(table)
    }

    /// The number of columns of values.
    pub fn width(&self) -> usize {
        self.columns.values.len()
    }

    /// The label of a row, or "" if the table has none.
    pub fn label(&self, row: usize) -> &'a str {
        self.columns.label.map_or("", |column| self.rows[row].cell(column))
    }

    /// Whether the labels only count the rows, from 0 or from 1.
    pub fn has_row_numbers(&self) -> bool {
        let counts =
            |from: usize| (0..self.rows.len()).all(|row| self.label(row).parse() == Ok(from + row));
        counts(0) || counts(1)
    }

    /// The text behind `values[at]`.
    pub fn text(&self, at: usize) -> &'a str {
        self.rows[at / self.width()].cell(self.columns.values[at % self.width()])
    }

    /// The place of `values[at]`, for a message.
    pub fn place(&self, at: usize) -> String {
        format!("{}, {}", self.rows[at / self.width()].name(), self.describe(at % self.width()))
    }

    /// One of the columns of values, for a message.
    pub fn describe(&self, index: usize) -> String {
        let name = self.columns.names.as_ref().map_or("", |names| &names[index]);
        columns::describe(self.grid, self.columns.values[index], name)
    }

    fn cells(&self) -> impl Iterator<Item = &'a str> {
        self.rows.iter().flat_map(|row| self.columns.values.iter().map(|&at| row.cell(at)))
    }

    fn detect_mark(&self) -> Result<Mark> {
        number::mark(self.cells(), self.grid.separator).map_err(|at| {
            let cause = format!("{} {}", quoted(self.text(at)), number::DOUBTFUL_MARK);
            Failure::bad_input(cause).at(self.place(at))
        })
    }

    fn read_values(&mut self, percent: bool) -> Result<()> {
        let mut values = Vec::with_capacity(self.rows.len() * self.width());
        let (mut signed, mut unsigned) = (None, None);
        for (at, cell) in self.cells().enumerate() {
            values.push(match number::parse(cell, self.mark) {
                Some(number) if percent && MISSING_PERCENT.contains(&number.value) => f64::NAN,
                Some(number) => {
                    if number.percent {
                        signed.get_or_insert(at);
                    } else if number.value != 0.0 {
                        unsigned.get_or_insert(at);
                    }
                    if number.percent || percent { number.value / 100.0 } else { number.value }
                }
                None if number::is_missing(cell) => f64::NAN,
                None if Class::of(cell) == Class::Number => {
                    let mark = if self.mark == Mark::Point { "point" } else { "comma" };
                    let (place, cell) = (self.place(at), quoted(cell));
                    refuse!("{place}: {cell} is not a number with a decimal {mark} (see --decimal)")
                }
                None => {
                    let lost = self.columns.names.is_none() && at < 5 * self.width();
                    let hint =
                        if lost { "; if a row names the assets, give --header-row" } else { "" };
                    refuse!("{}: {}{hint}", self.place(at), mismatch(cell, "a number"))
                }
            });
        }
        if let (Some(with), Some(without), false) = (signed, unsigned, percent) {
            refuse!(
                "{} has a percent sign, but {} has none; give --percent if all are percentages",
                self.place(with),
                self.place(without)
            );
        }
        (self.values, self.percent_sign) = (values, signed);
        Ok(())
    }
}
