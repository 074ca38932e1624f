//! What each constraint costs, with every asset kept in its state.
//!
//! By the envelope theorem, the objective changes with a limit as the Lagrangian does: at minus the
//! limit's multiplier. Here that is turned into the caller's units.

use super::backend::Backend;
use super::lagrangian::Lagrangian;
use super::merit::Merit;
use super::objective::Objective;
use super::solver::WeightSolver;
use crate::error::Result;
use crate::memory;
use crate::model::mandate::entry;
use crate::model::{Constraint, Portfolio, TOLERANCE};
use crate::program::{Form, Mask, SAME_WEIGHT};

pub struct ShadowPrices<'a> {
    solver: WeightSolver<'a>,
    lagrangian: Lagrangian<'a>,
    /// The change in the caller's objective for each unit of the QP's.
    unit: f64,
}

impl<'a> ShadowPrices<'a> {
    /// Solves for the best weights in the portfolio's states. `None` if there are none.
    pub fn new(objective: Objective<'a>, portfolio: &Portfolio) -> Result<Option<Self>> {
        let (program, mut states) = (objective.program, Vec::new());
        for &(asset, weight) in &portfolio.positions {
            let Some(state) = program.states.nearest(asset, Mask::HELD, weight) else {
                return Ok(None);
            };
            memory::push(&mut states, state)?;
        }
        let mut solver = WeightSolver::new(objective, states.len())?;
        solver.load(objective, &states)?;
        let is_feasible = solver.solve(Merit::WORST)?.is_feasible();
        if !is_feasible || program.form == Form::Ratio && solver.last.point.risk <= 0.0 {
            return Ok(None);
        }
        let mut lagrangian = Lagrangian::new(program)?;
        lagrangian.follow(&solver);
        let unit = solver.last.rate * objective.unit();
        Ok(Some(Self { solver, lagrangian, unit }))
    }

    /// The change in the objective for each unit by which the binding limit rises; `None` for a count.
    pub fn of(&self, constraint: Constraint) -> Option<f64> {
        let (objective, problem) = (&self.solver.objective, &self.solver.problem);
        let (program, mandate) = (objective.program, objective.program.model.mandate);
        if let Some(row) = program.row_of(constraint) {
            return Some(-self.unit * problem.backend.multipliers()[row] / program.rows[row].unit);
        }
        // The QP's objective has the variance, and a limit on risk is a volatility.
        let per_volatility = |multiplier: f64, volatility: f64| {
            -self.unit * multiplier / problem.prices.scale() * 2.0 * volatility
                / program.variance_unit
        };
        Some(match constraint {
            Constraint::TargetReturn => {
                self.unit * self.lagrangian.return_price() / program.return_unit
            }
            Constraint::TargetRisk if problem.prices.trade_off == objective.trade_offs.upper => 0.0,
            Constraint::TargetRisk if program.hinges.is_some() => -self.unit / program.risk_unit,
            Constraint::TargetRisk => per_volatility(1.0, objective.level),
            Constraint::RiskLimit(k) => {
                per_volatility(problem.prices.limits[k], mandate.risk_limits[k].volatility)
            }
            Constraint::Position(asset, side) => {
                let bounds = mandate.weights(asset, side)?;
                side.sign() * self.at_limit(asset, [bounds.lower, bounds.upper])
            }
            Constraint::MinTrade(asset) => {
                let (holding, least) =
                    (mandate.trading.holding(asset), entry(&mandate.trading.min_trades, asset));
                let direction = (self.lagrangian.weights[asset] - holding).signum();
                (direction * self.at_limit(asset, [holding + direction * least; 2])).max(0.0)
            }
            Constraint::Required(_) | Constraint::Lot(_) => return None,
            _ => return mandate.count_range(constraint).is_none().then_some(0.0),
        })
    }

    /// The price of raising a weight that one of these limits, a lower and an upper, holds back.
    fn at_limit(&self, asset: usize, limits: [f64; 2]) -> f64 {
        let (problem, weight) = (&self.solver.problem, self.lagrangian.weights[asset]);
        let own = problem.columns().iter().position(|column| {
            let is_there = column.bounds.slack(weight - column.origin) >= -SAME_WEIGHT;
            let is_untouched =
                self.solver.objective.program.states.segments[column.segment].span.is_point();
            column.asset == asset && is_there && !is_untouched
        });
        let Some(cost) = own.map(|k| problem.backend.reduced_cost(k)) else {
            return 0.0;
        };
        let limit = if cost > 0.0 { limits[0] } else { limits[1] };
        if (weight - limit).abs() <= TOLERANCE { self.unit * cost } else { 0.0 }
    }
}
