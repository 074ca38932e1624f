//! Eigenvalues and eigenvectors of a symmetric matrix, by the symmetric QR algorithm (Golub and Van
//! Loan, "Matrix Computations").
//!
//! The reflections, rotations and updates are nalgebra's. The loops that drive them are by hand,
//! because its `SymmetricEigen` allocates an n × n matrix midway, and aborts if memory has run out.

use crate::error::{Error, ErrorKind, Result};
use crate::memory;
use nalgebra::linalg::givens::GivensRotation;
use nalgebra::linalg::wilkinson_shift;
use nalgebra::{DMatrix, DVector, Reflection, Unit};

/// QR steps allowed per eigenvalue. About two are needed.
const STEPS: usize = 30;
/// A column this short is 0. The squares of a shorter one could underflow.
const NEGLIGIBLE_NORM: f64 = 1e-100;
/// Columns of the basis that are reflected together, so that they stay in cache.
const PANEL: usize = 16;

pub struct Eigen {
    pub values: Vec<f64>,
    /// One unit eigenvector per column.
    pub vectors: DMatrix<f64>,
}

impl Eigen {
    /// `matrix` is n × n and symmetric, and its greatest entry is about 1.
    pub fn new(matrix: &[f64], n: usize) -> Result<Self> {
        let mut reduced = DMatrix::from_vec(n, n, memory::copied(matrix)?);
        let mut beside = tridiagonalise(&mut reduced)?;
        let values = memory::collected((0..n).map(|k| reduced[(k, k)]))?;
        let mut eigen = Self { values, vectors: basis(&reduced)? };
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

    /// One implicit QR step, with Wilkinson's shift, on the block of the diagonal d that is coupled
    /// by `e[first..=last]`.
    fn qr_step(&mut self, e: &mut [f64], first: usize, last: usize) {
        let d = &mut self.values;
        let shift = wilkinson_shift(d[last], d[last + 1], e[last]);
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
            GivensRotation::new_unchecked(c, s)
                .rotate_rows(&mut self.vectors.fixed_columns_mut::<2>(k));
        }
    }
}

/// Householder's reduction of the lower triangle. Returns the entries beside the diagonal, and
/// leaves below the diagonal in column k the unit vector v of the k-th reflection I − 2vvᵀ.
fn tridiagonalise(matrix: &mut DMatrix<f64>) -> Result<Vec<f64>> {
    let n = matrix.nrows();
    let (mut beside, mut work) = (memory::zeros(n - 1)?, DVector::from_vec(memory::zeros(n)?));
    for (k, beside) in beside.iter_mut().enumerate() {
        let mut below = matrix.rows_range_mut(k + 1..);
        let (mut v, mut block) = below.columns_range_pair_mut(k, k + 1..);
        let norm = v.norm();
        if norm < NEGLIGIBLE_NORM {
            v.fill(0.0);
            continue;
        }
        *beside = -norm.copysign(v[0]);
        v[0] -= *beside;
        v.normalize_mut();

        // With w = Av − (vᵀAv)v, the reflected block is A − 2wvᵀ − 2vwᵀ.
        let mut w = work.rows_range_mut(k + 1..);
        w.sygemv(1.0, &block, &v, 0.0);
        w.axpy(-v.dot(&w), &v, 1.0);
        for j in 0..v.len() {
            let mut column = block.view_range_mut(j.., j);
            column.axpy(-2.0 * v[j], &w.rows_range(j..), 1.0);
            column.axpy(-2.0 * w[j], &v.rows_range(j..), 1.0);
        }
    }
    Ok(beside)
}

/// The product of the reflections: its columns are the tridiagonal matrix's basis.
fn basis(reduced: &DMatrix<f64>) -> Result<DMatrix<f64>> {
    let n = reduced.nrows();
    let mut basis = DMatrix::from_vec(n, n, memory::zeros(n * n)?);
    basis.fill_diagonal(1.0);
    for first in (0..n).step_by(PANEL) {
        let end = n.min(first + PANEL);
        for k in (0..end - 1).rev() {
            let v = Unit::new_unchecked(reduced.view_range(k + 1.., k));
            let mut panel = basis.view_range_mut(k + 1.., first.max(k + 1)..end);
            Reflection::new(v, 0.0).reflect(&mut panel);
        }
    }
    Ok(basis)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Random;

    /// Entries of −1, 0 and 1 give repeated eigenvalues, and columns that need no reflection.
    #[test]
    fn the_vectors_are_orthonormal_and_rebuild_the_matrix() {
        let mut random = Random::new(1, 0);
        for n in (1..=12).cycle().take(240).chain([PANEL, PANEL + 1, 2 * PANEL + 3]) {
            let sparseness = 1 + random.below(6);
            let mut matrix = DMatrix::from_fn(n, n, |_, _| match random.below(sparseness) {
                0 => random.below(3) as f64 - 1.0,
                _ => 0.0,
            });
            matrix.fill_upper_triangle_with_lower_triangle();
            let Eigen { values, vectors } = Eigen::new(matrix.as_slice(), n).unwrap();
            let rebuilt = &vectors * DMatrix::from_partial_diagonal(n, n, &values);
            assert!((rebuilt * vectors.transpose() - matrix).amax() < 1e-13);
            assert!(vectors.is_orthogonal(1e-13));
        }
    }
}
