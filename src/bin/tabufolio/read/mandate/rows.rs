//! The constraints that a mandate names, and may have several of.

use super::assets::Assets;
use super::scale::Scale;
use crate::failure::Result;
use crate::read::entry::Entry;
use tabufolio::Problem;

const GROUP_KEYS: [&str; 5] = ["assets", "min_weight", "max_weight", "min_held", "max_held"];
const LINEAR_KEYS: [&str; 3] = ["coefficients", "min", "max"];
const RISK_KEYS: [&str; 2] = ["volatility", "benchmark"];

pub fn add_group(
    entry: &Entry<'_>,
    assets: &Assets<'_>,
    scale: &mut Scale<'_>,
    problem: &mut Problem,
) -> Result<()> {
    let group = entry.section()?.only(&GROUP_KEYS)?;
    let members = group.read("assets", |list| assets.list(list))?;
    entry.blame(problem.add_group(
        &members.ok_or_else(|| entry.fault("has no assets = [...]"))?,
        group.read("min_weight", |it| scale.net_weight(it))?.unwrap_or(f64::NEG_INFINITY),
        group.read("max_weight", |it| scale.net_weight(it))?.unwrap_or(f64::INFINITY),
        group.read("min_held", Entry::count)?.unwrap_or(0),
        group.read("max_held", Entry::count)?.unwrap_or(usize::MAX),
    ))?;
    entry.blame(problem.name_constraint(entry.key()))
}

pub fn add_linear(entry: &Entry<'_>, assets: &Assets<'_>, problem: &mut Problem) -> Result<()> {
    let linear = entry.section()?.only(&LINEAR_KEYS)?;
    let coefficients = linear.read("coefficients", |table| assets.numbers(table))?;
    let (min, max) = (linear.read("min", Entry::number)?, linear.read("max", Entry::number)?);
    if min.or(max).is_none() {
        return Err(entry.fault("has neither min nor max"));
    }
    entry.blame(problem.add_linear(
        &coefficients.ok_or_else(|| entry.fault("has no coefficients"))?,
        min.unwrap_or(f64::NEG_INFINITY),
        max.unwrap_or(f64::INFINITY),
    ))?;
    entry.blame(problem.name_constraint(entry.key()))
}

/// `own` is the mandate's benchmark, if it has one.
pub fn add_risk_limit(
    entry: &Entry<'_>,
    assets: &Assets<'_>,
    own: Option<&[f64]>,
    problem: &mut Problem,
) -> Result<()> {
    let limit = entry.section()?.only(&RISK_KEYS)?;
    let volatility = limit.read("volatility", Entry::size)?;
    let benchmark = limit.read("benchmark", |benchmark| match (benchmark.switch(), own) {
        (Some(true), Some(own)) => Ok(own.to_vec()),
        (Some(true), None) => Err(benchmark.fault("is true, but the mandate has no [benchmark]")),
        (Some(false), _) => Ok(vec![0.0; assets.count]),
        (None, _) if benchmark.section().is_ok() => assets.numbers(benchmark),
        (None, _) => Err(benchmark.expected("true, false or a table of weights")),
    })?;
    entry.blame(problem.add_risk_limit(
        &benchmark.unwrap_or_else(|| vec![0.0; assets.count]),
        volatility.ok_or_else(|| entry.fault("has no volatility"))?,
    ))
}
