//! The rules on the portfolio as a whole: its budget, leverage, sides and concentration.

use super::Limits;
use super::scale::Scale;
use crate::failure::Result;
use crate::read::entry::{Entry, Section};
use tabufolio::{Problem, Side};

pub const KEYS: [&str; 9] = [
    "budget",
    "min_budget",
    "max_budget",
    "cash_return",
    "gross_limit",
    "concentration_threshold",
    "concentration_limit",
    "long",
    "short",
];
const SIDE_KEYS: [&str; 4] = ["min_weight", "max_weight", "min_held", "max_held"];

/// The range of the sum of the weights.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub min: f64,
    pub max: f64,
}

/// Sets the budget, if one is given, and the return on the cash that it leaves.
pub fn set_budget(
    top: &Section<'_>,
    limits: Limits,
    problem: &mut Problem,
) -> Result<Option<Budget>> {
    top.read("cash_return", |entry| entry.blame(problem.set_cash_return(entry.number()?)))?;
    let both = top.read("budget", Entry::number)?;
    let end = |key: &str| match (top.get(key), both) {
        (Some(entry), Some(_)) => {
            Err(entry.fault("cannot stand beside budget, which sets both ends"))
        }
        (Some(entry), None) => entry.number().map(Some),
        (None, _) => Ok(both),
    };
    let (min, max) = (end("min_budget")?, end("max_budget")?);
    let budget = match (limits.min_budget.or(min), limits.max_budget.or(max)) {
        (None, None) => return Ok(None),
        (Some(min), None) => Budget { min, max: min.max(1.0) },
        (None, Some(max)) => Budget { min: max.min(1.0), max },
        (Some(min), Some(max)) => Budget { min, max },
    };
    problem.set_budget(budget.min, budget.max)?;
    Ok(Some(budget))
}

pub fn set_gross_limit(
    top: &Section<'_>,
    limits: Limits,
    problem: &mut Problem,
) -> Result<Option<f64>> {
    let limit = limits.gross_limit.or(top.read("gross_limit", Entry::size)?);
    limit.map(|limit| problem.set_gross_limit(limit)).transpose()?;
    Ok(limit)
}

pub fn set_sides(top: &Section<'_>, scale: &mut Scale<'_>, problem: &mut Problem) -> Result<()> {
    for (key, side) in [("long", Side::Long), ("short", Side::Short)] {
        let Some(entry) = top.get(key) else { continue };
        let limits = entry.section()?.only(&SIDE_KEYS)?;
        entry.blame(problem.set_side(
            side,
            limits.read("min_weight", |size| scale.size(size))?.unwrap_or(0.0),
            limits.read("max_weight", |size| scale.size(size))?.unwrap_or(f64::INFINITY),
            limits.read("min_held", Entry::count)?.unwrap_or(0),
            limits.read("max_held", Entry::count)?.unwrap_or(usize::MAX),
        ))?;
    }
    Ok(())
}

pub fn set_concentration(
    top: &Section<'_>,
    scale: &mut Scale<'_>,
    problem: &mut Problem,
) -> Result<()> {
    match (top.get("concentration_threshold"), top.get("concentration_limit")) {
        (Some(threshold), Some(limit)) => threshold
            .blame(problem.set_concentration_limit(scale.size(&threshold)?, scale.size(&limit)?)),
        (Some(threshold), None) => Err(threshold.fault("needs a concentration_limit")),
        (None, Some(limit)) => Err(limit.fault("needs a concentration_threshold")),
        (None, None) => Ok(()),
    }
}
