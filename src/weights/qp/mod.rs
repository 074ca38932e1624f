//! A small dense active-set QP that starts warm from any earlier state.
//!
//! ```text
//! minimise    ½ xᵀHx + cᵀx + P·Σ (distance of aᵣᵀx from [lowerᵣ, upperᵣ])
//! subject to  lower ≤ x ≤ upper
//! ```
//!
//! H need only be semidefinite. Rows are elastic, so there is always a solution, and a search can
//! cross sets that break them. With multipliers y and z = (y, x), the optimality conditions are
//! w = Mz + c, where M = [0 A; Aᵀ H], and each pair (z, w) on its [`staircase`]. The tableau is M
//! swept on the free columns and the active rows. A solve follows a [`path`] to a point that
//! satisfies the tableau, and accepts it only if it also satisfies M itself.

mod path;
mod staircase;
#[cfg(test)]
mod tests;

use super::symmetric::{LARGE, Symmetric};
use crate::error::Result;
use crate::kernels::{Kernels, padded};
use crate::memory;
use crate::model::TOLERANCE;
use path::{Path, Tolerances};
use staircase::Index;

/// The least pivot taken when the tableau is built or an index is forced out of it.
const FIRM_PIVOT: f64 = 1e-10;

/// Rows have the first indices, and columns the rest. Methods number the columns from 0.
pub struct Qp {
    kernels: Kernels,
    rows: usize,
    system: Symmetric,
    tableau: Symmetric,
    indices: Vec<Index>,
    cost: Vec<f64>,
    z: Vec<f64>,
    /// Mz + c, padded.
    w: Vec<f64>,
    /// xᵀHx
    curvature: f64,
    pub penalty: f64,
    /// Pivots since the tableau was built.
    age: usize,
    path: Path,
}

impl Qp {
    pub fn new(kernels: Kernels) -> Self {
        Self {
            kernels,
            rows: 0,
            system: Symmetric::new(kernels),
            tableau: Symmetric::new(kernels),
            indices: Vec::new(),
            cost: Vec::new(),
            z: Vec::new(),
            w: Vec::new(),
            curvature: 0.0,
            penalty: 1.0,
            age: 0,
            path: Path::default(),
        }
    }

    /// Makes room for this many rows and columns in all, so that nothing is allocated below it.
    pub fn reserve(&mut self, size: usize) -> Result<()> {
        if size <= self.w.len() {
            return Ok(());
        }
        self.system.reserve(size)?;
        self.tableau.reserve(size)?;
        let (room, used) = (self.system.stride().min(self.tableau.stride()), self.indices.len());
        memory::reserve(&mut self.indices, room - used)?;
        memory::reserve(&mut self.cost, room - used)?;
        memory::reserve(&mut self.z, room - used)?;
        self.path.reserve(room)?;
        memory::grow(&mut self.w, room, 0.0)
    }

    /// Starts again with no columns, and with rows that have these (lower, upper) ranges.
    pub fn reset(&mut self, ranges: impl Iterator<Item = (f64, f64)>) -> Result<()> {
        self.indices.clear();
        self.cost.clear();
        self.z.clear();
        for (lower, upper) in ranges {
            self.reserve(self.indices.len() + 1)?;
            self.indices.push(Index { is_row: true, step: 0, lower, upper });
            self.cost.push(0.0);
            self.z.push(0.0);
        }
        (self.rows, self.age) = (self.indices.len(), 0);
        self.system.reset(self.rows)?;
        self.tableau.reset(self.rows)
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        let size = other.indices.len();
        self.reserve(size)?;
        self.system.copy_from(&other.system)?;
        self.tableau.copy_from(&other.tableau)?;
        self.indices.clone_from(&other.indices);
        self.cost.clone_from(&other.cost);
        self.z.clone_from(&other.z);
        self.w[..size].copy_from_slice(&other.w[..size]);
        (self.rows, self.age) = (other.rows, other.age);
        (self.curvature, self.penalty) = (other.curvature, other.penalty);
        Ok(())
    }

