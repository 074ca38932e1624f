//! The best weights for one set of assets, kept warm as the set changes.

use super::aim::{Aim, Line, Merit, NO_RISK};
use super::program::Piece;
use super::qp::Qp;
use super::trade_off::{Bracket, Sample};
use crate::error::Result;
use crate::memory;
use crate::model::{Goal, Portfolio};

/// The price of breaking a row, relative to the gradient of the objective.
const PENALTY: f64 = 1e6;
/// The price once the rows are hardened: high enough to prove any breach past the tolerance.
const HARD_PENALTY: f64 = 1e13;

pub struct Weigher<'a> {
    pub aim: Aim<'a>,
    qp: Qp,
    /// What each column of the QP stands for.
    pieces: Vec<Piece>,
    hard: bool,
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
        let (pieces, sample) = (memory::with_capacity(columns)?, Sample::default());
        Ok(Self { aim, qp, pieces, hard: false, sample, merit: Merit::WORST, rate: 1.0 })
    }

    /// Starts again with no assets.
    pub fn reset(&mut self, aim: Aim<'a>) -> Result<()> {
        (self.aim, self.hard, self.merit) = (aim, false, Merit::WORST);
        self.sample.trade_off = aim.first_trade_off();
        self.pieces.clear();
        self.qp.reset(aim.ranges())
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        (self.aim, self.hard) = (other.aim, other.hard);
        (self.sample, self.merit, self.rate) = (other.sample, other.merit, other.rate);
        memory::assign(&mut self.pieces, &other.pieces)?;
        self.qp.copy_from(&other.qp)
    }

    /// Adds an asset whose weight runs from `lower` to its cap.
    pub fn add(&mut self, asset: usize, lower: f64) -> Result<()> {
        let program = self.aim.program;
        for (piece, lower, upper) in program.pieces(asset, lower, program.upper[asset]) {
            memory::push(&mut self.pieces, piece)?;
            self.qp.push(lower, upper, |coefficients, hessian| {
                program.piece_coefficients(piece, coefficients);
                for (entry, other) in hessian.iter_mut().zip(&self.pieces) {
                    *entry = 2.0 * program.covariance(other.asset, asset);
                }
            })?;
        }
        Ok(())
    }

    /// Fixes an asset's weight at 0. The next [`tidy`](Self::tidy) removes it.
    pub fn shut(&mut self, asset: usize) {
        for (column, piece) in self.pieces.iter().enumerate() {
            if piece.asset == asset {
                self.qp.set_bounds(column, 0.0, 0.0);
            }
        }
    }

    /// Removes the shut assets, and clears the QP of built-up rounding.
    pub fn tidy(&mut self) -> Result<()> {
        for column in (0..self.pieces.len()).rev() {
            if self.qp.bounds(column).1 == 0.0 {
                self.qp.swap_remove(column);
                self.pieces.swap_remove(column);
            }
        }
        self.qp.refresh()
    }

    /// Raises the price of breaking a row until the next reset. False if it is already raised.
    pub fn harden(&mut self) -> bool {
        !std::mem::replace(&mut self.hard, true)
    }

    /// Finds the best weights for the goal. It may give up on showing that their merit is no less
    /// than `cutoff`, and then returns a lower bound that is no less.
    pub fn solve(&mut self, cutoff: Merit) -> Result<Merit> {
        let (aim, mut bracket) = (self.aim, Bracket::default());
        let mut next = Some(self.sample.trade_off);
        while let Some(trade_off) = next {
            if !self.solve_at(trade_off)? {
                self.merit = Merit::WORST;
                return Ok(self.merit);
            }
            let value = self.sample.risk - trade_off * self.sample.reward;
            let violation = self.qp.violation();
            if violation > 0.0 {
                self.rate = 1.0 / self.qp.penalty;
                self.merit =
                    Merit { tier: Merit::BREAKS_ROWS, value: violation + value * self.rate };
                return Ok(self.merit);
            }
            if aim.program.goal == Goal::TargetRisk && cutoff.is_feasible() {
                self.merit = Merit { value: aim.least_merit(Line { trade_off, value }), ..cutoff };
                if self.merit >= cutoff {
                    return Ok(self.merit);
                }
            }
            let rewards = self.pieces.iter().map(|&piece| aim.program.piece_reward(piece));
            next = bracket.next(&aim, self.sample, || self.qp.sensitivity(rewards));
        }
        (self.merit, self.rate) = aim.merit(self.sample);
        Ok(self.merit)
    }

    /// Minimises risk − trade_off·return. False if the QP did not converge.
    fn solve_at(&mut self, trade_off: f64) -> Result<bool> {
        let program = self.aim.program;
        let mut steepest = trade_off.max(1.0);
        for (cost, &piece) in self.qp.costs_mut().iter_mut().zip(&self.pieces) {
            *cost = program.anchor[piece.asset] - trade_off * program.piece_reward(piece);
            steepest = steepest.max(program.variance(piece.asset));
        }
        self.qp.penalty =
            if self.hard { HARD_PENALTY } else { PENALTY } * (steepest + program.risk_offset);
        let solved = self.qp.solve()?;
        let (mut risk, mut reward) =
            (0.5 * self.qp.curvature() + program.risk_offset, program.return_offset);
        for (weight, &piece) in self.qp.weights().iter().zip(&self.pieces) {
            risk += weight * program.anchor[piece.asset];
            reward += weight * program.piece_reward(piece);
        }
        self.sample = Sample { trade_off, risk: risk.max(0.0), reward };
        Ok(solved)
    }

    /// (asset, weight) for each piece, so an asset may come twice.
    pub fn positions(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.pieces.iter().map(|piece| piece.asset).zip(self.qp.weights().iter().copied())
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
            self.solve_at(0.0)?;
            if self.sample.reward < sample.reward - 1e-6 {
                self.solve_at(sample.trade_off)?;
            }
        }
        let pieces = self.pieces.iter().enumerate();
        let mut portfolio =
            Portfolio::new(pieces.map(|(k, piece)| (piece.asset, self.qp.clean_weight(k))))?;
        for (asset, weight) in &mut portfolio.positions {
            // Two pieces can add up to one bit past a bound.
            let bounds = [program.lower[*asset], program.upper[*asset]];
            *weight =
                bounds.into_iter().find(|bound| (bound - *weight).abs() < 1e-15).unwrap_or(*weight);
        }
        Ok(portfolio)
    }
}
