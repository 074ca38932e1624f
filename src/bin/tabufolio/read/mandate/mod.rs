//! A mandate: every constraint, in a TOML file that refers to assets by name.

mod assets;
mod exposure;
mod rows;
mod scale;
mod tables;
mod terms;

pub use exposure::Budget;
pub use tables::Tables;

use super::entry::{Entry, Section};
use crate::failure::Result;
use assets::Assets;
use rows::Rows;
use scale::Scale;
use tabufolio::Problem;
use terms::Terms;
use toml::de::DeTable;

const COUNT_KEYS: [&str; 2] = ["min_held", "max_held"];
const OTHER_KEYS: [&str; 12] = [
    "required",
    "excluded",
    "turnover_limit",
    "trade_count_limit",
    "impact_exponent",
    "assets",
    "groups",
    "groups_by",
    "linear",
    "risk_limits",
    "benchmark",
    "holdings",
];
/// Flags that a mandate might be expected to hold.
const GOAL_KEYS: [&str; 2] = ["risk", "confidence"];

fn top_keys() -> Vec<&'static str> {
    [&COUNT_KEYS[..], &terms::KEYS, &exposure::KEYS, &OTHER_KEYS].concat()
}

/// The limits that flags can give. Each takes the place of the mandate's top-level key.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Limits {
    pub min_held: Option<usize>,
    pub max_held: Option<usize>,
    pub min_weight: Option<f64>,
    pub max_weight: Option<f64>,
    pub min_short: Option<f64>,
    pub max_short: Option<f64>,
    pub min_budget: Option<f64>,
    pub max_budget: Option<f64>,
    pub gross_limit: Option<f64>,
    pub trade_count_limit: Option<usize>,
}

/// What a mandate states, as far as that decides what a report shows.
#[derive(Debug)]
pub struct Stated {
    /// The weights held now.
    pub holdings: Option<Vec<f64>>,
    pub budget: Option<Budget>,
    pub has_benchmark: bool,
    pub has_shorts: bool,
    pub has_borrow_costs: bool,
    pub has_lots: bool,
    /// Whether a rule or a cost depends on which assets are traded at all.
    pub counts_trades: bool,
}

/// Sets the mandate's constraints on the problem.
pub fn apply(
    text: &str,
    limits: Limits,
    names: &[String],
    tables: Tables<'_>,
    problem: &mut Problem,
    warnings: &mut Vec<String>,
) -> Result<Stated> {
    // Text that was copied from a web page has no-break spaces, which TOML does not allow.
    let text = text.replace('\u{a0}', " ");
    let document = DeTable::parse(&text).map_err(|error| Section::syntax_error(&text, &error))?;
    let top = Section::top(&text, document.get_ref());
    for key in GOAL_KEYS {
        if let Some(entry) = top.get(key) {
            return Err(
                entry.fault(&format!("is part of the goal, not a constraint; give --{key}"))
            );
        }
    }
    let top = top.only(&top_keys())?;
    let assets = Assets::new(names);

    let min_held = limits.min_held.or(top.read("min_held", Entry::count)?);
    let max_held = limits.max_held.or(top.read("max_held", Entry::count)?);
    problem.set_cardinality(min_held.unwrap_or(1), max_held.unwrap_or(usize::MAX))?;
    top.read("required", |entry| entry.blame(problem.require(&assets.list(entry)?)))?;
    top.read("excluded", |entry| entry.blame(problem.exclude(&assets.list(entry)?)))?;
    problem.require(&tables.marked("required")?)?;
    problem.exclude(&tables.marked("excluded")?)?;
    problem.exclude(tables.index.as_slice())?;

    // Shorts and leverage come first, since they decide how large any other limit can be.
    let terms = Terms::read(&top, &assets, tables, warnings)?;
    let has_shorts = terms.allow_shorts(limits)?;
    let budget = exposure::set_budget(&top, limits, problem)?;
    let gross_limit = exposure::set_gross_limit(&top, limits, problem)?;
    let scale = &mut Scale::new(has_shorts, budget, gross_limit, warnings);
    terms.set_bounds(limits, scale, problem)?;
    terms.set_costs(problem)?;
    terms.set_trade_sizes(scale, problem)?;
    exposure::set_sides(&top, scale, problem)?;
    exposure::set_concentration(&top, scale, problem)?;

    let benchmark =
        weights(&top, "benchmark", tables.benchmark, &assets, |it| problem.set_benchmark(it))?;
    let rows = Rows { assets: &assets, tables, benchmark: benchmark.as_deref() };
    for group in top.entries_of("groups")? {
        rows.add_group(&group, scale, problem)?;
    }
    for column in top.entries_of("groups_by")? {
        rows.add_groups_by(&column, scale, problem)?;
    }
    for linear in top.entries_of("linear")? {
        rows.add_linear(&linear, scale.warnings, problem)?;
    }
    for limit in top.entries_of("risk_limits")? {
        rows.add_risk_limit(&limit, problem)?;
    }

    let holdings =
        weights(&top, "holdings", tables.holdings, &assets, |it| problem.set_holdings(it))?;
    top.read("turnover_limit", |entry| entry.blame(problem.set_turnover_limit(entry.number()?)))?;
    let trade_limit = limits.trade_count_limit.or(top.read("trade_count_limit", Entry::count)?);
    trade_limit.map(|limit| problem.set_trade_count_limit(limit)).transpose()?;
    Ok(Stated {
        holdings,
        budget,
        has_benchmark: benchmark.is_some(),
        has_shorts,
        has_borrow_costs: terms.has("borrow_cost"),
        has_lots: terms.has("lot"),
        counts_trades: trade_limit.is_some()
            || ["min_trade", "fixed_cost", "lot"].iter().any(|key| terms.has(key)),
    })
}

/// Gives `setter` the weights that a flag has given, or else those by name under `key`.
fn weights(
    top: &Section<'_>,
    key: &str,
    given: Option<&[f64]>,
    assets: &Assets<'_>,
    setter: impl FnOnce(&[f64]) -> tabufolio::Result<()>,
) -> Result<Option<Vec<f64>>> {
    match (top.get(key), given) {
        (Some(entry), Some(_)) => Err(entry.fault("is also given by a flag; keep one of the two")),
        (Some(entry), None) => {
            let weights = assets.numbers(&entry)?;
            entry.blame(setter(&weights)).map(|()| Some(weights))
        }
        (None, Some(weights)) => Ok(setter(weights).map(|()| Some(weights.to_vec()))?),
        (None, None) => Ok(None),
    }
}
