//! How the held weights would respond to each listed segment, if only the equalities bound them.
//!
//! With W the inverse of the KKT matrix of the equalities and the held states, and bⱼ the column of
//! segment j in it, the response is uⱼ = W·bⱼ. A move changes these by rank-one updates.
//!
//! A state of one weight cannot respond. It is *pinned* by a large term on its diagonal, which is
//! taken off again in the price of moving that very asset.

use super::candidates::{Candidates, Field};
use super::selection::Selection;
use crate::error::Result;
use crate::kernels::{Aligned, Kernels, Product, padded};
use crate::memory;
use crate::program::{Program, Row, State};
use crate::weights::symmetric::Symmetric;

/// Added to the diagonal, so that the system can be inverted whatever the rank of Σ and the rows.
/// All of these are relative to the unit of risk.
const RIDGE: f64 = 1e-7;
const ROW_SOFTNESS: f64 = 1e-5;
const SOFTNESS_PER_WIDTH: f64 = 1.5;
const MOST_SOFTNESS: f64 = 1e9;
const PIN: f64 = 300.0;
const LEAST_CURVATURE: f64 = 1e-12;
/// The unit of risk follows a selection whose gross risk is below this.
const SMALL_RISK: f64 = 1e-3;
/// Updates after which everything is worked out afresh, before rounding builds up.
const MOST_UPDATES: usize = 40;
/// Working it out afresh is also quicker once one place in this many has changed.
const UPDATES_PER_REBUILD: usize = 8;

/// How far a row gives way for each unit of its price. A range that is narrow beside a usual weight acts
/// nearly as an equality. A row that bends has no one coefficient for a state, and is left out.
fn softness(row: &Row, held: usize) -> f64 {
    match row.range.upper - row.range.lower {
        0.0 => ROW_SOFTNESS,
        _ if row.measure.has_constants() => MOST_SOFTNESS,
        width => {
            (SOFTNESS_PER_WIDTH * width * held.max(1) as f64).clamp(ROW_SOFTNESS, MOST_SOFTNESS)
        }
    }
}

pub struct Responses<'a> {
    program: &'a Program<'a>,
    kernels: Kernels,
    /// −W
    inverse: Symmetric,
    /// u for every listed segment: a row for each equality, then for each held state.
    rows: Aligned,
    /// bⱼ·uⱼ
    explained: Vec<f64>,
    /// σⱼⱼ − bⱼ·uⱼ: the variance that the held assets cannot hedge. It is positive.
    pub curvature: Vec<f64>,
    /// The held states, the list and the unit of risk that all this stands for.
    held: Vec<State>,
    edition: u64,
    unit: f64,
    equalities: usize,
    width: usize,
    pub updates: usize,
    column: Vec<f64>,
    row: Vec<f64>,
}

