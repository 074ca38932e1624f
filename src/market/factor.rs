//! A factor model Σ = BFBᵀ + D, held as LLᵀ + D with L = B·√F.

use super::dense;
use super::names::{Names, check_numbers, unusable, usable};
use super::products::Rows;
use crate::error::{Result, ensure};
use crate::kernels::{Kernels, LANES};
use crate::memory;

/// A factor whose variance the others explain but for this share adds nothing to the rank.
const LEAST_PIVOT: f64 = 1e-12;

pub struct Factors {
    /// Columns of L: the rank of F.
    pub rank: usize,
    /// L, one row per asset.
    pub by_asset: Vec<f64>,
    /// Lᵀ, one row per factor, and padding after the last.
    pub by_factor: Vec<f64>,
    pub specific: Vec<f64>,
    /// B and F as they were given, so that risk can be reported by the caller's own factors.
    loadings: Vec<f64>,
    covariance: Vec<f64>,
}

/// One factor's part in a portfolio's risk.
pub struct Contribution {
    pub exposure: f64,
    pub variance: f64,
}

impl Factors {
    pub fn new(
        kernels: Kernels,
        factors: usize,
        loadings: &[f64],
        covariance: &[f64],
        specific: &[f64],
        names: &Names,
    ) -> Result<Self> {
        let n = specific.len();
        for (at, &loading) in loadings.iter().enumerate() {
            ensure!(
                usable(loading),
                "the loading of {} on factor {} {}",
                names.label(at / factors),
                at % factors,
                unusable(loading)
            );
        }
        check_numbers("specific variance", specific, 0.0, names)?;
        let root = square_root(kernels, covariance, factors)?;
        let rank = root.len() / factors.max(1);

        let (mut by_asset, mut by_factor) =
            (memory::zeros(n * rank)?, memory::zeros(n * rank + LANES)?);
        for asset in 0..n {
            let exposures = &loadings[asset * factors..][..factors];
            for k in 0..rank {
                let entry = kernels.dot(exposures, &root[k * factors..]);
                by_asset[asset * rank + k] = entry;
                by_factor[k * n + asset] = entry;
            }
        }
        let (specific, loadings) = (memory::copied(specific)?, memory::copied(loadings)?);
        let covariance = memory::copied(covariance)?;
        Ok(Self { rank, by_asset, by_factor, specific, loadings, covariance })
    }

    /// LLᵀ alone, where `write` gives each of the `rank` columns of L. It has no factors to report.
    pub fn of_roots(n: usize, rank: usize, write: Rows<'_>) -> Result<Self> {
        let (mut by_asset, mut by_factor) =
            (memory::zeros(n * rank)?, memory::zeros(n * rank + LANES)?);
        for (k, root) in by_factor.chunks_exact_mut(n).take(rank).enumerate() {
            write(k, root);
            by_asset[k..].iter_mut().step_by(rank).zip(root).for_each(|(own, it)| *own = *it);
        }
        let (specific, loadings, covariance) = (memory::zeros(n)?, Vec::new(), Vec::new());
        Ok(Self { rank, by_asset, by_factor, specific, loadings, covariance })
    }

    /// With the exposures e = Bᵀx, factor k contributes eₖ·(Fe)ₖ to the variance.
    pub fn contributions(
        &self,
        kernels: Kernels,
        positions: &[(usize, f64)],
    ) -> Result<Vec<Contribution>> {
        let factors = self.covariance.len().isqrt();
        let mut exposures = memory::zeros(factors)?;
        for &(asset, weight) in positions {
            kernels.combine(&mut exposures, &[weight], &self.loadings[asset * factors..], 0);
        }
        memory::collected(exposures.iter().enumerate().map(|(k, &exposure)| {
            let variance = exposure * kernels.dot(&exposures, &self.covariance[k * factors..]);
            Contribution { exposure, variance }
        }))
    }

    pub fn exposures(&self, asset: usize) -> &[f64] {
        &self.by_asset[asset * self.rank..][..self.rank]
    }
}

/// Rows rₖ with Σ rₖrₖᵀ = F, by Cholesky with pivoting. What rounding leaves is dropped.
fn square_root(kernels: Kernels, covariance: &[f64], size: usize) -> Result<Vec<f64>> {
    let names = Names::numbered("factor");
    let mut given = dense::validate(kernels, covariance, size, &names, false)?;
    // Each factor has its own units, so only as correlations can any be called negligible.
    let deviation = |&variance: &f64| if variance > 0.0 { variance.sqrt() } else { 1.0 };
    let deviations = memory::collected(given.variances.iter().map(deviation))?;
    for (at, entry) in given.matrix.iter_mut().enumerate() {
        *entry /= deviations[at / size] * deviations[at % size];
    }
    let dense::Dense { matrix, variances, slack } =
        dense::validate(kernels, &given.matrix, size, &names, true)?;
    let mut left = memory::copied(&variances)?;
    let mut root: Vec<f64> = memory::with_capacity(size * size)?;
    let mut weights = memory::with_capacity(size)?;
    for rank in 0..size {
        let open = (0..size).filter(|&k| left[k] > slack[k].max(LEAST_PIVOT));
        let share = |k: usize| left[k] / variances[k];
        let Some(pivot) = open.max_by(|&a, &b| share(a).total_cmp(&share(b))) else {
            break;
        };
        weights.clear();
        weights.extend((0..rank).map(|k| -root[k * size + pivot]));
        root.extend_from_slice(&matrix[pivot * size..][..size]);
        let (earlier, row) = root.split_at_mut(rank * size);
        kernels.combine(row, &weights, earlier, size);
        let inverse = 1.0 / left[pivot].sqrt();
        for (entry, left) in row.iter_mut().zip(&mut left) {
            *entry *= inverse;
            *left -= *entry * *entry;
        }
        left[pivot] = 0.0;
    }
    root.iter_mut()
        .zip(deviations.iter().cycle())
        .for_each(|(entry, deviation)| *entry *= deviation);
    Ok(root)
}
