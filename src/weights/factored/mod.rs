//! The back end for a factor model, whose time and memory are linear in the number of columns.
//!
//! With Σ = LLᵀ + D, give each factor a price and each row its multiplier, and call them all z. Column
//! j has a vector aⱼ of its exposures and coefficients, and its best weight is then
//!
//! ```text
//! uⱼ = −(costⱼ + aⱼ·z) / curvatureⱼ, brought within its bounds
//! ```
//!
//! So the dual has one variable for each factor and row, however many columns there are. It is
//! maximised by [`newton`]'s method. An asset's columns fill in order, which lets its specific risk
//! d·x² be written as the sum of d·(u² + 2·origin·u) over them.

mod direction;
mod line_search;
mod newton;

use super::backend::{Backend, Precision, penalties};
use super::column::Column;
use super::gram::Gram;
use crate::error::Result;
use crate::kernels::{Kernels, padded};
use crate::memory;
use crate::model::{Interval, TOLERANCE};
use crate::program::{Program, SAME_WEIGHT};
use newton::Workspace;

/// A reduced cost counts as 0 below this share of the greatest price in play.
const DUAL_TOLERANCE: f64 = 1e-12;

/// What the back end knows of a column, beside its vector, cost and weight.
#[derive(Clone, Copy)]
struct Variable {
    bounds: Interval,
    /// The specific risk is tilt·u + ½·stiffness·u².
    tilt: f64,
    stiffness: f64,
    /// The curvature that the caller adds.
    added: f64,
    /// The share that its vector has in the Gram matrix: 1/curvature while it is free, and else 0.
    share: f64,
    /// The share that it should have at the last solution.
    due_share: f64,
}

/// All that a solve changes.
struct Iterate {
    variables: Vec<Variable>,
    costs: Vec<f64>,
    weights: Vec<f64>,
    row_constants: Vec<f64>,
    /// z, padded: the factors' prices, then the rows' multipliers.
    duals: Vec<f64>,
    /// Σ uⱼ·aⱼ, and the number of steps that have added to it since it was summed afresh.
    activity: Vec<f64>,
    age: usize,
    gram: Gram,
    penalty: f64,
    /// The size of the terms in a reduced cost.
    scale: f64,
}

impl Iterate {
    fn new(kernels: Kernels) -> Self {
        let [costs, weights, row_constants, duals, activity] = Default::default();
        let (variables, gram) = (Vec::new(), Gram::new(kernels));
        let (age, penalty, scale) = (0, 1.0, 1.0);
        Self {
            variables,
            costs,
            weights,
            row_constants,
            duals,
            activity,
            age,
            gram,
            penalty,
            scale,
        }
    }

    fn copy_from(&mut self, other: &Self) -> Result<()> {
        memory::assign(&mut self.variables, &other.variables)?;
        memory::assign(&mut self.costs, &other.costs)?;
        memory::assign(&mut self.weights, &other.weights)?;
        memory::assign(&mut self.row_constants, &other.row_constants)?;
        memory::assign(&mut self.duals, &other.duals)?;
        memory::assign(&mut self.activity, &other.activity)?;
        (self.age, self.penalty, self.scale) = (other.age, other.penalty, other.scale);
        self.gram.copy_from(&other.gram)
    }
}

/// The columns' vectors, each padded.
#[derive(Default)]
struct Vectors {
    stride: usize,
    entries: Vec<f64>,
}

impl Vectors {
    #[inline]
    fn of(&self, column: usize) -> &[f64] {
        &self.entries[column * self.stride..][..self.stride]
    }
}

pub struct Factored<'a> {
    program: &'a Program<'a>,
    kernels: Kernels,
    factors: usize,
    ranges: Vec<Interval>,
    vectors: Vectors,
    now: Iterate,
    checkpoint: Iterate,
    kept: Iterate,
    work: Workspace,
    /// Whether the last solve left weights tied.
    pub is_rough: bool,
}