    /// Appends a column at its lower bound, with cost 0. `fill` is given room for its coefficient
    /// in each row, and for its entry of H with each column, itself last.
    pub fn push(
        &mut self,
        lower: f64,
        upper: f64,
        fill: impl FnOnce(&mut [f64], &mut [f64]),
    ) -> Result<()> {
        let last = self.indices.len();
        self.reserve(last + 1)?;
        let [raw, inputs, swept] = self.path.scratch(last + 1);
        let (coefficients, hessian) = raw[..=last].split_at_mut(self.rows);
        fill(coefficients, hessian);
        for (k, index) in self.indices.iter().enumerate() {
            (inputs[k], swept[k]) = if index.is_swept() { (-raw[k], 0.0) } else { (0.0, raw[k]) };
        }
        self.tableau.add_rows(&mut swept[..padded(last)], 0, &inputs[..last]);
        swept[last] = raw[last] + self.kernels.dot(&inputs[..last], swept);
        self.system.push(raw)?;
        self.tableau.push(swept)?;
        self.indices.push(Index { is_row: false, step: -1, lower, upper });
        self.cost.push(0.0);
        self.z.push(lower);
        Ok(())
    }

    /// Removes a column; the last takes its place. The solution holds if its weight was 0.
    pub fn swap_remove(&mut self, column: usize) {
        let k = self.rows + column;
        if self.indices[k].is_swept() {
            // A column that some active row depends on can only leave together with that row.
            let active = (0..self.rows).filter(|&row| self.indices[row].is_swept());
            let link = |row: &usize| self.tableau.get(k, *row).abs();
            match active.max_by(|a, b| link(a).total_cmp(&link(b))) {
                Some(row) if self.tableau.get(k, k) > -FIRM_PIVOT && link(&row) > FIRM_PIVOT => {
                    self.tableau.sweep_pair((k, true), (row, true));
                    self.indices[row].step = 0;
                }
                _ => self.tableau.sweep(k, true),
            }
        }
        self.w[k] = self.w[self.indices.len() - 1];
        self.system.swap_remove(k);
        self.tableau.swap_remove(k);
        self.indices.swap_remove(k);
        self.cost.swap_remove(k);
        self.z.swap_remove(k);
    }

    pub fn set_bounds(&mut self, column: usize, lower: f64, upper: f64) {
        let index = &mut self.indices[self.rows + column];
        (index.lower, index.upper) = (lower, upper);
    }

    pub fn bounds(&self, column: usize) -> (f64, f64) {
        let index = &self.indices[self.rows + column];
        (index.lower, index.upper)
    }

    pub fn costs_mut(&mut self) -> &mut [f64] {
        &mut self.cost[self.rows..]
    }

    /// The weights, which may pass their bounds by rounding.
    pub fn weights(&self) -> &[f64] {
        &self.z[self.rows..]
    }

    /// A weight, put exactly on its bound if it is within rounding of it.
    pub fn clean_weight(&self, column: usize) -> f64 {
        let (weight, (lower, upper)) = (self.weights()[column], self.bounds(column));
        match weight {
            _ if weight <= lower + Tolerances::WEIGHT => lower,
            _ if weight >= upper - Tolerances::WEIGHT => upper,
            _ => weight,
        }
    }

    pub fn reduced_gradients(&self) -> &[f64] {
        &self.w[self.rows..self.z.len()]
    }

    /// Positive at a row's upper limit, and negative at its lower one.
    pub fn multipliers(&self) -> &[f64] {
        &self.z[..self.rows]
    }

    /// xᵀHx
    pub fn curvature(&self) -> f64 {
        self.curvature
    }

    /// The total distance of the rows from their ranges, leaving out what is within tolerance.
    pub fn violation(&self) -> f64 {
        (0..self.rows).map(|row| self.miss(row)).filter(|&miss| miss > TOLERANCE).sum()
    }

    fn miss(&self, row: usize) -> f64 {
        let index = &self.indices[row];
        if index.is_broken() {
            (index.lower - self.w[row]).max(self.w[row] - index.upper)
        } else {
            0.0
        }
    }

    /// The size below which a reduced gradient counts as 0.
    pub fn dual_tolerance(&self) -> f64 {
        self.tolerances(1.0).dual
    }

    /// How fast vᵀx grows as t·v is taken from the costs, while the active set stays as it is.
    pub fn sensitivity(&mut self, v: impl Iterator<Item = f64>) -> f64 {
        let (rows, size) = (self.rows, self.indices.len());
        let [inputs, outputs, _] = self.path.scratch(size);
        for (k, v) in (rows..size).zip(v) {
            inputs[k] = if self.indices[k].is_swept() { v } else { 0.0 };
        }
        outputs.fill(0.0);
        self.tableau.add_rows(outputs, rows, &inputs[rows..size]);
        -self.kernels.dot(&inputs[rows..size], &outputs[rows..])
    }

