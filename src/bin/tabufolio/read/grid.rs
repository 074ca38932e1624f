//! The cells of a text file or a sheet, tidied, and without the blank rows.

use super::date::Stamp;
use super::hints::Separator;
use super::number::{self, Mark};
use super::{MAX_ASSETS, MAX_BYTES, text};
use crate::failure::{Result, refuse};

/// Room for the assets, and for dates and notes beside them.
const MAX_COLUMNS: usize = MAX_ASSETS + 100;
const MAX_CELLS: usize = 50_000_000;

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
    /// For each row, its number in the file and the count of cells up to its end.
    rows: Vec<(usize, usize)>,
}

impl Grid {
    pub fn new(separator: Option<Separator>) -> Self {
        Self { separator, text: String::new(), starts: vec![0], rows: Vec::new() }
    }

    /// The number of cells in the row that is being filled.
    pub fn open_cells(&self) -> usize {
        self.starts.len() - 1 - self.first_cell(self.rows.len())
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
        let first = self.first_cell(self.rows.len());
        if self.starts[first] as usize == self.text.len() {
            self.starts.truncate(first + 1);
        } else {
            self.rows.push((number, self.starts.len() - 1));
        }
    }

    pub fn rows(&self) -> impl DoubleEndedIterator<Item = Row<'_>> + ExactSizeIterator + Clone {
        self.rows.iter().enumerate().map(|(index, &(number, end))| Row {
            number,
            text: &self.text,
            starts: &self.starts[self.first_cell(index)..=end],
        })
    }

    fn first_cell(&self, row: usize) -> usize {
        row.checked_sub(1).map_or(0, |before| self.rows[before].1)
    }
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    /// From 1, as an editor or a spreadsheet shows it.
    pub number: usize,
    text: &'a str,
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
            &[start, end, ..] => &self.text[start as usize..end as usize],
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

    /// The place of a cell, for a message.
    pub fn place(self, column: usize) -> String {
        format!("row {}, column {}", self.number, column + 1)
    }
}
