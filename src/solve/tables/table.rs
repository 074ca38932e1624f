//! A table whose columns go by name, so that a new row or column needs no new function.

use crate::error::{Result, choose, ensure, headroom};
use crate::memory;

/// One entry of a [`Table`]. All the cells of a column are of one kind.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// NaN stands for a figure that the row does not have.
    Number(f64),
    /// A name, or a word from a fixed list.
    Text(String),
}

impl Cell {
    /// The number, if this is one.
    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    /// The text, if this is one.
    pub fn text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// Adding 0 turns −0 into 0.
    pub(super) fn of(number: f64) -> Self {
        Self::Number(number + 0.0)
    }

    pub(super) fn index(index: Option<usize>) -> Self {
        Self::Number(index.map_or(f64::NAN, |index| index as f64))
    }
}

/// Rows of numbers and texts under named columns. Later versions may add columns, at the end.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    columns: &'static [&'static str],
    /// The first so many columns hold text.
    texts: usize,
    cells: Vec<Cell>,
}

impl Table {
    pub(super) fn new(columns: &'static [&'static str], texts: usize) -> Self {
        Self { columns, texts, cells: Vec::new() }
    }

    /// `row` makes the row, once it is known that there is room for its texts.
    pub(super) fn push<const N: usize>(&mut self, row: impl FnOnce() -> [Cell; N]) -> Result<()> {
        debug_assert_eq!(N, self.columns.len());
        memory::reserve(&mut self.cells, N)?;
        headroom()?;
        self.cells.extend(row());
        Ok(())
    }

    /// The names of the columns.
    pub fn columns(&self) -> &[&'static str] {
        self.columns
    }

    /// Each row's cells, in the order of the columns.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[Cell]> {
        self.cells.chunks_exact(self.columns.len())
    }

    /// The cell in this row, counted from 0, and in the column of this name.
    pub fn cell(&self, row: usize, column: &str) -> Result<&Cell> {
        let rows = self.rows().len();
        ensure!(row < rows, "there is no row {row}; the table has {rows}");
        Ok(&self.cells[row * self.columns.len() + self.place(column)?])
    }

    pub(crate) fn place(&self, column: &str) -> Result<usize> {
        let places: Vec<(&str, usize)> = self.columns.iter().copied().zip(0..).collect();
        choose("column", column, &places)
    }

    pub(crate) fn is_text(&self, column: usize) -> bool {
        column < self.texts
    }
}
