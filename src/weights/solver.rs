//! The best weights for one choice of states, kept warm as the states change.

use super::backend::Backend;
use super::chords::{Chords, Verdict};
use super::column::Column;
use super::merit::Merit;
use super::objective::{FrontierPoint, Line, Objective};
use super::risk_limits::Dual;
use super::subproblem::{PerLimit, Prices, Subproblem};
use super::trade_off::Bracket;
use crate::error::Result;
use crate::memory;
use crate::model::{Constraint, Interval, Portfolio, TOLERANCE};
use crate::program::{Form, SAME_WEIGHT, State};

/// A multiplier of more than this share of the penalty helps to hold a broken row back.
const STRAINED: f64 = 1e-4;
/// A riskless answer is solved again at a trade-off of 0. That is kept unless the return falls by more
/// than this share of the greatest mean.
const CRUMBS: f64 = 1e-6;

/// The outcome of a solve.
#[derive(Clone, Copy)]
pub struct Outcome {
    pub point: FrontierPoint,
    pub merit: Merit,
    /// The change in merit for each unit of change in the QP's objective.
    pub rate: f64,
}

pub struct WeightSolver<'a> {
    pub objective: Objective<'a>,
    pub problem: Subproblem<'a>,
    pub last: Outcome,
    saved: (Outcome, Prices),
    kept: (Outcome, Prices),
}

impl<'a> WeightSolver<'a> {
    /// Has room for `assets` assets, and grows if it needs more.
    pub fn new(objective: Objective<'a>, assets: usize) -> Result<Self> {
        let program = objective.program;
        let problem = Subproblem::new(program, assets * (1 + usize::from(program.has_constants)))?;
        let last = Outcome { point: FrontierPoint::default(), merit: Merit::WORST, rate: 1.0 };
        let saved = (last, Prices::default());
        Ok(Self { objective, problem, last, saved, kept: saved })
    }

    /// Starts again with no assets.
    pub fn reset(&mut self, objective: Objective<'a>) -> Result<()> {
        (self.objective, self.last.merit) = (objective, Merit::WORST);
        self.problem.reset(&objective)
    }

    /// Starts again with these states.
    pub fn load(&mut self, objective: Objective<'a>, states: &[State]) -> Result<()> {
        self.reset(objective)?;
        for &state in states {
            if !self.problem.is_abandoned() {
                self.add(state)?;
            }
        }
        Ok(())
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        (self.objective, self.last) = (other.objective, other.last);
        self.problem.copy_from(&other.problem)
    }

    /// Marks the present solution, which must be [tidy](Self::tidy), for [`undo`](Self::undo).
    pub fn checkpoint(&mut self) -> Result<()> {
        self.saved = (self.last, self.problem.prices);
        self.problem.checkpoint()
    }

    /// Takes back every addition, shutting and solve since the checkpoint. It may `keep` the solution
    /// that it leaves, for [`redo`](Self::redo).
    pub fn undo(&mut self, keep: bool) -> Result<()> {
        if keep {
            self.kept = (self.last, self.problem.prices);
        }
        (self.last, self.problem.prices) = self.saved;
        self.problem.undo(keep)
    }

    /// Takes up the solution that was kept, once the same changes have been made again.
    pub fn redo(&mut self) -> Result<()> {
        (self.last, self.problem.prices) = self.kept;
        self.problem.redo()
    }

    /// Holds an asset in this state.
    pub fn add(&mut self, state: State) -> Result<()> {
        Column::of_state(self.objective.program, state).try_for_each(|it| self.problem.push(it))
    }

    /// Takes a held state out. The next [`tidy`](Self::tidy) removes its columns.
    pub fn shut(&mut self, state: State) {
        let segments = self.objective.program.states.of_state(state);
        for k in 0..self.problem.columns().len() {
            if segments.contains(&self.problem.columns()[k].segment) {
                self.problem.shut(k);
            }
        }
    }

    /// Keeps a held asset's weight within this part of its state.
    pub fn narrow(&mut self, asset: usize, weights: Interval) {
        for k in 0..self.problem.columns().len() {
            let Column { asset: own, origin, bounds, is_shut, .. } = self.problem.columns()[k];
            if own == asset && !is_shut {
                let [lower, upper] =
                    [weights.lower, weights.upper].map(|end| bounds.clamp(end - origin));
                self.problem.backend.set_bounds(k, Interval::new(lower, upper));
            }
        }
    }

    /// Removes the shut columns, and clears the QP of built-up rounding.
    pub fn tidy(&mut self) -> Result<()> {
        for k in (0..self.problem.columns().len()).rev() {
            if self.problem.columns()[k].is_shut {
                self.problem.remove(k);
            }
        }
        self.problem.backend.refresh()
    }

    /// Finds the best weights for the goal. It may give up on showing that their merit is no less
    /// than `cutoff`, and then returns a lower bound that is no less.
    pub fn solve(&mut self, cutoff: Merit) -> Result<Merit> {
        let (objective, mut bracket, mut chords) =
            (self.objective, Bracket::default(), Chords::default());
        let mut next = Some(self.problem.prices.trade_off);
        while let Some(trade_off) = next {
            let Merit { tier: Merit::FEASIBLE, value } = self.solve_for_trade_off(trade_off)?
            else {
                return Ok(self.last.merit);
            };
            if !objective.is_searched {
                break;
            }
            let least = Merit::feasible(objective.least_merit(Line { trade_off, value }));
            if !objective.program.is_root_ratio() && cutoff.is_feasible() && least >= cutoff {
                self.last.merit = least;
                return Ok(least);
            }
            next = match self.problem.backend.simplex_mut() {
                None => bracket.next(&objective, self.last.point, || self.return_slope()),
                Some(simplex) => match chords.next(&objective, self.last.point, simplex)? {
                    Verdict::Next(trade_off) => Some(trade_off),
                    Verdict::Done(point) => {
                        self.last.point = objective.rounded(point);
                        None
                    }
                },
            };
        }
        let (merit, rate) = objective.merit(&self.last.point);
        (self.last.merit, self.last.rate) = (merit, rate * self.last.rate);
        Ok(merit)
    }

