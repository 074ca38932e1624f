//! The covariance Σ, dense or as a factor model, behind one set of operations.

use super::dense::{self, Scales};
use super::factor::Factors;
use super::names::{Names, check_numbers};
use super::products::Rows;
use crate::error::Result;
use crate::kernels::{Kernels, LANES, Product, padded};
use crate::memory;
use std::ops::Range;

/// Factors per pass: their exposures fit on the stack, so nothing is allocated.
const BATCH: usize = 64;

/// A variance below this share of (Σ |weight|·volatility)² is only rounding.
pub const VARIANCE_ROUNDING: f64 = 1e-15;

enum Form {
    Dense(Vec<f64>),
    Factors(Factors),
}

/// A validated covariance.
pub struct Risk {
    form: Form,
    pub variances: Vec<f64>,
    /// The median positive variance, or 1 if there is none.
    pub typical: f64,
    /// The least variance that is more than rounding, and at most `typical`.
    pub least: f64,
    /// A diagonal known to leave Σ − diag semidefinite: the specific variances of a factor model,
    /// or, for a dense matrix, minus the little that had to be added to prove it semidefinite.
    pub separable: Vec<f64>,
    /// False if the caller vouched for definiteness and it was not checked.
    pub checked: bool,
}

impl Risk {
    /// `matrix` must have n·n entries.
    pub fn dense(
        kernels: Kernels,
        matrix: &[f64],
        n: usize,
        names: &Names,
        check_definiteness: bool,
    ) -> Result<Self> {
        let mut valid = dense::validate(kernels, matrix, n, names, check_definiteness)?;
        valid.slack.iter_mut().for_each(|slack| *slack = -*slack);
        let Scales { typical, least } = Scales::of(&valid.variances)?;
        Ok(Self {
            typical,
            least,
            form: Form::Dense(valid.matrix),
            variances: valid.variances,
            separable: valid.slack,
            checked: check_definiteness,
        })
    }

    /// The lengths must be n·factors, factors² and n.
    pub fn factor(
        kernels: Kernels,
        factors: usize,
        loadings: &[f64],
        covariance: &[f64],
        specific: &[f64],
        names: &Names,
    ) -> Result<Self> {
        let model = Factors::new(kernels, factors, loadings, covariance, specific, names)?;
        Self::of_factors(kernels, model, names)
    }

    /// The sum of rrᵀ over the `count` vectors r that `write` gives, which is never formed.
    pub fn of_roots(
        kernels: Kernels,
        n: usize,
        count: usize,
        write: Rows<'_>,
        names: &Names,
    ) -> Result<Self> {
        Self::of_factors(kernels, Factors::of_roots(n, count, write)?, names)
    }

    fn of_factors(kernels: Kernels, model: Factors, names: &Names) -> Result<Self> {
        let specific = &model.specific;
        let common = |asset: usize| kernels.dot(model.exposures(asset), model.exposures(asset));
        let variances = memory::collected(specific.iter().enumerate().map(|(i, d)| d + common(i)))?;
        check_numbers("variance", &variances, 0.0, names)?;
        let Scales { typical, least } = Scales::of(&variances)?;
        Ok(Self {
            typical,
            least,
            separable: memory::copied(specific)?,
            form: Form::Factors(model),
            variances,
            checked: true,
        })
    }

    pub fn assets(&self) -> usize {
        self.variances.len()
    }

    /// The whole matrix, if it is held that way.
    pub fn matrix(&self) -> Option<&[f64]> {
        match &self.form {
            Form::Dense(matrix) => Some(matrix),
            Form::Factors(_) => None,
        }
    }

    /// The factor model, if it is held that way.
    pub fn factors(&self) -> Option<&Factors> {
        match &self.form {
            Form::Dense(_) => None,
            Form::Factors(model) => Some(model),
        }
    }

    #[inline(always)]
    pub fn entry(&self, kernels: Kernels, i: usize, j: usize) -> f64 {
        match &self.form {
            Form::Dense(matrix) => matrix[i * self.assets() + j],
            Form::Factors(_) if i == j => self.variances[i],
            Form::Factors(model) => kernels.dot(model.exposures(i), model.exposures(j)),
        }
    }

