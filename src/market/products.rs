//! Sums of products over many rows, in memory that does not grow with their number.

use crate::error::Result;
use crate::kernels::{Kernels, Product, padded};
use crate::memory;

/// Rows taken at a time.
const DEPTH: usize = 128;
/// Columns of A taken at a time, so that they stay in cache.
const BAND: usize = 48;

/// Writes the row of the given index.
pub type Rows<'a> = &'a dyn Fn(usize, &mut [f64]);

/// The n × n matrix AᵀB, where A and B have `rows` rows. With no `b`, it is AᵀA.
pub fn product(
    kernels: Kernels,
    n: usize,
    rows: usize,
    a: Rows<'_>,
    b: Option<Rows<'_>>,
) -> Result<Vec<f64>> {
    let width = padded(n);
    let mut out = memory::zeros(width * width)?;
    let (mut left, mut right) = (memory::zeros(DEPTH * width)?, memory::zeros(DEPTH * width)?);
    for first in (0..rows).step_by(DEPTH) {
        let depth = DEPTH.min(rows - first);
        for k in 0..depth {
            let (left, right) = (&mut left[k * width..][..n], &mut right[k * width..][..n]);
            a(first + k, left);
            match b {
                Some(b) => b(first + k, right),
                None => right.copy_from_slice(left),
            }
            // The kernel subtracts.
            left.iter_mut().for_each(|value| *value = -*value);
        }
        for top in (0..width).step_by(BAND) {
            let rows = BAND.min(width - top);
            let columns = if b.is_some() { width } else { top + rows };
            let (a, b) = (&left[top..], &right[..]);
            let band = Product { a, a_stride: width, b, b_stride: width, rows, columns, depth };
            kernels.subtract_product(&mut out[top * width..], width, band);
        }
    }
    for i in 0..n {
        out.copy_within(i * width..i * width + n, i * n);
    }
    out.truncate(n * n);
    if b.is_none() {
        for i in 0..n {
            (0..i).for_each(|j| out[j * n + i] = out[i * n + j]);
        }
    }
    Ok(out)
}
