//! Telling a share of the portfolio from a percentage without its sign. The library would take 30,
//! meant as 30%, for no limit at all.

use super::Budget;
use crate::failure::Result;
use crate::read::entry::Entry;

/// With no gross limit, a weight beyond this multiple of the budget is likely a percentage.
const USUAL_LEVERAGE: f64 = 4.0;
/// A budget or a gross limit beyond this is likely a percentage.
const GREATEST_LEVERAGE: f64 = 20.0;

/// The sizes that make sense under a mandate's shorts and leverage.
pub struct Scale<'a> {
    has_shorts: bool,
    /// Whether a weight can pass 1.
    has_leverage: bool,
    /// A size beyond this gets a warning.
    usual: f64,
    pub warnings: &'a mut Vec<String>,
}

impl<'a> Scale<'a> {
    pub fn new(
        has_shorts: bool,
        budget: Option<Budget>,
        gross_limit: Option<f64>,
        warnings: &'a mut Vec<String>,
    ) -> Self {
        let most = budget.map_or(1.0, |budget| budget.max).max(1.0);
        let usual = gross_limit.unwrap_or(USUAL_LEVERAGE * most).clamp(1.0, GREATEST_LEVERAGE);
        for (what, size) in [("the budget", most), ("the gross limit", gross_limit.unwrap_or(0.0))]
        {
            warnings.extend(doubt(what, size, GREATEST_LEVERAGE));
        }
        Self { has_shorts, has_leverage: has_shorts || most > 1.0, usual, warnings }
    }

    /// A sum of weights with their signs.
    pub fn net_weight(&mut self, entry: &Entry<'_>) -> Result<f64> {
        if self.has_shorts {
            entry.number().inspect(|&weight| self.check(&entry.full_key(), weight))
        } else if entry.number()? < 0.0 {
            Err(entry.fault("is negative, which needs short positions; give max_short"))
        } else {
            self.size(entry)
        }
    }

    /// A difference from the benchmark's weight.
    pub fn active_weight(&mut self, entry: &Entry<'_>) -> Result<f64> {
        let weight = entry.number()?;
        if !self.has_leverage && weight.abs() > 1.0 {
            return Err(entry.expected("from -1 to 1, such as 0.03 or \"3%\""));
        }
        self.check(&entry.full_key(), weight);
        Ok(weight)
    }

    /// A weight without its sign, or a sum of such.
    pub fn size(&mut self, entry: &Entry<'_>) -> Result<f64> {
        let size = if self.has_leverage { entry.size() } else { entry.fraction() };
        size.inspect(|&size| self.check(&entry.full_key(), size))
    }

    /// Warns of a size that is likely a percentage. Without leverage, the library does so.
    pub fn check(&mut self, what: &str, size: f64) {
        if self.has_leverage {
            self.warnings.extend(doubt(what, size, self.usual));
        }
    }
}

fn doubt(what: &str, value: f64, usual: f64) -> Option<String> {
    (value.is_finite() && value.abs() > usual)
        .then(|| format!("{what} is {value} times the portfolio's value; was {value}% meant?"))
}
