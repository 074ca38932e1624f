//! xls workbooks: a stream of records in a compound file. Microsoft's [MS-XLS] has their layout.

use super::damaged;
use super::sheet::{Loaded, Survey, check_span};
use super::xlsx::{DATE_FORMAT, east_asian_date_formats};
use crate::failure::{Result, refuse};
use crate::read::MAX_BYTES;
use calamine::{Reader, Xls, XlsError};
use std::collections::HashSet;
use std::io::{self, Cursor, Read, Write};

type Source = Cursor<Vec<u8>>;

const FORMULA: usize = 0x0006;
const END: usize = 0x000a;
const PASSWORD: usize = 0x002f;
const COLUMN_INFO: usize = 0x007d;
const BOUND_SHEET: usize = 0x0085;
const CELL_FORMAT: usize = 0x00e0;
const DIMENSIONS: usize = 0x0200;
const ROW: usize = 0x0208;
const NUMBER_FORMAT: usize = 0x041e;
/// A run of numbers, which ends with its last column.
const NUMBER_RUN: usize = 0x00bd;
/// The other records of cells. Each begins with its row and its column.
const CELLS: [usize; 6] = [FORMULA, 0x00fd, 0x0203, 0x0204, 0x0205, 0x027e];

const MAX_COLUMNS: usize = 256;
const HIDDEN_ROW: usize = 0x20;
const HIDDEN_COLUMN: usize = 0x01;
/// How a formula's saved value begins if it is empty text, and ends if it is no number.
const EMPTY_TEXT: usize = 3;
const NO_NUMBER: usize = 0xffff;

pub fn open(bytes: &[u8]) -> Result<Loaded<Xls<Source>, Source>> {
    let mut stream = stream(bytes)?;
    let starts = read_globals(&mut stream)?;
    let (mut surveys, mut cells, mut read) = (Vec::new(), 0, 0);
    for start in starts {
        let (survey, area, length) = survey(&mut stream, start)?;
        (cells, read) = (cells + area, read + length);
        check_span(cells)?;
        if read > stream.len() {
            return Err(damaged("its sheets overlap"));
        }
        surveys.push(survey);
    }
    // calamine follows a compound file's links without checking them, so it gets a new one.
    let reader = Xls::new(compound_file(&stream).map_err(damaged)?);
    Ok(Loaded::new(reader.map_err(|error: XlsError| damaged(error))?, surveys))
}

fn refuse_password<T>() -> Result<T> {
    refuse!("the workbook has a password; save it as plain xlsx")
}

fn stream(bytes: &[u8]) -> Result<Vec<u8>> {
    let unreadable = |error: io::Error| damaged(format_args!("{error}; save it as plain xlsx"));
    let mut file = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(unreadable)?;
    if file.is_stream("EncryptedPackage") {
        return refuse_password();
    }
    let name =
        if file.is_stream("Book") && !file.is_stream("Workbook") { "Book" } else { "Workbook" };
    let (source, mut stream) = (file.open_stream(name).map_err(unreadable)?, Vec::new());
    source.take(MAX_BYTES.min(bytes.len() as u64)).read_to_end(&mut stream).map_err(unreadable)?;
    Ok(stream)
}

fn compound_file(stream: &[u8]) -> io::Result<Source> {
    let mut file = cfb::CompoundFile::create_with_version(cfb::Version::V3, Source::default())?;
    let mut target = file.create_stream("Workbook")?;
    target.write_all(stream)?;
    target.flush()?;
    drop(target);
    let mut source = file.into_inner();
    source.set_position(0);
    Ok(source)
}

/// The little-endian 16 bits at an offset; 0 beyond the end.
fn word(data: &[u8], offset: usize) -> usize {
    match data.get(offset..) {
        Some(&[low, high, ..]) => u16::from_le_bytes([low, high]).into(),
        _ => 0,
    }
}

/// Shows `visit` the type and the data of each record from `start` to the next end mark, and
/// returns their length.
fn walk(
    stream: &mut [u8],
    start: usize,
    mut visit: impl FnMut(usize, &mut [u8]) -> Result<()>,
) -> Result<usize> {
    let mut at = start;
    loop {
        let (kind, end) = (word(stream, at), at + 4 + word(stream, at + 2));
        visit(kind, stream.get_mut(at + 4..end).ok_or_else(|| damaged("it is cut short"))?)?;
        if kind == END {
            return Ok(end - start);
        }
        at = end;
    }
}

/// Returns where each sheet starts, and gives East Asian dates a format that calamine knows.
fn read_globals(stream: &mut [u8]) -> Result<Vec<usize>> {
    let mut starts = Vec::new();
    let mut unknown: HashSet<usize> = east_asian_date_formats().map(usize::from).collect();
    walk(stream, 0, |kind, data| {
        match kind {
            PASSWORD => return refuse_password(),
            BOUND_SHEET => starts.push(word(data, 0) | word(data, 2) << 16),
            NUMBER_FORMAT => drop(unknown.remove(&word(data, 0))),
            CELL_FORMAT if unknown.contains(&word(data, 2)) => {
                data[2..4].copy_from_slice(&DATE_FORMAT.to_le_bytes());
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(starts)
}

/// A sheet's survey, the number of cells that it spans, and its length in the stream.
fn survey(stream: &mut [u8], start: usize) -> Result<(Survey, usize, usize)> {
    let (mut survey, mut rows, mut columns) = (Survey::default(), 0, 0);
    let length = walk(stream, start, |kind, data| {
        let (first, second) = (word(data, 0), word(data, 2));
        match kind {
            // calamine reserves room for as many cells as this record claims.
            DIMENSIONS => data.fill(0),
            ROW if word(data, 12) & HIDDEN_ROW != 0 => survey.hidden_rows.push(first..first + 1),
            COLUMN_INFO if word(data, 8) & HIDDEN_COLUMN != 0 => {
                survey.hidden_columns.push(first..second + 1);
            }
            FORMULA => {
                let is_empty = word(data, 6) & 0xff == EMPTY_TEXT && word(data, 12) == NO_NUMBER;
                survey.add_formula((first, second), is_empty || data.get(6..14) == Some(&[0; 8]));
            }
            _ => {}
        }
        if kind == NUMBER_RUN || CELLS.contains(&kind) {
            let last =
                if kind == NUMBER_RUN { word(data, data.len().saturating_sub(2)) } else { 0 };
            (rows, columns) = (rows.max(first + 1), columns.max(second.max(last) + 1));
        }
        if columns > MAX_COLUMNS {
            return Err(damaged("a cell lies beyond the last column"));
        }
        Ok(())
    })?;
    Ok((survey, rows * columns, length))
}
