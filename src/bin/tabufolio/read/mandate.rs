//! A mandate: every constraint, in a TOML file that refers to assets by name.

use super::entry::{Entry, Section};
use super::names::Index;
use crate::failure::{Failure, Result};
use tabufolio::Problem;
use toml::de::DeTable;

const KEYS: [&str; 14] = [
    "min_held",
    "max_held",
    "min_weight",
    "max_weight",
    "required",
    "excluded",
    "turnover_limit",
    "buy_cost",
    "sell_cost",
    "assets",
    "groups",
    "linear",
    "benchmark",
    "holdings",
];
/// What an asset can have of its own, and otherwise takes from the top level.
const ASSET_KEYS: [&str; 4] = ["min_weight", "max_weight", "buy_cost", "sell_cost"];
const GROUP_KEYS: [&str; 5] = ["assets", "min_weight", "max_weight", "min_held", "max_held"];
const LINEAR_KEYS: [&str; 3] = ["coefficients", "min", "max"];

/// The limits that flags can give. Each takes the place of the mandate's top-level key.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Limits {
    pub min_held: Option<usize>,
    pub max_held: Option<usize>,
    pub min_weight: Option<f64>,
    pub max_weight: Option<f64>,
}

/// Sets the mandate's constraints on the problem, and returns its holdings if it has any.
pub fn apply(
    text: &str,
    limits: Limits,
    names: &[String],
    problem: &mut Problem,
    warnings: &mut Vec<String>,
) -> Result<Option<Vec<f64>>> {
    // Text that was copied from a web page has no-break spaces, which TOML does not allow.
    let text = text.replace('\u{a0}', " ");
    let document = DeTable::parse(&text).map_err(|error| Section::syntax_error(&text, &error))?;
    let top = Section::top(&text, document.get_ref()).only(&KEYS)?;
    let assets = Assets { index: Index::new(names), count: names.len() };

    let min_held = limits.min_held.or(top.read("min_held", Entry::count)?);
    let max_held = limits.max_held.or(top.read("max_held", Entry::count)?);
    problem.set_cardinality(min_held.unwrap_or(1), max_held.unwrap_or(usize::MAX))?;
    set_asset_terms(&top, limits, &assets, problem)?;
    top.read("required", |entry| entry.blame(problem.require(&assets.list(entry)?)))?;
    top.read("excluded", |entry| entry.blame(problem.exclude(&assets.list(entry)?)))?;
    for group in top.entries_of("groups")? {
        add_group(&group, &assets, problem)?;
    }
    for linear in top.entries_of("linear")? {
        add_linear(&linear, &assets, problem)?;
    }

    let mut weights = |entry: &Entry<'_>| -> Result<Vec<f64>> {
        let weights = assets.numbers(entry)?;
        let sum: f64 = weights.iter().sum();
        if (sum - 1.0).abs() > 0.005 {
            warnings.push(format!("the weights of the {} sum to {sum:.4}, not 1", entry.key()));
        }
        Ok(weights)
    };
    top.read("benchmark", |entry| entry.blame(problem.set_benchmark(&weights(entry)?)))?;
    top.read("turnover_limit", |entry| entry.blame(problem.set_turnover_limit(entry.number()?)))?;
    top.read("holdings", |entry| {
        let holdings = weights(entry)?;
        entry.blame(problem.set_holdings(&holdings)).map(|()| holdings)
    })
}

fn set_asset_terms(
    top: &Section<'_>,
    limits: Limits,
    assets: &Assets<'_>,
    problem: &mut Problem,
) -> Result<()> {
    let flags = [limits.min_weight, limits.max_weight, None, None];
    let mut terms = [0.0, 1.0, 0.0, 0.0].map(|default| vec![default; assets.count]);
    for ((key, flag), term) in ASSET_KEYS.into_iter().zip(flags).zip(&mut terms) {
        if let Some(value) = flag.or(top.read(key, Entry::number)?) {
            term.fill(value);
        }
    }
    // A fault in the common bounds is not the first asset's.
    problem.set_bounds(terms[0][0], terms[1][0])?;
    for (asset, entry) in assets.keyed(top.entries_of("assets")?)? {
        let own = entry.section()?.only(&ASSET_KEYS)?;
        for (key, term) in ASSET_KEYS.into_iter().zip(&mut terms) {
            term[asset] = own.read(key, Entry::number)?.unwrap_or(term[asset]);
        }
        // A cap of 0 shuts an asset out, whatever the common buy-in.
        if terms[1][asset] == 0.0 && own.get("min_weight").is_none() {
            terms[0][asset] = 0.0;
        }
    }
    let [min_weight, max_weight, buy, sell] = &terms;
    problem.set_asset_bounds(min_weight, max_weight)?;
    if buy.iter().chain(sell).any(|&cost| cost != 0.0) {
        problem.set_trading_costs(buy, sell)?;
    }
    Ok(())
}

fn add_group(entry: &Entry<'_>, assets: &Assets<'_>, problem: &mut Problem) -> Result<()> {
    let group = entry.section()?.only(&GROUP_KEYS)?;
    let members = group.read("assets", |list| assets.list(list))?;
    entry.blame(problem.add_group(
        &members.ok_or_else(|| entry.fault("has no assets = [...]"))?,
        group.read("min_weight", Entry::fraction)?.unwrap_or(f64::NEG_INFINITY),
        group.read("max_weight", Entry::fraction)?.unwrap_or(f64::INFINITY),
        group.read("min_held", Entry::count)?.unwrap_or(0),
        group.read("max_held", Entry::count)?.unwrap_or(usize::MAX),
    ))?;
    entry.blame(problem.name_constraint(entry.key()))
}

fn add_linear(entry: &Entry<'_>, assets: &Assets<'_>, problem: &mut Problem) -> Result<()> {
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

/// Turns the names in a mandate into indices.
struct Assets<'a> {
    index: Index<'a>,
    count: usize,
}

impl Assets<'_> {
    fn list(&self, entry: &Entry<'_>) -> Result<Vec<usize>> {
        let find = |item: &Entry<'_>| self.index.find(item.name()?).map_err(|f| item.locate(f));
        entry.items()?.iter().map(find).collect()
    }

    /// The asset that each entry's key names.
    fn keyed<'e>(&self, entries: Vec<Entry<'e>>) -> Result<Vec<(usize, Entry<'e>)>> {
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
        } else if KEYS.contains(&entry.key()) {
            entry.fault("is not an asset; move it above the first [table]")
        } else {
            entry.locate(failure)
        }
    }

    /// A number for each asset, from a table by name. An asset that it leaves out has 0.
    fn numbers(&self, entry: &Entry<'_>) -> Result<Vec<f64>> {
        let mut numbers = vec![0.0; self.count];
        for (asset, entry) in self.keyed(entry.section()?.entries())? {
            numbers[asset] = entry.number()?;
        }
        Ok(numbers)
    }
}
