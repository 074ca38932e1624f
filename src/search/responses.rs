//! How the held weights would respond to each pooled asset, if only the equalities bound them.
//!
//! With W the inverse of the system of the equalities and the held assets, and bⱼ the column of
//! asset j in it, the response is uⱼ = W·bⱼ. A move changes these by rank-one updates.

use super::pool::{Field, Pool};
use crate::error::Result;
use crate::kernels::{Kernels, Product, padded};
use crate::memory;
use crate::watch::Signals;
use crate::weights::Program;
use crate::weights::symmetric::Symmetric;

/// Added to the diagonal, so that the system can be inverted whatever the rank of Σ and the rows.
const RIDGE: f64 = 1e-7;
const ROW_SOFTNESS: f64 = 1e-5;
/// Updates after which everything is worked out afresh, before rounding builds up.
const MOST_UPDATES: usize = 40;

pub struct Responses<'a> {
    kernels: Kernels,
    signals: &'a Signals,
    /// −W
    inverse: Symmetric,
    /// u for every pooled asset: a row for each equality, then for each held asset.
    rows: Vec<f64>,
    /// bⱼ·uⱼ
    explained: Vec<f64>,
    /// σⱼⱼ − bⱼ·uⱼ: the variance that the held assets cannot hedge. It is positive.
    pub curvature: Vec<f64>,
    /// The held assets and the pool that all this stands for.
    held: Vec<usize>,
    edition: u64,
    equalities: usize,
    width: usize,
    updates: usize,
    column: Vec<f64>,
    row: Vec<f64>,
}

impl<'a> Responses<'a> {
    pub fn new(program: &Program<'a>) -> Self {
        let (kernels, equalities) = (program.model.kernels, program.equalities);
        let [rows, explained, curvature, column, row] = Default::default();
        let (inverse, held) = (Symmetric::new(kernels), Vec::new());
        Self {
            kernels,
            signals: program.signals,
            inverse,
            rows,
            explained,
            curvature,
            held,
            edition: 0,
            equalities,
            width: 0,
            updates: 0,
            column,
            row,
        }
    }

    /// The response of the held asset at this place, to each pooled asset.
    pub fn of(&self, place: usize) -> &[f64] {
        &self.rows[(self.equalities + place) * self.width..][..self.width]
    }

    /// 1/Wᵢᵢ: the variance for each squared unit by which that asset's weight is forced.
    pub fn stiffness(&self, place: usize) -> f64 {
        -1.0 / self.inverse.get(self.equalities + place, self.equalities + place)
    }

    /// Brings everything into line with `held`, which the pool must have loaded. False if the solve
    /// ended first.
    pub fn follow(&mut self, held: &[usize], pool: &Pool<'_>) -> Result<bool> {
        let (size, width) = (self.equalities + held.len(), pool.width);
        self.width = width;
        memory::grow(&mut self.rows, padded(size) * width, 0.0)?;
        memory::grow(&mut self.column, size + 1, 0.0)?;
        for array in [&mut self.explained, &mut self.curvature, &mut self.row] {
            memory::grow(array, width, 0.0)?;
        }
        let changes = (0..held.len().max(self.held.len()))
            .filter(|&k| held.get(k) != self.held.get(k))
            .count();
        if self.edition == pool.edition && self.updates < MOST_UPDATES && 8 * changes < size {
            self.update(held, pool)?;
            self.updates += changes;
        } else {
            self.edition = 0;
            if !self.rebuild(held, pool)? {
                return Ok(false);
            }
            (self.edition, self.updates) = (pool.edition, 0);
        }
        let variances = pool.field(Field::Variance).iter().zip(&self.explained);
        for (curvature, (variance, explained)) in self.curvature.iter_mut().zip(variances) {
            *curvature = if variance - explained > 1e-12 { variance - explained } else { 1e-12 };
        }
        memory::assign(&mut self.held, held)?;
        Ok(true)
    }

