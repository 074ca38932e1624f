//! The back end for scenario risk: a simplex method for a sum of [hinges](crate::program::Hinges).
//!
//! Its variables are θ and the columns' weights. Bounds and rows are hinges too, with steep slopes. At a
//! vertex as many hinges are active as there are variables, so the [`basis`] is that small however many
//! scenarios there are. A solve goes in [`rounds`], each a [`descent`] on a [`sample`] of the scenarios.
//! Risk limits and market impact add [`curvature`].

mod basis;
mod curvature;
mod descent;
mod limit;
mod rounds;
mod sample;
mod state;

use super::backend::{Backend, Precision, penalties};
use super::column::Column;
use super::subgradient::Subgradient;
use crate::error::Result;
use crate::kernels::Kernels;
use crate::memory;
use crate::model::{Interval, TOLERANCE};
use crate::program::{Hinges, Program};
use basis::Hinge;
use limit::{Limit, Position};
use sample::Sample;
use state::{Columns, Iterate, Workspace};

/// A slope counts as 0 below this share of the greatest gradient, for each unit of an edge's length.
const DUAL_TOLERANCE: f64 = 1e-11;
/// Terms that cancel leave rounding as large as the tolerance for this share of their size.
const CANCELLED: f64 = 1e-4;
/// A variable this near a bound is on it.
const BOUND_TOLERANCE: f64 = 4e-12;
/// After the time is up, a new selection gets so many rounds, so that there is a portfolio to return. A
/// trial move gets none.
const LATE_ROUNDS: usize = 30;

pub struct Simplex<'a> {
    program: &'a Program<'a>,
    hinges: &'a Hinges<'a>,
    kernels: Kernels,
    columns: Columns,
    now: Iterate,
    checkpoint: Iterate,
    kept: Iterate,
    work: Workspace,
    sample: Sample<'a>,
    subgradient: Subgradient<'a>,
    /// The weight of xᵀΣx in the objective.
    pub variance_share: f64,
    is_curved: bool,
    /// The gradient is taken to be at least this large.
    least_scale: f64,
    /// The rounds that it may still take once the whole solve is over.
    late_rounds: usize,
    /// Two solutions that are set aside for a blend.
    ends: [Vec<f64>; 2],
}

impl<'a> Simplex<'a> {
    pub fn new(program: &'a Program<'a>, hinges: &'a Hinges<'a>) -> Result<Self> {
        let kernels = program.model.kernels;
        let [now, checkpoint, kept] = [(); 3].map(|()| Iterate::new(kernels));
        Ok(Self {
            program,
            hinges,
            kernels,
            columns: Columns::new(program.rows.len())?,
            now,
            checkpoint,
            kept,
            work: Workspace::new(hinges.scenarios.stride(), program.rows.len())?,
            sample: Sample::new(hinges, kernels),
            subgradient: Subgradient::new(hinges, kernels)?,
            variance_share: 0.0,
            is_curved: false,
            least_scale: 1.0,
            late_rounds: 0,
            ends: Default::default(),
        })
    }

    /// The scenario risk of the last solve's weights.
    pub fn risk(&self) -> f64 {
        self.now.risk
    }

    /// The same about their expected loss.
    pub fn deviation(&self) -> f64 {
        self.now.deviation
    }

    /// The (asset, weight) positions that the multipliers go with, whatever has been blended since.
    pub fn vertex(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let weights = self.now.variables[1..].iter().map(|variable| variable.value);
        self.columns.assets.iter().copied().zip(weights)
    }

    /// Has a subgradient touch the risk at the last solve's weights.
    pub fn touch(&self, subgradient: &mut Subgradient<'_>) {
        subgradient.set(&self.now.is_above, &self.now.on_hinge);
    }

    /// Sets the last solve's weights aside, as the first or the second end of a blend.
    pub fn set_aside(&mut self, end: usize) -> Result<()> {
        memory::assign(&mut self.ends[end], &self.now.values)
    }

    /// Takes as the weights those at this share of the way from the first end to the second. The
    /// multipliers stay, and so does the vertex that the next solve starts from.
    pub fn blend(&mut self, share: f64) {
        let [from, to] = &self.ends;
        for ((value, from), to) in self.now.values.iter_mut().zip(from).zip(to) {
            *value = if share == 1.0 { *to } else { from + share * (to - from) };
        }
    }

    /// Writes each variable's coefficient in a hinge.
    fn write_normal(&mut self, hinge: Hinge) {
        let (columns, normal) = (&self.columns, &mut self.work.normal[..self.now.basis.size()]);
        for (variable, entry) in normal.iter_mut().enumerate() {
            *entry = columns.coefficient(self.hinges, variable, hinge);
        }
    }

    /// Lets go of a hinge that leaves the basis other than by a step.
    fn deactivate(&mut self, hinge: Hinge) {
        match hinge {
            Hinge::Bound(variable) => self.now.variables[variable].position = Position::Inside,
            Hinge::Row(row) => self.now.rows[row].position = Position::Inside,
            Hinge::Loose | Hinge::Scenario(_) => {}
        }
    }

    fn broken_rows(&self) -> f64 {
        let broken = self.now.rows.iter().filter(|row| row.breach() != 0.0);
        broken.map(|row| -row.range.slack(row.value)).filter(|&miss| miss > TOLERANCE).sum()
    }
}

