//! The constraints that a mandate names, and may have several of.

use super::assets::Assets;
use super::scale::Scale;
use super::tables::Tables;
use crate::failure::Result;
use crate::read::entry::{Entry, Section};
use crate::read::names::suggestion;
use crate::read::{quoted, text};
use std::collections::BTreeMap;
use tabufolio::Problem;
use unicode_normalization::UnicodeNormalization;

const LIMIT_KEYS: [&str; 4] = ["min_weight", "max_weight", "min_held", "max_held"];
/// Limits on the difference from the benchmark.
const ACTIVE_KEYS: [&str; 3] = ["min_active", "max_active", "active_limit"];
const LINEAR_KEYS: [&str; 3] = ["coefficients", "min", "max"];
const RISK_KEYS: [&str; 2] = ["volatility", "benchmark"];

/// What the constraints refer to.
pub struct Rows<'a> {
    pub assets: &'a Assets<'a>,
    pub tables: Tables<'a>,
    pub benchmark: Option<&'a [f64]>,
}

#[derive(Clone, Copy)]
struct Range {
    min: f64,
    max: f64,
}

impl Range {
    fn new(min: Option<f64>, max: Option<f64>) -> Self {
        Self { min: min.unwrap_or(f64::NEG_INFINITY), max: max.unwrap_or(f64::INFINITY) }
    }
}

/// A range around the benchmark's own figure.
#[derive(Clone, Copy)]
struct Active<'a> {
    range: Range,
    benchmark: &'a [f64],
}

impl Active<'_> {
    /// The part of `range` that this allows, for a sum with these terms.
    fn narrow(self, range: Range, terms: impl Iterator<Item = (usize, f64)>) -> Range {
        let own: f64 = terms.map(|(asset, factor)| factor * self.benchmark[asset]).sum();
        Range { min: range.min.max(own + self.range.min), max: range.max.min(own + self.range.max) }
    }
}

struct GroupLimits<'a> {
    weight: Range,
    active: Option<Active<'a>>,
    min_held: usize,
    max_held: usize,
}

impl GroupLimits<'_> {
    fn add(
        &self,
        entry: &Entry<'_>,
        name: &str,
        members: &[usize],
        problem: &mut Problem,
    ) -> Result<()> {
        let terms = members.iter().map(|&asset| (asset, 1.0));
        let Range { min, max } =
            self.active.map_or(self.weight, |it| it.narrow(self.weight, terms));
        if self.active.is_some() && min > max {
            let name = quoted(name);
            return Err(
                entry.fault(&format!("leaves {name} no weight: at least {min}, and at most {max}"))
            );
        }
        entry.blame(problem.add_group(members, min, max, self.min_held, self.max_held))?;
        entry.blame(problem.name_constraint(name))
    }
}

impl<'a> Rows<'a> {
    pub fn add_group(
        &self,
        entry: &Entry<'_>,
        scale: &mut Scale<'_>,
        problem: &mut Problem,
    ) -> Result<()> {
        let group =
            entry.section()?.only(&[&["assets"][..], &LIMIT_KEYS, &ACTIVE_KEYS].concat())?;
        let members = group.read("assets", |list| match list.section() {
            Ok(filter) => self.selected(list, &filter),
            Err(_) => self.assets.list(list),
        })?;
        let members = members.ok_or_else(|| entry.fault("has no assets = [...]"))?;
        self.group_limits(&group, scale)?.add(entry, entry.key(), &members, problem)
    }

    /// A group for each label in the column that the entry's key names.
    pub fn add_groups_by(
        &self,
        entry: &Entry<'_>,
        scale: &mut Scale<'_>,
        problem: &mut Problem,
    ) -> Result<()> {
        let section = entry.section()?.only(&[&LIMIT_KEYS[..], &ACTIVE_KEYS].concat())?;
        if section.entries().is_empty() {
            return Err(entry.fault("has no limit, such as max_weight or active_limit"));
        }
        let limits = self.group_limits(&section, scale)?;
        let labels = self.tables.labels(entry, entry.key())?;
        self.warn_of_gaps(&labels, entry.key(), "in none of its groups", scale.warnings);
        let mut groups: BTreeMap<String, (&str, Vec<usize>)> = BTreeMap::new();
        for (asset, label) in labels.into_iter().enumerate() {
            label.into_iter().for_each(|label| {
                groups.entry(plain(label)).or_insert((label, Vec::new())).1.push(asset);
            });
        }
        groups.values().try_for_each(|(label, members)| limits.add(entry, label, members, problem))
    }

    pub fn add_linear(
        &self,
        entry: &Entry<'_>,
        warnings: &mut Vec<String>,
        problem: &mut Problem,
    ) -> Result<()> {
        let linear = entry.section()?.only(&[LINEAR_KEYS, ACTIVE_KEYS].concat())?;
        let coefficients = linear.read("coefficients", |table| {
            let Some(heading) = table.string() else { return self.assets.numbers(table) };
            let numbers = self.tables.numbers(table, heading)?;
            self.warn_of_gaps(&numbers, heading, "taken as 0", warnings);
            Ok(numbers.into_iter().map(|number| number.unwrap_or(0.0)).collect())
        })?;
        let (min, max) = (linear.read("min", Entry::number)?, linear.read("max", Entry::number)?);
        let active = self.active(&linear, Entry::number)?;
        if min.or(max).is_none() && active.is_none() {
            return Err(entry.fault("has neither min nor max"));
        }
        let coefficients = coefficients.ok_or_else(|| entry.fault("has no coefficients"))?;
        let (range, terms) = (Range::new(min, max), coefficients.iter().copied().enumerate());
        let Range { min, max } = active.map_or(range, |active| active.narrow(range, terms));
        entry.blame(problem.add_linear(&coefficients, min, max))?;
        entry.blame(problem.name_constraint(entry.key()))
    }

