//! A semidefinite matrix near an indefinite one, with the same variances.

use super::eigen::Eigen;
use crate::error::{ErrorKind, Number, Result, ensure};
use crate::kernels::Kernels;
use crate::market::names::{unusable, usable};
use crate::market::products::product;
use crate::market::{Names, Risk, check_numbers};
use crate::memory;

/// The most assets in a matrix that needs repair. The work is cubic and cannot be interrupted.
const MAX_REPAIRED: usize = 3_000;
/// The accepted difference between σᵢⱼ and σⱼᵢ, as a correlation.
const ASYMMETRY: f64 = 1e-7;

/// Validates an n × n covariance, and repairs it if it is indefinite: the negative eigenvalues of
/// the correlation matrix become 0, and its diagonal is scaled back to 1.
///
/// Also returns ‖repaired − given‖ / ‖given‖ in the Frobenius norm, which is 0 for a valid matrix.
pub fn repair(kernels: Kernels, given: &[f64], n: usize, names: &Names) -> Result<(Risk, f64)> {
    match Risk::dense(kernels, given, n, names, true) {
        Err(error) if error.kind() == ErrorKind::InvalidArgument => {}
        valid => return Ok((valid?, 0.0)),
    }
    let variances = memory::collected(given.iter().step_by(n + 1).copied())?;
    check_numbers("variance", &variances, 0.0, names)?;
    let deviations = memory::collected(variances.iter().map(|variance| variance.sqrt()))?;
    let mut matrix = correlations(given, &deviations, names)?;
    ensure!(
        n <= MAX_REPAIRED,
        "the covariance matrix is not positive semidefinite, and a repair takes at most \
         {MAX_REPAIRED} assets, not {n}"
    );
    drop_negative_eigenvalues(kernels, &mut matrix, n)?;
    let scales = memory::collected((0..n).map(|i| deviations[i] / matrix[i * n + i].sqrt()))?;
    for (i, row) in matrix.chunks_exact_mut(n).enumerate() {
        row.iter_mut().zip(&scales).for_each(|(entry, scale)| *entry *= scales[i] * scale);
        row[i] = variances[i];
    }
    let unit = given.iter().fold(f64::MIN_POSITIVE, |most, entry| most.max(entry.abs()));
    let size: f64 = given.iter().map(|entry| (entry / unit).powi(2)).sum();
    let change: f64 = matrix.iter().zip(given).map(|(new, old)| ((new - old) / unit).powi(2)).sum();
    Ok((Risk::dense(kernels, &matrix, n, names, true)?, (change / size).sqrt()))
}

/// The correlations, cut to ±1. An asset with no variance is correlated with no other.
fn correlations(given: &[f64], deviations: &[f64], names: &Names) -> Result<Vec<f64>> {
    let n = deviations.len();
    let mut matrix = memory::filled(n * n, 1.0)?;
    for (i, j) in (0..n).flat_map(|i| (i + 1..n).map(move |j| (i, j))) {
        let (above, below) = (given[i * n + j], given[j * n + i]);
        let subject = || format!("the covariance of {} and {}", names.label(i), names.label(j));
        for value in [above, below] {
            ensure!(usable(value), "{} {}", subject(), unusable(value));
        }
        let scale = deviations[i] * deviations[j];
        ensure!(
            (above - below).abs() <= ASYMMETRY * scale.max(above.abs()),
            "the matrix is not symmetric: {} is {} above the diagonal and {} below it",
            subject(),
            Number(above),
            Number(below)
        );
        let correlation = if scale > 0.0 { 0.5 * (above + below) / scale } else { 0.0 };
        matrix[i * n + j] = correlation.clamp(-1.0, 1.0);
        matrix[j * n + i] = matrix[i * n + j];
    }
    Ok(matrix)
}

/// Adds |λ|·vvᵀ for each negative eigenvalue λ with eigenvector v.
fn drop_negative_eigenvalues(kernels: Kernels, matrix: &mut [f64], n: usize) -> Result<()> {
    let Eigen { values, vectors } = Eigen::new(matrix, n)?;
    let negative = memory::collected((0..n).filter(|&k| values[k] < 0.0))?;
    let scaled = |k: usize, out: &mut [f64]| {
        let (scale, vector) = ((-values[negative[k]]).sqrt(), vectors.column(negative[k]));
        out.iter_mut().zip(&vector).for_each(|(out, entry)| *out = scale * entry);
    };
    let lift = product(kernels, n, negative.len(), &scaled, None)?;
    matrix.iter_mut().zip(lift).for_each(|(entry, lift)| *entry += lift);
    Ok(())
}
