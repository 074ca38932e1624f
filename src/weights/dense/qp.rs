//! A small dense active-set QP that starts warm from any earlier state.
//!
//! ```text
//! minimise    ½ xᵀHx + cᵀx + P·Σ (distance of aᵣᵀx from [lowerᵣ, upperᵣ])
//! subject to  lower ≤ x ≤ upper
//! ```
//!
//! H need only be semidefinite. Rows are elastic, so there is always a solution, and a search can
//! cross sets that break them. With multipliers y and z = (y, x), the KKT conditions are
//! w = Mz + c, where M = [0 A; Aᵀ H], and each pair (z, w) on its [`staircase`](super::staircase).
//! The tableau is M swept on the free columns and the active rows. A solve follows a
//! [`path`] to a point that satisfies the tableau, and accepts it only if it also
//! satisfies M itself.

use super::path::{self, Path, Tolerances};
use super::staircase::Index;
use crate::error::Result;
use crate::kernels::{Kernels, padded};
use crate::memory;
use crate::model::{Interval, TOLERANCE};
use crate::weights::symmetric::{LARGE, Symmetric};

/// The least pivot taken when the tableau is built or an index is forced out of it.
const FIRM_PIVOT: f64 = 1e-10;
/// A change of the diagonal that shrinks a pivot to less than this share is not made in place.
const LEAST_SHRINKAGE: f64 = 1e-4;
/// The tableau is built afresh after this many pivots for each index, and this many more.
const AGE_PER_INDEX: usize = 3;
const LEAST_AGE: usize = 30;
/// Paths in one solve. After each few that fail, the tolerances widen by a factor.
const PASSES: usize = 16;
const PASSES_PER_WIDENING: usize = 4;
const WIDENING: f64 = 5.0;

/// All that a solve changes.
pub struct Iterate {
    tableau: Symmetric,
    indices: Vec<Index>,
    /// A column's cost, or a constant in a row's activity.
    cost: Vec<f64>,
    /// Added to H's diagonal. It is empty while it is all 0.
    diagonal: Vec<f64>,
    z: Vec<f64>,
    /// Mz + c, padded.
    w: Vec<f64>,
    /// xᵀHx, without `diagonal`.
    curvature: f64,
    penalty: f64,
    /// Pivots since the tableau was built.
    age: usize,
}

impl Iterate {
    pub fn new(kernels: Kernels) -> Self {
        let [cost, diagonal, z, w] = Default::default();
        let (tableau, indices) = (Symmetric::new(kernels), Vec::new());
        Self { tableau, indices, cost, diagonal, z, w, curvature: 0.0, penalty: 1.0, age: 0 }
    }

    fn reserve(&mut self, room: usize) -> Result<()> {
        if room <= self.w.len() {
            return Ok(());
        }
        let more = room - self.indices.len();
        self.tableau.reserve(room)?;
        memory::reserve(&mut self.indices, more)?;
        memory::reserve(&mut self.cost, more)?;
        memory::reserve(&mut self.z, more)?;
        memory::grow(&mut self.w, room, 0.0)
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        let size = other.indices.len();
        self.reserve(other.w.len())?;
        self.tableau.copy_from(&other.tableau)?;
        memory::assign(&mut self.indices, &other.indices)?;
        memory::assign(&mut self.cost, &other.cost)?;
        memory::assign(&mut self.diagonal, &other.diagonal)?;
        memory::assign(&mut self.z, &other.z)?;
        self.w[..size].copy_from_slice(&other.w[..size]);
        (self.curvature, self.penalty, self.age) = (other.curvature, other.penalty, other.age);
        Ok(())
    }
}

/// Rows have the first indices, and columns the rest. Methods number the columns from 0.
pub struct Qp {
    kernels: Kernels,
    rows: usize,
    system: Symmetric,
    now: Iterate,
    path: Path,
}

impl Qp {
    pub fn new(kernels: Kernels) -> Self {
        let (system, now) = (Symmetric::new(kernels), Iterate::new(kernels));
        Self { kernels, rows: 0, system, now, path: Path::new(kernels) }
    }

    /// Makes room for this many rows and columns in all, so that nothing is allocated below it.
    pub fn reserve(&mut self, size: usize) -> Result<()> {
        if size <= self.system.stride() {
            return Ok(());
        }
        self.system.reserve(size)?;
        self.path.reserve(self.system.stride())?;
        self.now.reserve(self.system.stride())
    }

