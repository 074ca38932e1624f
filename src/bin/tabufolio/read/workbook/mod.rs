//! xlsx, xls and ods workbooks.
//!
//! calamine reads the values. Each format's module first surveys the file, for what calamine passes
//! over, and for damage that would make it hang or exhaust the memory.

mod ods;
mod package;
mod sheet;
mod xls;
mod xlsx;

use super::grid::{Class, Grid, UNCALCULATED};
use super::names::suggestion;
use super::quoted;
use crate::failure::{Failure, Result, refuse};
use calamine::{SheetType, SheetVisible};
use package::Package;
use sheet::Sheet;
use std::fmt::Display;

pub const ZIP: &[u8] = b"PK\x03\x04";
const COMPOUND_FILE: &[u8] = b"\xd0\xcf\x11\xe0";
/// Whether a sheet holds a table is judged on this many rows.
const SAMPLED_ROWS: usize = 1000;

/// An open workbook.
trait Book {
    fn sheets(&self) -> &[calamine::Sheet];
    fn read(&mut self, sheet: &str) -> Result<Sheet>;
}

/// Whether a file that has been unpacked is a workbook. No other zip archive is left by then.
pub fn is_one(bytes: &[u8]) -> bool {
    bytes.starts_with(COMPOUND_FILE) || bytes.starts_with(ZIP)
}

/// Whether this member of a zip archive makes it a workbook.
pub fn is_main_part(member: &str) -> bool {
    let parts = [xlsx::WORKBOOK, xlsx::BINARY_WORKBOOK, ods::CONTENT];
    parts.iter().any(|part| package::is_named(member, part))
}

/// How to choose a sheet.
#[derive(Clone, Copy)]
pub struct Choice<'a> {
    pub name: Option<&'a str>,
    /// How the user can give the name.
    pub flag: &'a str,
    /// Whether a cell that is no number still shows that its sheet holds the table.
    pub is_wanted: &'a dyn Fn(&str) -> bool,
}

/// The cells of the sheet that is named, or else of the only one that holds a table.
pub fn grid(bytes: &[u8], choice: Choice<'_>, warnings: &mut Vec<String>) -> Result<Grid> {
    // calamine can panic on a damaged workbook. That is bad input, not a crash.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let read = std::panic::AssertUnwindSafe(|| choose(&mut *open(bytes)?, choice));
    let sheet = std::panic::catch_unwind(read);
    std::panic::set_hook(hook);
    let sheet = sheet.unwrap_or_else(|_| Err(damaged("its parts do not fit together")))?;
    warnings.extend(sheet.warnings);
    Ok(sheet.grid)
}

fn damaged(cause: impl Display) -> Failure {
    let cause = cause.to_string().replace(char::is_control, "\u{fffd}");
    Failure::bad_input(format!("this is not a readable workbook: {cause}"))
}

fn open(bytes: &[u8]) -> Result<Box<dyn Book + '_>> {
    if bytes.starts_with(COMPOUND_FILE) {
        return Ok(Box::new(xls::open(bytes)?));
    }
    let mut package = Package::open(bytes)?;
    package.check_size()?;
    if package.has(xlsx::WORKBOOK) {
        Ok(Box::new(xlsx::Workbook::open(package)?))
    } else if package.has(ods::CONTENT) {
        Ok(Box::new(ods::open(package)?))
    } else {
        refuse!("this is a binary xlsb workbook; save it as xlsx")
    }
}

fn choose(book: &mut dyn Book, Choice { name, flag, is_wanted }: Choice<'_>) -> Result<Sheet> {
    let mut sheets = book.sheets().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    if let Some(name) = name {
        if sheets.iter().all(|sheet| sheet.name != name) {
            let hint = suggestion(name, sheets.iter().map(|sheet| sheet.name.as_str()));
            refuse!("there is no sheet {}{hint}", quoted(name));
        }
        return book.read(name);
    }
    let counts =
        |cell: &str| Class::of(cell) == Class::Number || cell == UNCALCULATED || is_wanted(cell);
    let mut found: Option<(&str, Sheet)> = None;
    for listed in sheets.iter().filter(|sheet| sheet.visible == SheetVisible::Visible) {
        let sheet = book.read(&listed.name)?;
        let cells = sheet.grid.rows().take(SAMPLED_ROWS).flat_map(|row| row.filled());
        if cells.filter(|(_, cell)| counts(cell)).nth(1).is_none() {
            continue;
        }
        if let Some((earlier, _)) = found.replace((&listed.name, sheet)) {
            let [first, second] = [earlier, &listed.name].map(quoted);
            refuse!("the sheets {first} and {second} both hold numbers; choose one with {flag}");
        }
    }
    let none = || Failure::bad_input(format!("no sheet holds a table of numbers; try {flag}"));
    found.map(|(_, sheet)| sheet).ok_or_else(none)
}
