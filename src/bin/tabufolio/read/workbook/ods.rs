//! OpenDocument spreadsheets.

use super::damaged;
use super::package::{Node, Package, Tag};
use super::sheet::{Loaded, Position, Survey, check_span};
use crate::failure::{Result, refuse};
use crate::read::MAX_BYTES;
use calamine::{Ods, Reader};
use std::io::Cursor;

pub const CONTENT: &str = "content.xml";
/// No sheet has more rows, and none has more columns than rows.
const MAX_REPEATS: usize = 1 << 20;

type Source<'a> = Cursor<&'a [u8]>;

pub fn open(mut package: Package<'_>) -> Result<Loaded<Ods<Source<'_>>, Source<'_>>> {
    if package.text("META-INF/manifest.xml").contains("encryption-data") {
        refuse!("the workbook has a password; save it without one");
    }
    let mut surveyor = Surveyor::default();
    package.scan(CONTENT, |node| surveyor.visit(node))?;
    if surveyor.open_tags > 0 {
        return Err(damaged("it is cut short"));
    }
    Ok(Loaded::new(Ods::new(Cursor::new(package.bytes)).map_err(damaged)?, surveyor.surveys))
}

/// The open cell.
#[derive(Default)]
struct Cell {
    repeats: usize,
    /// The size of its text and its attributes.
    bytes: usize,
    text: String,
    is_filled: bool,
    is_error: bool,
}

/// A row or a cell can say that it repeats, and calamine writes out every copy. So this also counts
/// the cells and the bytes that a small file would grow to.
#[derive(Default)]
struct Surveyor {
    surveys: Vec<Survey>,
    survey: Survey,
    /// calamine never returns from a sheet that does not end, so every tag must be closed.
    open_tags: usize,
    position: Position,
    row_repeats: usize,
    declared_columns: usize,
    cell: Cell,
    /// The rows and columns of this sheet, up to the last cell that is filled.
    extent: Position,
    earlier_cells: usize,
    bytes: usize,
}

impl Surveyor {
    fn visit(&mut self, node: Node<'_>) -> Result<()> {
        match node {
            Node::Start(name, tag) => {
                self.start(name, tag)?;
                self.open_tags += 1;
            }
            Node::Text(text) => {
                self.cell.bytes = self.cell.bytes.saturating_add(text.len());
                if self.cell.is_error {
                    self.cell.text.push_str(&String::from_utf8_lossy(text));
                }
            }
            Node::End(name) => {
                self.open_tags = self.open_tags.saturating_sub(1);
                self.end(name)?;
            }
        }
        Ok(())
    }

    fn start(&mut self, name: &[u8], tag: Tag<'_>) -> Result<()> {
        let repeats = |what: &str| tag.number(what).unwrap_or(1).min(MAX_REPEATS);
        let is_hidden = || tag.get("visibility").is_some_and(|it| it != "visible");
        match name {
            b"table" => (self.position, self.declared_columns) = ((0, 0), 0),
            b"table-column" => {
                let first = self.declared_columns;
                self.declared_columns += repeats("number-columns-repeated");
                self.survey
                    .hidden_columns
                    .extend(is_hidden().then_some(first..self.declared_columns));
            }
            b"table-row" => {
                self.row_repeats = repeats("number-rows-repeated");
                let row = self.position.0;
                self.survey.hidden_rows.extend(is_hidden().then_some(row..row + self.row_repeats));
            }
            b"table-cell" | b"covered-table-cell" => {
                self.start_cell(tag, repeats("number-columns-repeated"));
            }
            // A run of spaces.
            b"s" => self.spend(tag.number("c").unwrap_or(1), self.copies())?,
            _ => {}
        }
        Ok(())
    }

    fn start_cell(&mut self, tag: Tag<'_>, repeats: usize) {
        let values = ["value", "string-value", "date-value", "time-value", "boolean-value"];
        let bytes = values.iter().chain(&["formula"]).flat_map(|it| tag.all(it)).map(|it| it.len());
        let has_value = values.iter().any(|it| tag.get(it).is_some())
            || tag.all("value-type").any(|kind| kind == "string");
        let has_formula = tag.get("formula").is_some();
        if has_formula && has_value {
            let is_zero = tag.get("value").is_some_and(|value| value.parse() == Ok(0.0));
            self.survey.add_formula(self.position, is_zero);
        } else if has_formula {
            self.survey.add_uncalculated(self.position);
        }
        // An error is saved as 0 or as empty text, and shows only in the cell's content.
        let is_error = tag.all("value-type").any(|kind| kind == "error");
        let is_filled = has_value || has_formula;
        self.cell = Cell { repeats, bytes: bytes.sum(), text: String::new(), is_filled, is_error };
    }

    fn end(&mut self, name: &[u8]) -> Result<()> {
        let (row, column) = self.position;
        match name {
            b"table-cell" | b"covered-table-cell" => {
                self.position.1 += self.cell.repeats;
                if self.cell.is_filled {
                    self.extent.0 = self.extent.0.max(row + self.row_repeats.max(1));
                    self.extent.1 = self.extent.1.max(self.position.1);
                    check_span(self.cells())?;
                    self.spend(self.cell.bytes, self.copies())?;
                }
                let cell = std::mem::take(&mut self.cell);
                if cell.is_error {
                    self.survey.corrections.insert((row, column), cell.text);
                }
            }
            b"table-row" => self.position = (row + self.row_repeats.max(1), 0),
            b"table" => {
                (self.earlier_cells, self.extent) = (self.cells(), (0, 0));
                self.surveys.push(std::mem::take(&mut self.survey));
            }
            _ => {}
        }
        Ok(())
    }

    fn cells(&self) -> usize {
        self.extent.0.saturating_mul(self.extent.1).saturating_add(self.earlier_cells)
    }

    fn copies(&self) -> usize {
        self.cell.repeats.max(1).saturating_mul(self.row_repeats.max(1))
    }

    fn spend(&mut self, bytes: usize, copies: usize) -> Result<()> {
        self.bytes = bytes.saturating_mul(copies).saturating_add(self.bytes);
        if self.bytes as u64 > MAX_BYTES {
            refuse!("the workbook's cells hold more than the limit of {} MiB", MAX_BYTES >> 20);
        }
        Ok(())
    }
}
