//! How far one limit would have to move for a mandate to be met.

use super::oracle::Oracle;
use super::rules::set_range;
use crate::error::Result;
use crate::memory;
use crate::model::mandate::{Costs, Trading};
use crate::model::{Constraint, Interval, Mandate, Model, Side};
use crate::solve::run::probe::{LEAST_RISK, MOST_RETURN, Probe};

/// The lower this is, the more readily a user moves the limit. `None` if no solve can measure it.
pub fn preference(constraint: Constraint) -> Option<u8> {
    Some(match constraint {
        Constraint::TradeCount => 0,
        Constraint::Turnover => 1,
        Constraint::RiskLimit(_) => 2,
        Constraint::Gross => 3,
        Constraint::Linear(_) | Constraint::GroupWeight(_) | Constraint::SideSize(_) => 4,
        Constraint::GroupCount(_) | Constraint::SideCount(_) | Constraint::Count => 5,
        _ => return None,
    })
}

/// The value nearest to the constraint's range that some portfolio was found to have, while it meets
/// the rest of the mandate.
pub fn nearest(
    model: &Model<'_>,
    constraint: Constraint,
    oracle: &mut Oracle<'_, '_>,
) -> Result<Option<f64>> {
    let (range, mut best) = (model.mandate.range(constraint), None::<f64>);
    let ways = [
        (1.0, range.upper, Interval::at_least(range.lower)),
        (-1.0, range.lower, Interval::at_most(range.upper)),
    ];
    for (way, limit, eased) in ways.into_iter().filter(|(_, limit, _)| limit.is_finite()) {
        let mut mandate = model.mandate.try_clone()?;
        set_range(&mut mandate, constraint, eased);
        let value = match model.mandate.count_range(constraint) {
            Some(_) => nearest_count(model, mandate, constraint, limit, oracle)?,
            None => nearest_value(model, mandate, constraint, way, oracle)?,
        };
        let is_nearer =
            |value: &f64| best.is_none_or(|best| range.slack(*value) > range.slack(best));
        best = value.filter(|&value| range.slack(value) < 0.0).filter(is_nearer).or(best);
    }
    Ok(best)
}

/// The constraint's value at a portfolio that an oracle found.
fn value_at(model: &Model<'_>, constraint: Constraint, answer: Probe) -> Result<Option<f64>> {
    let Probe::Found(portfolio, _) = answer else {
        return Ok(None);
    };
    let (figures, range) = (model.figures(&portfolio)?, model.mandate.range(constraint));
    Ok(Some(model.measure(constraint, &portfolio, &figures, range)?.0))
}

/// Bisects between a `limit` that cannot be met and the count of a portfolio without it.
fn nearest_count(
    model: &Model<'_>,
    mut eased: Mandate,
    constraint: Constraint,
    limit: f64,
    oracle: &mut Oracle<'_, '_>,
) -> Result<Option<f64>> {
    let Some(mut found) = value_at(model, constraint, oracle.any_portfolio(&model.under(&eased))?)?
    else {
        return Ok(None);
    };
    let (range, mut failed) = (model.mandate.range(constraint), limit);
    while (found - failed).abs() > 1.0 {
        let middle = (0.5 * (found + failed)).floor();
        set_range(&mut eased, constraint, range.hull(Interval::point(middle)));
        match value_at(model, constraint, oracle.any_portfolio(&model.under(&eased))?)? {
            Some(count) if (count - failed).abs() < (middle - failed).abs() => {
                return Ok(Some(count));
            }
            Some(_) => found = middle,
            None => failed = middle,
        }
    }
    Ok(Some(found))
}

/// Minimises `way` times the constraint's value. For that, the value is restated as a loss of return,
/// by means and costs made for the purpose, or as the risk.
fn nearest_value(
    model: &Model<'_>,
    mut eased: Mandate,
    constraint: Constraint,
    way: f64,
    oracle: &mut Oracle<'_, '_>,
) -> Result<Option<f64>> {
    let n = model.assets();
    let constant = |value: f64| memory::filled(n, value).and_then(memory::shared);
    set_range(&mut eased, Constraint::Funds, Interval::ALL);
    eased.trading = Trading { costs: None, fixed_costs: None, impact: None, ..eased.trading };
    eased.exposure.cash_return = 0.0;
    // The loss on a unit that is long, and on one that is short.
    let (long, short) = match constraint {
        Constraint::Budget => (way, -way),
        Constraint::Gross => (way, way),
        Constraint::SideSize(Side::Long) => (way, 0.0),
        Constraint::SideSize(Side::Short) => (0.0, way),
        _ => (0.0, 0.0),
    };
    eased.exposure.borrow_costs = Some(constant(long + short)?);
    let mean = memory::collected((0..n).map(|asset| match constraint {
        Constraint::GroupWeight(k) => -way * f64::from(eased.groups[k].contains(asset)),
        Constraint::Linear(k) => -way * eased.linear[k].coefficients[asset],
        _ => -long,
    }))?;
    let mut lambda = MOST_RETURN;
    match constraint {
        Constraint::Turnover => {
            eased.trading.costs = Some(Costs { buy: constant(1.0)?, sell: constant(1.0)? })
        }
        Constraint::RiskLimit(k) => {
            (eased.benchmark, lambda) = (Some(eased.risk_limits[k].benchmark.clone()), LEAST_RISK)
        }
        _ => {}
    }
    let restated = Model::new(model.kernels, &mean, model.risk, &eased, model.names);
    value_at(model, constraint, oracle.best_portfolio(&restated, lambda)?)
}