impl Backend for Simplex<'_> {
    fn reset(&mut self, ranges: impl Iterator<Item = Interval>) -> Result<()> {
        self.late_rounds = LATE_ROUNDS;
        self.columns.truncate(0);
        self.now.reset(self.hinges, ranges)?;
        self.work.reserve(&self.now.basis)
    }

    fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.late_rounds = 0;
        self.columns.copy_from(&other.columns)?;
        self.now.copy_from(&other.now)?;
        self.work.reserve(&self.now.basis)
    }

    fn checkpoint(&mut self) -> Result<()> {
        self.late_rounds = 0;
        self.checkpoint.copy_from(&self.now)
    }

    fn undo(&mut self, keep: bool) -> Result<()> {
        if keep {
            std::mem::swap(&mut self.now, &mut self.kept);
        }
        self.columns.truncate(self.checkpoint.basis.size() - 1);
        self.now.copy_from(&self.checkpoint)
    }

    fn redo(&mut self) -> Result<()> {
        std::mem::swap(&mut self.now, &mut self.kept);
        Ok(())
    }

    fn push(&mut self, columns: &[Column]) -> Result<()> {
        let (column, variable) = (&columns[columns.len() - 1], self.now.basis.size());
        self.columns.push(self.program, column)?;
        for (entry, &hinge) in self.work.rates.iter_mut().zip(&self.now.basis.slots) {
            *entry = self.columns.coefficient(self.hinges, variable, hinge);
        }
        let mut limit = Limit::inside(column.bounds);
        let hinge = if limit.hold(0.0) { Hinge::Bound(variable) } else { Hinge::Loose };
        self.now.basis.push(hinge, &self.work.rates)?;
        self.now.push(limit)?;
        self.work.reserve(&self.now.basis)
    }

    fn remove(&mut self, column: usize) {
        let (variable, basis, work) = (column + 1, &self.now.basis, &mut self.work);
        let (own, rates) = (Hinge::Bound(variable), basis.row(variable));
        let firmest = (0..basis.size()).max_by(|&a, &b| rates[a].abs().total_cmp(&rates[b].abs()));
        let slot = firmest.unwrap_or(0);
        if basis.slots[slot] != own {
            work.rates[..basis.stride].copy_from_slice(rates);
            basis.edge(slot, &mut work.edge);
            self.deactivate(basis.slots[slot]);
            self.now.basis.pivot(slot, own, &self.work.edge, &mut self.work.rates);
        }
        self.now.swap_remove(variable, slot);
        self.columns.swap_remove(column);
    }

    fn bounds(&self, column: usize) -> Interval {
        self.now.variables[column + 1].range
    }

    fn set_bounds(&mut self, column: usize, bounds: Interval) {
        self.now.variables[column + 1].range = bounds;
    }

    fn set_coefficient(&mut self, row: usize, column: usize, value: f64) {
        if self.columns.set_coefficient(row, column + 1, value) {
            let slots = self.now.basis.slots.iter_mut();
            slots.filter(|it| **it == Hinge::Row(row)).for_each(|slot| *slot = Hinge::Loose);
            self.deactivate(Hinge::Row(row));
        }
    }

    fn curvature(&self, column: usize) -> f64 {
        self.now.curvatures[column + 1]
    }

    fn set_curvature(&mut self, column: usize, curvature: f64) -> Result<()> {
        self.now.curvatures[column + 1] = curvature;
        Ok(())
    }

    fn costs_mut(&mut self) -> &mut [f64] {
        &mut self.now.costs[1..]
    }

    fn row_constants_mut(&mut self) -> &mut [f64] {
        &mut self.now.row_constants
    }

    fn solve(&mut self, _: &[Column], precision: Precision) -> Result<bool> {
        self.load_covariance()?;
        self.is_curved =
            self.variance_share > 0.0 || self.now.curvatures.iter().any(|&it| it > 0.0);
        self.least_scale = (CANCELLED * precision.steepest).max(1.0);
        let is_solved = penalties(precision, |penalty| {
            self.now.penalty = penalty;
            Ok(self.optimise()?.then(|| self.broken_rows()))
        })?;
        self.conclude()?;
        Ok(is_solved)
    }

    fn refresh(&mut self) -> Result<()> {
        Ok(())
    }

    fn weights(&self) -> &[f64] {
        &self.now.values[1..]
    }

    fn weight_rounding(&self, _: usize) -> f64 {
        BOUND_TOLERANCE
    }

    fn reduced_cost(&self, column: usize) -> f64 {
        self.now.reduced_costs[column + 1]
    }

    fn multipliers(&self) -> &[f64] {
        &self.now.multipliers
    }

    fn quadratic_risk(&self) -> f64 {
        self.now.variance
    }

    fn violation(&self) -> f64 {
        self.broken_rows()
    }

    fn penalty(&self) -> f64 {
        self.now.penalty
    }

    fn dual_tolerance(&self) -> f64 {
        DUAL_TOLERANCE * self.now.scale
    }

    fn sensitivity(&mut self, rates: impl Iterator<Item = f64>) -> f64 {
        self.respond(rates, 0.0)
    }
}
