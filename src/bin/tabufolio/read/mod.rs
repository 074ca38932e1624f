//! From bytes to numbers and names. Nothing here prints or solves, so the fuzz targets include it.
//!
//! A table passes through these stages: `text` and `delimited`, or `workbook`, make a `grid` of
//! cells; `layout` finds the header and the body; `columns` and `table` find the assets and their
//! values; and `history`, `moments` or `holdings` give those values their meaning.

mod chronology;
mod columns;
pub mod date;
mod delimited;
mod entry;
mod grid;
pub mod hints;
pub mod history;
pub mod holdings;
mod layout;
pub mod mandate;
mod moments;
pub mod names;
pub mod number;
pub mod orlib;
mod profile;
mod table;
pub mod text;
mod workbook;

use crate::failure::{Result, refuse};
use grid::Grid;
use hints::{Hints, Kind};
use history::History;
use holdings::Holding;

/// The most assets in a file: the library's limit for a dense covariance.
pub const MAX_ASSETS: usize = 20_000;
/// The largest file, and the most that a workbook may unpack to.
pub const MAX_BYTES: u64 = 512 << 20;

/// What a solve needs to know of the assets.
#[derive(Clone, Debug)]
pub struct Market {
    pub names: Vec<String>,
    pub mean: Vec<f64>,
    /// n × n.
    pub covariance: Vec<f64>,
}

/// What the main file turned out to hold.
pub enum Data {
    OrLibrary(Market),
    History(History),
    /// `names` is `None` if the file gives none.
    Covariance {
        names: Option<Vec<String>>,
        matrix: Vec<f64>,
    },
}

/// Reads the main file, whatever its form.
pub fn data(bytes: Vec<u8>, hints: &Hints, warnings: &mut Vec<String>) -> Result<Data> {
    let grid = if workbook::is_one(&bytes) && hints.kind != Some(Kind::Orlib) {
        workbook::grid(&bytes, hints.sheet.as_deref(), "--sheet")?
    } else {
        let text = text::decode(bytes, hints.encoding, warnings)?;
        if hints.kind.map_or_else(|| orlib::is_one(&text), |kind| kind == Kind::Orlib) {
            return orlib::parse(&text).map(Data::OrLibrary);
        }
        if hints.sheet.is_some() {
            refuse!("--sheet is for xlsx workbooks, and this is a text file");
        }
        delimited::grid(&text, hints.separator)?
    };
    if hints.kind == Some(Kind::Covariance) {
        moments::covariance(&grid, hints, warnings)
    } else {
        History::read(&grid, hints, warnings).map(Data::History)
    }
}

/// Reads a table of means, and returns them in the order of `names`. If the assets have no names
/// yet, they take those of this file.
pub fn means(
    bytes: Vec<u8>,
    hints: &Hints,
    names: &mut Option<Vec<String>>,
    assets: usize,
    warnings: &mut Vec<String>,
) -> Result<Vec<f64>> {
    let grid = side_grid(bytes, hints, hints.means_sheet.as_deref(), "--means-sheet", warnings)?;
    let hints = Hints { decimal: hints.decimal, percent: hints.percent, ..Hints::default() };
    moments::means(&grid, &hints, names, assets, warnings)
}

/// Reads a table of the shares held, and returns them in the order of `names`.
pub fn holdings(
    bytes: Vec<u8>,
    hints: &Hints,
    sheet: Option<&str>,
    names: &[String],
    warnings: &mut Vec<String>,
) -> Result<Vec<Holding>> {
    let grid = side_grid(bytes, hints, sheet, "--holdings-sheet", warnings)?;
    holdings::read(&grid, &Hints { decimal: hints.decimal, ..Hints::default() }, names, warnings)
}

/// The cells of a file beside the main one. `flag` is how the user can name its sheet.
fn side_grid(
    bytes: Vec<u8>,
    hints: &Hints,
    sheet: Option<&str>,
    flag: &str,
    warnings: &mut Vec<String>,
) -> Result<Grid> {
    if workbook::is_one(&bytes) {
        workbook::grid(&bytes, sheet, flag)
    } else {
        delimited::grid(&text::decode(bytes, hints.encoding, warnings)?, hints.separator)
    }
}

/// The names of assets that a file leaves unnamed: their numbers, from 1.
pub fn numbered(assets: usize) -> Vec<String> {
    (1..=assets).map(|number| number.to_string()).collect()
}

/// Text from a file, quoted for a message: cut short, and with no control character.
pub fn quoted(text: &str) -> String {
    const MOST: usize = 40;
    let shown: String =
        text.chars().take(MOST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    format!("\"{shown}{}\"", if text.chars().nth(MOST).is_some() { "..." } else { "" })
}

/// Adds the first few of many like warnings, and counts the rest.
fn warn_of(warnings: &mut Vec<String>, mut all: impl Iterator<Item = String>, what: &str) {
    warnings.extend(all.by_ref().take(5));
    match all.count() {
        0 => {}
        more => warnings.push(format!("and {more} more {what}")),
    }
}
