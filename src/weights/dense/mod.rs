//! The back end for any covariance: an active-set QP on a dense tableau. A change of the active set
//! costs the square of the number of columns and rows.

mod equilibrate;
mod path;
mod qp;
mod staircase;
#[cfg(test)]
mod tests;

use super::backend::{Backend, Precision, penalties};
use super::column::Column;
use crate::error::Result;
use crate::model::Interval;
use crate::program::{Program, SAME_WEIGHT};
use equilibrate::Equilibrated;
use qp::{Iterate, Qp};

/// A solution that is set aside.
struct Saved {
    iterate: Iterate,
    is_refined: bool,
}

pub struct Dense<'a> {
    program: &'a Program<'a>,
    qp: Qp,
    checkpoint: Saved,
    kept: Saved,
    fine: Equilibrated,
    /// Whether the solution came from `fine`, and whether `fine` still stands for it.
    is_refined: bool,
    has_fine: bool,
}

impl<'a> Dense<'a> {
    /// Has room for this many columns, and grows if it needs more.
    pub fn new(program: &'a Program<'a>, columns: usize) -> Result<Self> {
        let kernels = program.model.kernels;
        let (mut qp, fine) = (Qp::new(kernels), Equilibrated::new(kernels));
        qp.reserve(program.rows.len() + columns)?;
        let [checkpoint, kept] =
            [(); 2].map(|()| Saved { iterate: Iterate::new(kernels), is_refined: false });
        Ok(Self { program, qp, checkpoint, kept, fine, is_refined: false, has_fine: false })
    }
}

impl Backend for Dense<'_> {
    fn reset(&mut self, ranges: impl Iterator<Item = Interval>) -> Result<()> {
        (self.is_refined, self.has_fine) = (false, false);
        self.qp.reset(ranges)
    }

    fn copy_from(&mut self, other: &Self) -> Result<()> {
        (self.is_refined, self.has_fine) = (other.is_refined, false);
        self.qp.copy_from(&other.qp)
    }

    fn checkpoint(&mut self) -> Result<()> {
        self.checkpoint.is_refined = self.is_refined;
        self.qp.save(&mut self.checkpoint.iterate)
    }

    fn undo(&mut self, keep: bool) -> Result<()> {
        if keep {
            self.kept.is_refined = self.is_refined;
            self.qp.exchange(&mut self.kept.iterate)?;
        }
        (self.is_refined, self.has_fine) = (self.checkpoint.is_refined, false);
        self.qp.restore(&self.checkpoint.iterate)
    }

    fn redo(&mut self) -> Result<()> {
        self.is_refined = self.kept.is_refined;
        self.qp.exchange(&mut self.kept.iterate)
    }

    fn push(&mut self, columns: &[Column]) -> Result<()> {
        let (program, column) = (self.program, &columns[columns.len() - 1]);
        self.has_fine = false;
        self.qp.push(column.bounds, |coefficients, hessian| {
            for (coefficient, row) in coefficients.iter_mut().zip(&program.rows) {
                *coefficient = column.coefficient(&row.measure);
            }
            for (entry, other) in hessian.iter_mut().zip(columns) {
                let split = if other.asset == column.asset { column.split } else { 0.0 };
                *entry = 2.0 * (program.covariance(other.asset, column.asset) - split);
            }
            if !column.is_ramp() {
                hessian[columns.len() - 1] = 2.0 * program.variance(column.asset);
            }
        })
    }

    fn remove(&mut self, column: usize) {
        self.qp.swap_remove(column);
        if self.has_fine {
            self.fine.swap_remove(column);
        }
    }

    fn bounds(&self, column: usize) -> Interval {
        self.qp.range(self.qp.rows() + column)
    }

    fn set_bounds(&mut self, column: usize, bounds: Interval) {
        self.qp.set_bounds(column, bounds);
    }

    fn set_coefficient(&mut self, row: usize, column: usize, value: f64) {
        self.qp.set_coefficient(row, column, value);
    }

    fn curvature(&self, column: usize) -> f64 {
        self.qp.added(self.qp.rows() + column)
    }

    fn set_curvature(&mut self, column: usize, curvature: f64) -> Result<()> {
        self.qp.set_diagonal(column, curvature)
    }

    fn costs_mut(&mut self) -> &mut [f64] {
        self.qp.costs_mut()
    }

    fn row_constants_mut(&mut self) -> &mut [f64] {
        self.qp.constants_mut()
    }

    fn solve(&mut self, _: &[Column], precision: Precision) -> Result<bool> {
        let give_up = || self.program.signals.is_overdue();
        let mut violation = 0.0;
        let solved = penalties(precision, |penalty| {
            self.qp.set_penalty(penalty);
            let solved = self.qp.solve(&give_up)?;
            violation = self.qp.violation();
            Ok(solved.then_some(violation))
        })?;
        let is_coarse = match solved {
            true => violation == 0.0 && equilibrate::is_too_fine(&self.qp, precision.finest),
            false => !give_up(),
        };
        self.is_refined =
            is_coarse && self.fine.refine(&mut self.qp, precision.finest, &give_up)?;
        self.has_fine = self.is_refined;
        Ok(solved || self.is_refined)
    }

    fn refresh(&mut self) -> Result<()> {
        self.qp.refresh(&|| self.program.signals.is_overdue())
    }

    fn weights(&self) -> &[f64] {
        self.qp.weights()
    }

    fn weight_rounding(&self, column: usize) -> f64 {
        SAME_WEIGHT * if self.has_fine { self.fine.column_unit(column) } else { 1.0 }
    }

    fn reduced_cost(&self, column: usize) -> f64 {
        self.qp.reduced_gradients()[column]
    }

    fn multipliers(&self) -> &[f64] {
        self.qp.multipliers()
    }

    fn quadratic_risk(&self) -> f64 {
        0.5 * self.qp.curvature()
    }

    fn violation(&self) -> f64 {
        if self.is_refined { 0.0 } else { self.qp.violation() }
    }

    fn penalty(&self) -> f64 {
        self.qp.penalty()
    }

    fn dual_tolerance(&self) -> f64 {
        if self.has_fine { self.fine.dual_tolerance() } else { self.qp.dual_tolerance() }
    }

    fn sensitivity(&mut self, rates: impl Iterator<Item = f64>) -> f64 {
        if self.has_fine { self.fine.sensitivity(rates) } else { self.qp.sensitivity(rates) }
    }
}
