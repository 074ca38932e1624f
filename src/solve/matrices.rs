//! Market data as nalgebra's vectors and matrices. Those are stored by columns, and the slices that
//! a problem takes by rows.

use super::Problem;
use crate::error::{Result, ensure};
use crate::memory;
use nalgebra::{Dim, Matrix, RawStorage, Vector};

/// The entries of any nalgebra vector, matrix or view, row by row, as every slice of a [`Problem`]
/// has them. For a vector that owns its entries, `as_slice` does the same with no copy.
pub fn row_major<R: Dim, C: Dim>(
    matrix: &Matrix<f64, R, C, impl RawStorage<f64, R, C>>,
) -> Result<Vec<f64>> {
    let (rows, columns) = matrix.shape();
    let mut entries = memory::with_capacity(rows.saturating_mul(columns))?;
    entries.extend((0..rows * columns).map(|at| matrix[(at / columns, at % columns)]));
    Ok(entries)
}

/// [`row_major`], for a matrix that must have this shape. So a transposed one is caught, unless square.
fn shaped<R: Dim, C: Dim>(
    what: &str,
    matrix: &Matrix<f64, R, C, impl RawStorage<f64, R, C>>,
    rows: usize,
    columns: usize,
) -> Result<Vec<f64>> {
    ensure!(
        matrix.shape() == (rows, columns),
        "the matrix of {what} is {} x {}, but must be {rows} x {columns}",
        matrix.nrows(),
        matrix.ncols()
    );
    row_major(matrix)
}

impl Problem {
    /// [`set_returns`](Self::set_returns) and [`set_covariance`](Self::set_covariance), from nalgebra.
    ///
    /// ```
    /// use tabufolio::Problem;
    /// use tabufolio::nalgebra::{Matrix2, Vector2};
    ///
    /// let mut problem = Problem::new(2)?;
    /// problem.set_moments(&Vector2::new(0.05, 0.08), &Matrix2::new(0.01, 0.0, 0.0, 0.04))?;
    /// # Ok::<(), tabufolio::Error>(())
    /// ```
    pub fn set_moments<N: Dim, R: Dim, C: Dim>(
        &mut self,
        mean: &Vector<f64, N, impl RawStorage<f64, N>>,
        covariance: &Matrix<f64, R, C, impl RawStorage<f64, R, C>>,
    ) -> Result<()> {
        self.check_dense()?;
        let mean = self.per_asset("expected return", &row_major(mean)?, f64::NEG_INFINITY)?;
        self.set_covariance(&shaped("covariances", covariance, self.assets, self.assets)?)?;
        self.mean = Some(mean);
        Ok(())
    }

    /// [`set_factor_model`](Self::set_factor_model), from nalgebra. `loadings` has a row for each
    /// asset and a column for each factor.
    pub fn set_factor_matrices<A: Dim, F: Dim, R: Dim, C: Dim, N: Dim>(
        &mut self,
        loadings: &Matrix<f64, A, F, impl RawStorage<f64, A, F>>,
        factor_covariance: &Matrix<f64, R, C, impl RawStorage<f64, R, C>>,
        specific_variance: &Vector<f64, N, impl RawStorage<f64, N>>,
    ) -> Result<()> {
        let factors = factor_covariance.nrows();
        self.set_factor_model(
            factors,
            &shaped("loadings", loadings, self.assets, factors)?,
            &shaped("factor covariances", factor_covariance, factors, factors)?,
            &row_major(specific_variance)?,
        )
    }

    /// [`estimate_from_returns`](Self::estimate_from_returns), from a matrix with a row for each
    /// period, oldest first, and a column for each asset.
    pub fn estimate_from_return_matrix<R: Dim, C: Dim>(
        &mut self,
        returns: &Matrix<f64, R, C, impl RawStorage<f64, R, C>>,
    ) -> Result<()> {
        self.estimate_from_returns(&shaped("returns", returns, returns.nrows(), self.assets)?)
    }

    /// [`estimate_from_prices`](Self::estimate_from_prices), from a matrix with a row for each
    /// period, oldest first, and a column for each asset.
    pub fn estimate_from_price_matrix<R: Dim, C: Dim>(
        &mut self,
        prices: &Matrix<f64, R, C, impl RawStorage<f64, R, C>>,
    ) -> Result<()> {
        self.estimate_from_prices(&shaped("prices", prices, prices.nrows(), self.assets)?)
    }
}
