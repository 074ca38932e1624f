//! Whether a symmetric matrix is positive definite, by a blocked Cholesky factorisation.

use crate::error::Result;
use crate::kernels::{Kernels, Product};
use crate::memory;

/// Columns in a panel: a whole number of the product kernel's tiles.
const PANEL: usize = 16;
const BLOCK: usize = PANEL * PANEL;

/// Factorises A + diag(`shift`) as UᵀU, and returns the first index at which that fails.
///
/// `matrix` is n × n, where n is the length of `shift`. U is stored as panels of columns, so that
/// both operands of each product are contiguous. It is built panel by panel, so a failure costs
/// only the work up to it.
pub fn first_failure(kernels: Kernels, matrix: &[f64], shift: &[f64]) -> Result<Option<usize>> {
    let n = shift.len();
    let panels = n.div_ceil(PANEL);
    let start = |panel: usize| panel * (panel + 1) / 2 * BLOCK;
    let mut factor = memory::with_capacity(start(panels))?;
    for last in 0..panels {
        factor.resize(start(last + 1), 0.0);
        let (earlier, panel) = factor.split_at_mut(start(last));
        load_panel(panel, matrix, shift, last * PANEL);
        for block in 0..=last {
            let (above, rest) = panel.split_at_mut(block * BLOCK);
            let rows = &mut rest[..BLOCK];
            let a = if block == last { &*above } else { &earlier[start(block)..] };
            let product = Product {
                a,
                a_stride: PANEL,
                b: above,
                b_stride: PANEL,
                rows: PANEL,
                columns: PANEL,
                depth: block * PANEL,
            };
            kernels.subtract_product(rows, PANEL, product);
            if block < last {
                solve_block(kernels, rows, &a[block * BLOCK..][..BLOCK]);
            } else if let Some(row) = factor_block(kernels, rows) {
                return Ok(Some(last * PANEL + row));
            }
        }
    }
    Ok(None)
}

/// Copies the columns from `first` on, down to the diagonal. Columns past n are the identity's.
fn load_panel(panel: &mut [f64], matrix: &[f64], shift: &[f64], first: usize) {
    let n = shift.len();
    for (offset, column) in (first..first + PANEL).enumerate() {
        if column < n {
            let entries = &matrix[column * n..][..=column];
            for (row, &entry) in panel.chunks_exact_mut(PANEL).zip(entries) {
                row[offset] = entry;
            }
        }
        panel[column * PANEL + offset] += shift.get(column).copied().unwrap_or(1.0);
    }
}

/// Replaces `rows` by D⁻ᵀ·`rows`, where D is a finished diagonal block.
fn solve_block(kernels: Kernels, rows: &mut [f64], diagonal: &[f64]) {
    for (k, factors) in diagonal.chunks_exact(PANEL).enumerate() {
        let (row, below) = rows[k * PANEL..].split_at_mut(PANEL);
        let inverse = 1.0 / factors[k];
        row.iter_mut().for_each(|entry| *entry *= inverse);
        kernels.subtract_outer(below, PANEL, &factors[k + 1..], row);
    }
}

/// Factorises the upper triangle of a diagonal block; returns the row whose pivot is not positive.
fn factor_block(kernels: Kernels, rows: &mut [f64]) -> Option<usize> {
    for k in 0..PANEL {
        let (row, below) = rows[k * PANEL..].split_at_mut(PANEL);
        if row[k] <= 0.0 || row[k].is_nan() {
            return Some(k);
        }
        let inverse = 1.0 / row[k].sqrt();
        row[..k].fill(0.0);
        row.iter_mut().for_each(|entry| *entry *= inverse);
        kernels.subtract_outer(below, PANEL, &row[k + 1..], row);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    /// With every correlation −1/m, the leading k × k block is definite just when k ≤ m.
    #[test]
    fn fails_at_the_first_indefinite_block() {
        for kernels in [Kernels::PORTABLE, Kernels::detect()] {
            for (n, m) in [(5, 2), (16, 15), (17, 16), (40, 30), (40, 40), (1, 1)] {
                let entry = |at: usize| if at / n == at % n { 1.0 } else { -1.0 / m as f64 };
                let matrix: Vec<f64> = (0..n * n).map(entry).collect();
                let failure = |shift| first_failure(kernels, &matrix, &vec![shift; n]).unwrap();
                assert_eq!(failure(-1e-9), (m < n).then_some(m));
                assert_eq!(failure(1e-9), (m + 1 < n).then_some(m + 1));
            }
        }
    }
}
