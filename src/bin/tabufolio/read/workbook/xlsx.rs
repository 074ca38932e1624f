//! xlsx and xlsm workbooks.

use super::package::{Node, Package, Tag};
use super::sheet::{Filler, Position, Sheet, Survey};
use super::{Book, damaged};
use crate::failure::Result;
use calamine::{Reader, Xlsx, XlsxError};
use std::borrow::Cow;
use std::collections::HashMap;
use std::io::Cursor;

pub const WORKBOOK: &str = "xl/workbook.xml";
pub const BINARY_WORKBOOK: &str = "xl/workbook.bin";
const LINKS: &str = "xl/_rels/workbook.xml.rels";
const STYLES: &str = "xl/styles.xml";

/// A built-in format that calamine knows as a date.
pub const DATE_FORMAT: u16 = 14;

/// The built-in formats for dates in Chinese, Japanese and Korean, which calamine takes for numbers.
pub fn east_asian_date_formats() -> impl Iterator<Item = u16> {
    (27..=36).chain(50..=58)
}

pub struct Workbook<'a> {
    package: Package<'a>,
    reader: Xlsx<Cursor<Cow<'a, [u8]>>>,
    /// The part of each sheet, in their order.
    parts: Vec<String>,
    calculates_on_load: bool,
}

impl<'a> Workbook<'a> {
    pub fn open(mut package: Package<'a>) -> Result<Self> {
        let mut targets = HashMap::new();
        package.scan(LINKS, |node| {
            if let Node::Start(b"Relationship", tag) = node {
                targets.extend(tag.get("Id").zip(tag.get("Target")));
            }
            Ok(())
        })?;
        let (mut parts, mut calculates_on_load) = (Vec::new(), false);
        package.scan(WORKBOOK, |node| {
            match node {
                Node::Start(b"sheet", tag) => {
                    let target = tag.get("id").and_then(|id| targets.get(&id));
                    let path = target.map_or("", |target| target.trim_start_matches('/'));
                    parts.push(format!("xl/{}", path.strip_prefix("xl/").unwrap_or(path)));
                }
                Node::Start(b"calcPr", tag) => calculates_on_load = tag.is_set("fullCalcOnLoad"),
                _ => {}
            }
            Ok(())
        })?;
        let reader = Xlsx::new(Cursor::new(mended(&mut package)?)).map_err(damaged)?;
        Ok(Self { package, reader, parts, calculates_on_load })
    }

    fn survey(&mut self, sheet: &str) -> Result<Survey> {
        let mut surveyor = Surveyor::default();
        let index = self.sheets().iter().position(|listed| listed.name == sheet);
        if let Some(part) = index.and_then(|index| self.parts.get(index)) {
            self.package.scan(part, |node| {
                surveyor.visit(node);
                Ok(())
            })?;
        }
        if self.calculates_on_load {
            surveyor.survey.distrust_zeros();
        }
        Ok(surveyor.survey)
    }
}

impl Book for Workbook<'_> {
    fn sheets(&self) -> &[calamine::Sheet] {
        self.reader.sheets_metadata()
    }

    fn read(&mut self, sheet: &str) -> Result<Sheet> {
        let survey = self.survey(sheet)?;
        let mut reader = self.reader.worksheet_cells_reader(sheet).map_err(damaged)?;
        let cells = std::iter::from_fn(|| reader.next_cell().transpose());
        // calamine knows only the oldest error values. The survey has them all.
        let cells = cells.filter(|cell| !matches!(cell, Err(XlsxError::CellError(_))));
        let cells = cells.map(|cell| {
            let cell = cell.map_err(damaged)?;
            let (row, column) = cell.get_position();
            Ok(((row as usize, column as usize), cell.get_value().clone().into()))
        });
        Filler::fill(&survey, cells)
    }
}

