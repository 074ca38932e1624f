//! The names of assets in a mandate.

use super::top_keys;
use crate::failure::{Failure, Result};
use crate::read::entry::Entry;
use crate::read::names::Index;

/// Turns the names in a mandate into indices.
pub struct Assets<'a> {
    index: Index<'a>,
    pub names: &'a [String],
    pub count: usize,
}

impl<'a> Assets<'a> {
    pub fn new(names: &'a [String]) -> Self {
        Self { index: Index::new(names), names, count: names.len() }
    }

    pub fn list(&self, entry: &Entry<'_>) -> Result<Vec<usize>> {
        let find = |item: &Entry<'_>| self.index.find(item.name()?).map_err(|f| item.locate(f));
        entry.items()?.iter().map(find).collect()
    }

    /// The asset that each entry's key names.
    pub fn keyed<'e>(&self, entries: Vec<Entry<'e>>) -> Result<Vec<(usize, Entry<'e>)>> {
        let mut seen = vec![false; self.count];
        let find = |entry: Entry<'e>| {
            let asset = self.index.find(entry.key()).map_err(|f| self.unknown(&entry, f))?;
            if std::mem::replace(&mut seen[asset], true) {
                return Err(entry.fault("names an asset for the second time"));
            }
            Ok((asset, entry))
        };
        entries.into_iter().map(find).collect()
    }

    /// Explains two slips of TOML that would otherwise show as an unknown name.
    fn unknown(&self, entry: &Entry<'_>, failure: Failure) -> Failure {
        let inner = entry.section().map(|section| section.entries()).unwrap_or_default();
        let mut dotted = inner.iter().map(|inner| format!("{}.{}", entry.key(), inner.key()));
        if let Some(name) = dotted.find(|name| self.index.get(name).is_some()) {
            entry.locate(Failure::bad_input(format!("a name with a dot needs quotes: \"{name}\"")))
        } else if top_keys().contains(&entry.key()) {
            entry.fault("is not an asset; move it above the first [table]")
        } else {
            entry.locate(failure)
        }
    }

    /// A number for each asset, from a table by name. An asset that it leaves out has 0.
    pub fn numbers(&self, entry: &Entry<'_>) -> Result<Vec<f64>> {
        let mut numbers = vec![0.0; self.count];
        for (asset, entry) in self.keyed(entry.section()?.entries())? {
            numbers[asset] = entry.number()?;
        }
        Ok(numbers)
    }
}
