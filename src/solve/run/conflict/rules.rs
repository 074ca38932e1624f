//! The parts of a mandate that can be lifted one by one, and their names.

use crate::error::{Number, Result};
use crate::memory;
use crate::model::mandate::{Limits, ShortBounds};
use crate::model::{Constraint, CountRange, Interval, Mandate, Model, Side};

#[derive(Clone, Copy, PartialEq)]
pub enum Rule {
    Limit(Constraint),
    /// Each of these is for all assets at once.
    BuyIns,
    Caps,
    Required,
    Excluded,
    MinTrades,
    Lots,
}

/// The cap that limits nothing, short of leverage.
fn loose_cap(mandate: &Mandate) -> f64 {
    mandate.budget().clamp(1.0).max(1.0)
}

/// False for a limit on a count that allows every count there can be.
fn can_bind(mandate: &Mandate, constraint: Constraint) -> bool {
    let counted = match constraint {
        Constraint::GroupCount(k) => mandate.groups[k].assets.len(),
        _ => mandate.cap.len(),
    };
    mandate.count_range(constraint).is_none_or(|range| range.can_bind(counted))
}

/// The rules that are set. The budget is not among them: without it, nothing has to be held.
pub fn rules_of(mandate: &Mandate) -> Result<Vec<Rule>> {
    let sizes =
        || mandate.allowed().flat_map(|asset| Side::BOTH.map(|side| mandate.sizes(asset, side)));
    let common = [
        (
            Rule::Caps,
            mandate
                .allowed()
                .any(|asset| (f64::MIN_POSITIVE..loose_cap(mandate)).contains(&mandate.cap[asset])),
        ),
        (Rule::Excluded, mandate.excluded.contains(&true)),
        (Rule::Required, mandate.required.contains(&true)),
        (Rule::BuyIns, sizes().flatten().any(|sizes| sizes.lower > 0.0)),
        (Rule::MinTrades, mandate.trading.min_trades.is_some()),
        (Rule::Lots, mandate.trading.lots.is_some()),
    ];
    let common = common.into_iter().filter(|&(_, is_set)| is_set).map(|(rule, _)| rule);
    let limits =
        mandate.constraints().filter(|&it| it != Constraint::Budget && can_bind(mandate, it));
    memory::collected(common.chain(limits.map(Rule::Limit)))
}

/// The mandate with these rules lifted. Groups and rows keep their numbers.
pub fn without(mandate: &Mandate, rules: impl Iterator<Item = Rule>) -> Result<Mandate> {
    let (mut eased, cap) = (mandate.try_clone()?, loose_cap(mandate));
    for rule in rules {
        match rule {
            Rule::Limit(constraint) => set_range(&mut eased, constraint, Interval::ALL),
            Rule::BuyIns => {
                eased.buy_in.fill(0.0);
                if let Some(ShortBounds { buy_in, .. }) = &mut eased.exposure.short_bounds {
                    *buy_in = memory::shared(memory::zeros(buy_in.len())?)?;
                }
            }
            Rule::Caps => {
                eased.cap.iter_mut().filter(|own| **own > 0.0).for_each(|own| *own = own.max(cap))
            }
            Rule::Required => eased.required.fill(false),
            Rule::Excluded => eased.excluded.fill(false),
            Rule::MinTrades => eased.trading.min_trades = None,
            Rule::Lots => eased.trading.lots = None,
        }
    }
    Ok(eased)
}

/// Gives a constraint another range. One that has only an upper limit takes that end.
pub fn set_range(mandate: &mut Mandate, constraint: Constraint, range: Interval) {
    /// A volatility that no portfolio of valid inputs reaches.
    const NO_RISK_LIMIT: f64 = 1e100;
    let (counts, upper) = (
        CountRange::new(range.lower as usize, range.upper as usize),
        Some(range.upper).filter(|it| it.is_finite()),
    );
    let (assets, budget) = (mandate.cap.len(), mandate.budget());
    let Mandate { exposure, trading, .. } = mandate;
    match constraint {
        Constraint::Budget => exposure.budget = Some(range),
        Constraint::Funds => (exposure.budget, trading.account) = (Some(budget), None),
        Constraint::Count => mandate.held = CountRange { most: counts.most.min(assets), ..counts },
        Constraint::Gross => exposure.gross_limit = upper,
        Constraint::SideSize(side) => {
            exposure.sides[side as usize].get_or_insert(Limits::NONE).weight = range
        }
        Constraint::SideCount(side) => {
            exposure.sides[side as usize].get_or_insert(Limits::NONE).held = counts
        }
        Constraint::GroupWeight(k) => mandate.groups[k].limits.weight = range,
        Constraint::GroupCount(k) => mandate.groups[k].limits.held = counts,
        Constraint::Linear(k) => mandate.linear[k].range = range,
        Constraint::Concentration => {
            exposure.concentration = exposure.concentration.filter(|_| upper.is_some())
        }
        Constraint::Turnover => trading.turnover_limit = upper,
        Constraint::TradeCount => trading.trade_limit = upper.map(|_| counts.most),
        Constraint::RiskLimit(k) => {
            mandate.risk_limits[k].volatility = upper.unwrap_or(NO_RISK_LIMIT)
        }
        _ => {}
    }
}

