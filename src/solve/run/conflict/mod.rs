//! Why a mandate cannot be met: rules that conflict, none of which can be spared, and how far one of
//! them would have to move.
//!
//! The rules are found by a deletion filter (Chinneck and Dravnieks, "Locating minimal infeasible
//! constraint sets in linear programs", 1991), which lifts them in halves. A rule stays unless the
//! conflict is proved without it, so what is named always does conflict.

mod distance;
mod oracle;
mod rules;

use super::probe::Probe;
use crate::error::{Error, ErrorKind, Number, Result, headroom};
use crate::memory;
use crate::model::{Constraint, Model};
use crate::solve::options::Options;
use crate::watch::Watch;
use oracle::Oracle;
use rules::{Rule, budget_in_words, in_words, limits_of, rules_of, without};

/// More rules of one kind than this are counted, and not named.
const MOST_NAMED: usize = 3;
/// The significant digits of a figure that a solve has found.
const DIGITS: usize = 6;

/// The error for a mandate that is proved infeasible. `rows` are those that the proof used, if known.
pub fn explain(
    model: &Model<'_>,
    rows: &[Constraint],
    options: &Options,
    watch: &mut Watch<'_>,
) -> Result<Error> {
    let rules = rules_of(model.mandate)?;
    let lifted = memory::filled(rules.len(), false)?;
    let mut filter = Filter { model, rules, lifted, oracle: Oracle::new(options, watch) };
    filter.lift_unused(rows)?;
    filter
        .lift_spare(&memory::collected((0..filter.rules.len()).filter(|&k| !filter.lifted[k]))?)?;
    let remedy = filter.remedy()?;
    let conflict = memory::collected(filter.those(false))?;
    headroom()?;
    let lots = model.lots_without_cash().filter(|_| conflict.contains(&Rule::Lots));
    let parts = [Some(describe(model, &conflict)), remedy, lots.map(String::from)];
    Ok(Error::new(
        ErrorKind::Infeasible,
        parts.into_iter().flatten().collect::<Vec<_>>().join("; "),
    ))
}

struct Filter<'m, 'w, 'a> {
    model: &'m Model<'m>,
    rules: Vec<Rule>,
    lifted: Vec<bool>,
    oracle: Oracle<'w, 'a>,
}

impl Filter<'_, '_, '_> {
    fn those(&self, lifted: bool) -> impl Iterator<Item = Rule> + '_ {
        self.rules
            .iter()
            .zip(&self.lifted)
            .filter(move |(_, is)| **is == lifted)
            .map(|(rule, _)| *rule)
    }

    /// Lifts these rules, if the rest still conflict.
    fn try_lifting(&mut self, some: &[usize]) -> Result<bool> {
        let more = some.iter().map(|&k| self.rules[k]);
        let eased = without(self.model.mandate, self.those(true).chain(more))?;
        let conflicts =
            matches!(self.oracle.any_portfolio(&self.model.under(&eased))?, Probe::Conflict(_));
        some.iter().for_each(|&k| self.lifted[k] = conflicts);
        Ok(conflicts)
    }

    /// Lifts the groups and rows that the proof did not use, all at once.
    fn lift_unused(&mut self, used: &[Constraint]) -> Result<()> {
        let is_unused = |k: &usize| match self.rules[*k] {
            Rule::Limit(constraint) => constraint.index().is_some() && !used.contains(&constraint),
            _ => false,
        };
        let unused = memory::collected((0..self.rules.len()).filter(is_unused))?;
        if !used.is_empty() && !unused.is_empty() {
            self.try_lifting(&unused)?;
        }
        Ok(())
    }

    /// Lifts all that can be spared of some rules, which are known not to be spare as a whole.
    fn lift_spare(&mut self, some: &[usize]) -> Result<()> {
        if some.len() > 1 {
            let (first, second) = some.split_at(some.len() / 2);
            let is_first_spare = self.try_lifting(first)?;
            if !is_first_spare {
                self.lift_spare(first)?;
            }
            if is_first_spare || !self.try_lifting(second)? {
                self.lift_spare(second)?;
            }
        }
        Ok(())
    }

    /// How far the likeliest limit of the conflict must move: for the whole mandate if that is enough,
    /// and otherwise for this conflict alone.
    fn remedy(&mut self) -> Result<Option<String>> {
        let limits = self.those(false).filter_map(|rule| match rule {
            Rule::Limit(constraint) => Some((distance::preference(constraint)?, constraint)),
            _ => None,
        });
        let constraint =
            limits.min_by_key(|&(preference, _)| preference).map_or(Constraint::Budget, |it| it.1);
        let conflict_alone = without(self.model.mandate, self.those(true))?;
        for (model, what) in
            [(*self.model, "the mandate"), (self.model.under(&conflict_alone), "these")]
        {
            if let Some(value) = distance::nearest(&model, constraint, &mut self.oracle)? {
                headroom()?;
                let rounded = format!("{value:.0$e}", DIGITS - 1).parse().unwrap_or(value);
                let shown =
                    if model.mandate.range(constraint).contains(rounded) { value } else { rounded };
                let (label, limits) =
                    (model.label(constraint), in_words(limits_of(model.mandate, constraint)));
                return Ok(Some(format!(
                    "to meet {what}, {label} would have to be {}, not {limits}",
                    Number(shown)
                )));
            }
        }
        Ok(None)
    }
}

fn describe(model: &Model<'_>, conflict: &[Rule]) -> String {
    let mut items: Vec<String> = Vec::new();
    for (k, rule) in conflict.iter().enumerate() {
        let alike =
            |rules: &[Rule]| rules.iter().filter(|other| other.plural() == rule.plural()).count();
        match rule.plural().filter(|_| alike(conflict) > MOST_NAMED) {
            Some(plural) if alike(&conflict[..k]) == 0 => {
                items.push(format!("{} {plural}", alike(conflict)))
            }
            Some(_) => {}
            None => items.push(rule.describe(model)),
        }
    }
    let budget = budget_in_words(model.mandate);
    match items.pop() {
        Some(last) if !items.is_empty() => {
            format!("{} and {last} cannot be met together, on {budget}", items.join(", "))
        }
        Some(only) => format!("{only} cannot be met, on {budget}"),
        None => format!("{budget} cannot be met"),
    }
}