    /// A whole row. A factor model computes it in `scratch`.
    pub fn row<'a>(&'a self, kernels: Kernels, row: usize, scratch: &'a mut [f64]) -> &'a [f64] {
        let n = self.assets();
        if let Form::Dense(matrix) = &self.form {
            return &matrix[row * n..][..n];
        }
        scratch.fill(0.0);
        self.add_product(kernels, [(row, 1.0)].into_iter(), scratch);
        &scratch[..n]
    }

    /// These `columns` of up to four `rows`, each padded with finite numbers. They may be put in
    /// `scratch`, which needs room for four.
    pub fn rows_part<'a>(
        &'a self,
        kernels: Kernels,
        rows: &[usize],
        columns: Range<usize>,
        scratch: &'a mut [f64],
    ) -> [&'a [f64]; LANES] {
        let (n, first, width) = (self.assets(), columns.start, padded(columns.len()));
        match &self.form {
            Form::Dense(matrix) if rows.iter().all(|row| row * n + first + width <= n * n) => {
                return std::array::from_fn(|k| {
                    rows.get(k).map_or(&[][..], |row| &matrix[row * n + first..][..width])
                });
            }
            Form::Dense(matrix) => {
                for (row, part) in rows.iter().zip(scratch.chunks_exact_mut(width)) {
                    part[..columns.len()].copy_from_slice(&matrix[row * n..][columns.clone()]);
                }
            }
            Form::Factors(model) => {
                scratch.fill(0.0);
                let mut negated = [0.0; BATCH * LANES];
                for factor in (0..model.rank).step_by(BATCH) {
                    for (k, &row) in rows.iter().enumerate() {
                        let exposures = model.exposures(row)[factor..].iter();
                        negated
                            .chunks_exact_mut(LANES)
                            .zip(exposures)
                            .for_each(|(a, exposure)| a[k] = -exposure);
                    }
                    let (b, depth) =
                        (&model.by_factor[factor * n + first..], BATCH.min(model.rank - factor));
                    let product = Product {
                        a: &negated,
                        a_stride: LANES,
                        b,
                        b_stride: n,
                        rows: LANES,
                        columns: width,
                        depth,
                    };
                    kernels.subtract_product(scratch, width, product);
                }
                for (k, &row) in rows.iter().enumerate().filter(|(_, row)| columns.contains(row)) {
                    scratch[k * width + row - first] = self.variances[row];
                }
            }
        }
        std::array::from_fn(|k| &scratch[k * width..][..width])
    }

    /// Adds Σx to `out`, where x is the sum of the (asset, weight) `positions`.
    pub fn add_product(
        &self,
        kernels: Kernels,
        positions: impl Iterator<Item = (usize, f64)> + Clone,
        out: &mut [f64],
    ) {
        let n = self.assets();
        let out = &mut out[..n];
        let positions = positions.filter(|&(_, weight)| weight != 0.0);
        match &self.form {
            Form::Dense(matrix) => {
                for (asset, weight) in positions {
                    kernels.combine(out, &[weight], &matrix[asset * n..], n);
                }
            }
            Form::Factors(model) => {
                for first in (0..model.rank).step_by(BATCH) {
                    let exposure = &mut [0.0; BATCH][..BATCH.min(model.rank - first)];
                    for (asset, weight) in positions.clone() {
                        kernels.combine(exposure, &[weight], &model.exposures(asset)[first..], 0);
                    }
                    kernels.combine(out, exposure, &model.by_factor[first * n..], n);
                }
                for (asset, weight) in positions {
                    out[asset] += weight * model.specific[asset];
                }
            }
        }
    }

    /// xᵀΣx, where x is the sum of the `positions`. What is only rounding comes out as 0.
    pub fn variance(&self, kernels: Kernels, positions: &[(usize, f64)]) -> Result<f64> {
        let marginal = |product: &dyn Fn(usize) -> f64| -> f64 {
            positions.iter().map(|&(asset, weight)| weight * product(asset)).sum()
        };
        let variance = if positions.len().saturating_pow(2) <= 16 * self.assets() {
            marginal(&|i| positions.iter().map(|&(j, x)| x * self.entry(kernels, i, j)).sum())
        } else {
            let mut product = memory::zeros(self.assets())?;
            self.add_product(kernels, positions.iter().copied(), &mut product);
            marginal(&|asset| product[asset])
        };
        let gross: f64 = positions.iter().map(|&(i, x)| x.abs() * self.variances[i].sqrt()).sum();
        Ok(if variance > VARIANCE_ROUNDING * gross * gross { variance } else { 0.0 })
    }
}