    /// Solves from the current active set. False if rounding kept it from converging, or if the QP
    /// is large and `give_up` said so.
    pub fn solve(&mut self, give_up: &dyn Fn() -> bool) -> Result<bool> {
        let is_large = self.indices.len() > LARGE;
        let give_up = || is_large && give_up();
        let solved = self.converge(&give_up)?;
        // A row that is only just met may still carry the whole penalty as its multiplier, which
        // says nothing about prices. Solving again from 0 finds a moderate one.
        let mut reopened = false;
        for row in 0..self.rows {
            if self.indices[row].is_broken() && self.miss(row) <= TOLERANCE {
                (self.indices[row].step, reopened) = (0, true);
            }
        }
        if !reopened {
            return Ok(solved);
        }
        self.z[..self.rows].fill(0.0);
        self.converge(&give_up)
    }

    /// Builds the tableau again if enough pivots have passed for rounding to have built up.
    pub fn refresh(&mut self, give_up: &dyn Fn() -> bool) -> Result<()> {
        if self.age > 3 * self.indices.len() + 30 { self.rebuild(give_up) } else { Ok(()) }
    }

    fn converge(&mut self, give_up: &impl Fn() -> bool) -> Result<bool> {
        const PASSES: usize = 16;
        let mut lenience = 1.0;
        for pass in 0..PASSES {
            if pass > 0 && pass % 4 == 0 {
                lenience *= 5.0;
                self.rebuild(give_up)?;
            }
            self.evaluate();
            let tolerances = self.tolerances(lenience);
            if self.path.aim(&self.indices, &self.z, &self.w, self.penalty, tolerances) {
                return Ok(true);
            }
            let (pivots, arrived) =
                self.path.follow(&mut self.tableau, &mut self.indices, pass, give_up);
            self.age += pivots;
            if arrived {
                self.path.read(&self.indices, &mut self.z);
            } else if give_up() {
                return Ok(false);
            } else {
                self.z.fill(0.0);
                self.rebuild(give_up)?;
            }
        }
        self.evaluate();
        Ok(false)
    }

    /// Puts the unswept z on their steps, and works w out from M.
    fn evaluate(&mut self) {
        for (z, index) in self.z.iter_mut().zip(&self.indices) {
            if !index.is_swept() {
                *z = index.segment(self.penalty).input;
            }
        }
        let (rows, size) = (self.rows, self.z.len());
        let (multipliers, weights) = self.z.split_at(rows);
        let w = &mut self.w[..padded(size)];
        w.fill(0.0);
        self.system.add_rows(w, rows, weights);
        self.curvature = self.kernels.dot(weights, &w[rows..]);
        self.system.add_rows(w, 0, multipliers);
        w.iter_mut().zip(&self.cost).for_each(|(w, cost)| *w += cost);
    }

    fn tolerances(&self, lenience: f64) -> Tolerances {
        let sizes = self.cost.iter().chain(self.multipliers()).map(|value| value.abs());
        Tolerances::new(
            sizes.fold(0.0, |most, size| if size > most { size } else { most }),
            lenience,
        )
    }

    /// Sweeps M on the current active set. An index that would make it singular leaves the set, as do
    /// the remaining columns of a large QP once `give_up` says so.
    fn rebuild(&mut self, give_up: &dyn Fn() -> bool) -> Result<()> {
        self.tableau.copy_from(&self.system)?;
        self.age = 0;
        let (rows, size) = (self.rows, self.indices.len());
        let [waiting, ..] = self.path.scratch(size);
        for (waiting, index) in waiting.iter_mut().zip(&self.indices) {
            *waiting = f64::from(index.is_swept());
        }
        for row in 0..rows {
            if waiting[row] == 0.0 {
                continue;
            }
            let link = |k: usize| waiting[k] * self.tableau.get(row, k).abs();
            let merit = |k: usize| link(k) / (1.0 + self.system.get(k, k)).sqrt();
            match (rows..size).max_by(|&a, &b| merit(a).total_cmp(&merit(b))) {
                Some(k) if link(k) > FIRM_PIVOT => {
                    self.tableau.sweep_pair((row, false), (k, false));
                    waiting[k] = 0.0;
                }
                _ => self.indices[row].step = 0,
            }
        }
        for k in (rows..size).filter(|&k| waiting[k] != 0.0) {
            let is_firm = self.tableau.get(k, k) > path::NOISE * (1.0 + self.system.get(k, k));
            if is_firm && !(size > LARGE && give_up()) {
                self.tableau.sweep(k, false);
            } else {
                self.indices[k].step = -1;
            }
        }
        Ok(())
    }
}
