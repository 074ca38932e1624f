//! The best weights for one set of assets, kept warm as the set changes.

use super::aim::{Aim, Line, Merit, NO_RISK};
use super::program::Piece;
use super::qp::Qp;
use super::symmetric::LARGE;
use super::trade_off::{Bracket, Sample};
use crate::error::Result;
use crate::memory;
use crate::model::{Goal, Portfolio};

/// The price of breaking a row, relative to the gradient of the objective.
const PENALTY: f64 = 1e6;
/// A row that is broken by less than this may only need a higher price: one high enough to meet it
/// if it can be met, and otherwise to prove that it cannot.
const NEAR_MISS: f64 = 1e-4;
const HARD_PENALTY: f64 = 1e11;

/// What a column of the QP stands for.
#[derive(Clone, Copy)]
pub struct Column {
    pub piece: Piece,
    /// Whether the diagonal part of the asset's variance is left out, as on a relaxation's ramp.
    pub is_ramp: bool,
    /// Risk that a relaxation adds for each unit of weight.
    pub surcharge: f64,
}

pub struct Weigher<'a> {
    pub aim: Aim<'a>,
    qp: Qp,
    columns: Vec<Column>,
    /// Risk that a relaxation adds whatever the weights.
    pub risk_shift: f64,
    /// The last solve's figures.
    pub sample: Sample,
    pub merit: Merit,
    /// The change in merit for each unit of change in the QP's objective.
    pub rate: f64,
}

impl<'a> Weigher<'a> {
    /// Has room for `assets` assets, and grows if it needs more.
    pub fn new(aim: Aim<'a>, assets: usize) -> Result<Self> {
        let program = aim.program;
        let columns = assets * (1 + usize::from(program.has_kinks));
        let mut qp = Qp::new(program.model.kernels);
        qp.reserve(program.rows.len() + columns)?;
        let (columns, sample) = (memory::with_capacity(columns)?, Sample::default());
        Ok(Self { aim, qp, columns, risk_shift: 0.0, sample, merit: Merit::WORST, rate: 1.0 })
    }

    /// Starts again with no assets.
    pub fn reset(&mut self, aim: Aim<'a>) -> Result<()> {
        (self.aim, self.merit) = (aim, Merit::WORST);
        self.sample.trade_off = aim.first_trade_off();
        self.columns.clear();
        self.risk_shift = 0.0;
        self.qp.reset(aim.ranges())
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        (self.aim, self.risk_shift) = (other.aim, other.risk_shift);
        (self.sample, self.merit, self.rate) = (other.sample, other.merit, other.rate);
        memory::assign(&mut self.columns, &other.columns)?;
        self.qp.copy_from(&other.qp)
    }

    /// Adds an asset, within its buy-in and cap.
    pub fn add(&mut self, asset: usize) -> Result<()> {
        self.aim.program.pieces(asset).try_for_each(|(piece, lower, upper)| {
            self.push(Column { piece, is_ramp: false, surcharge: 0.0 }, 0.0, lower, upper)
        })
    }

    /// Adds one column. `diagonal` is the part of the asset's variance that a ramp leaves out.
    pub fn push(&mut self, column: Column, diagonal: f64, lower: f64, upper: f64) -> Result<()> {
        let (program, asset) = (self.aim.program, column.piece.asset);
        memory::push(&mut self.columns, column)?;
        self.qp.push(lower, upper, |coefficients, hessian| {
            program.piece_coefficients(column.piece, coefficients);
            for (entry, other) in hessian.iter_mut().zip(&self.columns) {
                let on_ramp = other.piece.asset == asset && (other.is_ramp || column.is_ramp);
                *entry = 2.0
                    * (program.covariance(other.piece.asset, asset)
                        - if on_ramp { diagonal } else { 0.0 });
            }
        })
    }

