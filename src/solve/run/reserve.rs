//! Cash for market impact.
//!
//! An account pays linear and fixed costs within a row of the program. Impact is not linear, so the
//! first solve leaves it out, which gives a valid bound. Where the answer then overspends, the level
//! is solved again with that much cash kept back.

use super::findings::findings;
use crate::error::{ErrorKind, Result};
use crate::model::{Finding, Goal, Model, Portfolio, TOLERANCE};
use crate::solve::options::Options;
use crate::watch::Watch;

/// In turn, the cash kept back is this many times the impact of the last answer.
const MARGINS: [f64; 6] = [1.0, 1.001, 1.02, 1.1, 1.5, 3.0];

/// The portfolio's market impact, if it spends more than the account has.
fn impact_if_overspent(model: &Model<'_>, portfolio: &Portfolio) -> Result<Option<f64>> {
    let (figures, trading) = (model.figures(portfolio)?, &model.mandate.trading);
    let spent = figures.long - figures.short + figures.cost;
    let trades = model.trades(portfolio)?.positions;
    let impact = trades.iter().map(|&(asset, trade)| trading.impact_of(asset, trade)).sum();
    Ok(model.mandate.funds().is_some_and(|funds| spent > funds + TOLERANCE).then_some(impact))
}

/// Replaces a portfolio that overspends, if a better one can be found. Its bound stays.
pub(super) fn pay_for_impact(
    model: &Model<'_>,
    goal: Goal,
    level: f64,
    finding: &mut Finding,
    options: &Options,
    watch: &mut Watch<'_>,
) -> Result<()> {
    if model.mandate.trading.impact.is_none() || model.mandate.funds().is_none() {
        return Ok(());
    }
    let mut mandate = model.mandate.try_clone()?;
    for margin in MARGINS {
        let last = finding.portfolio.as_ref().map(|last| impact_if_overspent(model, last));
        let Some(impact) = last.transpose()?.flatten() else {
            break;
        };
        mandate.trading.reserve = (margin * impact).max(mandate.trading.reserve);
        let found = match findings(&model.under(&mandate), goal, &[level], options, None, watch) {
            Err(error) if error.kind() == ErrorKind::Infeasible => break,
            found => found?.pop(),
        };
        let Some(Finding { portfolio: portfolio @ Some(_), nodes, .. }) = found else {
            break;
        };
        (finding.portfolio, finding.nodes) = (portfolio, finding.nodes + nodes);
    }
    Ok(())
}
