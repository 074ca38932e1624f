//! From bytes to numbers and names. Nothing here prints or solves, so the fuzz targets include it.
//!
//! `unpack` takes files out of their archives. `text` and `delimited`, or `workbook`, make a `grid`
//! of cells from each. In a plain table, `layout` finds the header and the body, and `columns` and
//! `table` the assets and their values. `shape` reads a history in any other form, and `panel` joins
//! the pieces into one table. `history`, `moments` and `per_asset` give the values their meaning.

mod calendar;
mod chronology;
mod columns;
pub mod date;
mod delimited;
mod entry;
mod grid;
pub mod headings;
pub mod hints;
pub mod history;
mod layout;
pub mod mandate;
mod moments;
pub mod names;
pub mod number;
pub mod orlib;
mod panel;
pub mod per_asset;
mod profile;
mod shape;
mod table;
pub mod text;
pub mod unpack;
mod workbook;

use crate::failure::{Result, refuse};
use grid::Grid;
use hints::{Hints, Kind};
use history::History;
use names::Matcher;
use panel::Source;
use per_asset::AssetTable;
use shape::{Findings, Reading};
use unpack::File;
use workbook::Choice;

/// The most assets in a file: the library's limit for a dense covariance.
pub const MAX_ASSETS: usize = 20_000;
/// The largest file, and the most that a workbook or the main files may unpack to.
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

/// The sheet of a workbook, and the flag by which the user can name it.
#[derive(Clone, Copy)]
pub struct Sheet<'a> {
    pub name: Option<&'a str>,
    pub flag: &'a str,
}

/// What a main file holds, before its shape is known.
enum Content {
    OrLibrary(Market),
    Cells(Grid),
}

/// Reads the main files, whatever their form. If there are several, each message names its file.
pub fn data(files: Vec<File>, hints: &Hints, warnings: &mut Vec<String>) -> Result<Data> {
    let is_only_file = files.len() == 1;
    let mut grids = Vec::new();
    for File { name, bytes } in files {
        let shown = Some(name.as_str()).filter(|_| !is_only_file);
        let is_covariance = |grid: &Grid| match hints.kind {
            None => is_only_file && !hints.percent && moments::is_covariance(grid, hints),
            Some(kind) => kind == Kind::Covariance,
        };
        let grid = match within(shown, warnings, |warnings| content(bytes, hints, warnings))? {
            Content::Cells(grid) if !is_covariance(&grid) => grid,
            _ if !is_only_file => refuse!(
                "only prices or returns can come in several files; with --means, give --kind too"
            ),
            Content::Cells(grid) => return moments::covariance(&grid, hints, warnings),
            Content::OrLibrary(market) => return Ok(Data::OrLibrary(market)),
        };
        let grid = within(shown, warnings, |warnings| shape::upright(grid, hints, warnings))?;
        grids.push((name, grid));
    }
    let (mut sources, mut findings) = (Vec::new(), Findings::default());
    for (file, grid) in &grids {
        let shown = Some(file.as_str()).filter(|_| !is_only_file);
        let blocks = within(shown, warnings, |warnings| {
            let findings = &mut findings;
            shape::blocks(grid, &mut Reading { file, is_only_file, hints, findings, warnings })
        })?;
        sources
            .push(Source { prefix: shown.map_or(String::new(), |it| format!("{it}: ")), blocks });
    }
    History::read(&sources, findings, hints, warnings).map(Data::History)
}

fn content(bytes: Vec<u8>, hints: &Hints, warnings: &mut Vec<String>) -> Result<Content> {
    let is_wanted = &|_: &str| false;
    if workbook::is_one(&bytes) && hints.kind != Some(Kind::Orlib) {
        let choice = Choice { name: hints.sheet.as_deref(), flag: "--sheet", is_wanted };
        return workbook::grid(&bytes, choice, warnings).map(Content::Cells);
    }
    let text = text::decode(bytes, hints.encoding, warnings)?;
    if hints.kind.map_or_else(|| orlib::is_one(&text), |kind| kind == Kind::Orlib) {
        return orlib::parse(&text).map(Content::OrLibrary);
    }
    if hints.sheet.is_some() {
        refuse!("--sheet is for workbooks, and this is a text file");
    }
    delimited::grid(&text, hints.separator, is_wanted).map(Content::Cells)
}

/// Puts the name of a file, if there is one, before whatever `reader` has to say.
pub fn within<T>(
    name: Option<&str>,
    warnings: &mut Vec<String>,
    reader: impl FnOnce(&mut Vec<String>) -> Result<T>,
) -> Result<T> {
    let Some(name) = name else { return reader(warnings) };
    let mut own = Vec::new();
    let result = reader(&mut own);
    warnings.extend(own.into_iter().map(|warning| format!("{name}: {warning}")));
    result.map_err(|failure| failure.at(name))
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
    let sheet = Sheet { name: hints.means_sheet.as_deref(), flag: "--means-sheet" };
    let grid = side_grid(bytes, hints, sheet, &|_| false, warnings)?;
    let hints = Hints { decimal: hints.decimal, percent: hints.percent, ..Hints::default() };
    moments::means(&grid, &hints, names, assets, warnings)
}

/// Reads a table with a row for some or all of the assets of `names`.
pub fn asset_table(
    file: File,
    hints: &Hints,
    sheet: Sheet<'_>,
    names: &[String],
    warnings: &mut Vec<String>,
) -> Result<AssetTable> {
    let market = Matcher::new(names);
    let grid = side_grid(file.bytes, hints, sheet, &|cell| market.get(cell).is_some(), warnings)?;
    AssetTable::read(file.name, grid, &market, hints.decimal, warnings)
}

/// Reads a table of loadings, which also says what the assets are.
pub fn loadings(
    file: File,
    hints: &Hints,
    sheet: Sheet<'_>,
    warnings: &mut Vec<String>,
) -> Result<(Vec<String>, AssetTable)> {
    let grid = side_grid(file.bytes, hints, sheet, &|_| false, warnings)?;
    let names = per_asset::factors::assets(&grid)?;
    let table = AssetTable::read(file.name, grid, &Matcher::new(&names), hints.decimal, warnings)?;
    Ok((names, table))
}

/// The cells of a file beside the main one. `is_wanted` knows the words to expect in it.
fn side_grid(
    bytes: Vec<u8>,
    hints: &Hints,
    Sheet { name, flag }: Sheet<'_>,
    is_wanted: &dyn Fn(&str) -> bool,
    warnings: &mut Vec<String>,
) -> Result<Grid> {
    if workbook::is_one(&bytes) {
        workbook::grid(&bytes, Choice { name, flag, is_wanted }, warnings)
    } else {
        delimited::grid(&text::decode(bytes, hints.encoding, warnings)?, hints.separator, is_wanted)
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
pub fn warn_of(warnings: &mut Vec<String>, mut all: impl Iterator<Item = String>, what: &str) {
    warnings.extend(all.by_ref().take(5));
    match all.count() {
        0 => {}
        more => warnings.push(format!("and {more} more {what}")),
    }
}