    /// Minimises risk − trade_off·return, and takes that as the merit, whatever the goal.
    pub fn solve_for_trade_off(&mut self, trade_off: f64) -> Result<Merit> {
        let program = self.objective.program;
        self.problem.prices.trade_off = trade_off;
        let (solved, excess_risk) = if program.risk_limits.is_empty() {
            (self.problem.solve()?, 0.0)
        } else {
            let mut dual = Dual { program, problem: &mut self.problem };
            (dual.maximise()?, dual.violation())
        };
        let point = self.objective.rounded(self.problem.point);
        let (value, scale) = (point.risk - trade_off * point.reward, self.problem.prices.scale());
        let (violation, penalty) =
            (self.problem.backend.violation(), self.problem.backend.penalty());
        let broken = |value: f64| Merit { tier: Merit::BREAKS_ROWS, value };
        let (merit, rate) = match () {
            _ if !solved => (Merit::WORST, 1.0),
            // Any broken row is worse than a broken risk limit.
            _ if violation > 0.0 => {
                let floor = f64::from(!program.risk_limits.is_empty()) * program.variance_ceiling;
                (broken(floor + violation + value / (scale * penalty)), 1.0 / penalty)
            }
            _ if excess_risk > 0.0 => (broken(excess_risk), 1.0),
            _ => (Merit::feasible(value), scale),
        };
        self.last = Outcome { point, merit, rate };
        Ok(merit)
    }

    /// How fast return grows with the trade-off.
    fn return_slope(&mut self) -> f64 {
        let program = self.objective.program;
        if program.risk_limits.is_empty() {
            return self.problem.sensitivity(1.0, &PerLimit::default());
        }
        Dual { program, problem: &mut self.problem }.return_slope()
    }

    /// The constraints that hold each other back, where the last solve broke any.
    pub fn conflict(&self) -> Result<Vec<Constraint>> {
        let (program, backend) = (self.objective.program, &self.problem.backend);
        let least = if backend.violation() > 0.0 { STRAINED * backend.penalty() } else { 0.0 };
        let rows = program.rows.iter().zip(backend.multipliers());
        let rows = rows.filter(|(_, y)| y.abs() > least).map(|(row, _)| row.constraint);
        let is_priced =
            |k: &usize| backend.violation() == 0.0 && self.problem.prices.limits[*k] > 0.0;
        let limits = (0..program.risk_limits.len()).filter(is_priced).map(Constraint::RiskLimit);
        memory::collected(rows.chain(limits))
    }

    /// The last solve's weights. One that is within rounding of a bound or a holding is exactly that.
    /// In a portfolio with no risk, the same holds for the benchmark's weights, or for 0.
    pub fn portfolio(&mut self) -> Result<Portfolio> {
        self.sweep_up_crumbs()?;
        let (states, problem) = (&self.objective.program.states, &self.problem);
        let weights = problem.columns().iter().zip(problem.backend.weights()).enumerate();
        let clean =
            weights.filter(|(_, (column, _))| !column.is_shut).map(|(k, (column, &weight))| {
                let Interval { lower, upper } = column.bounds;
                let is_near =
                    |bound: &f64| (bound - weight).abs() <= problem.backend.weight_rounding(k);
                (
                    column.asset,
                    [lower, upper].into_iter().find(is_near).unwrap_or(column.bounds.clamp(weight)),
                )
            });
        let mut portfolio = Portfolio::new(clean)?;
        let benchmark = self.objective.program.model.mandate.benchmark();
        // A target return may hang on the least weight.
        let crumb =
            if self.objective.program.form == Form::TargetReturn { 0.0 } else { SAME_WEIGHT };
        for (asset, weight) in &mut portfolio.positions {
            // Several columns can add up to one bit off such a weight.
            let segments = states.segments[states.of_asset(*asset)].iter();
            let mut ends =
                segments.flat_map(|segment| [segment.weights.lower, segment.weights.upper]);
            let is_near = |end: &f64| (end - *weight).abs() <= SAME_WEIGHT * weight.abs();
            *weight = ends.find(is_near).unwrap_or(*weight);
            let tracked = benchmark.get(*asset).copied().unwrap_or(0.0);
            if self.last.point.risk == 0.0
                && (tracked - *weight).abs() <= crumb.max(TOLERANCE * weight.abs())
            {
                *weight = tracked;
            }
        }
        Ok(portfolio)
    }

    /// A riskless answer is found at a tiny trade-off, which leaves crumbs in risky assets.
    fn sweep_up_crumbs(&mut self) -> Result<()> {
        let last @ Outcome { point, merit, .. } = self.last;
        let is_riskless = merit.is_feasible() && point.risk == 0.0;
        let has_crumbs = self.objective.is_searched && self.objective.program.hinges.is_none();
        if !has_crumbs || !is_riskless || point.trade_off == 0.0 {
            return Ok(());
        }
        let holds = self.solve_for_trade_off(0.0)?.is_feasible();
        let swept = FrontierPoint { trade_off: point.trade_off, ..self.last.point };
        let merit = self.objective.merit(&swept).0;
        if holds && merit.is_feasible() && swept.reward >= point.reward - CRUMBS {
            self.last = Outcome { point: swept, merit, ..last };
            self.problem.prices.trade_off = point.trade_off;
        } else {
            self.solve_for_trade_off(point.trade_off)?;
            self.last = last;
        }
        Ok(())
    }
}
