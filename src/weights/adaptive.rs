//! The choice of back end. It follows the risk and the number of columns, so the caller never has to make it.

use super::backend::{Backend, Precision};
use super::column::Column;
use super::dense::Dense;
use super::factored::Factored;
use super::simplex::Simplex;
use crate::error::{Error, ErrorKind, Result};
use crate::memory::{self, Boxed};
use crate::model::Interval;
use crate::program::{Hinges, Program};

/// A factor model leaves the tableau once its columns outnumber its factors and rows by this many, and
/// comes back at half as many columns.
const SPARE_COLUMNS: usize = 64;
/// Where Newton's method fails, the tableau takes over, up to this many columns.
const MOST_DENSE_COLUMNS: usize = 2000;

enum Chosen<'a> {
    Dense(Boxed<Dense<'a>>),
    Factored(Boxed<Factored<'a>>),
    Simplex(Boxed<Simplex<'a>>),
}

pub struct Adaptive<'a> {
    program: &'a Program<'a>,
    chosen: Chosen<'a>,
    /// Of the two back ends for variance, the one that is not in use, once it has been needed.
    spare: Option<Chosen<'a>>,
    /// The most columns that the tableau keeps.
    most_dense: usize,
    /// Whether there is a checkpoint to come back to, which ties it to one back end.
    is_marked: bool,
    ranges: Vec<Interval>,
}

/// Calls a method of the back end in use.
macro_rules! chosen {
    ($chosen:expr, $($call:tt)*) => {
        match $chosen {
            Chosen::Dense(it) => it.$($call)*,
            Chosen::Factored(it) => it.$($call)*,
            Chosen::Simplex(it) => it.$($call)*,
        }
    };
}

/// The number of columns from which a program's weights are solved in linear time.
fn most_dense_columns(program: &Program<'_>) -> usize {
    if program.is_factored() {
        SPARE_COLUMNS + program.factors() + program.rows.len()
    } else {
        usize::MAX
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
        let chosen = match &program.hinges {
            Some(hinges) => Chosen::Simplex(Self::new_simplex(program, hinges)?),
            None => Chosen::Dense(Self::new_dense(program, room.min(most_dense))?),
        };
        Ok(Self { program, chosen, spare: None, most_dense, is_marked: false, ranges: Vec::new() })
    }

    // Each back end passes through the stack, which should never hold two.
    #[inline(never)]
    fn new_simplex(program: &'a Program<'a>, hinges: &'a Hinges<'a>) -> Result<Boxed<Simplex<'a>>> {
        Boxed::new(Simplex::new(program, hinges)?)
    }

    #[inline(never)]
    fn new_dense(program: &'a Program<'a>, room: usize) -> Result<Boxed<Dense<'a>>> {
        Boxed::new(Dense::new(program, room)?)
    }

    fn factored(&self) -> Option<&Factored<'a>> {
        if let Chosen::Factored(factored) = &self.chosen { Some(factored) } else { None }
    }

    /// The back end, if the risk is over scenarios.
    #[inline]
    pub fn simplex(&self) -> Option<&Simplex<'a>> {
        if let Chosen::Simplex(simplex) = &self.chosen { Some(simplex) } else { None }
    }

    #[inline]
    pub fn simplex_mut(&mut self) -> Option<&mut Simplex<'a>> {
        if let Chosen::Simplex(simplex) = &mut self.chosen { Some(simplex) } else { None }
    }

    /// Whether a column costs the same however many there are.
    pub fn is_linear(&self) -> bool {
        self.factored().is_some()
    }

    /// The exposures of the last solve's weights, if the back end has them.
    pub fn exposures(&self) -> Option<&[f64]> {
        self.factored().map(Factored::exposures)
    }

    /// Whether the last solve made use of its [roughness](Precision::roughness).
    pub fn is_rough(&self) -> bool {
        self.factored().is_some_and(|factored| factored.is_rough)
    }

    /// Takes up the other back end for variance, in whatever state that is.
    #[inline(never)]
    fn swap(&mut self) -> Result<()> {
        let other = match self.spare.take() {
            Some(spare) => spare,
            None => Chosen::Factored(Boxed::new(Factored::new(self.program))?),
        };
        self.spare = Some(std::mem::replace(&mut self.chosen, other));
        Ok(())
    }

    #[cold]
    fn switch(&mut self, columns: &[Column]) -> Result<()> {
        self.swap()?;
        match (&mut self.spare, &mut self.chosen) {
            (Some(Chosen::Factored(from)), Chosen::Dense(to)) => {
                transfer(&mut **from, &mut **to, &self.ranges, columns)
            }
            (Some(Chosen::Dense(from)), Chosen::Factored(to)) => {
                transfer(&mut **from, &mut **to, &self.ranges, columns)
            }
            _ => Ok(()),
        }
    }
}