impl Rule {
    /// As an item in a list.
    pub fn describe(self, model: &Model<'_>) -> String {
        let mandate = model.mandate;
        let listed = |flags: &[bool], what: &str| {
            let mut assets = (0..flags.len()).filter(|&asset| flags[asset]);
            match (assets.next(), assets.count()) {
                (Some(asset), 0) => format!("{what} {}", model.names.label(asset)),
                (_, others) => format!("the {} {what} assets", others + 1),
            }
        };
        match self {
            Self::Limit(constraint) => format!(
                "{} ({})",
                model.label(constraint),
                in_words(limits_of(mandate, constraint))
            ),
            Self::BuyIns => "the minimum weights".into(),
            Self::Caps => "the maximum weights".into(),
            Self::Required => listed(&mandate.required, "required"),
            Self::Excluded => listed(&mandate.excluded, "excluded"),
            Self::MinTrades => "the minimum trades".into(),
            Self::Lots => "whole lots".into(),
        }
    }

    /// What many rules like it are called; `None` if there cannot be many.
    pub fn plural(self) -> Option<&'static str> {
        match self {
            Self::Limit(Constraint::GroupWeight(_)) => Some("limits on the weight of a group"),
            Self::Limit(Constraint::GroupCount(_)) => Some("limits on the holdings in a group"),
            Self::Limit(Constraint::Linear(_)) => Some("linear constraints"),
            Self::Limit(Constraint::RiskLimit(_)) => Some("risk limits"),
            _ => None,
        }
    }
}

/// A constraint's range, without the ends of the whole count that hold by default.
pub fn limits_of(mandate: &Mandate, constraint: Constraint) -> Interval {
    let range = mandate.range(constraint);
    match constraint {
        Constraint::Count if mandate.held.least <= 1 && mandate.held.most < mandate.cap.len() => {
            Interval::at_most(range.upper)
        }
        Constraint::Count if mandate.held.most == mandate.cap.len() => {
            Interval::at_least(range.lower)
        }
        _ => range,
    }
}

/// The budget, as the object of "on".
pub fn budget_in_words(mandate: &Mandate) -> String {
    let budget = mandate.budget();
    format!(
        "a budget {}{}",
        if budget.is_point() || !budget.magnitude().is_finite() { "of " } else { "" },
        in_words(budget)
    )
}

pub fn in_words(range: Interval) -> String {
    let (lower, upper) = (Number(range.lower), Number(range.upper));
    match (range.lower.is_finite(), range.upper.is_finite()) {
        _ if range.is_point() => format!("exactly {lower}"),
        (true, true) => format!("from {lower} to {upper}"),
        (true, false) => format!("at least {lower}"),
        (false, _) => format!("at most {upper}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Problem;

    /// The filter keeps a rule when it runs out of nodes, so it must never be given these.
    #[test]
    fn a_count_that_cannot_be_passed_is_no_rule() {
        let mut problem = Problem::new(4).unwrap();
        for (least, most) in [(0, 2), (0, 4), (0, 1), (1, 2)] {
            problem.add_group(&[0, 1], f64::NEG_INFINITY, f64::INFINITY, least, most).unwrap();
        }
        problem.set_trade_count_limit(4).unwrap();
        let expected = [Constraint::Count, Constraint::GroupCount(2), Constraint::GroupCount(3)];
        assert!(rules_of(&problem.mandate).unwrap() == expected.map(Rule::Limit));
    }
}
