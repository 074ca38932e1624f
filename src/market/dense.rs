//! Validation of a dense covariance matrix.

use super::definiteness::first_failure;
use super::names::{Names, unusable, usable};
use crate::error::{Number, Result, ensure, headroom, invalid};
use crate::kernels::Kernels;
use crate::memory;

/// The accepted difference between σᵢⱼ and σⱼᵢ, as a correlation.
const ASYMMETRY: f64 = 1e-7;
/// A matrix that is definite once each variance is raised by this share is semidefinite, but for
/// the rounding of its entries.
const ROUNDING: f64 = 1e-12;
/// The shares of each variance tried after that, in turn. Bounds allow for the one that is needed.
const SLACKS: [f64; 6] = [ROUNDING, 1e-10, 1e-9, 1e-8, 1e-7, 1e-6];
/// A variance below this is too small to divide by.
const TINY: f64 = 1e-200;
/// Shares of the greatest variance: one below which a variance does not set the market's scale, and
/// one below which it is what rounding leaves of a riskless asset's.
const FAR_BELOW: f64 = 1e-9;
const NOISE: f64 = 1e-26;
/// A negative variance is accepted up to this share of the typical one.
const NEGLIGIBLE: f64 = 1e-14;
/// In the checks, every variance counts as raised by this share of the typical one, so that
/// rounding noise in a riskless asset's row is accepted.
const LEAST_SCALE: f64 = 1e-6;
/// The side of the tiles in which the matrix is compared with its transpose.
const TILE: usize = 32;

/// A symmetric matrix that is semidefinite once `slack` is added to its diagonal.
pub struct Dense {
    pub matrix: Vec<f64>,
    pub variances: Vec<f64>,
    pub slack: Vec<f64>,
}

/// The sizes of a market's variances, which tolerances are relative to. Both are 1 if all are 0.
pub struct Scales {
    /// The median of those that are not far below the greatest.
    pub typical: f64,
    /// The least that is more than rounding.
    pub least: f64,
}

impl Scales {
    pub fn of(variances: &[f64]) -> Result<Self> {
        let mut positive = memory::collected(variances.iter().copied().filter(|&v| v > TINY))?;
        let Some(greatest) = positive.iter().copied().reduce(f64::max) else {
            return Ok(Self { typical: 1.0, least: 1.0 });
        };
        let real = positive.iter().copied().filter(|&variance| variance > NOISE * greatest);
        let least = real.fold(greatest, f64::min);
        positive.retain(|&variance| variance > FAR_BELOW * greatest);
        let middle = positive.len() / 2;
        Ok(Self { typical: *positive.select_nth_unstable_by(middle, f64::total_cmp).1, least })
    }
}

/// Checks an n × n matrix and returns its symmetric part.
pub fn validate(
    kernels: Kernels,
    input: &[f64],
    n: usize,
    names: &Names,
    check_definiteness: bool,
) -> Result<Dense> {
    let mut variances = memory::collected((0..n).map(|i| input[i * n + i]))?;
    super::check_numbers("variance", &variances, f64::NEG_INFINITY, names)?;
    let is_risky = variances.iter().any(|&variance| variance > 0.0);
    let typical = if is_risky { Scales::of(&variances)?.typical } else { 0.0 };
    for (i, variance) in variances.iter_mut().enumerate() {
        ensure!(
            *variance >= -NEGLIGIBLE * typical,
            "the variance of {} is {}; it cannot be negative",
            names.label(i),
            Number(*variance)
        );
        *variance = variance.max(0.0);
    }
    let floor = (LEAST_SCALE * typical).max(TINY);
    let deviations = memory::collected(variances.iter().map(|v| (v + floor).sqrt()))?;
    let mut matrix = symmetric_part(input, &deviations, names)?;
    for (i, &variance) in variances.iter().enumerate() {
        matrix[i * n + i] = variance;
    }

    let mut slack = memory::collected(variances.iter().map(|v| ROUNDING * v + TINY))?;
    let mut failure =
        if check_definiteness { first_failure(kernels, &matrix, &slack)? } else { None };
    slack.fill(0.0);
    for share in SLACKS {
        if failure.is_none() {
            break;
        }
        for (slack, deviation) in slack.iter_mut().zip(&deviations) {
            *slack = share * deviation * deviation;
        }
        failure = first_failure(kernels, &matrix, &slack)?;
    }
    headroom()?;
    match failure {
        None => Ok(Dense { matrix, variances, slack }),
        Some(index) => Err(invalid(format!(
            "the covariance matrix is not positive semidefinite: some mix of {} and the {index} \
             before it has a negative variance",
            names.label(index)
        ))),
    }
}

fn symmetric_part(input: &[f64], deviations: &[f64], names: &Names) -> Result<Vec<f64>> {
    const GREATEST_CORRELATION: f64 = 1.0 + SLACKS[SLACKS.len() - 1];
    let n = deviations.len();
    let mut matrix = memory::with_capacity(n * n)?;
    let mut mirror = [[0.0; TILE]; TILE];
    for top in (0..n).step_by(TILE) {
        let rows = top..n.min(top + TILE);
        matrix.extend_from_slice(&input[top * n..rows.end * n]);
        for left in (0..=top).step_by(TILE) {
            let columns = left..n.min(left + TILE);
            for (k, j) in columns.clone().enumerate() {
                mirror
                    .iter_mut()
                    .zip(&input[j * n..][rows.clone()])
                    .for_each(|(row, &entry)| row[k] = entry);
            }
            for (i, mirror) in rows.clone().zip(&mirror) {
                let entries = input[i * n..][left..i.min(columns.end)]
                    .iter()
                    .zip(mirror)
                    .zip(&deviations[left..]);
                let is_bounded = |entry: f64, other: f64| {
                    entry.abs() <= GREATEST_CORRELATION * deviations[i] * other
                };
                // One pass without a branch settles the usual case.
                if entries.clone().fold(true, |all, ((&below, &above), &other)| {
                    all & (below == above) & is_bounded(below, other)
                }) {
                    continue;
                }
                for (j, ((&below, &above), &other)) in (left..).zip(entries) {
                    let scale = deviations[i] * other;
                    if !((below - above).abs() <= ASYMMETRY * scale && is_bounded(below, other)) {
                        headroom()?;
                        return Err(invalid(describe_fault(input, n, (j, i), scale, names)));
                    }
                    matrix[i * n + j] = 0.5 * (below + above);
                    matrix[j * n + i] = 0.5 * (below + above);
                }
            }
        }
    }
    Ok(matrix)
}

fn describe_fault(
    input: &[f64],
    n: usize,
    pair: (usize, usize),
    scale: f64,
    names: &Names,
) -> String {
    let (i, j) = pair;
    let (above, below) = (input[i * n + j], input[j * n + i]);
    let subject = format!("the covariance of {} and {}", names.label(i), names.label(j));
    if let Some(value) = [above, below].into_iter().find(|&value| !usable(value)) {
        return format!("{subject} {}", unusable(value));
    }
    if (above - below).abs() > ASYMMETRY * scale {
        let (above, below) = (Number(above), Number(below));
        return format!(
            "the matrix is not symmetric: {subject} is {above} above the diagonal and {below} below it"
        );
    }
    let deviations = (input[i * n + i] * input[j * n + j]).sqrt();
    let consequence = if deviations > 0.0 {
        format!("a correlation of {}", Number(above / deviations))
    } else {
        "though one of them has no variance".to_string()
    };
    format!(
        "the matrix is not positive semidefinite: {subject} is {}, {consequence}",
        Number(above)
    )
}
