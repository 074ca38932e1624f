//! xlsx workbooks.

use super::grid::{Class, Grid};
use super::names::suggestion;
use super::{MAX_BYTES, quoted};
use crate::failure::{Failure, Result, refuse};
use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use std::fmt::Display;
use std::io::{self, Cursor, Read};

type Book<'a> = Xlsx<Cursor<&'a [u8]>>;

pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The cells of the sheet called `wanted`, or else of the only one that holds a table of numbers.
/// `flag` is how the user can name a sheet.
pub fn grid(bytes: &[u8], wanted: Option<&str>, flag: &str) -> Result<Grid> {
    check_size(bytes)?;
    // calamine can panic on a damaged workbook. That is bad input, not a crash.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let read = std::panic::catch_unwind(|| choose(bytes, wanted, flag));
    std::panic::set_hook(hook);
    read.unwrap_or_else(|_| Err(damaged("its parts do not fit together")))
}

fn damaged(cause: impl Display) -> Failure {
    Failure::bad_input(format!("this is not a readable xlsx workbook: {cause}"))
}

/// Refuses a workbook that unpacks past the limit, whatever sizes it declares.
fn check_size(bytes: &[u8]) -> Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut total = 0;
    for index in 0..archive.len() {
        let part = archive.by_index(index).map_err(damaged)?;
        if part.size() <= MAX_BYTES {
            let (mut part, mut head) = (part.take(MAX_BYTES + 1), Vec::new());
            total += part.by_ref().take(4096).read_to_end(&mut head).map_err(damaged)? as u64;
            total += io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
            // calamine reserves room for as many strings as this attribute claims.
            let head = String::from_utf8_lossy(&head);
            let claim = head.split("uniqueCount=").nth(1).and_then(|s| s.split(['"', '\'']).nth(1));
            if claim.and_then(|count| count.parse::<u64>().ok()) > Some(MAX_BYTES / 8) {
                return Err(damaged("it claims more strings than it can hold"));
            }
        } else {
            total = u64::MAX;
        }
        if total > MAX_BYTES {
            refuse!("the workbook unpacks to more than the limit of {} MiB", MAX_BYTES >> 20);
        }
    }
    Ok(())
}

fn choose(bytes: &[u8], wanted: Option<&str>, flag: &str) -> Result<Grid> {
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut sheets = book.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if let Some(wanted) = wanted {
        if sheets.iter().all(|sheet| sheet.name != wanted) {
            let hint = suggestion(wanted, sheets.iter().map(|sheet| sheet.name.as_str()));
            refuse!("there is no sheet {}{hint}", quoted(wanted));
        }
        return cells(&mut book, wanted);
    }
    let mut found: Option<(&str, Grid)> = None;
    for sheet in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let grid = cells(&mut book, &sheet.name)?;
        if grid.rows().map(|row| row.count(Class::Number)).take(1000).sum::<usize>() < 2 {
            continue;
        }
        if let Some((earlier, _)) = found.replace((&sheet.name, grid)) {
            let [first, second] = [earlier, &sheet.name].map(quoted);
            refuse!("the sheets {first} and {second} both hold numbers; choose one with {flag}");
        }
    }
    let none = || Failure::bad_input(format!("no sheet holds a table of numbers; try {flag}"));
    found.map(|(_, grid)| grid).ok_or_else(none)
}

/// Reads cell by cell, so that a stray cell far from the table costs no memory.
fn cells(book: &mut Book<'_>, sheet: &str) -> Result<Grid> {
    let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut grid, mut open_row) = (Grid::new(None), 0);
    while let Some(cell) = reader.next_cell().map_err(damaged)? {
        let Some(text) = spelled(cell.get_value()) else { continue };
        let (row, column) = cell.get_position();
        let (row, column) = (row as usize + 1, column as usize);
        if row > open_row {
            grid.end_row(std::mem::replace(&mut open_row, row));
        }
        if row < open_row || column < grid.open_cells() {
            return Err(damaged(format_args!("the cells of row {row} are out of order")));
        }
        while grid.open_cells() < column {
            grid.push("")?;
        }
        grid.push(&text)?;
    }
    grid.end_row(open_row);
    Ok(grid)
}

/// A cell as text that reads back exactly, whichever decimal mark the sheet's text cells use.
fn spelled(value: &DataRef<'_>) -> Option<String> {
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(value) => value.to_string(),
        DataRef::Float(value) if value.fract() == 0.0 && value.abs() < 1e15 => value.to_string(),
        DataRef::Float(value) => format!("{value:e}"),
        DataRef::Bool(value) => value.to_string().to_uppercase(),
        DataRef::Error(error) => error.to_string(),
        DataRef::SharedString(text) => (*text).to_owned(),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::DateTime(time) => match time.to_ymd_hms_milli() {
            (year, month, day, 0, 0, 0, 0) => format!("{year}-{month:02}-{day:02}"),
            (year, month, day, h, m, s, ms) => {
                format!("{year}-{month:02}-{day:02} {h:02}:{m:02}:{s:02}.{ms:03}")
            }
        },
    })
}
