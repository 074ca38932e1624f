//! TOML values that know their line and their key, so that every fault names both.

use super::names::suggestion;
use super::number::{self, Mark};
use super::quoted;
use crate::failure::{Failure, Result};
use std::rc::Rc;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

/// A table of the document.
pub struct Section<'a> {
    text: &'a str,
    /// The keys that lead here, each followed by a dot.
    path: Rc<str>,
    table: &'a DeTable<'a>,
}

/// A value of a table or of an array.
pub struct Entry<'a> {
    text: &'a str,
    path: Rc<str>,
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

fn line(text: &str, offset: usize) -> String {
    format!("line {}", text.bytes().take(offset).filter(|&byte| byte == b'\n').count() + 1)
}

impl<'a> Section<'a> {
    pub fn top(text: &'a str, table: &'a DeTable<'a>) -> Self {
        Self { text, path: "".into(), table }
    }

    pub fn syntax_error(text: &str, error: &toml::de::Error) -> Failure {
        let offset = error.span().map_or(0, |span| span.start);
        let start =
            text.bytes().take(offset).rposition(|byte| byte == b'\n').map_or(0, |at| at + 1);
        let source = text[start..].lines().next().unwrap_or_default().trim();
        let curly = source.contains(['\u{201c}', '\u{201d}', '\u{2018}']);
        let cause = if curly { "TOML needs straight quotes" } else { error.message() };
        Failure::bad_input(format!("{cause}, in {}", quoted(source))).at(line(text, offset))
    }

    /// Refuses any key but these.
    pub fn only(self, known: &[&str]) -> Result<Self> {
        let Some(entry) = self.entries().into_iter().find(|entry| !known.contains(&entry.key))
        else {
            return Ok(self);
        };
        let key = entry.full_key();
        let hint = suggestion(entry.key, known.iter().copied());
        Err(entry.locate(Failure::bad_input(format!("unknown key {key}{hint}"))))
    }

    /// In the order of the file.
    pub fn entries(&self) -> Vec<Entry<'a>> {
        let mut all: Vec<_> = self.table.iter().map(|(k, v)| self.entry(k.get_ref(), v)).collect();
        all.sort_by_key(|entry| entry.value.span().start);
        all
    }

    pub fn get(&self, key: &str) -> Option<Entry<'a>> {
        self.table.get_key_value(key).map(|(key, value)| self.entry(key.get_ref(), value))
    }

    /// What `reader` makes of the key's value, if the key is there.
    pub fn read<T>(
        &self,
        key: &str,
        reader: impl FnOnce(&Entry<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        self.get(key).as_ref().map(reader).transpose()
    }

    /// The entries of the table under this key; none if the key is not there.
    pub fn entries_of(&self, key: &str) -> Result<Vec<Entry<'a>>> {
        Ok(self.read(key, Entry::section)?.map(|section| section.entries()).unwrap_or_default())
    }

    fn entry(&self, key: &'a str, value: &'a Spanned<DeValue<'a>>) -> Entry<'a> {
        Entry { text: self.text, path: self.path.clone(), key, value }
    }
}

impl<'a> Entry<'a> {
    pub fn key(&self) -> &'a str {
        self.key
    }

    pub fn locate(&self, failure: Failure) -> Failure {
        failure.at(line(self.text, self.value.span().start))
    }

    /// The key with those that lead to it, in quotes.
    pub fn full_key(&self) -> String {
        quoted(&format!("{}{}", self.path, self.key))
    }

    /// A failure whose message goes on from the entry's key.
    pub fn fault(&self, fault: &str) -> Failure {
        self.locate(Failure::bad_input(format!("{} {fault}", self.full_key())))
    }

    /// Lays a refusal by the library at this entry's line.
    pub fn blame(&self, result: tabufolio::Result<()>) -> Result<()> {
        result.map_err(|error| self.locate(error.into()))
    }

    pub fn expected(&self, what: &str) -> Failure {
        match self.value.get_ref() {
            DeValue::Array(_) => self.fault(&format!("must be {what}, not a list")),
            DeValue::Table(_) => self.fault(&format!("must be {what}, not a table")),
            _ => self.fault(&format!("must be {what}, not {}", quoted(self.source()))),
        }
    }

    /// The content of a string, or any other value as it is written.
    fn source(&self) -> &'a str {
        let written = || self.text.get(self.value.span()).unwrap_or_default();
        self.value.get_ref().as_str().unwrap_or_else(written)
    }

    /// A number, or a string such as "2.5%".
    pub fn number(&self) -> Result<f64> {
        let value = match self.value.get_ref() {
            DeValue::Float(value) => value.as_str().parse().ok(),
            DeValue::Integer(value) => {
                i64::from_str_radix(value.as_str(), value.radix()).ok().map(|value| value as f64)
            }
            DeValue::String(text) if !text.contains(',') => number::parse(text, Mark::Point)
                .map(|number| if number.percent { number.value / 100.0 } else { number.value }),
            _ => None,
        };
        value.filter(|value| !value.is_nan()).ok_or_else(|| self.expected("a number"))
    }

    /// A number that is not negative.
    pub fn size(&self) -> Result<f64> {
        Some(self.number()?).filter(|&value| value >= 0.0).ok_or_else(|| self.expected("0 or more"))
    }

    /// `None` unless the value is a string.
    pub fn string(&self) -> Option<&'a str> {
        self.value.get_ref().as_str()
    }

    /// `None` unless the value is `true` or `false`.
    pub fn switch(&self) -> Option<bool> {
        self.value.get_ref().as_bool()
    }

    pub fn fraction(&self) -> Result<f64> {
        let value = Some(self.number()?).filter(|value| (0.0..=1.0).contains(value));
        value.ok_or_else(|| self.expected("from 0 to 1, such as 0.3 or \"30%\""))
    }

    pub fn count(&self) -> Result<usize> {
        let value = self.number().ok().filter(|value| *value >= 0.0 && value.fract() == 0.0);
        value.map(|value| value as usize).ok_or_else(|| self.expected("a whole number from 0 up"))
    }

    /// An asset's name. Where names are numbers, the quotes may be left out.
    pub fn name(&self) -> Result<&'a str> {
        match self.value.get_ref() {
            DeValue::String(_) | DeValue::Integer(_) => Ok(self.source()),
            _ => Err(self.expected("a list of names")),
        }
    }

    pub fn items(&self) -> Result<Vec<Self>> {
        let array =
            self.value.get_ref().as_array().ok_or_else(|| self.expected("a list of names"))?;
        Ok(array.iter().map(|value| Self { value, path: self.path.clone(), ..*self }).collect())
    }

    pub fn section(&self) -> Result<Section<'a>> {
        let path = format!("{}{}.", self.path, self.key);
        match self.value.get_ref() {
            DeValue::Table(table) => Ok(Section { text: self.text, path: path.into(), table }),
            _ if self.path.is_empty() => Err(self.expected("a table by name")),
            _ => Err(self.expected("a table")),
        }
    }
}
