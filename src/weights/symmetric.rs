//! A symmetric matrix that grows and shrinks, with the sweep operator.
//!
//! If v = M·u, sweeping index k solves equation k for uₖ, so that vₖ becomes an input and −uₖ an
//! output. The matrix stays symmetric. Sweeping every index gives −M⁻¹. See Goodnight, "A
//! tutorial on the SWEEP operator" (1979).

use crate::error::Result;
use crate::kernels::{Aligned, Kernels, LANES, padded};
use crate::memory;

/// Past this size, sweeps take long enough to overrun a time limit.
pub const LARGE: usize = 200;

/// Both triangles are stored. Each row is padded with zeros to a whole number of vectors.
pub struct Symmetric {
    kernels: Kernels,
    size: usize,
    /// The distance between rows, which is also the capacity.
    stride: usize,
    entries: Aligned,
    /// Room for four rows.
    scratch: Aligned,
}

impl Symmetric {
    pub fn new(kernels: Kernels) -> Self {
        Self {
            kernels,
            size: 0,
            stride: 0,
            entries: Aligned::default(),
            scratch: Aligned::default(),
        }
    }

    pub fn stride(&self) -> usize {
        self.stride
    }

    pub fn entries(&self) -> &[f64] {
        &self.entries
    }

    #[inline]
    pub fn get(&self, i: usize, j: usize) -> f64 {
        self.entries[i * self.stride + j]
    }

    #[inline]
    pub fn set(&mut self, i: usize, j: usize, value: f64) {
        self.entries[i * self.stride + j] = value;
        self.entries[j * self.stride + i] = value;
    }

    /// Row `k`, padded.
    #[inline]
    pub fn row(&self, k: usize) -> &[f64] {
        &self.entries[k * self.stride..][..padded(self.size)]
    }

    /// Adds Σ weightsₖ·(row first + k) to `out`.
    #[inline]
    pub fn add_rows(&self, out: &mut [f64], first: usize, weights: &[f64]) {
        /// From this width on, it pays to look for weights of 0 and pass over their rows.
        const WIDE: usize = 96;
        let rows = |k: usize| &self.entries[(first + k) * self.stride..];
        if out.len() < WIDE {
            return self.kernels.combine(out, weights, rows(0), self.stride);
        }
        let mut k = 0;
        for run in weights.split(|&weight| weight == 0.0) {
            if !run.is_empty() {
                self.kernels.combine(out, run, rows(k), self.stride);
            }
            k += run.len() + 1;
        }
    }

    pub fn reserve(&mut self, size: usize) -> Result<()> {
        if size <= self.stride {
            return Ok(());
        }
        // An odd number of vectors per row keeps a column from falling in one cache set.
        let stride = padded(size.max(self.stride + self.stride / 2)) | LANES;
        let mut entries = Aligned::default();
        entries.grow(memory::area(stride, stride)?)?;
        self.scratch.grow(4 * stride)?;
        for k in 0..self.size {
            entries[k * stride..][..padded(self.size)].copy_from_slice(self.row(k));
        }
        (self.entries, self.stride) = (entries, stride);
        Ok(())
    }

    /// Becomes the zero matrix of this size.
    pub fn reset(&mut self, size: usize) -> Result<()> {
        self.size = 0;
        self.reserve(size)?;
        self.size = size;
        for k in 0..size {
            self.entries[k * self.stride..][..padded(size)].fill(0.0);
        }
        Ok(())
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        self.size = 0;
        self.reserve(other.size)?;
        self.size = other.size;
        let width = padded(other.size);
        if self.stride == other.stride && self.stride <= 2 * width {
            let len = other.size * other.stride;
            self.entries[..len].copy_from_slice(&other.entries[..len]);
        } else {
            for k in 0..other.size {
                self.entries[k * self.stride..][..width].copy_from_slice(other.row(k));
            }
        }
        Ok(())
    }

    /// Appends an index. `row` ends with its diagonal entry.
    pub fn push(&mut self, row: &[f64]) -> Result<()> {
        let last = self.size;
        self.reserve(last + 1)?;
        self.size += 1;
        let stride = self.stride;
        let rows = self.entries.chunks_exact_mut(stride).zip(&row[..last]);
        if last % LANES == 0 {
            rows.for_each(|(other, &entry)| {
                other[last..last + LANES].copy_from_slice(&[entry, 0.0, 0.0, 0.0])
            });
        } else {
            rows.for_each(|(other, &entry)| other[last] = entry);
        }
        let own = &mut self.entries[last * stride..][..padded(last + 1)];
        own[last / LANES * LANES..].copy_from_slice(&[0.0; LANES]);
        own[..=last].copy_from_slice(&row[..=last]);
        Ok(())
    }