impl<'a> Responses<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let kernels = program.model.kernels;
        let [explained, curvature, column, row] = Default::default();
        let (inverse, held) = (Symmetric::new(kernels), Vec::new());
        Self {
            program,
            kernels,
            inverse,
            rows: Aligned::default(),
            explained,
            curvature,
            held,
            edition: 0,
            unit: 1.0,
            equalities: 0,
            width: 0,
            updates: 0,
            column,
            row,
        }
    }

    /// The response of the held state at this place, to each listed segment.
    pub fn of(&self, place: usize) -> &[f64] {
        &self.rows[(self.equalities + place) * self.width..][..self.width]
    }

    /// 1/Wᵢᵢ: the variance for each squared unit by which that asset's weight is forced.
    pub fn stiffness(&self, place: usize) -> f64 {
        -1.0 / self.inverse.get(self.equalities + place, self.equalities + place)
    }

    /// The part of that which only pins it.
    pub fn pin(&self, place: usize) -> f64 {
        self.pin_of(self.held[place])
    }

    /// The same for two places at once, without their pins: the entries aa, ab and bb.
    pub fn pair_stiffness(&self, a: usize, b: usize) -> [f64; 3] {
        let [aa, ab, bb] = self.inverse.pair_inverse(self.equalities + a, self.equalities + b);
        let least = LEAST_CURVATURE * self.unit;
        [(-aa - self.pin(a)).max(least), -ab, (-bb - self.pin(b)).max(least)]
    }

    fn pin_of(&self, state: State) -> f64 {
        if self.program.states.weights(state).is_point() { PIN * self.unit } else { 0.0 }
    }

    /// What is added to the variance of a held state.
    fn ridge(&self, state: State, variance: f64) -> f64 {
        RIDGE * (self.unit + variance) + self.pin_of(state)
    }

    /// Brings everything into line with the selection, which the list must have loaded. False if the
    /// solve ended first.
    pub fn follow(&mut self, current: &Selection<'_>, list: &Candidates<'_>) -> Result<bool> {
        let held = current.movers();
        self.equalities = list.equalities();
        let (size, width) = (self.equalities + held.len(), list.width);
        self.width = width;
        self.rows.grow(memory::area(padded(size), width)?)?;
        memory::grow(&mut self.column, size + 1, 0.0)?;
        for array in [&mut self.explained, &mut self.curvature, &mut self.row] {
            memory::grow(array, width, 0.0)?;
        }
        let risk = current.solver.last.point.gross_risk.max(self.program.least_variance);
        let unit = (risk / SMALL_RISK).min(1.0);
        let changes = (0..held.len().max(self.held.len()))
            .filter(|&k| held.get(k) != self.held.get(k))
            .count();
        let is_near = self.edition == list.edition
            && self.unit == unit
            && UPDATES_PER_REBUILD * changes < size;
        if is_near && self.updates < MOST_UPDATES {
            self.update(held, list)?;
            self.updates += changes;
        } else {
            (self.edition, self.unit) = (0, unit);
            if !self.rebuild(held, list)? {
                return Ok(false);
            }
            (self.edition, self.updates) = (list.edition, 0);
        }
        let (variances, least) =
            (list.field(Field::Variance).iter().zip(&self.explained), LEAST_CURVATURE * unit);
        for (curvature, (variance, explained)) in self.curvature.iter_mut().zip(variances) {
            *curvature = if variance - explained > least { variance - explained } else { least };
        }
        memory::assign(&mut self.held, held)?;
        Ok(true)
    }

    fn rebuild(&mut self, held: &[State], list: &Candidates<'_>) -> Result<bool> {
        let (size, width) = (self.equalities + held.len(), self.width);
        let columns = &list.system()[..size * width];
        self.inverse.reset(size)?;
        let rows = &self.program.rows[self.program.rows.len() - self.equalities..];
        for (k, row) in rows.iter().enumerate() {
            self.inverse.set(k, k, -softness(row, held.len()) / self.unit);
        }
        for (k, &state) in (self.equalities..).zip(held) {
            let column = &columns[list.place(state)..];
            (0..k).for_each(|row| self.inverse.set(k, row, column[row * width]));
            self.inverse.set(k, k, column[k * width] + self.ridge(state, column[k * width]));
        }
        if !self.inverse.sweep_all(|| self.program.signals.is_overdue()) {
            return Ok(false);
        }

        let rows = &mut self.rows[..padded(size) * width];
        rows.fill(0.0);
        let (a, a_stride) = (self.inverse.entries(), self.inverse.stride());
        let product = Product {
            a,
            a_stride,
            b: columns,
            b_stride: width,
            rows: padded(size),
            columns: width,
            depth: size,
        };
        self.kernels.subtract_product(rows, width, product);
        self.explained.fill(0.0);
        self.kernels.column_dots(&mut self.explained[..width], columns, rows);
        Ok(true)
    }

    /// Empties each place whose state has changed, then fills those that have a new one.
    fn update(&mut self, held: &[State], list: &Candidates<'_>) -> Result<()> {
        let (first, width, before) = (self.equalities, self.width, self.held.len());
        for place in 0..before {
            if held.get(place) != Some(&self.held[place]) {
                self.empty(first + place, first + before);
            }
        }
        (held.len()..before).rev().for_each(|place| self.inverse.swap_remove(first + place));
        for k in first + before..first + held.len() {
            self.column.fill(0.0);
            self.inverse.push(&self.column)?;
            self.rows[k * width..][..width].fill(0.0);
        }
        for (place, &state) in held.iter().enumerate() {
            if self.held.get(place) != Some(&state) {
                self.fill(first + place, first + held.len(), state, list);
            }
        }
        Ok(())
    }

    /// Takes index `k` out of a system of this size, and leaves zeros in its place.
    fn empty(&mut self, k: usize, size: usize) {
        let (width, pivot) = (self.width, self.inverse.get(k, k));
        self.row[..width].copy_from_slice(&self.rows[k * width..][..width]);
        (0..size).for_each(|i| self.column[i] = self.inverse.get(k, i) / pivot);
        self.kernels.subtract_outer(
            &mut self.rows,
            width,
            &self.column[..size],
            &self.row[..width],
        );
        self.explained
            .iter_mut()
            .zip(&self.row)
            .for_each(|(explained, u)| *explained += u * u * (1.0 / pivot));
        self.inverse.sweep(k, true);
        (0..size).for_each(|i| self.inverse.set(k, i, 0.0));
    }

    /// Puts a state into the empty index `k`.
    fn fill(&mut self, k: usize, size: usize, state: State, list: &Candidates<'_>) {
        let j = list.place(state);
        let (width, variance) = (self.width, list.field(Field::Variance)[j]);
        let pivot = (variance - self.explained[j]).max(0.0) + self.ridge(state, variance);
        for i in 0..size {
            let response = self.rows[i * width + j];
            self.inverse.set(k, i, response);
            self.column[i] = -response / pivot;
        }
        self.inverse.set(k, k, pivot);
        self.inverse.sweep(k, false);

        self.column[k] = 1.0 / pivot;
        self.row.fill(0.0);
        self.kernels.combine(&mut self.row[..width], &self.column[..size], list.system(), width);
        self.column.iter_mut().for_each(|entry| *entry *= -pivot);
        self.kernels.subtract_outer(
            &mut self.rows,
            width,
            &self.column[..size],
            &self.row[..width],
        );
        self.explained
            .iter_mut()
            .zip(&self.row)
            .for_each(|(explained, u)| *explained += u * u * pivot);
    }
}
