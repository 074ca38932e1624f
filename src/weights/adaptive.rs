//! The choice of back end. It follows the number of columns, so the caller never has to make it.

use super::backend::{Backend, Precision};
use super::column::Column;
use super::dense::Dense;
use super::factored::Factored;
use crate::error::Result;
use crate::memory::{self, Boxed};
use crate::model::Interval;
use crate::program::Program;

/// A factor model leaves the tableau once its columns outnumber its factors and rows by this many, and
/// comes back at half as many columns.
const SPARE_COLUMNS: usize = 64;
/// Where Newton's method fails, the tableau takes over, up to this many columns.
const MOST_DENSE_COLUMNS: usize = 2000;

pub struct Adaptive<'a> {
    program: &'a Program<'a>,
    dense: Boxed<Dense<'a>>,
    /// Empty until it is first needed.
    factored: Vec<Factored<'a>>,
    is_factored: bool,
    /// The most columns that the tableau keeps.
    most_dense: usize,
    /// Whether there is a checkpoint to come back to, which ties it to one back end.
    is_marked: bool,
    ranges: Vec<Interval>,
}

/// Calls a method of the back end in use.
macro_rules! chosen {
    ($this:ident.$($call:tt)*) => {
        if $this.is_factored { $this.factored[0].$($call)* } else { $this.dense.$($call)* }
    };
}

/// The number of columns from which a program's weights are solved in linear time.
fn most_dense_columns(program: &Program<'_>) -> usize {
    match program.model.risk.factors() {
        Some(_) => SPARE_COLUMNS + program.factors() + program.rows.len(),
        None => usize::MAX,
    }
}

/// Gives a back end the problem that another has, but for the last of the `columns` if that is new.
fn transfer(
    from: &mut impl Backend,
    to: &mut impl Backend,
    ranges: &[Interval],
    columns: &[Column],
) -> Result<()> {
    to.reset(ranges.iter().copied())?;
    to.row_constants_mut().copy_from_slice(from.row_constants_mut());
    for k in 0..from.weights().len() {
        to.push(&columns[..=k])?;
        to.set_bounds(k, from.bounds(k));
        if from.curvature(k) != 0.0 {
            to.set_curvature(k, from.curvature(k))?;
        }
    }
    to.costs_mut().copy_from_slice(from.costs_mut());
    Ok(())
}

impl<'a> Adaptive<'a> {
    /// Has room for this many columns, and grows if it needs more.
    #[inline(never)]
    pub fn new(program: &'a Program<'a>, room: usize) -> Result<Self> {
        let most_dense = most_dense_columns(program);
        Ok(Self {
            program,
            dense: Boxed::new(Dense::new(program, room.min(most_dense))?)?,
            factored: Vec::new(),
            is_factored: false,
            most_dense,
            is_marked: false,
            ranges: Vec::new(),
        })
    }

    /// Whether a column costs the same however many there are.
    pub fn is_linear(&self) -> bool {
        self.is_factored
    }

    /// The exposures of the last solve's weights, if the back end has them.
    pub fn exposures(&self) -> Option<&[f64]> {
        self.factored.first().filter(|_| self.is_factored).map(Factored::exposures)
    }

    /// Whether the last solve made use of its [roughness](Precision::roughness).
    pub fn is_rough(&self) -> bool {
        self.is_factored && self.factored[0].is_rough
    }

    fn make_factored(&mut self) -> Result<()> {
        if self.factored.is_empty() {
            memory::push(&mut self.factored, Factored::new(self.program))?;
        }
        self.is_factored = true;
        Ok(())
    }

    #[cold]
    fn switch(&mut self, columns: &[Column]) -> Result<()> {
        if self.is_factored {
            self.is_factored = false;
            transfer(&mut self.factored[0], &mut *self.dense, &self.ranges, columns)
        } else {
            self.make_factored()?;
            transfer(&mut *self.dense, &mut self.factored[0], &self.ranges, columns)
        }
    }
}

