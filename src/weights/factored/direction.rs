//! Newton's direction for the dual. The factors' prices are free, and are eliminated by Cholesky's
//! method. What is left is a small QP in the multipliers' steps, each within a range.

use crate::error::Result;
use crate::kernels::{Kernels, padded};
use crate::memory;
use crate::model::Interval;
use crate::weights::gram::{Cholesky, Gram};
use crate::weights::symmetric::Symmetric;

/// Rows may depend on each other, or have no free column. This share of the Gram matrix's mass is
/// added to their diagonal, which is well above its rounding.
const ROW_RIDGE: f64 = 1e-13;
/// The active set changes at most this many times for each row. Every step on the way is an ascent.
const CHANGES_PER_ROW: usize = 4;

pub struct Direction {
    cholesky: Cholesky,
    /// The rows' Schur complement, swept on those whose step is free.
    tableau: Symmetric,
    is_free: Vec<bool>,
    /// The range of each multiplier's step, which holds 0.
    pub ranges: Vec<Interval>,
    /// The gradient before a solve, and the step after it. Padded.
    pub step: Vec<f64>,
    gradient: Vec<f64>,
    inputs: Vec<f64>,
    outputs: Vec<f64>,
}

impl Direction {
    pub fn new(kernels: Kernels) -> Self {
        let (cholesky, tableau) = (Cholesky::new(kernels), Symmetric::new(kernels));
        let [step, gradient, inputs, outputs] = Default::default();
        let (is_free, ranges) = Default::default();
        Self { cholesky, tableau, is_free, ranges, step, gradient, inputs, outputs }
    }

    /// Factors the Hessian. `least_mass` stands in for the shares if no column is free.
    pub fn factor(&mut self, gram: &mut Gram, factors: usize, least_mass: f64) {
        let ridge = ROW_RIDGE * gram.mass.max(least_mass);
        self.cholesky.factor(gram, factors, |k| if k < factors { 1.0 } else { ridge });
    }

    /// Makes all the room that the other methods need.
    pub fn reserve(&mut self, factors: usize, rows: usize) -> Result<()> {
        self.cholesky.reserve((factors + rows).max(1))?;
        memory::grow(&mut self.step, padded((factors + rows).max(1)), 0.0)?;
        memory::grow(&mut self.ranges, rows, Interval::default())?;
        memory::grow(&mut self.is_free, rows, false)?;
        for array in [&mut self.gradient, &mut self.inputs, &mut self.outputs] {
            memory::grow(array, padded(rows), 0.0)?;
        }
        self.tableau.reset(rows)
    }

    /// Turns the gradient into the step. `give_up` may cut the work short.
    pub fn solve(&mut self, factors: usize, give_up: impl Fn() -> bool) {
        let rows = self.ranges.len();
        self.cholesky.forward(&mut self.step);
        self.gradient[..rows].copy_from_slice(&self.step[factors..][..rows]);
        self.step[factors..].fill(0.0);
        self.is_free.fill(false);
        for i in 0..rows {
            (i..rows).for_each(|j| self.tableau.set(i, j, self.cholesky.complement(i, j)));
        }
        for row in 0..rows {
            if self.ranges[row].slack(0.0) > 0.0 && !give_up() {
                self.toggle(row);
            }
        }
        for _ in 0..CHANGES_PER_ROW * rows {
            match self.advance(factors).or_else(|| self.most_wanted(factors)) {
                Some(row) if !give_up() => self.toggle(row),
                _ => break,
            }
        }
        self.cholesky.backward(&mut self.step);
    }

    fn toggle(&mut self, row: usize) {
        self.tableau.sweep(row, self.is_free[row]);
        self.is_free[row] = !self.is_free[row];
    }

    /// Moves the free steps towards their best values, and returns the row whose range ends first.
    fn advance(&mut self, factors: usize) -> Option<usize> {
        let (rows, steps) = (self.ranges.len(), &mut self.step[factors..]);
        for (row, input) in self.inputs[..rows].iter_mut().enumerate() {
            *input = if self.is_free[row] { self.gradient[row] } else { steps[row] };
        }
        // A free row's output is minus its best step, and any other's is what its gradient loses.
        self.outputs.fill(0.0);
        self.tableau.add_rows(&mut self.outputs, 0, &self.inputs[..rows]);
        let (mut length, mut blocking) = (1.0, None);
        for row in (0..rows).filter(|&row| self.is_free[row]) {
            let best = -self.outputs[row];
            let reach = (self.ranges[row].clamp(best) - steps[row]) / (best - steps[row]);
            if !self.ranges[row].contains(best) && reach < length {
                (length, blocking) = (reach, Some(row));
            }
        }
        for row in (0..rows).filter(|&row| self.is_free[row]) {
            let length = if blocking == Some(row) { 1.0 } else { length };
            steps[row] =
                self.ranges[row].clamp(steps[row] + length * (-self.outputs[row] - steps[row]));
        }
        blocking
    }

    /// The row at an end of its range that gains most by leaving it.
    fn most_wanted(&self, factors: usize) -> Option<usize> {
        let gain = |row: usize| {
            let (slope, step) = (self.gradient[row] - self.outputs[row], self.step[factors + row]);
            let Interval { lower, upper } = self.ranges[row];
            let can_move = if slope > 0.0 { step < upper } else { step > lower };
            if can_move && !self.is_free[row] { slope.abs() } else { 0.0 }
        };
        (0..self.ranges.len())
            .filter(|&row| gain(row) > 0.0)
            .max_by(|&a, &b| gain(a).total_cmp(&gain(b)))
    }
}