/// The workbook with a date format that calamine knows in place of each that it does not, and with
/// macro sheets, which it refuses, passed off as dialogs, which it skips.
fn mended<'a>(package: &mut Package<'a>) -> Result<Cow<'a, [u8]>> {
    let mut unknown: Vec<u16> = east_asian_date_formats().collect();
    package.scan(STYLES, |node| {
        if let Node::Start(b"numFmt", tag) = node {
            unknown.retain(|&format| tag.number("numFmtId") != Some(format.into()));
        }
        Ok(())
    })?;
    let attribute = |format: u16| format!("numFmtId=\"{format}\"");
    let styles = unknown.into_iter().map(|format| (attribute(format), attribute(DATE_FORMAT)));
    let links = vec![("macrosheets/".into(), "dialogsheets/".into())];
    let mut parts = Vec::new();
    for (part, changes) in [(STYLES, styles.collect()), (LINKS, links)] {
        let text = package.text(part);
        if changes.iter().any(|(old, _)| text.contains(old)) {
            parts
                .push((part, changes.iter().fold(text, |text, (old, new)| text.replace(old, new))));
        }
    }
    if parts.is_empty() {
        return Ok(Cow::Borrowed(package.bytes));
    }
    package.with(&parts).map(Cow::Owned).map_err(damaged)
}

#[derive(Default)]
struct Surveyor {
    survey: Survey,
    position: Position,
    /// The type of the open cell.
    kind: Option<String>,
    has_formula: bool,
    /// The saved value, if the open cell has one and is a formula or an error.
    value: Option<String>,
    is_in_value: bool,
}

impl Surveyor {
    fn visit(&mut self, node: Node<'_>) {
        match node {
            Node::Start(b"col", tag) if tag.is_set("hidden") => {
                let [first, last] = ["min", "max"].map(|end| tag.number(end).unwrap_or(0));
                self.survey.hidden_columns.push(first.saturating_sub(1)..last);
            }
            Node::Start(b"row", tag) => self.start_row(tag),
            Node::Start(b"c", tag) => {
                self.position = tag.get("r").and_then(|it| position(&it)).unwrap_or(self.position);
                (self.kind, self.has_formula, self.value) = (tag.get("t"), false, None);
            }
            Node::Start(b"f", _) => self.has_formula = true,
            Node::Start(b"v" | b"is", _) if self.has_formula || self.is("e") => {
                (self.value, self.is_in_value) = (Some(String::new()), true);
            }
            Node::Text(text) if self.is_in_value => {
                self.value.get_or_insert_default().push_str(&String::from_utf8_lossy(text));
            }
            Node::End(b"v" | b"is") => self.is_in_value = false,
            Node::End(b"c") => self.end_cell(),
            Node::End(b"row") => self.position = (self.position.0 + 1, 0),
            _ => {}
        }
    }

    fn is(&self, kind: &str) -> bool {
        self.kind.as_deref() == Some(kind)
    }

    fn start_row(&mut self, tag: Tag<'_>) {
        let number = tag.get("r").and_then(|number| number.parse::<u32>().ok());
        let row = number.map_or(self.position.0, |number| number.saturating_sub(1) as usize);
        self.position.0 = row;
        self.survey.hidden_rows.extend(tag.is_set("hidden").then_some(row..row + 1));
    }

    fn end_cell(&mut self) {
        let is_text = self.is("str") || self.is("inlineStr");
        match self.value.take().filter(|value| is_text || !value.is_empty()) {
            None if self.has_formula => self.survey.add_uncalculated(self.position),
            None => {}
            Some(value) => {
                if self.has_formula {
                    let is_zero = !is_text && !self.is("b") && value.parse() == Ok(0.0);
                    self.survey.add_formula(self.position, is_zero);
                }
                if self.is("e") {
                    self.survey.corrections.insert(self.position, value);
                }
            }
        }
        self.position.1 += 1;
    }
}

/// Reads a reference such as `AB12`.
fn position(reference: &str) -> Option<Position> {
    let (letters, digits) = reference.split_at(reference.find(|c: char| c.is_ascii_digit())?);
    let add = |column: u32, letter: char| {
        column.checked_mul(26)?.checked_add(letter.to_digit(36)?.checked_sub(9)?)
    };
    let (row, column) = (digits.parse::<u32>().ok()?, letters.chars().try_fold(0, add)?);
    Some((row.checked_sub(1)? as usize, column.checked_sub(1)? as usize))
}
