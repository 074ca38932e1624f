//! Where a portfolio stands against each constraint, and what each one costs.

use super::table::{Cell, Table};
use crate::error::{ErrorKind, Result};
use crate::model::{Constraint, Goal};
use crate::program::Program;
use crate::search::Starts;
use crate::solve::Problem;
use crate::watch::Signals;
use crate::weights::{Objective, ShadowPrices};

const COLUMNS: &[&str] =
    &["name", "kind", "index", "value", "lower", "upper", "slack", "shadow_price"];

impl Problem {
    /// Every constraint's value, slack and shadow price at any portfolio, under a goal and level.
    ///
    /// | Column | Meaning |
    /// | --- | --- |
    /// | `name` | What is limited, in words |
    /// | `kind`, `index` | Such as `group_weight`, and which group, asset or limit; or NaN |
    /// | `value`, `lower`, `upper` | The portfolio's value and its limits, which may be infinite |
    /// | `slack` | The distance to the nearer limit. It is negative if that is broken |
    /// | `shadow_price` | The change in the objective for each unit by which the binding limit rises |
    ///
    /// Shadow prices are those of the best weights for the same holdings: no asset enters, leaves,
    /// changes side or starts to trade. A count has none, which reads NaN. Nor has any constraint,
    /// if those holdings cannot meet them all. `docs/explain.md` lists the kinds.
    pub fn explain_constraints(&self, weights: &[f64], goal: Goal, level: f64) -> Result<Table> {
        let (model, mut portfolio) = (self.model()?, self.portfolio(weights)?);
        goal.check_level(level, &model)?;
        model.check_costs()?;
        let signals = Signals::new(f64::INFINITY, 1);
        let program = match Program::new(model, goal, &[level], &signals) {
            Err(error) if error.kind() == ErrorKind::Infeasible => None,
            program => Some(program?),
        };
        if let Some(program) = &program {
            // As in a solve, an asset with no buy-in can count as held at a weight of 0.
            portfolio = Starts::new(program)?.padded(&portfolio)?;
            portfolio
                .positions
                .retain(|&(asset, x)| x != 0.0 || model.mandate.is_free_to_choose(asset));
        }
        let readings = model.readings(&portfolio, &model.figures(&portfolio)?, goal, level)?;
        let prices =
            program.as_ref().map(|it| ShadowPrices::new(Objective::new(it, level), &portfolio));
        let prices = prices.transpose()?.flatten();
        let mut table = Table::new(COLUMNS, 2);
        for reading in readings {
            let constraint = reading.constraint;
            if matches!(constraint, Constraint::Lot(_)) && reading.slack() == 0.0 {
                continue;
            }
            table.push(|| {
                [
                    Cell::Text(model.label(constraint)),
                    Cell::Text(constraint.kind().into()),
                    Cell::index(constraint.index()),
                    Cell::of(reading.value),
                    Cell::of(reading.range.lower),
                    Cell::of(reading.range.upper),
                    Cell::of(reading.slack()),
                    Cell::of(prices.as_ref().and_then(|it| it.of(constraint)).unwrap_or(f64::NAN)),
                ]
            })?;
        }
        Ok(table)
    }
}