    /// Removes index `k`; the last index takes its place.
    pub fn swap_remove(&mut self, k: usize) {
        let (last, stride) = (self.size - 1, self.stride);
        self.entries.copy_within(last * stride..last * stride + self.size, k * stride);
        for row in self.entries.chunks_exact_mut(stride).take(last) {
            row[k] = row[last];
            row[last] = 0.0;
        }
        self.size = last;
    }

    /// Removes the indices from `size` on.
    pub fn truncate(&mut self, size: usize) {
        for row in self.entries.chunks_exact_mut(self.stride.max(1)).take(size) {
            row[size..padded(size)].fill(0.0);
        }
        self.size = size;
    }

    /// Adds `factor` times the outer product of row `k` with itself.
    pub fn add_outer(&mut self, k: usize, factor: f64) {
        let (size, stride, width) = (self.size, self.stride, padded(self.size));
        let (row, scaled) = self.scratch[..2 * width].split_at_mut(width);
        row.copy_from_slice(&self.entries[k * stride..][..width]);
        scaled.iter_mut().zip(&*row).for_each(|(scaled, entry)| *scaled = -factor * entry);
        self.kernels.subtract_outer(&mut self.entries, stride, &scaled[..size], row);
    }

    /// Sweeps index `k`, or, with `undo`, sweeps it back.
    pub fn sweep(&mut self, k: usize, undo: bool) {
        let (size, stride, width) = (self.size, self.stride, padded(self.size));
        let (row, scaled) = self.scratch[..2 * width].split_at_mut(width);
        let own = &self.entries[k * stride..][..width];
        let inverse = 1.0 / own[k];
        for ((row, scaled), &entry) in row.iter_mut().zip(scaled.iter_mut()).zip(own) {
            (*row, *scaled) = (entry, entry * inverse);
        }
        self.kernels.subtract_outer(&mut self.entries, stride, &scaled[..size], row);
        write_index(&mut self.entries, stride, k, &scaled[..size], undo);
        self.entries[k * stride + k] = -inverse;
    }

    /// Sweeps every index, which gives −M⁻¹. False if the matrix is large and `give_up` said so.
    pub fn sweep_all(&mut self, give_up: impl Fn() -> bool) -> bool {
        (0..self.size).all(|k| {
            self.sweep(k, false);
            self.size <= LARGE || !give_up()
        })
    }

    /// Sweeps two indices at once, which works where a diagonal entry is 0. Each comes with its
    /// `undo` flag.
    pub fn sweep_pair(&mut self, first: (usize, bool), second: (usize, bool)) {
        let ((k, undo_k), (j, undo_j)) = (first, second);
        let (size, stride, width) = (self.size, self.stride, padded(self.size));
        let [kk, kj, jj] = self.pair_inverse(k, j);
        let (rows, scaled) = self.scratch[..4 * width].split_at_mut(2 * width);
        let ((row_k, row_j), (scaled_k, scaled_j)) =
            (rows.split_at_mut(width), scaled.split_at_mut(width));
        row_k.copy_from_slice(&self.entries[k * stride..][..width]);
        row_j.copy_from_slice(&self.entries[j * stride..][..width]);
        for i in 0..width {
            scaled_k[i] = kk * row_k[i] + kj * row_j[i];
            scaled_j[i] = kj * row_k[i] + jj * row_j[i];
        }
        self.kernels.subtract_outer(&mut self.entries, stride, &scaled_k[..size], row_k);
        self.kernels.subtract_outer(&mut self.entries, stride, &scaled_j[..size], row_j);
        write_index(&mut self.entries, stride, k, &scaled_k[..size], undo_k);
        write_index(&mut self.entries, stride, j, &scaled_j[..size], undo_j);
        self.set(k, k, -kk);
        self.set(j, j, -jj);
        self.set(k, j, if undo_k == undo_j { -kj } else { kj });
    }

    /// The entries kk, kj and jj of the inverse of the 2 × 2 block on `k` and `j`.
    pub fn pair_inverse(&self, k: usize, j: usize) -> [f64; 3] {
        let (kk, kj, jj) = (self.get(k, k), self.get(k, j), self.get(j, j));
        let inverse = 1.0 / (kk * jj - kj * kj);
        [jj * inverse, -kj * inverse, kk * inverse]
    }
}

/// Sets row and column `k` to `values`, negated if asked.
#[inline]
fn write_index(entries: &mut [f64], stride: usize, k: usize, values: &[f64], negate: bool) {
    let sign = if negate { -1.0 } else { 1.0 };
    for (entry, value) in entries[k * stride..].iter_mut().zip(values) {
        *entry = sign * value;
    }
    for (i, value) in values.iter().enumerate() {
        entries[i * stride + k] = sign * value;
    }
}