impl Backend for Adaptive<'_> {
    fn reset(&mut self, ranges: impl Iterator<Item = Interval>) -> Result<()> {
        (self.is_factored, self.is_marked) = (false, false);
        self.ranges.clear();
        ranges.into_iter().try_for_each(|range| memory::push(&mut self.ranges, range))?;
        self.dense.reset(self.ranges.iter().copied())
    }

    fn copy_from(&mut self, other: &Self) -> Result<()> {
        (self.is_factored, self.is_marked) = (false, false);
        memory::assign(&mut self.ranges, &other.ranges)?;
        if !other.is_factored {
            return self.dense.copy_from(&other.dense);
        }
        self.make_factored()?;
        self.factored[0].copy_from(&other.factored[0])
    }

    fn checkpoint(&mut self) -> Result<()> {
        self.is_marked = true;
        chosen!(self.checkpoint())
    }

    fn undo(&mut self, keep: bool) -> Result<()> {
        chosen!(self.undo(keep))
    }

    fn redo(&mut self) -> Result<()> {
        chosen!(self.redo())
    }

    fn push(&mut self, columns: &[Column]) -> Result<()> {
        if columns.len() > self.most_dense && !self.is_factored && !self.is_marked {
            self.switch(columns)?;
        }
        chosen!(self.push(columns))
    }

    fn remove(&mut self, column: usize) {
        chosen!(self.remove(column));
    }

    fn bounds(&self, column: usize) -> Interval {
        chosen!(self.bounds(column))
    }

    fn set_bounds(&mut self, column: usize, bounds: Interval) {
        chosen!(self.set_bounds(column, bounds));
    }

    fn set_coefficient(&mut self, row: usize, column: usize, value: f64) {
        chosen!(self.set_coefficient(row, column, value));
    }

    fn curvature(&self, column: usize) -> f64 {
        chosen!(self.curvature(column))
    }

    fn set_curvature(&mut self, column: usize, curvature: f64) -> Result<()> {
        chosen!(self.set_curvature(column, curvature))
    }

    fn costs_mut(&mut self) -> &mut [f64] {
        chosen!(self.costs_mut())
    }

    fn row_constants_mut(&mut self) -> &mut [f64] {
        chosen!(self.row_constants_mut())
    }

    fn solve(&mut self, columns: &[Column], precision: Precision) -> Result<bool> {
        if self.is_factored {
            let is_few = !self.is_marked && 2 * columns.len() < self.most_dense;
            if !is_few && self.factored[0].solve(columns, precision)? {
                return Ok(true);
            }
            let is_over = !is_few && self.program.signals.is_overdue();
            if self.is_marked || columns.len() > MOST_DENSE_COLUMNS || is_over {
                return Ok(false);
            }
            self.switch(columns)?;
        }
        self.dense.solve(columns, precision)
    }

    fn refresh(&mut self) -> Result<()> {
        self.is_marked = false;
        chosen!(self.refresh())
    }

    #[inline]
    fn weights(&self) -> &[f64] {
        chosen!(self.weights())
    }

    fn weight_rounding(&self, column: usize) -> f64 {
        chosen!(self.weight_rounding(column))
    }

    #[inline]
    fn reduced_cost(&self, column: usize) -> f64 {
        chosen!(self.reduced_cost(column))
    }

    #[inline]
    fn multipliers(&self) -> &[f64] {
        chosen!(self.multipliers())
    }

    fn quadratic_risk(&self) -> f64 {
        chosen!(self.quadratic_risk())
    }

    fn violation(&self) -> f64 {
        chosen!(self.violation())
    }

    fn penalty(&self) -> f64 {
        chosen!(self.penalty())
    }

    fn dual_tolerance(&self) -> f64 {
        chosen!(self.dual_tolerance())
    }

    fn sensitivity(&mut self, rates: impl Iterator<Item = f64>) -> f64 {
        chosen!(self.sensitivity(rates))
    }
}