    /// Starts again with no columns, and with rows that have these ranges.
    pub fn reset(&mut self, ranges: impl Iterator<Item = Interval>) -> Result<()> {
        self.now.indices.clear();
        self.now.cost.clear();
        self.now.diagonal.clear();
        self.now.z.clear();
        for Interval { lower, upper } in ranges {
            self.reserve(self.now.indices.len() + 1)?;
            self.now.indices.push(Index { is_row: true, step: 0, lower, upper });
            self.now.cost.push(0.0);
            self.now.z.push(0.0);
        }
        (self.rows, self.now.age) = (self.now.indices.len(), 0);
        self.system.reset(self.rows)?;
        self.now.tableau.reset(self.rows)
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.reserve(other.now.indices.len())?;
        self.rows = other.rows;
        self.system.copy_from(&other.system)?;
        self.now.copy_from(&other.now)
    }

    pub fn save(&self, saved: &mut Iterate) -> Result<()> {
        saved.copy_from(&self.now)
    }

    /// Trades the solution for another of the same system, or of none if a restore follows.
    pub fn exchange(&mut self, other: &mut Iterate) -> Result<()> {
        other.reserve(self.system.stride())?;
        std::mem::swap(&mut self.now, other);
        Ok(())
    }

    /// Drops the columns that were added since the save, and returns to its solution.
    pub fn restore(&mut self, saved: &Iterate) -> Result<()> {
        self.system.truncate(saved.indices.len());
        self.now.copy_from(saved)
    }

    /// Appends a column at the bound nearer to 0, with cost 0. `fill` is given room for its
    /// coefficient in each row, and for its entry of H with each column, itself last.
    pub fn push(
        &mut self,
        bounds: Interval,
        fill: impl FnOnce(&mut [f64], &mut [f64]),
    ) -> Result<()> {
        let Interval { lower, upper } = bounds;
        let last = self.now.indices.len();
        self.reserve(last + 1)?;
        let [raw, inputs, swept] = self.path.scratch(last + 1);
        let (coefficients, hessian) = raw[..=last].split_at_mut(self.rows);
        fill(coefficients, hessian);
        for (k, index) in self.now.indices.iter().enumerate() {
            (inputs[k], swept[k]) = if index.is_swept() { (-raw[k], 0.0) } else { (0.0, raw[k]) };
        }
        self.now.tableau.add_rows(&mut swept[..padded(last)], 0, &inputs[..last]);
        swept[last] = raw[last] + self.kernels.dot(&inputs[..last], swept);
        self.system.push(raw)?;
        self.now.tableau.push(swept)?;
        let (step, start) = if upper.abs() < lower.abs() { (1, upper) } else { (-1, lower) };
        self.now.indices.push(Index { is_row: false, step, lower, upper });
        self.now.cost.push(0.0);
        self.now.z.push(start);
        if !self.now.diagonal.is_empty() {
            memory::push(&mut self.now.diagonal, 0.0)?;
        }
        Ok(())
    }

    /// Removes a column; the last takes its place. The solution holds if its weight was 0.
    pub fn swap_remove(&mut self, column: usize) {
        let k = self.rows + column;
        self.make_nonbasic(k);
        let now = &mut self.now;
        now.w[k] = now.w[now.indices.len() - 1];
        self.system.swap_remove(k);
        now.tableau.swap_remove(k);
        now.indices.swap_remove(k);
        now.cost.swap_remove(k);
        now.z.swap_remove(k);
        if !now.diagonal.is_empty() {
            now.diagonal.swap_remove(k);
        }
    }

    /// Puts a free column on its lower bound, and takes it out of the swept set.
    fn make_nonbasic(&mut self, k: usize) {
        let Iterate { tableau, indices, .. } = &mut self.now;
        if !indices[k].is_swept() {
            return;
        }
        // A column that some active row depends on can only leave together with that row.
        let active = (0..self.rows).filter(|&row| indices[row].is_swept());
        let link = |row: &usize| tableau.get(k, *row).abs();
        match active.max_by(|a, b| link(a).total_cmp(&link(b))) {
            Some(row) if tableau.get(k, k) > -FIRM_PIVOT && link(&row) > FIRM_PIVOT => {
                tableau.sweep_pair((k, true), (row, true));
                indices[row].step = 0;
            }
            _ => tableau.sweep(k, true),
        }
        indices[k].step = -1;
    }

    pub fn set_coefficient(&mut self, row: usize, column: usize, value: f64) {
        let k = self.rows + column;
        let change = value - self.system.get(row, k);
        if change == 0.0 {
            return;
        }
        self.make_nonbasic(k);
        self.system.set(row, k, value);
        let Iterate { tableau, indices, age, .. } = &mut self.now;
        *age += 1;
        if !indices[row].is_swept() {
            return tableau.set(row, k, tableau.get(row, k) + change);
        }
        let own = tableau.get(k, k)
            + change * (change * tableau.get(row, row) - 2.0 * tableau.get(row, k));
        for i in (0..indices.len()).filter(|&i| i != k) {
            tableau.set(i, k, tableau.get(i, k) - change * tableau.get(i, row));
        }
        tableau.set(k, k, own);
    }

