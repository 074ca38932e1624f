//! A Cholesky factor that gains and loses one row at a time.

use crate::error::Result;
use crate::kernels::Kernels;
use crate::memory;

/// The least pivot, relative to its diagonal entry. A smaller one is rounding.
const LEAST_PIVOT: f64 = 1e-15;

/// The lower triangle L of A = LLᵀ, row after row.
#[derive(Default)]
pub struct Cholesky {
    entries: Vec<f64>,
    size: usize,
    rotations: Vec<(f64, f64)>,
}

fn start(row: usize) -> usize {
    row * (row + 1) / 2
}

impl Cholesky {
    /// Adds a last row to A: `row`, which is overwritten, and then `diagonal`.
    pub fn push(&mut self, kernels: Kernels, row: &mut [f64], diagonal: f64) -> Result<()> {
        memory::reserve(&mut self.entries, row.len() + 1)?;
        memory::grow(&mut self.rotations, row.len() + 1, (1.0, 0.0))?;
        self.forward(kernels, row);
        let pivot = (diagonal - kernels.dot(row, row)).max(LEAST_PIVOT * diagonal);
        self.entries.extend_from_slice(row);
        self.entries.push(pivot.sqrt());
        self.size += 1;
        Ok(())
    }

    /// Removes a row and column of A. Givens rotations make L triangular again.
    pub fn remove(&mut self, gone: usize) {
        self.size -= 1;
        for i in gone..self.size {
            let row = &mut self.entries[start(i + 1)..start(i + 2)];
            for (k, &(c, s)) in self.rotations[..i].iter().enumerate().skip(gone) {
                (row[k], row[k + 1]) = (c * row[k] + s * row[k + 1], c * row[k + 1] - s * row[k]);
            }
            let length = row[i].hypot(row[i + 1]);
            self.rotations[i] = (row[i] / length, row[i + 1] / length);
            row[i] = length;
            self.entries.copy_within(start(i + 1)..start(i + 2) - 1, start(i));
        }
        self.entries.truncate(start(self.size));
    }

    /// Replaces `b` by L⁻¹b.
    pub fn forward(&self, kernels: Kernels, b: &mut [f64]) {
        for i in 0..self.size {
            let row = &self.entries[start(i)..];
            b[i] = (b[i] - kernels.dot(&b[..i], row)) / row[i];
        }
    }

    /// Replaces `b` by L⁻ᵀb.
    pub fn backward(&self, kernels: Kernels, b: &mut [f64]) {
        for i in (0..self.size).rev() {
            let row = &self.entries[start(i)..];
            let solved = b[i] / row[i];
            b[i] = solved;
            kernels.combine(&mut b[..i], &[-solved], row, 0);
        }
    }
}
