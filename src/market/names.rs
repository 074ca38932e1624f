//! Optional asset names, and the checks of per-asset input that quote them.

use super::MAX_MAGNITUDE;
use crate::error::{Number, Result, ensure, invalid};
use crate::memory;
use crate::sorting;

/// The longest name, in bytes.
const MAX_NAME: usize = 1024;

/// What the rows of the input are called in messages.
#[derive(Debug)]
pub struct Names {
    noun: &'static str,
    /// All names, end to end; empty if there are none.
    text: Vec<u8>,
    ends: Vec<usize>,
}

impl Names {
    /// Rows known by their index alone: "asset 3", "factor 0".
    pub const fn numbered(noun: &'static str) -> Self {
        Self { noun, text: Vec::new(), ends: Vec::new() }
    }

    pub fn of_assets(names: &[impl AsRef<str>]) -> Result<Self> {
        let mut all = Self::numbered("asset");
        for (asset, name) in names.iter().enumerate() {
            let name = name.as_ref();
            Self::check(name).map_err(|error| invalid(format!("asset {asset}: {error}")))?;
            memory::reserve(&mut all.text, name.len())?;
            all.text.extend_from_slice(name.as_bytes());
            memory::push(&mut all.ends, all.text.len())?;
        }
        let mut order = memory::collected(0..names.len())?;
        sorting::sort_by_key(&mut order, |&asset| (names[asset].as_ref(), asset));
        for pair in order.windows(2) {
            let (first, second, name) = (pair[0], pair[1], names[pair[0]].as_ref());
            ensure!(
                name != names[second].as_ref(),
                "assets {first} and {second} are both named \"{name}\""
            );
        }
        Ok(all)
    }

    /// Checks the name of an asset or of a constraint.
    pub fn check(name: &str) -> Result<()> {
        ensure!(!name.is_empty(), "the name is empty");
        ensure!(name.len() <= MAX_NAME, "the name is longer than {MAX_NAME} bytes");
        ensure!(!name.contains('\0'), "the name holds a NUL character");
        Ok(())
    }

    /// The name that was given; empty if there is none.
    pub fn name(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else {
            return "";
        };
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        std::str::from_utf8(&self.text[start..end]).unwrap_or_default()
    }

    /// `asset 3`, or `asset "BP"`.
    pub fn label(&self, index: usize) -> String {
        match self.name(index) {
            "" => format!("{} {index}", self.noun),
            name => format!("{} \"{name}\"", self.noun),
        }
    }
}

/// Whether `value` is finite and small enough to compute with.
pub fn usable(value: f64) -> bool {
    value.abs() <= MAX_MAGNITUDE
}

/// The end of a sentence about a `value` that is not [`usable`].
pub fn unusable(value: f64) -> String {
    if value.is_finite() {
        format!("is {}; the greatest magnitude is {MAX_MAGNITUDE:e}", Number(value))
    } else {
        format!("is {value}; it must be a finite number")
    }
}

/// Checks that each of `values`, one per row, is usable and at least `least`.
pub fn check_numbers(what: &str, values: &[f64], least: f64, names: &Names) -> Result<()> {
    for (index, &value) in values.iter().enumerate() {
        ensure!(usable(value), "the {what} of {} {}", names.label(index), unusable(value));
        ensure!(
            value >= least,
            "the {what} of {} is {}; it must be at least {}",
            names.label(index),
            Number(value),
            Number(least)
        );
    }
    Ok(())
}
