//! Scenario risk as the flags ask for it, and the words that say what its figures mean.

use crate::failure::{Result, refuse};
use crate::flags::Options;
use crate::report::significant;

/// The library's default.
const CONFIDENCE: f64 = 0.95;
/// Enough for any confidence that is typed, and few enough to hide the rounding of a percentage.
pub const CONFIDENCE_DIGITS: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Cvar,
    Mad,
}

/// A risk that is measured on the periods of a history. Variance is the absence of one.
#[derive(Clone, Copy)]
pub struct ScenarioRisk {
    pub measure: Measure,
    /// Of the value at risk, and of a CVaR.
    pub confidence: f64,
    /// It multiplies the means and the covariance, and never the scenarios.
    pub periods_per_year: f64,
}

impl ScenarioRisk {
    /// `None` for variance. The library checks the options' values.
    pub fn of(options: &Options) -> Option<Self> {
        let measure = match options.get("risk")? {
            "cvar" => Measure::Cvar,
            "mad" => Measure::Mad,
            _ => return None,
        };
        Some(Self {
            measure,
            confidence: options.number("confidence").unwrap_or(CONFIDENCE),
            periods_per_year: options.number("periods_per_year").unwrap_or(1.0),
        })
    }

    /// As `--risk` takes it.
    pub fn name(self) -> &'static str {
        match self.measure {
            Measure::Cvar => "cvar",
            Measure::Mad => "mad",
        }
    }

    /// For an axis.
    pub fn label(self) -> String {
        match self.measure {
            Measure::Cvar => format!("CVaR at {}", percent(self.confidence)),
            Measure::Mad => "MAD".into(),
        }
    }

    /// Whether returns are for a longer time than this risk is.
    pub fn has_annual_returns(self) -> bool {
        self.periods_per_year != 1.0
    }

    /// What the figures are, and the time that each is for.
    pub fn legend(self, has_benchmark: bool) -> String {
        let meaning = match self.measure {
            Measure::Cvar => {
                format!("the mean loss in the worst {} of periods", percent(1.0 - self.confidence))
            }
            Measure::Mad => "the mean absolute deviation of a period's return".into(),
        };
        let against = if has_benchmark { ", against the benchmark" } else { "" };
        let (name, level) = (self.name(), percent(self.confidence));
        let others = if self.has_annual_returns() { "year" } else { "period too" };
        format!(
            "{name} is {meaning}{against}, and value_at_risk the {level} quantile of the loss.\n\
             Both are per period; return and volatility are per {others}."
        )
    }
}

fn percent(share: f64) -> String {
    significant(100.0 * share, CONFIDENCE_DIGITS) + "%"
}

/// Refuses a confidence that nothing would use, or that is a percentage.
pub fn check_confidence(options: &Options) -> Result<()> {
    let Some(text) = options.get("confidence") else { return Ok(()) };
    if matches!(options.get("risk"), None | Some("variance")) {
        refuse!("--confidence has no effect on variance; give --risk cvar or --risk mad");
    }
    let number = text.trim_end_matches('%').parse::<f64>().ok();
    match number.filter(|&it| it < 100.0 && (it > 1.0 || it > 0.0 && text.ends_with('%'))) {
        Some(percentage) => refuse!(
            "--confidence is a share between 0 and 1; for {percentage}%, write {}",
            significant(percentage / 100.0, CONFIDENCE_DIGITS)
        ),
        None => Ok(()),
    }
}