impl<'a> Factored<'a> {
    /// The program's risk must be a factor model.
    pub fn new(program: &'a Program<'a>) -> Self {
        let kernels = program.model.kernels;
        let [now, checkpoint, kept] = [(); 3].map(|()| Iterate::new(kernels));
        Self {
            program,
            kernels,
            factors: program.factors(),
            ranges: Vec::new(),
            vectors: Vectors::default(),
            now,
            checkpoint,
            kept,
            work: Workspace::new(kernels),
            is_rough: false,
        }
    }

    pub fn exposures(&self) -> &[f64] {
        &self.now.activity[..self.factors]
    }

    /// The number of dual variables.
    fn size(&self) -> usize {
        self.factors + self.ranges.len()
    }

    /// What a row comes to, its constant included.
    fn row_value(&self, row: usize) -> f64 {
        self.now.activity[self.factors + row] + self.now.row_constants[row]
    }

    #[inline]
    fn set_weight(&mut self, column: usize, weight: f64) {
        let change = weight - std::mem::replace(&mut self.now.weights[column], weight);
        if change != 0.0 {
            self.kernels.combine(&mut self.now.activity, &[change], self.vectors.of(column), 0);
        }
    }

    #[inline]
    fn set_share(&mut self, column: usize, share: f64) {
        let change = share - std::mem::replace(&mut self.now.variables[column].share, share);
        if change != 0.0 {
            self.now.gram.add(change, self.vectors.of(column));
        }
    }
}

