//! The estimators' arithmetic, per period.

use super::{Estimator, History, Settings};
use crate::error::{Result, ensure};
use crate::kernels::Kernels;
use crate::market::Names;
use crate::market::products::product;
use crate::memory;

/// Two shared periods always correlate perfectly, so a pair needs more to count as correlated.
const LEAST_SHARED: f64 = 3.0;

pub struct Moments {
    pub mean: Vec<f64>,
    /// It may be indefinite if the history has gaps.
    pub covariance: Vec<f64>,
    pub shrinkage: f64,
}

impl Moments {
    pub fn new(
        kernels: Kernels,
        history: &History<'_>,
        settings: Settings,
        names: &Names,
    ) -> Result<Self> {
        let sample = Sample::new(kernels, history, settings, names)?;
        let n = history.assets;
        let mut covariance = sample.sums(1, 1)?;
        let shrunk = settings.estimator == Estimator::LedoitWolf;
        let noise = if shrunk { sample.noise(&covariance)? } else { 0.0 };
        if history.has_gaps {
            sample.pairwise(&mut covariance)?;
        } else {
            covariance.iter_mut().for_each(|sum| *sum /= sample.divisors[0]);
        }
        let shrinkage = if shrunk { ledoit_wolf(&mut covariance, n, noise) } else { 0.0 };
        Ok(Self { mean: sample.mean, covariance, shrinkage })
    }
}

/// Shrinks towards the identity times the mean variance (Ledoit and Wolf 2004), by the share of
/// the squared distance to it that is `noise`. Returns that share.
fn ledoit_wolf(covariance: &mut [f64], n: usize, noise: f64) -> f64 {
    let variance = covariance.iter().step_by(n + 1).sum::<f64>() / n as f64;
    let target = |at: usize| if at % (n + 1) == 0 { variance } else { 0.0 };
    let distance = total(n, |at| (covariance[at] - target(at)).powi(2));
    let shrinkage = if distance > 0.0 { (noise / distance).clamp(0.0, 1.0) } else { 0.0 };
    for (at, entry) in covariance.iter_mut().enumerate() {
        *entry = (1.0 - shrinkage) * *entry + shrinkage * target(at);
    }
    shrinkage
}

/// The sum of `entry` over an n × n matrix. Going row by row keeps its rounding small.
fn total(n: usize, entry: impl Fn(usize) -> f64) -> f64 {
    (0..n).map(|row| (row * n..(row + 1) * n).map(&entry).sum::<f64>()).sum()
}

/// The history with a weight for each period, centred on each asset's mean.
struct Sample<'a> {
    kernels: Kernels,
    history: &'a History<'a>,
    weights: Vec<f64>,
    mean: Vec<f64>,
    /// What turns an asset's weighted sum of squares into its variance.
    divisors: Vec<f64>,
}

/// One asset's running sums. Returns are taken from the first, so a constant has no variance at all.
#[derive(Clone, Copy, Default)]
struct Tally {
    first: Option<f64>,
    excess: f64,
    weight: f64,
    /// Σ wₛwₜ over s < t.
    pairs: f64,
}

impl<'a> Sample<'a> {
    fn new(
        kernels: Kernels,
        history: &'a History<'a>,
        settings: Settings,
        names: &Names,
    ) -> Result<Self> {
        let weights = settings.weights(history)?;
        let mut tallies = memory::filled(history.assets, Tally::default())?;
        for (&period, &weight) in history.periods.iter().zip(&weights) {
            let cells = tallies.iter_mut().zip(history.returns(period));
            for (tally, value) in cells.filter(|(_, value)| !value.is_nan()) {
                tally.excess += weight * (value - *tally.first.get_or_insert(value));
                tally.pairs += weight * tally.weight;
                tally.weight += weight;
            }
        }
        for (asset, tally) in tallies.iter().enumerate() {
            ensure!(
                tally.pairs > 1e-100,
                "the returns of {} are too old to carry any weight; raise the option half_life",
                names.label(asset)
            );
        }
        // Ledoit and Wolf divide by T. Otherwise it is Σw − Σw²/Σw, which for equal weights is T − 1.
        let divisor = |tally: &Tally| match settings.estimator {
            Estimator::LedoitWolf => tally.weight,
            Estimator::Sample | Estimator::Exponential => 2.0 * tally.pairs / tally.weight,
        };
        let mean = |tally: &Tally| tally.first.unwrap_or(0.0) + tally.excess / tally.weight;
        let mean = memory::collected(tallies.iter().map(mean))?;
        let divisors = memory::collected(tallies.iter().map(divisor))?;
        Ok(Self { kernels, history, weights, mean, divisors })
    }