    fn rebuild(&mut self, held: &[usize], pool: &Pool<'_>) -> Result<bool> {
        let (size, width) = (self.equalities + held.len(), self.width);
        let columns = &pool.system()[..size * width];
        self.inverse.reset(size)?;
        (0..self.equalities).for_each(|row| self.inverse.set(row, row, -ROW_SOFTNESS));
        for (k, &asset) in (self.equalities..).zip(held) {
            let column = &columns[pool.place(asset)..];
            (0..k).for_each(|row| self.inverse.set(k, row, column[row * width]));
            self.inverse.set(k, k, column[k * width] * (1.0 + RIDGE) + RIDGE);
        }
        if !self.inverse.sweep_all(|| self.signals.is_overdue()) {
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

    /// Empties each place whose asset has changed, then fills those that have a new one.
    fn update(&mut self, held: &[usize], pool: &Pool<'_>) -> Result<()> {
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
        for (place, &asset) in held.iter().enumerate() {
            if self.held.get(place) != Some(&asset) {
                self.fill(first + place, first + held.len(), pool.place(asset), pool);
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

    /// Puts the pool's asset `j` into the empty index `k`.
    fn fill(&mut self, k: usize, size: usize, j: usize, pool: &Pool<'_>) {
        let (width, variance) = (self.width, pool.field(Field::Variance)[j]);
        let pivot = (variance - self.explained[j]).max(0.0) + RIDGE * (1.0 + variance);
        for i in 0..size {
            let response = self.rows[i * width + j];
            self.inverse.set(k, i, response);
            self.column[i] = -response / pivot;
        }
        self.inverse.set(k, k, pivot);
        self.inverse.sweep(k, false);

        self.column[k] = 1.0 / pivot;
        self.row.fill(0.0);
        self.kernels.combine(&mut self.row[..width], &self.column[..size], pool.system(), width);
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::market::{Names, Risk};
    use crate::model::{Goal, Mandate, Model};
    use crate::random::Random;
    use crate::search::selection::{Move, Selection};
    use crate::weights::{Aim, Prices};

    #[test]
    fn updates_agree_with_a_fresh_start() {
        let (n, kernels, names) = (50, Kernels::detect(), Names::numbered("asset"));
        let (mut random, signals) = (Random::new(3, 0), Signals::new(1.0, 1));
        let mut numbers =
            |len: usize| -> Vec<f64> { (0..len).map(|_| 0.1 + random.uniform()).collect() };
        let (mean, mandate) = (numbers(n), Mandate::unconstrained(n).unwrap());
        let risk =
            Risk::factor(kernels, 2, &numbers(2 * n), &[1.0, 0.0, 0.0, 1.0], &numbers(n), &names)
                .unwrap();
        let program = Program::new(
            Model::new(kernels, &mean, &risk, &mandate, &names),
            Goal::RiskAversion,
            &signals,
        )
        .unwrap();
        let aim = Aim::new(&program, 0.5);
        let (mut selection, mut pool) =
            (Selection::new(aim, n).unwrap(), Pool::new(&program).unwrap());
        selection.load(aim, &(0..25).collect::<Vec<_>>()).unwrap();
        pool.refresh(&selection, &Prices::new(&program).unwrap(), &[], &vec![false; n]).unwrap();

        let mut updated = Responses::new(&program);
        for (leaver, entrant) in
            [(None, None), (Some(3), Some(30)), (Some(7), None), (None, Some(41)), (Some(41), None)]
        {
            selection.apply(Move { leaver, entrant }).unwrap();
            let (held, mut fresh) = (&selection.set.held, Responses::new(&program));
            pool.load(held).unwrap();
            updated.follow(held, &pool).unwrap();
            fresh.follow(held, &pool).unwrap();
            let close = |a: &[f64], b: &[f64]| a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-6);
            assert!(close(&updated.curvature, &fresh.curvature));
            for place in 0..held.len() {
                assert!(close(updated.of(place), fresh.of(place)));
                assert!(close(&[updated.stiffness(place)], &[fresh.stiffness(place)]));
            }
        }
        assert_eq!(updated.updates, 5);
    }
}