    pub fn add_risk_limit(&self, entry: &Entry<'_>, problem: &mut Problem) -> Result<()> {
        let (limit, assets) = (entry.section()?.only(&RISK_KEYS)?, self.assets);
        let volatility = limit.read("volatility", Entry::size)?;
        let benchmark =
            limit.read("benchmark", |benchmark| match (benchmark.switch(), self.benchmark) {
                (Some(true), Some(own)) => Ok(own.to_vec()),
                (Some(true), None) => {
                    Err(benchmark.fault("is true, but the mandate has no [benchmark]"))
                }
                (Some(false), _) => Ok(vec![0.0; assets.count]),
                (None, _) if benchmark.section().is_ok() => assets.numbers(benchmark),
                (None, _) => Err(benchmark.expected("true, false or a table of weights")),
            })?;
        entry.blame(problem.add_risk_limit(
            &benchmark.unwrap_or_else(|| vec![0.0; assets.count]),
            volatility.ok_or_else(|| entry.fault("has no volatility"))?,
        ))
    }

    fn group_limits(&self, group: &Section<'_>, scale: &mut Scale<'_>) -> Result<GroupLimits<'a>> {
        let min = group.read("min_weight", |it| scale.net_weight(it))?;
        let max = group.read("max_weight", |it| scale.net_weight(it))?;
        Ok(GroupLimits {
            weight: Range::new(min, max),
            active: self.active(group, |it| scale.active_weight(it))?,
            min_held: group.read("min_held", Entry::count)?.unwrap_or(0),
            max_held: group.read("max_held", Entry::count)?.unwrap_or(usize::MAX),
        })
    }

    fn active<'e>(
        &self,
        section: &Section<'e>,
        mut reader: impl FnMut(&Entry<'e>) -> Result<f64>,
    ) -> Result<Option<Active<'a>>> {
        let Some(entry) = ACTIVE_KEYS.iter().find_map(|key| section.get(key)) else {
            return Ok(None);
        };
        let (Some(benchmark), None) = (self.benchmark, self.tables.index) else {
            return Err(
                entry.fault("needs the benchmark's weights; give --benchmark or [benchmark]")
            );
        };
        let both =
            section.read("active_limit", |limit| limit.size().and_then(|_| reader(limit)))?;
        let min = section.read("min_active", &mut reader)?.or(both.map(|limit| -limit));
        let max = section.read("max_active", &mut reader)?.or(both);
        Ok(Some(Active { range: Range::new(min, max), benchmark }))
    }

    /// The assets that pass a filter such as `{ sector = ["Energy", "Utilities"], country = "US" }`.
    fn selected(&self, entry: &Entry<'_>, filter: &Section<'_>) -> Result<Vec<usize>> {
        let mut members: Vec<usize> = (0..self.assets.count).collect();
        if filter.entries().is_empty() {
            return Err(entry.fault("names no column"));
        }
        for condition in filter.entries() {
            let labels = self.tables.labels(&condition, condition.key())?;
            let keys: Vec<Option<String>> = labels.iter().map(|label| label.map(plain)).collect();
            let items = condition.items().unwrap_or_default();
            let mut wanted = Vec::new();
            for item in items.iter().chain(items.is_empty().then_some(&condition)) {
                let label = text::tidy(item.name()?);
                if !keys.contains(&Some(plain(&label))) {
                    let hint = suggestion(&label, labels.iter().flatten().copied());
                    return Err(item.fault(&format!("is {} for no asset{hint}", quoted(&label))));
                }
                wanted.push(Some(plain(&label)));
            }
            members.retain(|&asset| wanted.contains(&keys[asset]));
        }
        Ok(members)
    }

    fn warn_of_gaps<T>(
        &self,
        values: &[Option<T>],
        heading: &str,
        fate: &str,
        warnings: &mut Vec<String>,
    ) {
        let is_gap = |&asset: &usize| values[asset].is_none() && Some(asset) != self.tables.index;
        let mut gaps = (0..values.len()).filter(is_gap);
        let Some(first) = gaps.next().map(|asset| quoted(&self.assets.names[asset])) else {
            return;
        };
        let heading = quoted(heading);
        warnings.push(match gaps.count() {
            0 => format!("{first} has no {heading}, and is {fate}"),
            more => format!("{first} and {more} more have no {heading}, and are {fate}"),
        });
    }
}

/// A label without what typing varies: its case, its width and a full stop. `AA+` is not `AA-`.
fn plain(label: &str) -> String {
    label.trim_end_matches('.').nfkc().flat_map(char::to_lowercase).collect()
}