impl Backend for Factored<'_> {
    fn reset(&mut self, ranges: impl Iterator<Item = Interval>) -> Result<()> {
        self.ranges = memory::collected(ranges)?;
        let (size, now) = (self.size(), &mut self.now);
        self.vectors.stride = padded(size).max(padded(1));
        self.vectors.entries.clear();
        now.variables.clear();
        now.costs.clear();
        now.weights.clear();
        now.row_constants = memory::zeros(self.ranges.len())?;
        now.activity = memory::zeros(self.vectors.stride)?;
        now.duals = memory::zeros(self.vectors.stride)?;
        // A portfolio is likely to have about its benchmark's exposures.
        now.duals[..self.factors].copy_from_slice(&self.program.benchmark.exposures);
        now.age = 0;
        now.gram.reset(size.max(1))
    }

    fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.vectors.stride = other.vectors.stride;
        memory::assign(&mut self.ranges, &other.ranges)?;
        memory::assign(&mut self.vectors.entries, &other.vectors.entries)?;
        self.now.copy_from(&other.now)
    }

    fn checkpoint(&mut self) -> Result<()> {
        self.checkpoint.copy_from(&self.now)
    }

    fn undo(&mut self, keep: bool) -> Result<()> {
        if keep {
            std::mem::swap(&mut self.now, &mut self.kept);
        }
        self.vectors.entries.truncate(self.checkpoint.weights.len() * self.vectors.stride);
        self.now.copy_from(&self.checkpoint)
    }

    fn redo(&mut self) -> Result<()> {
        std::mem::swap(&mut self.now, &mut self.kept);
        Ok(())
    }

    fn push(&mut self, columns: &[Column]) -> Result<()> {
        let (program, column) = (self.program, &columns[columns.len() - 1]);
        let first = self.vectors.entries.len();
        memory::grow(&mut self.vectors.entries, first + self.vectors.stride, 0.0)?;
        column.write_vector(program, &mut self.vectors.entries[first..]);
        let variable = Variable {
            bounds: column.bounds,
            tilt: 0.0,
            stiffness: 0.0,
            added: 0.0,
            share: 0.0,
            due_share: 0.0,
        };
        memory::push(&mut self.now.variables, variable)?;
        memory::push(&mut self.now.costs, 0.0)?;
        memory::push(&mut self.now.weights, 0.0)
    }

    fn remove(&mut self, column: usize) {
        self.set_weight(column, 0.0);
        self.set_share(column, 0.0);
        let (Vectors { stride, entries }, last) = (&mut self.vectors, self.now.weights.len() - 1);
        entries.copy_within(last * *stride.., column * *stride);
        entries.truncate(last * *stride);
        self.now.variables.swap_remove(column);
        self.now.costs.swap_remove(column);
        self.now.weights.swap_remove(column);
    }

    fn bounds(&self, column: usize) -> Interval {
        self.now.variables[column].bounds
    }

    fn set_bounds(&mut self, column: usize, bounds: Interval) {
        self.now.variables[column].bounds = bounds;
    }

    fn set_coefficient(&mut self, row: usize, column: usize, value: f64) {
        let at = self.factors + row;
        let change = value - self.vectors.of(column)[at];
        if change != 0.0 {
            self.set_share(column, 0.0);
            self.now.activity[at] += change * self.now.weights[column];
            self.vectors.entries[column * self.vectors.stride + at] = value;
        }
    }

    fn curvature(&self, column: usize) -> f64 {
        self.now.variables[column].added
    }

    fn set_curvature(&mut self, column: usize, curvature: f64) -> Result<()> {
        self.now.variables[column].added = curvature;
        Ok(())
    }

    fn costs_mut(&mut self) -> &mut [f64] {
        &mut self.now.costs
    }

    fn row_constants_mut(&mut self) -> &mut [f64] {
        &mut self.now.row_constants
    }

    fn solve(&mut self, columns: &[Column], precision: Precision) -> Result<bool> {
        for (variable, column) in self.now.variables.iter_mut().zip(columns) {
            let shared = 2.0 * (self.program.separable(column.asset) - column.split).max(0.0);
            let own = if column.is_ramp() { 0.0 } else { 2.0 * column.split };
            (variable.tilt, variable.stiffness) = (shared * column.origin, shared + own);
        }
        let mut last_solved = None;
        let is_solved = penalties(precision, |penalty| {
            let is_solved = self.maximise(penalty, precision.roughness)?;
            last_solved = last_solved.or(is_solved.then_some(penalty));
            Ok(is_solved.then(|| self.violation()))
        })?;
        // The way to a higher penalty can be too long. The near miss is then the answer.
        last_solved
            .filter(|_| !is_solved)
            .map_or(Ok(is_solved), |penalty| self.maximise(penalty, precision.roughness))
    }

    fn refresh(&mut self) -> Result<()> {
        Ok(())
    }

    fn weights(&self) -> &[f64] {
        &self.now.weights
    }

    fn weight_rounding(&self, _: usize) -> f64 {
        SAME_WEIGHT
    }

    fn reduced_cost(&self, column: usize) -> f64 {
        let Variable { tilt, stiffness, added, .. } = self.now.variables[column];
        let own = self.now.costs[column] + tilt + (stiffness + added) * self.now.weights[column];
        own + self.kernels.dot(self.vectors.of(column), &self.now.duals)
    }

    fn multipliers(&self) -> &[f64] {
        &self.now.duals[self.factors..self.size()]
    }

    fn quadratic_risk(&self) -> f64 {
        let exposures = self.exposures();
        let columns = self.now.variables.iter().zip(&self.now.weights);
        let specific: f64 = columns.map(|(it, u)| u * (it.tilt + 0.5 * it.stiffness * u)).sum();
        0.5 * self.kernels.dot(exposures, exposures) + specific
    }

    fn violation(&self) -> f64 {
        let broken =
            (0..self.ranges.len()).filter(|&row| self.multipliers()[row].abs() >= self.now.penalty);
        let misses = broken.map(|row| -self.ranges[row].slack(self.row_value(row)));
        misses.filter(|&miss| miss > TOLERANCE).sum()
    }

    fn penalty(&self) -> f64 {
        self.now.penalty
    }

    fn dual_tolerance(&self) -> f64 {
        DUAL_TOLERANCE * self.multipliers().iter().fold(self.now.scale, |most, y| most.max(y.abs()))
    }

    fn sensitivity(&mut self, rates: impl Iterator<Item = f64>) -> f64 {
        self.respond(rates)
    }
}