    /// Whether the QP is large and the solve is over, so that no more should be added.
    pub fn is_abandoned(&self) -> bool {
        self.columns.len() > LARGE && self.aim.program.signals.is_overdue()
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    pub fn reshape(&mut self, column: usize, lower: f64, upper: f64, surcharge: f64) {
        self.qp.set_bounds(column, lower, upper);
        self.columns[column].surcharge = surcharge;
    }

    /// Fixes an asset's weight at 0. The next [`tidy`](Self::tidy) removes it.
    pub fn shut(&mut self, asset: usize) {
        for (k, column) in self.columns.iter().enumerate() {
            if column.piece.asset == asset {
                self.qp.set_bounds(k, 0.0, 0.0);
            }
        }
    }

    pub fn is_shut(&self, column: usize) -> bool {
        self.qp.bounds(column).1 == 0.0
    }

    /// Whether the column is at 0, and would cost something to raise.
    pub fn is_idle(&self, column: usize) -> bool {
        self.qp.weights()[column] == 0.0 && self.qp.reduced_gradients()[column] > 0.0
    }

    /// Removes a column; the last takes its place.
    pub fn remove(&mut self, column: usize) {
        self.qp.swap_remove(column);
        self.columns.swap_remove(column);
    }

    /// Removes the shut columns, and clears the QP of built-up rounding.
    pub fn tidy(&mut self) -> Result<()> {
        for column in (0..self.columns.len()).rev() {
            if self.is_shut(column) {
                self.remove(column);
            }
        }
        self.qp.refresh(&|| self.aim.program.signals.is_overdue())
    }

    /// Finds the best weights for the goal. It may give up on showing that their merit is no less
    /// than `cutoff`, and then returns a lower bound that is no less.
    pub fn solve(&mut self, cutoff: Merit) -> Result<Merit> {
        let (aim, mut bracket) = (self.aim, Bracket::default());
        let mut next = Some(self.sample.trade_off);
        while let Some(trade_off) = next {
            let Merit { tier: Merit::FEASIBLE, value } = self.solve_for_trade_off(trade_off)?
            else {
                return Ok(self.merit);
            };
            if aim.program.goal == Goal::TargetRisk && cutoff.is_feasible() {
                self.merit = Merit { value: aim.least_merit(Line { trade_off, value }), ..cutoff };
                if self.merit >= cutoff {
                    return Ok(self.merit);
                }
            }
            let rewards = self.columns.iter().map(|column| aim.program.piece_reward(column.piece));
            next = bracket.next(&aim, self.sample, || self.qp.sensitivity(rewards));
        }
        (self.merit, self.rate) = aim.merit(self.sample);
        Ok(self.merit)
    }

    /// Minimises risk − trade_off·return, and takes that as the merit, whatever the goal.
    pub fn solve_for_trade_off(&mut self, trade_off: f64) -> Result<Merit> {
        let program = self.aim.program;
        let mut steepest = trade_off.max(1.0);
        for (cost, &Column { piece, surcharge, .. }) in
            self.qp.costs_mut().iter_mut().zip(&self.columns)
        {
            *cost =
                program.anchor[piece.asset] + surcharge - trade_off * program.piece_reward(piece);
            let size = program.variance(piece.asset) + surcharge.abs();
            steepest = if size > steepest { size } else { steepest };
        }
        let (size, give_up) = (steepest + program.risk_offset, || program.signals.is_overdue());
        self.qp.penalty = PENALTY * size;
        let mut solved = self.qp.solve(&give_up)?;
        if solved && self.qp.violation() > 0.0 && self.qp.violation() < NEAR_MISS {
            self.qp.penalty = HARD_PENALTY * size;
            solved = self.qp.solve(&give_up)?;
        }
        let mut risk = 0.5 * self.qp.curvature() + program.risk_offset + self.risk_shift;
        let mut reward = program.return_offset;
        for (weight, &Column { piece, surcharge, .. }) in
            self.qp.weights().iter().zip(&self.columns)
        {
            risk += weight * (program.anchor[piece.asset] + surcharge);
            reward += weight * program.piece_reward(piece);
        }
        self.sample = Sample { trade_off, risk, reward };

        let (value, violation) = (risk - trade_off * reward, self.qp.violation());
        self.rate = if violation > 0.0 { 1.0 / self.qp.penalty } else { 1.0 };
        let tier = if violation > 0.0 { Merit::BREAKS_ROWS } else { Merit::FEASIBLE };
        self.merit = if solved {
            Merit { tier, value: violation + value * self.rate }
        } else {
            Merit::WORST
        };
        Ok(self.merit)
    }

    /// (asset, weight) for each column, so an asset may come more than once.
    pub fn positions(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.columns.iter().map(|column| column.piece.asset).zip(self.qp.weights().iter().copied())
    }

    /// How fast Σ rate·weight falls as the columns' costs rise at these `rates`.
    pub fn sensitivity(&mut self, rates: &[f64]) -> f64 {
        self.qp.sensitivity(rates.iter().copied())
    }

    pub fn multipliers(&self) -> &[f64] {
        self.qp.multipliers()
    }

    /// The rows that hold each other back, where the last solve broke any.
    pub fn conflict(&self) -> Result<Vec<usize>> {
        let strained = |(_, multiplier): &(usize, &f64)| multiplier.abs() > 1e-4 * self.qp.penalty;
        memory::collected(
            self.multipliers().iter().enumerate().filter(strained).map(|(row, _)| row),
        )
    }

    /// The size below which a price counts as 0.
    pub fn price_tolerance(&self) -> f64 {
        self.qp.dual_tolerance()
    }

    /// The last solve's weights, each exactly within its bounds.
    pub fn portfolio(&mut self) -> Result<Portfolio> {
        let (program, sample) = (self.aim.program, self.sample);
        // A riskless answer was found at a tiny trade-off, which leaves crumbs in risky assets.
        let searched = matches!(program.goal, Goal::TargetRisk | Goal::MaxSharpe);
        if searched
            && self.merit.is_feasible()
            && sample.risk <= 2.0 * NO_RISK
            && sample.trade_off < 1e-6
        {
            let merit = self.merit;
            self.solve_for_trade_off(0.0)?;
            if self.sample.reward < sample.reward - 1e-6 {
                self.solve_for_trade_off(sample.trade_off)?;
            }
            (self.merit, self.sample) = (merit, sample);
        }
        let assets = self.columns.iter().map(|column| column.piece.asset).enumerate();
        let mut portfolio =
            Portfolio::new(assets.map(|(k, asset)| (asset, self.qp.clean_weight(k))))?;
        for (asset, weight) in &mut portfolio.positions {
            // Two pieces can add up to one bit past a bound.
            let bounds = [program.lower[*asset], program.upper[*asset]];
            *weight =
                bounds.into_iter().find(|bound| (bound - *weight).abs() < 1e-15).unwrap_or(*weight);
        }
        Ok(portfolio)
    }
}