    /// Sets what is added to the column's diagonal entry of H (Sherman and Morrison's update).
    pub fn set_diagonal(&mut self, column: usize, value: f64) -> Result<()> {
        let k = self.rows + column;
        memory::grow(&mut self.now.diagonal, self.now.indices.len(), 0.0)?;
        let change = value - std::mem::replace(&mut self.now.diagonal[k], value);
        let shrinkage = 1.0 - change * self.now.tableau.get(k, k);
        self.now.age += 1;
        if self.now.indices[k].is_swept() && shrinkage > LEAST_SHRINKAGE {
            self.now.tableau.add_outer(k, change / shrinkage);
        } else {
            self.make_nonbasic(k);
            self.now.tableau.set(k, k, self.now.tableau.get(k, k) + change);
        }
        Ok(())
    }

    pub fn set_bounds(&mut self, column: usize, bounds: Interval) {
        let index = &mut self.now.indices[self.rows + column];
        (index.lower, index.upper) = (bounds.lower, bounds.upper);
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The range of a row or, counting on past the rows, of a column.
    pub fn range(&self, index: usize) -> Interval {
        Interval::new(self.now.indices[index].lower, self.now.indices[index].upper)
    }

    /// An entry of M, in the same numbering, without the added diagonal.
    pub fn entry(&self, i: usize, j: usize) -> f64 {
        self.system.get(i, j)
    }

    /// The added diagonal, in the same numbering.
    pub fn added(&self, index: usize) -> f64 {
        *self.now.diagonal.get(index).unwrap_or(&0.0)
    }

    /// The rows' constants, then the columns' costs.
    pub fn linear_terms(&self) -> &[f64] {
        &self.now.cost
    }

    /// Takes z, which was found by other means, as the solution. The active set stays as it is.
    pub fn adopt(&mut self, z: impl Iterator<Item = f64>) {
        self.now.z.iter_mut().zip(z).for_each(|(own, z)| *own = z);
        self.multiply();
    }

    pub fn penalty(&self) -> f64 {
        self.now.penalty
    }

    pub fn set_penalty(&mut self, penalty: f64) {
        self.now.penalty = penalty;
    }

    /// What each row's activity is when every column is 0.
    pub fn constants_mut(&mut self) -> &mut [f64] {
        &mut self.now.cost[..self.rows]
    }

    pub fn costs_mut(&mut self) -> &mut [f64] {
        &mut self.now.cost[self.rows..]
    }

    /// The weights, which may pass their bounds by rounding.
    pub fn weights(&self) -> &[f64] {
        &self.now.z[self.rows..]
    }

    pub fn reduced_gradients(&self) -> &[f64] {
        &self.now.w[self.rows..self.now.z.len()]
    }

    /// Positive at a row's upper limit, and negative at its lower one.
    pub fn multipliers(&self) -> &[f64] {
        &self.now.z[..self.rows]
    }

    /// xᵀHx, without the added diagonal.
    pub fn curvature(&self) -> f64 {
        self.now.curvature
    }

    /// The total distance of the rows from their ranges, leaving out what is within tolerance.
    pub fn violation(&self) -> f64 {
        (0..self.rows).map(|row| self.miss(row)).filter(|&miss| miss > TOLERANCE).sum()
    }

    fn miss(&self, row: usize) -> f64 {
        let index = &self.now.indices[row];
        if index.is_broken() {
            (index.lower - self.now.w[row]).max(self.now.w[row] - index.upper)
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
        let (rows, size) = (self.rows, self.now.indices.len());
        let [inputs, outputs, _] = self.path.scratch(size);
        for (k, v) in (rows..size).zip(v) {
            inputs[k] = if self.now.indices[k].is_swept() { v } else { 0.0 };
        }
        outputs.fill(0.0);
        self.now.tableau.add_rows(outputs, rows, &inputs[rows..size]);
        -self.kernels.dot(&inputs[rows..size], &outputs[rows..])
    }

    /// Solves from the current active set. False if rounding kept it from converging, or if the QP
    /// is large and `give_up` said so.
    pub fn solve(&mut self, give_up: &dyn Fn() -> bool) -> Result<bool> {
        let is_large = self.now.indices.len() > LARGE;
        let give_up = || is_large && give_up();
        let solved = self.converge(&give_up)?;
        // A row that is only just met may still carry the whole penalty as its multiplier, which
        // says nothing about prices. Solving again from 0 finds a moderate one.
        let mut reopened = false;
        for row in 0..self.rows {
            if self.now.indices[row].is_broken() && self.miss(row) <= TOLERANCE {
                (self.now.indices[row].step, reopened) = (0, true);
            }
        }
        if !reopened {
            return Ok(solved);
        }
        self.now.z[..self.rows].fill(0.0);
        self.converge(&give_up)
    }

    /// Builds the tableau again if enough pivots have passed for rounding to have built up.
    pub fn refresh(&mut self, give_up: &dyn Fn() -> bool) -> Result<()> {
        if self.now.age > AGE_PER_INDEX * self.now.indices.len() + LEAST_AGE {
            self.rebuild(give_up)
        } else {
            Ok(())
        }
    }

    fn converge(&mut self, give_up: &impl Fn() -> bool) -> Result<bool> {
        let mut lenience = 1.0;
        for pass in 0..PASSES {
            if pass > 0 && pass % PASSES_PER_WIDENING == 0 {
                lenience *= WIDENING;
                self.rebuild(give_up)?;
            }
            self.evaluate();
            let tolerances = self.tolerances(lenience);
            if self.path.aim(
                &self.now.indices,
                &self.now.z,
                &self.now.w,
                self.now.penalty,
                tolerances,
            ) {
                return Ok(true);
            }
            let (pivots, arrived) =
                self.path.follow(&mut self.now.tableau, &mut self.now.indices, pass, give_up);
            self.now.age += pivots;
            if arrived {
                self.path.read(&self.now.indices, &mut self.now.z);
            } else if give_up() {
                return Ok(false);
            } else {
                self.now.z.fill(0.0);
                self.rebuild(give_up)?;
            }
        }
        self.evaluate();
        Ok(false)
    }

    /// Puts the unswept z on their steps, and works w out from M.
    fn evaluate(&mut self) {
        for (z, index) in self.now.z.iter_mut().zip(&self.now.indices) {
            if !index.is_swept() {
                *z = index.segment(self.now.penalty).input;
            }
        }
        self.multiply();
    }

    fn multiply(&mut self) {
        let (rows, size) = (self.rows, self.now.z.len());
        let (multipliers, weights) = self.now.z.split_at(rows);
        let w = &mut self.now.w[..padded(size)];
        w.fill(0.0);
        self.system.add_rows(w, rows, weights);
        self.now.curvature = self.kernels.dot(weights, &w[rows..]);
        self.system.add_rows(w, 0, multipliers);
        w.iter_mut().zip(&self.now.cost).for_each(|(w, cost)| *w += cost);
        for ((w, diagonal), z) in w.iter_mut().zip(&self.now.diagonal).zip(&self.now.z) {
            *w += diagonal * z;
        }
    }

    fn tolerances(&self, lenience: f64) -> Tolerances {
        let sizes =
            self.now.cost[self.rows..].iter().chain(self.multipliers()).map(|value| value.abs());
        Tolerances::new(
            sizes.fold(0.0, |most, size| if size > most { size } else { most }),
            lenience,
        )
    }

    /// Sweeps M on the current active set. An index that would make it singular leaves the set, as do
    /// the remaining columns of a large QP once `give_up` says so.
    fn rebuild(&mut self, give_up: &dyn Fn() -> bool) -> Result<()> {
        self.now.tableau.copy_from(&self.system)?;
        for (k, diagonal) in self.now.diagonal.iter().enumerate() {
            self.now.tableau.set(k, k, self.system.get(k, k) + diagonal);
        }
        self.now.age = 0;
        let (rows, size) = (self.rows, self.now.indices.len());
        let [waiting, ..] = self.path.scratch(size);
        for (waiting, index) in waiting.iter_mut().zip(&self.now.indices) {
            *waiting = f64::from(index.is_swept());
        }
        for row in 0..rows {
            if waiting[row] == 0.0 {
                continue;
            }
            let link = |k: usize| waiting[k] * self.now.tableau.get(row, k).abs();
            let merit = |k: usize| link(k) / (1.0 + self.system.get(k, k)).sqrt();
            match (rows..size).max_by(|&a, &b| merit(a).total_cmp(&merit(b))) {
                Some(k) if link(k) > FIRM_PIVOT => {
                    self.now.tableau.sweep_pair((row, false), (k, false));
                    waiting[k] = 0.0;
                }
                _ => self.now.indices[row].step = 0,
            }
        }
        for k in (rows..size).filter(|&k| waiting[k] != 0.0) {
            let is_firm = self.now.tableau.get(k, k) > path::NOISE * (1.0 + self.system.get(k, k));
            if is_firm && !(size > LARGE && give_up()) {
                self.now.tableau.sweep(k, false);
            } else {
                self.now.indices[k].step = -1;
            }
        }
        Ok(())
    }
}