    /// Writes scale·dᵢ^`power` for the k-th period's deviations d; 0 where a return is missing.
    fn powers(&self, k: usize, power: usize, scale: f64, out: &mut [f64]) {
        let returns = self.history.returns(self.history.periods[k]);
        for ((out, value), mean) in out.iter_mut().zip(returns).zip(&self.mean) {
            let d = value - mean;
            *out = if d.is_nan() { 0.0 } else { scale * [1.0, d, d * d][power] };
        }
    }

    /// Σ w·dᵢ^`left`·dⱼ^`right` over the periods that i and j share.
    fn sums(&self, left: usize, right: usize) -> Result<Vec<f64>> {
        let a = |k: usize, out: &mut [f64]| self.powers(k, left, self.weights[k].sqrt(), out);
        let b = |k: usize, out: &mut [f64]| self.powers(k, right, self.weights[k].sqrt(), out);
        let (n, periods) = (self.history.assets, self.weights.len());
        product(self.kernels, n, periods, &a, if left == right { None } else { Some(&b) })
    }

    /// The number of periods that each pair shares.
    fn shared(&self) -> Result<Vec<f64>> {
        let present = |k: usize, out: &mut [f64]| self.powers(k, 0, 1.0, out);
        product(self.kernels, self.history.assets, self.weights.len(), &present, None)
    }

    /// The sampling variance of the covariance's entries, summed. `products` is `sums(1, 1)`.
    fn noise(&self, products: &[f64]) -> Result<f64> {
        let n = self.history.assets;
        let noise = |fourth: f64, squared: f64, t: f64| (fourth - squared / t) / (t * t);
        if self.history.has_gaps {
            let (fourth, shared) = (self.sums(2, 2)?, self.shared()?);
            return Ok(total(n, |at| noise(fourth[at], products[at].powi(2), shared[at].max(1.0))));
        }
        let mut squares = memory::zeros(n)?;
        let fourth = (0..self.weights.len()).map(|k| {
            self.powers(k, 2, 1.0, &mut squares);
            squares.iter().sum::<f64>().powi(2)
        });
        Ok(noise(fourth.sum(), total(n, |at| products[at].powi(2)), self.weights.len() as f64))
    }

    /// Turns `sums(1, 1)` into a covariance: each variance from the asset's own periods, and each
    /// correlation from the periods that the pair shares, about their means in those periods.
    fn pairwise(&self, matrix: &mut [f64]) -> Result<()> {
        let n = self.history.assets;
        let (shared, weight) = (self.shared()?, self.sums(0, 0)?);
        let (sum, squares) = (self.sums(1, 0)?, self.sums(2, 0)?);
        let spread = |at: usize| {
            let spread = squares[at] - sum[at] * sum[at] / weight[at];
            // What cancellation leaves of a constant is no spread.
            if spread > 1e-12 * squares[at] { spread.sqrt() } else { 0.0 }
        };
        for i in 0..n {
            matrix[i * n + i] /= self.divisors[i];
            for j in 0..i {
                let (ij, ji) = (i * n + j, j * n + i);
                let spreads = spread(ij) * spread(ji);
                let correlation = if shared[ij] >= LEAST_SHARED && spreads > 0.0 {
                    ((matrix[ij] - sum[ij] * sum[ji] / weight[ij]) / spreads).clamp(-1.0, 1.0)
                } else {
                    0.0
                };
                matrix[ij] = correlation * matrix[i * n + i].sqrt() * matrix[j * n + j].sqrt();
                matrix[ji] = matrix[ij];
            }
        }
        Ok(())
    }
}
