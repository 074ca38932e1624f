//! The cells of a text file or a sheet, tidied, and without the blank rows.

use super::date::Stamp;
use super::hints::Separator;
use super::number::{self, Mark};
use super::{MAX_ASSETS, MAX_BYTES, quoted, text};
use crate::failure::{Result, refuse};
use std::ops::Range;

/// Room for the assets, and for dates and notes beside them.
const MAX_COLUMNS: usize = MAX_ASSETS + 100;
const MAX_CELLS: usize = 50_000_000;

/// Stands in a sheet's cell for a formula that has no saved value.
pub const UNCALCULATED: &str = "#UNCALCULATED";
pub const RECALCULATE: &str = "open the workbook in a spreadsheet program and save it";

/// Refuses a table that would have this many cells, if that is past the limit.
pub fn check_cells(cells: usize) -> Result<()> {
    if cells > MAX_CELLS {
        refuse!("the table is past the limit of {MAX_CELLS} cells");
    }
    Ok(())
}

/// The end of a message about a cell that should be `wanted`, such as "a number".
pub fn mismatch(cell: &str, wanted: &str) -> String {
    if cell == UNCALCULATED {
        format!("the formula was never calculated; {RECALCULATE}")
    } else {
        format!("{} is not {wanted}", quoted(cell))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Missing,
    /// With one decimal mark or the other.
    Number,
    Date,
    Text,
}

impl Class {
    pub fn of(cell: &str) -> Self {
        if number::parse(cell, Mark::Point).or_else(|| number::parse(cell, Mark::Comma)).is_some() {
            Self::Number
        } else if number::is_missing(cell) {
            Self::Missing
        } else if Stamp::parse(cell).is_some() {
            Self::Date
        } else {
            Self::Text
        }
    }
}

pub struct Grid {
    /// `None` for a sheet, whose rows have no length of their own.
    pub separator: Option<Separator>,
    /// All cells, end to end.
    text: String,
    /// Where each cell starts in `text`, and where the last one ends.
    starts: Vec<u32>,
    rows: Vec<Span>,
    /// The first cell of the row that is being filled.
    open: usize,
    /// If the grid is its file transposed, the file's row behind each column; otherwise empty.
    file_rows: Vec<usize>,
}

/// A row's number in the file, and its cells.
struct Span {
    number: usize,
    cells: Range<u32>,
}

impl Grid {
    pub fn new(separator: Option<Separator>) -> Self {
        let (text, rows, file_rows) = Default::default();
        Self { separator, text, starts: vec![0], rows, open: 0, file_rows }
    }

    /// A grid with a row for each of these `columns` of `rows`. Places still name the file's cells.
    pub fn transposed(&self, rows: &[Row<'_>], columns: &[usize]) -> Result<Self> {
        let file_rows = rows.iter().map(|row| row.number).collect();
        let mut grid = Self { file_rows, ..Self::new(self.separator) };
        for &column in columns {
            rows.iter().try_for_each(|row| grid.push(row.cell(column)))?;
            grid.end_row(column + 1);
        }
        Ok(grid)
    }

    pub fn is_transposed(&self) -> bool {
        !self.file_rows.is_empty()
    }

    /// Keeps the rows for whose index `keep` holds.
    pub fn retain(&mut self, keep: impl Fn(usize) -> bool) {
        let mut indices = 0..;
        self.rows.retain(|_| indices.next().is_some_and(&keep));
    }

    /// The number of cells in the row that is being filled.
    pub fn open_cells(&self) -> usize {
        self.starts.len() - 1 - self.open
    }

    pub fn push(&mut self, cell: &str) -> Result<()> {
        if self.open_cells() == MAX_COLUMNS {
            refuse!("a row has more than {MAX_COLUMNS} cells; the limit is {MAX_ASSETS} assets");
        }
        self.text.push_str(&text::tidy(cell));
        if self.starts.len() > MAX_CELLS || self.text.len() as u64 > MAX_BYTES {
            refuse!("the table is past the limit of {MAX_CELLS} cells or {} MiB", MAX_BYTES >> 20);
        }
        self.starts.push(self.text.len() as u32);
        Ok(())
    }

    /// Ends the row, which is row `number` of the file.
    pub fn end_row(&mut self, number: usize) {
        if self.starts[self.open] as usize == self.text.len() {
            self.starts.truncate(self.open + 1);
        } else {
            let first = std::mem::replace(&mut self.open, self.starts.len() - 1);
            self.rows.push(Span { number, cells: first as u32..self.open as u32 });
        }
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        (0..self.rows.len()).map(|index| self.row(index))
    }

    pub fn row(&self, index: usize) -> Row<'_> {
        let Span { number, cells } = &self.rows[index];
        let starts = &self.starts[cells.start as usize..=cells.end as usize];
        Row { number: *number, grid: self, starts }
    }

    /// What the file calls a column: `column 3`, or `row 3` if the grid is transposed.
    pub fn column_name(&self, column: usize) -> String {
        match self.file_rows.get(column) {
            Some(row) => format!("row {row}"),
            None => format!("column {}", column + 1),
        }
    }
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// From 1, as an editor or a spreadsheet shows it.
    pub number: usize,
    pub grid: &'a Grid,
    starts: &'a [u32],
}

impl<'a> Row<'a> {
    /// The number of cells, empty ones included.
    pub fn width(self) -> usize {
        self.starts.len() - 1
    }

    /// Empty beyond the end of the row.
    pub fn cell(self, column: usize) -> &'a str {
        match self.starts.get(column..).unwrap_or_default() {
            &[start, end, ..] => &self.grid.text[start as usize..end as usize],
            _ => "",
        }
    }

    /// The cells that are not empty, with their columns. There is at least one.
    pub fn filled(self) -> impl DoubleEndedIterator<Item = (usize, &'a str)> + Clone {
        let all = (0..self.width()).map(move |column| (column, self.cell(column)));
        all.filter(|(_, cell)| !cell.is_empty())
    }

    pub fn first(self) -> &'a str {
        self.filled().next().map_or("", |(_, cell)| cell)
    }

    /// The number of columns up to the last cell that is not empty.
    pub fn extent(self) -> usize {
        self.filled().next_back().map_or(0, |(column, _)| column + 1)
    }

    pub fn count(self, class: Class) -> usize {
        self.filled().filter(|(_, cell)| Class::of(cell) == class).count()
    }

    pub fn has(self, class: Class) -> bool {
        self.filled().any(|(_, cell)| Class::of(cell) == class)
    }

    /// What the file calls the row: `row 3`, or `column 3` if the grid is transposed.
    pub fn name(self) -> String {
        let kind = if self.grid.is_transposed() { "column" } else { "row" };
        format!("{kind} {}", self.number)
    }

    /// The place of a cell, for a message.
    pub fn place(self, column: usize) -> String {
        format!("{}, {}", self.name(), self.grid.column_name(column))
    }
}
