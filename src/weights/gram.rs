//! A weighted sum of outer products, Σ share·aaᵀ, and Cholesky's factor of it.

use crate::error::Result;
use crate::kernels::{Kernels, LANES, Product, padded};
use crate::memory;

/// Outer products are added this many at a time, as one product of matrices.
const BATCH: usize = 32;

/// Only the upper triangle is kept.
pub struct Gram {
    kernels: Kernels,
    size: usize,
    stride: usize,
    entries: Vec<f64>,
    /// The vectors that wait to be added, and the same times minus their shares.
    waiting: Vec<f64>,
    scaled: Vec<f64>,
    /// The sum of the magnitudes of all shares so far, which rounding is proportional to.
    pub mass: f64,
}

impl Gram {
    pub fn new(kernels: Kernels) -> Self {
        let [entries, waiting, scaled] = Default::default();
        Self { kernels, size: 0, stride: 0, entries, waiting, scaled, mass: 0.0 }
    }

    /// Becomes the zero matrix of this size.
    pub fn reset(&mut self, size: usize) -> Result<()> {
        (self.size, self.stride, self.mass) = (size, padded(size), 0.0);
        self.entries.clear();
        self.waiting.clear();
        self.scaled.clear();
        memory::reserve(&mut self.waiting, BATCH * self.stride)?;
        memory::reserve(&mut self.scaled, BATCH * self.stride)?;
        memory::grow(&mut self.entries, memory::area(self.stride, self.stride)?, 0.0)
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        (self.size, self.stride, self.mass) = (other.size, other.stride, other.mass);
        memory::assign(&mut self.entries, &other.entries)?;
        for (own, other) in [(&mut self.waiting, &other.waiting), (&mut self.scaled, &other.scaled)]
        {
            memory::assign(own, other)?;
            memory::reserve(own, BATCH * self.stride - other.len())?;
        }
        Ok(())
    }

    /// `vector` is padded.
    pub fn add(&mut self, share: f64, vector: &[f64]) {
        self.mass += share.abs();
        self.waiting.extend_from_slice(vector);
        self.scaled.extend(vector.iter().map(|entry| -share * entry));
        if self.waiting.len() == BATCH * self.stride {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let stride = self.stride;
        for first in (0..stride).step_by(LANES).filter(|_| !self.waiting.is_empty()) {
            let product = Product {
                a: &self.scaled[first..],
                a_stride: stride,
                b: &self.waiting[first..],
                b_stride: stride,
                rows: LANES,
                columns: stride - first,
                depth: self.waiting.len() / stride,
            };
            self.kernels.subtract_product(
                &mut self.entries[first * stride + first..],
                stride,
                product,
            );
        }
        self.waiting.clear();
        self.scaled.clear();
    }
}

/// The first rows of U in UᵀU = a Gram matrix plus a diagonal, above the Schur complement of the rest.
pub struct Cholesky {
    kernels: Kernels,
    size: usize,
    stride: usize,
    pivots: usize,
    entries: Vec<f64>,
    column: Vec<f64>,
}

impl Cholesky {
    pub fn new(kernels: Kernels) -> Self {
        Self { kernels, size: 0, stride: 0, pivots: 0, entries: Vec::new(), column: Vec::new() }
    }

    /// Makes room for matrices of this size.
    pub fn reserve(&mut self, size: usize) -> Result<()> {
        memory::grow(&mut self.entries, memory::area(padded(size), padded(size))?, 0.0)?;
        memory::grow(&mut self.column, size, 0.0)
    }

    /// Eliminates the first `pivots` indices, in the room that is reserved. The `diagonal` must be positive.
    pub fn factor(&mut self, gram: &mut Gram, pivots: usize, diagonal: impl Fn(usize) -> f64) {
        gram.flush();
        (self.size, self.stride, self.pivots) = (gram.size, gram.stride, pivots);
        self.entries[..gram.entries.len()].copy_from_slice(&gram.entries);
        for k in 0..self.size {
            let (first, above) = (k / LANES * LANES, self.gather_column(k));
            let (earlier, row) = self.entries.split_at_mut(k * self.stride);
            let (row, earlier) = (&mut row[..self.stride], earlier.get(first..).unwrap_or(&[]));
            self.kernels.combine(&mut row[first..], &self.column[..above], earlier, self.stride);
            row[first..k].fill(0.0);
            // A Gram matrix is semidefinite, so only rounding could make this negative.
            row[k] = row[k].max(0.0) + diagonal(k);
            if k < pivots {
                let inverse = 1.0 / row[k].sqrt();
                row[k..].iter_mut().for_each(|entry| *entry *= inverse);
            }
        }
    }

    /// Copies U's column `k` above the diagonal, negated, and returns its length.
    fn gather_column(&mut self, k: usize) -> usize {
        let rows = self.entries.chunks_exact(self.stride).take(k.min(self.pivots));
        self.column.iter_mut().zip(rows).for_each(|(entry, row)| *entry = -row[k]);
        k.min(self.pivots)
    }

    /// An entry of the Schur complement, with i ≤ j. Both count from the first index that is left.
    pub fn complement(&self, i: usize, j: usize) -> f64 {
        self.entries[(self.pivots + i) * self.stride + self.pivots + j]
    }

    /// Forward substitution. What follows the pivots becomes the right side for the complement.
    pub fn forward(&self, vector: &mut [f64]) {
        for (k, row) in self.entries.chunks_exact(self.stride.max(1)).take(self.pivots).enumerate()
        {
            vector[k] /= row[k];
            let factor = -vector[k];
            self.kernels.combine(&mut vector[k + 1..self.size], &[factor], &row[k + 1..], 0);
        }
    }

    /// Back substitution, once the entries that follow the pivots have been solved for.
    pub fn backward(&self, vector: &mut [f64]) {
        for k in (0..self.pivots).rev() {
            let row = &self.entries[k * self.stride..][..self.size];
            vector[k] = (vector[k] - self.kernels.dot(&row[k + 1..], &vector[k + 1..])) / row[k];
        }
    }

    /// Forward substitution on each column of a table with rows of this `width`, one for each pivot.
    pub fn forward_table(&mut self, table: &mut [f64], width: usize) {
        for k in 0..self.pivots {
            let above = self.gather_column(k);
            let (earlier, row) = table.split_at_mut(k * width);
            self.kernels.combine(&mut row[..width], &self.column[..above], earlier, width);
            let inverse = 1.0 / self.entries[k * self.stride + k];
            row[..width].iter_mut().for_each(|entry| *entry *= inverse);
        }
    }
}
