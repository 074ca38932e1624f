//! Eigenvalues and eigenvectors of a symmetric matrix, with no allocation that can abort.

use crate::error::{Error, ErrorKind, Result};
use crate::kernels::Kernels;
use crate::memory;

/// QR steps allowed per eigenvalue. About two are needed.
const STEPS: usize = 30;

pub struct Eigen {
    pub values: Vec<f64>,
    /// One unit eigenvector per row.
    pub vectors: Vec<f64>,
}

impl Eigen {
    /// `matrix` is n × n and symmetric, and its greatest entry is about 1.
    pub fn new(kernels: Kernels, matrix: &[f64], n: usize) -> Result<Self> {
        let mut reduced = memory::copied(matrix)?;
        let mut beside = tridiagonalise(kernels, &mut reduced, n)?;
        let values = memory::collected(reduced.iter().step_by(n + 1).copied())?;
        let mut eigen = Self { values, vectors: basis(kernels, &reduced, n)? };
        let norm = eigen.values.iter().chain(&beside).fold(0.0, |most: f64, v| most.max(v.abs()));
        let coupled = |entry: &f64| entry.abs() > f64::EPSILON * norm;
        for _ in 0..=STEPS * n {
            let Some(last) = beside.iter().rposition(coupled) else {
                return Ok(eigen);
            };
            let first = beside[..last].iter().rposition(|e| !coupled(e)).map_or(0, |at| at + 1);
            eigen.qr_step(&mut beside, first, last);
        }
        Err(Error::new(ErrorKind::Internal, "the eigenvalues did not converge"))
    }

    /// One implicit QR step, with Wilkinson's shift, on the block coupled by `e[first..=last]`.
    fn qr_step(&mut self, e: &mut [f64], first: usize, last: usize) {
        let (n, d) = (self.values.len(), &mut self.values);
        let half = 0.5 * (d[last] - d[last + 1]);
        let shift = d[last + 1] - e[last] * e[last] / (half + half.hypot(e[last]).copysign(half));
        let (mut x, mut bulge) = (d[first] - shift, e[first]);
        for k in first..=last {
            let length = x.hypot(bulge);
            let (c, s) = if length > 0.0 { (x / length, bulge / length) } else { (1.0, 0.0) };
            if k > first {
                e[k - 1] = length;
            }
            let mixed = s * (d[k + 1] - d[k]) + 2.0 * c * e[k];
            d[k] += s * mixed;
            d[k + 1] -= s * mixed;
            e[k] = c * mixed - e[k];
            if k < last {
                (x, bulge) = (e[k], s * e[k + 1]);
                e[k + 1] *= c;
            }
            let (upper, lower) = self.vectors[k * n..][..2 * n].split_at_mut(n);
            for (a, b) in upper.iter_mut().zip(lower) {
                (*a, *b) = (c * *a + s * *b, c * *b - s * *a);
            }
        }
    }
}

/// Householder's reduction. Returns the entries beside the diagonal, and leaves to the right of
/// the diagonal in row k the unit vector v of the k-th reflection I − 2vvᵀ.
fn tridiagonalise(kernels: Kernels, matrix: &mut [f64], n: usize) -> Result<Vec<f64>> {
    let (mut beside, mut pair) = (memory::zeros(n - 1)?, memory::zeros(2 * n)?);
    for k in 0..n - 1 {
        let (above, below) = matrix.split_at_mut((k + 1) * n);
        let v = &mut above[k * n + k + 1..];
        let norm = kernels.dot(v, v).sqrt();
        if norm < 1e-100 {
            v.fill(0.0);
            continue;
        }
        beside[k] = -norm.copysign(v[0]);
        v[0] -= beside[k];
        let length = kernels.dot(v, v).sqrt();
        v.iter_mut().for_each(|entry| *entry /= length);

        // With w = Av − (vᵀAv)v, the reflected block is A − 2wvᵀ − 2vwᵀ.
        let m = v.len();
        let (copy, w) = pair[..2 * m].split_at_mut(m);
        copy.copy_from_slice(v);
        for (w, row) in w.iter_mut().zip(below.chunks_exact(n)) {
            *w = kernels.dot(v, &row[k + 1..]);
        }
        let along = kernels.dot(v, w);
        kernels.combine(w, &[-along], v, 0);
        for (i, row) in below.chunks_exact_mut(n).enumerate() {
            kernels.combine(&mut row[k + 1..], &[-2.0 * pair[m + i], -2.0 * pair[i]], &pair, m);
        }
    }
    Ok(beside)
}

/// The product of the reflections, last to first: its rows are the tridiagonal matrix's basis.
fn basis(kernels: Kernels, reduced: &[f64], n: usize) -> Result<Vec<f64>> {
    let mut rows = memory::zeros(n * n)?;
    for (i, row) in rows.chunks_exact_mut(n).enumerate() {
        row[i] = 1.0;
        for k in (0..i).rev() {
            let (v, tail) = (&reduced[k * n + k + 1..(k + 1) * n], &mut row[k + 1..]);
            let along = kernels.dot(v, tail);
            kernels.combine(tail, &[-2.0 * along], v, 0);
        }
    }
    Ok(rows)
}