impl Backend for Adaptive<'_> {
    fn reset(&mut self, ranges: impl Iterator<Item = Interval>) -> Result<()> {
        self.is_marked = false;
        if self.is_linear() {
            self.swap()?;
        }
        self.ranges.clear();
        ranges.into_iter().try_for_each(|range| memory::push(&mut self.ranges, range))?;
        chosen!(&mut self.chosen, reset(self.ranges.iter().copied()))
    }

    fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.is_marked = false;
        memory::assign(&mut self.ranges, &other.ranges)?;
        if self.is_linear() != other.is_linear() {
            self.swap()?;
        }
        match (&mut self.chosen, &other.chosen) {
            (Chosen::Dense(own), Chosen::Dense(other)) => own.copy_from(other),
            (Chosen::Factored(own), Chosen::Factored(other)) => own.copy_from(other),
            (Chosen::Simplex(own), Chosen::Simplex(other)) => own.copy_from(other),
            _ => Err(Error::new(ErrorKind::Internal, "two solvers have different programs")),
        }
    }

    fn checkpoint(&mut self) -> Result<()> {
        self.is_marked = true;
        chosen!(&mut self.chosen, checkpoint())
    }

    fn undo(&mut self, keep: bool) -> Result<()> {
        chosen!(&mut self.chosen, undo(keep))
    }

    fn redo(&mut self) -> Result<()> {
        chosen!(&mut self.chosen, redo())
    }

    fn push(&mut self, columns: &[Column]) -> Result<()> {
        if columns.len() > self.most_dense && !self.is_linear() && !self.is_marked {
            self.switch(columns)?;
        }
        chosen!(&mut self.chosen, push(columns))
    }

    fn remove(&mut self, column: usize) {
        chosen!(&mut self.chosen, remove(column));
    }

    fn bounds(&self, column: usize) -> Interval {
        chosen!(&self.chosen, bounds(column))
    }

    fn set_bounds(&mut self, column: usize, bounds: Interval) {
        chosen!(&mut self.chosen, set_bounds(column, bounds));
    }

    fn set_coefficient(&mut self, row: usize, column: usize, value: f64) {
        chosen!(&mut self.chosen, set_coefficient(row, column, value));
    }

    fn curvature(&self, column: usize) -> f64 {
        chosen!(&self.chosen, curvature(column))
    }

    fn set_curvature(&mut self, column: usize, curvature: f64) -> Result<()> {
        chosen!(&mut self.chosen, set_curvature(column, curvature))
    }

    fn costs_mut(&mut self) -> &mut [f64] {
        chosen!(&mut self.chosen, costs_mut())
    }

    fn row_constants_mut(&mut self) -> &mut [f64] {
        chosen!(&mut self.chosen, row_constants_mut())
    }

    fn solve(&mut self, columns: &[Column], precision: Precision) -> Result<bool> {
        if let Chosen::Factored(factored) = &mut self.chosen {
            let is_few = !self.is_marked && 2 * columns.len() < self.most_dense;
            if !is_few && factored.solve(columns, precision)? {
                return Ok(true);
            }
            let is_over = !is_few && self.program.signals.is_overdue();
            if self.is_marked || columns.len() > MOST_DENSE_COLUMNS || is_over {
                return Ok(false);
            }
            self.switch(columns)?;
        }
        chosen!(&mut self.chosen, solve(columns, precision))
    }

    fn refresh(&mut self) -> Result<()> {
        self.is_marked = false;
        chosen!(&mut self.chosen, refresh())
    }

    #[inline]
    fn weights(&self) -> &[f64] {
        chosen!(&self.chosen, weights())
    }

    fn weight_rounding(&self, column: usize) -> f64 {
        chosen!(&self.chosen, weight_rounding(column))
    }

    #[inline]
    fn reduced_cost(&self, column: usize) -> f64 {
        chosen!(&self.chosen, reduced_cost(column))
    }

    #[inline]
    fn multipliers(&self) -> &[f64] {
        chosen!(&self.chosen, multipliers())
    }

    fn quadratic_risk(&self) -> f64 {
        chosen!(&self.chosen, quadratic_risk())
    }

    fn violation(&self) -> f64 {
        chosen!(&self.chosen, violation())
    }

    fn penalty(&self) -> f64 {
        chosen!(&self.chosen, penalty())
    }

    fn dual_tolerance(&self) -> f64 {
        chosen!(&self.chosen, dual_tolerance())
    }

    fn sensitivity(&mut self, rates: impl Iterator<Item = f64>) -> f64 {
        chosen!(&mut self.chosen, sensitivity(rates))
    }
}
