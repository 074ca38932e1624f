//! From the cells of one sheet, in any format, to a grid and the warnings about it.

use super::{Book, damaged};
use crate::failure::{Result, refuse};
use crate::read::grid::{Grid, RECALCULATE, UNCALCULATED};
use calamine::{Data, Reader};
use std::collections::BTreeMap;
use std::io::{Read, Seek};
use std::marker::PhantomData;
use std::ops::Range;

/// A row and a column, from 0.
pub type Position = (usize, usize);

pub struct Sheet {
    pub grid: Grid,
    pub warnings: Vec<String>,
}

/// What a sheet holds that calamine does not tell.
#[derive(Clone, Default)]
pub struct Survey {
    /// The text of cells whose value calamine would refuse or misread.
    pub corrections: BTreeMap<Position, String>,
    /// From 0.
    pub hidden_rows: Vec<Range<usize>>,
    pub hidden_columns: Vec<Range<usize>>,
    /// The formulas so far, as long as every one has a saved value of 0 or of empty text.
    zero_formulas: Vec<Position>,
    has_results: bool,
}

impl Survey {
    pub fn add_uncalculated(&mut self, position: Position) {
        self.corrections.insert(position, UNCALCULATED.into());
    }

    pub fn add_formula(&mut self, position: Position, is_zero: bool) {
        self.has_results |= !is_zero;
        if self.has_results {
            self.zero_formulas.clear();
        } else {
            self.zero_formulas.push(position);
        }
    }

    /// For a workbook that asks to be calculated when it is opened: programs that cannot calculate
    /// save 0 for every formula.
    pub fn distrust_zeros(&mut self) {
        for position in std::mem::take(&mut self.zero_formulas) {
            self.add_uncalculated(position);
        }
    }

    fn warnings(&self, grid: &Grid) -> Vec<String> {
        let uncalculated = self.corrections.iter().find(|(_, text)| *text == UNCALCULATED);
        let uncalculated = uncalculated.map(|((row, column), _)| {
            let place = format!("row {}, column {}", row + 1, column + 1);
            format!("the sheet has formulas that were never calculated, first in {place}")
        });
        let zeros = (self.zero_formulas.len() > 1).then(|| {
            format!("every formula gives 0 or nothing; if none was calculated, {RECALCULATE}")
        });
        let columns = 0..grid.rows().map(|row| row.extent()).max().unwrap_or(0);
        let rows = hidden("row", grid.rows().map(|row| row.number - 1), &self.hidden_rows);
        let columns = hidden("column", columns, &self.hidden_columns);
        [uncalculated, zeros, rows, columns].into_iter().flatten().collect()
    }
}

/// A note on those of `used`, which rise, that lie in one of the `ranges`.
fn hidden(
    what: &str,
    used: impl Iterator<Item = usize>,
    ranges: &[Range<usize>],
) -> Option<String> {
    let mut ranges = ranges.iter().peekable();
    let mut found = used.filter(|at| {
        while ranges.next_if(|range| range.end <= *at).is_some() {}
        ranges.peek().is_some_and(|range| range.contains(at))
    });
    let first = found.next()? + 1;
    Some(match found.count() {
        0 => format!("{what} {first} is hidden, but is read like any other"),
        more => format!("{what} {first} and {more} more are hidden, but are read like any other"),
    })
}

/// Fills a grid cell by cell, so that a stray cell far from the table costs no memory.
pub struct Filler {
    grid: Grid,
    open_row: usize,
}

impl Filler {
    /// `cells` come row by row, each from left to right.
    pub fn fill(
        survey: &Survey,
        cells: impl Iterator<Item = Result<(Position, Data)>>,
    ) -> Result<Sheet> {
        let mut filler = Self { grid: Grid::new(None), open_row: 0 };
        let mut corrections = survey.corrections.iter().peekable();
        for cell in cells {
            let (position, value) = cell?;
            let mut is_corrected = false;
            while let Some((&at, text)) = corrections.next_if(|&(&at, _)| at <= position) {
                filler.put(at, text)?;
                is_corrected = at == position;
            }
            if let (false, Some(text)) = (is_corrected, spelled(value)) {
                filler.put(position, &text)?;
            }
        }
        corrections.try_for_each(|(&at, text)| filler.put(at, text))?;
        filler.grid.end_row(filler.open_row + 1);
        Ok(Sheet { warnings: survey.warnings(&filler.grid), grid: filler.grid })
    }

    fn put(&mut self, (row, column): Position, text: &str) -> Result<()> {
        if row > self.open_row {
            self.grid.end_row(std::mem::replace(&mut self.open_row, row) + 1);
        }
        if row < self.open_row || column < self.grid.open_cells() {
            return Err(damaged(format_args!("the cells of row {} are out of order", row + 1)));
        }
        while self.grid.open_cells() < column {
            self.grid.push("")?;
        }
        self.grid.push(text)
    }
}

/// A cell as text that reads back exactly, whichever decimal mark the sheet's text cells use.
fn spelled(value: Data) -> Option<String> {
    Some(match value {
        Data::Empty => return None,
        Data::Int(value) => value.to_string(),
        Data::Float(value) if value.fract() == 0.0 && value.abs() < 1e15 => value.to_string(),
        Data::Float(value) => format!("{value:e}"),
        Data::Bool(value) => value.to_string().to_uppercase(),
        Data::Error(error) => error.to_string(),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => text,
        Data::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, h, m, s, ms) => {
                format!("{year}-{month:02}-{day:02} {h:02}:{m:02}:{s:02}.{ms:03}")
            }
        },
    })
}

/// Refuses a workbook that is read whole, if its sheets span this many cells, empty or not.
pub fn check_span(cells: usize) -> Result<()> {
    const MAX_SPAN: usize = 10_000_000;
    if cells > MAX_SPAN {
        refuse!(
            "the sheets span more than the limit of {MAX_SPAN} cells; save the workbook as xlsx"
        );
    }
    Ok(())
}

/// A workbook that calamine reads whole when it opens it.
pub struct Loaded<R, S> {
    reader: R,
    /// In the order of the sheets.
    surveys: Vec<Survey>,
    source: PhantomData<S>,
}

impl<R, S> Loaded<R, S> {
    pub fn new(reader: R, surveys: Vec<Survey>) -> Self {
        Self { reader, surveys, source: PhantomData }
    }
}

impl<S: Read + Seek, R: Reader<S, Error: std::fmt::Display>> Book for Loaded<R, S> {
    fn sheets(&self) -> &[calamine::Sheet] {
        self.reader.sheets_metadata()
    }

    fn read(&mut self, sheet: &str) -> Result<Sheet> {
        let range = self.reader.worksheet_range(sheet).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        let cells = range.used_cells().map(|(row, column, value)| {
            Ok(((top as usize + row, left as usize + column), value.clone()))
        });
        let index = self.sheets().iter().position(|listed| listed.name == sheet);
        let survey = index.and_then(|index| self.surveys.get(index));
        Filler::fill(survey.unwrap_or(&Survey::default()), cells)
    }
}
