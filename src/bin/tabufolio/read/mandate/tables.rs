//! What a mandate takes from tables with a row for each asset.

use crate::failure::{Failure, Result};
use crate::read::entry::Entry;
use crate::read::names::suggestion;
use crate::read::per_asset::AssetTable;
use crate::read::quoted;

/// What flags and files give beside the mandate.
#[derive(Clone, Copy, Default)]
pub struct Tables<'a> {
    /// Those whose columns may be headed by a mandate's keys.
    pub terms: &'a [AssetTable],
    /// Those whose columns count only if the mandate names them.
    pub others: &'a [&'a AssetTable],
    pub benchmark: Option<&'a [f64]>,
    pub holdings: Option<&'a [f64]>,
    /// The asset that is an index: the whole benchmark, and never held.
    pub index: Option<usize>,
}

/// Reads a column of one table, with a value or none for each asset.
type Reader<'a, 'r, T> = &'r dyn Fn(&'a AssetTable, usize) -> Result<Vec<Option<T>>>;

impl<'a> Tables<'a> {
    /// Each asset's number under a key such as `max_weight`; `None` if no table has that column.
    pub fn term(
        &self,
        key: &str,
        check: impl Fn(f64) -> Option<&'static str>,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Vec<Option<f64>>>> {
        for table in self.terms {
            let column = table.column_called(key).map_err(|failure| failure.at(&table.name))?;
            warnings.extend(column.and_then(|column| table.doubt_of_unit(column)));
        }
        merged(self.terms.iter(), key, &|table, column| table.numbers(column, &check))
    }

    /// The assets that have a yes under a key such as `excluded`.
    pub fn marked(&self, key: &str) -> Result<Vec<usize>> {
        let read = |table: &AssetTable| match table.column_called(key)? {
            Some(column) => table.marked(column),
            None => Ok(Vec::new()),
        };
        let all =
            self.terms.iter().map(|table| read(table).map_err(|it: Failure| it.at(&table.name)));
        Ok(all.collect::<Result<Vec<_>>>()?.concat())
    }

    /// The numbers in the column that `entry` names as `heading`.
    pub fn numbers(&self, entry: &Entry<'_>, heading: &str) -> Result<Vec<Option<f64>>> {
        self.named(entry, heading, &|table, column| table.numbers(column, |_| None))
    }

    /// The same for labels, such as sectors.
    pub fn labels(&self, entry: &Entry<'_>, heading: &str) -> Result<Vec<Option<&'a str>>> {
        self.named(entry, heading, &|table, column| table.labels(column))
    }

    fn named<T>(
        &self,
        entry: &Entry<'_>,
        heading: &str,
        reader: Reader<'a, '_, T>,
    ) -> Result<Vec<Option<T>>> {
        let all = || self.terms.iter().chain(self.others.iter().copied());
        let found = merged(all(), heading, reader).map_err(|failure| entry.locate(failure))?;
        found.ok_or_else(|| {
            let hint = match suggestion(heading, all().flat_map(AssetTable::headings)) {
                hint if hint.is_empty() => "; give one with --assets".into(),
                hint => hint,
            };
            entry.locate(Failure::bad_input(format!(
                "no table has a column {}{hint}",
                quoted(heading)
            )))
        })
    }
}

/// Each asset's value from the first table that has one; `None` if no table has the column.
fn merged<'a, T>(
    tables: impl Iterator<Item = &'a AssetTable>,
    heading: &str,
    reader: Reader<'a, '_, T>,
) -> Result<Option<Vec<Option<T>>>> {
    let mut all: Option<Vec<Option<T>>> = None;
    for table in tables {
        let read = || table.column_called(heading)?.map(|column| reader(table, column)).transpose();
        let Some(own) = read().map_err(|failure| failure.at(&table.name))? else { continue };
        all = Some(match all {
            Some(earlier) => {
                earlier.into_iter().zip(own).map(|(first, own)| first.or(own)).collect()
            }
            None => own,
        });
    }
    Ok(all)
}
