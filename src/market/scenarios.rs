//! Scenarios of returns with their probabilities, and the moments that they supply.

use super::names::{Names, check_numbers, unusable, usable};
use super::products::product;
use super::risk::Risk;
use crate::error::{Result, ensure};
use crate::kernels::{Kernels, padded};
use crate::memory;
use crate::sorting;

/// The most scenarios, and the most returns in all, which then take 2 GB.
pub const MAX_SCENARIOS: usize = 5_000_000;
pub const MAX_SCENARIO_RETURNS: usize = 250_000_000;
/// The covariance is formed for a small market, and up to the second size where that takes no more memory
/// than a factor for each scenario.
const SMALL_MARKET: usize = 600;
const MOST_DENSE_ASSETS: usize = 2000;
/// The unit of loss is at least this share of the greatest mean.
const LEAST_UNIT: f64 = 1e-3;
/// Scenarios that are transposed at a time.
const TILE: usize = 32;
/// Losses are summed in blocks that stay in cache, from as many assets at a time as prefetching can follow.
const BLOCK: usize = 16_384;
const STREAMS: usize = 4;

/// Those with a probability of 0 are left out. The rest are ordered by the market's return, so that the
/// tail of most portfolios lies together in memory.
pub struct Scenarios {
    /// They sum to 1.
    pub probabilities: Vec<f64>,
    /// What they summed to as they were given.
    pub given_total: f64,
    pub mean: Vec<f64>,
    pub covariance: Risk,
    /// About a typical asset's volatility.
    pub unit: f64,
    /// A padded row for each asset: its mean less its return, in that unit.
    pub losses: Vec<f64>,
    /// The greatest magnitude in each row.
    pub extremes: Vec<f64>,
}

/// The caller's table, with the scenarios that count.
struct Table<'a> {
    returns: &'a [f64],
    assets: usize,
    /// Each one's total return, and its row.
    order: Vec<(f64, usize)>,
}

impl Scenarios {
    pub fn check_size(scenarios: usize, assets: usize) -> Result<()> {
        ensure!(
            (1..=MAX_SCENARIOS).contains(&scenarios),
            "a problem takes 1 to {MAX_SCENARIOS} scenarios, not {scenarios}"
        );
        ensure!(
            scenarios.saturating_mul(assets) <= MAX_SCENARIO_RETURNS,
            "{scenarios} scenarios of {assets} assets are too many; the limit is \
             {MAX_SCENARIO_RETURNS} returns in all"
        );
        Ok(())
    }

    /// `returns` has a row for each scenario. With no `weights`, they are equally likely.
    pub fn new(
        kernels: Kernels,
        returns: &[f64],
        assets: usize,
        weights: Option<&[f64]>,
        names: &Names,
    ) -> Result<Self> {
        let (len, count) = (returns.len(), returns.len() / assets);
        ensure!(len % assets == 0, "a table of {len} numbers has no whole rows of {assets} assets");
        Self::check_size(count, assets)?;
        let total = weights.map_or(Ok(count as f64), |weights| total_weight(weights, count))?;
        let probability = |row: usize| weights.map_or(1.0, |weights| weights[row]) / total;
        let table = Table::new(returns, assets, |row| probability(row) > 0.0, names)?;
        let probabilities = memory::collected(table.order.iter().map(|it| probability(it.1)))?;
        let mean = table.mean(&probabilities)?;
        let covariance = table.covariance(kernels, &probabilities, &mean, names)?;

        let is_risky = covariance.variances.iter().any(|&variance| variance >= covariance.least);
        let volatility = if is_risky { covariance.typical.sqrt() } else { 0.0 };
        let greatest = mean.iter().fold(0.0, |most: f64, mean| most.max(mean.abs()));
        let unit = Some(volatility.max(LEAST_UNIT * greatest)).filter(|unit| unit.is_normal());
        let unit = unit.unwrap_or(1.0);
        let (losses, extremes) = table.losses(&mean, unit)?;
        let given_total = if weights.is_some() { total } else { 1.0 };
        Ok(Self { probabilities, given_total, mean, covariance, unit, losses, extremes })
    }

    pub fn count(&self) -> usize {
        self.probabilities.len()
    }

    /// The length of a row of `losses`.
    pub fn stride(&self) -> usize {
        padded(self.count())
    }

    #[inline]
    pub fn losses_of(&self, asset: usize) -> &[f64] {
        &self.losses[asset * self.stride()..][..self.stride()]
    }

    /// The padded losses of these (asset, weight) positions, about their mean.
    pub fn losses_at(&self, kernels: Kernels, positions: &[(usize, f64)]) -> Result<Vec<f64>> {
        let mut losses = memory::zeros(self.stride())?;
        self.add_losses(kernels, positions, &mut losses);
        Ok(losses)
    }

    /// Adds the same to each of the padded `sums`.
    #[inline]
    pub fn add_losses(&self, kernels: Kernels, positions: &[(usize, f64)], sums: &mut [f64]) {
        let streams = if sums.len() > BLOCK { STREAMS } else { positions.len().max(1) };
        for (first, block) in (0..).step_by(BLOCK).zip(sums.chunks_mut(BLOCK)) {
            for some in positions.chunks(streams) {
                kernels.combine_some(block, some, &self.losses[first..], self.stride());
            }
        }
    }
}

fn total_weight(weights: &[f64], count: usize) -> Result<f64> {
    let given = weights.len();
    ensure!(given == count, "there are {given} probabilities for {count} scenarios");
    check_numbers("probability", weights, 0.0, &Names::numbered("scenario"))?;
    let total: f64 = weights.iter().sum();
    ensure!(total > 0.0, "the probabilities of the scenarios are all 0");
    Ok(total)
}

impl<'a> Table<'a> {
    fn new(
        returns: &'a [f64],
        assets: usize,
        counts: impl Fn(usize) -> bool,
        names: &Names,
    ) -> Result<Self> {
        let mut order = memory::with_capacity(returns.len() / assets)?;
        for (scenario, row) in returns.chunks_exact(assets).enumerate() {
            let asset = row.iter().position(|&value| !usable(value)).unwrap_or(0);
            ensure!(
                usable(row[asset]),
                "the return of {} in scenario {scenario} {}",
                names.label(asset),
                unusable(row[asset])
            );
            if counts(scenario) {
                order.push((row.iter().sum::<f64>(), scenario));
            }
        }
        sorting::sort_scored(&mut order);
        Ok(Self { returns, assets, order })
    }

    fn row(&self, scenario: usize) -> &[f64] {
        &self.returns[self.order[scenario].1 * self.assets..][..self.assets]
    }

    /// Returns are taken from those of one scenario, so that a constant is exactly its own mean.
    fn mean(&self, probabilities: &[f64]) -> Result<Vec<f64>> {
        let (origin, mut mean) = (self.row(self.order.len() / 2), memory::zeros(self.assets)?);
        for (scenario, probability) in probabilities.iter().enumerate() {
            for ((sum, value), origin) in mean.iter_mut().zip(self.row(scenario)).zip(origin) {
                *sum += probability * (value - origin);
            }
        }
        mean.iter_mut().zip(origin).for_each(|(mean, origin)| *mean += origin);
        Ok(mean)
    }

    /// Its divisor is 1 − Σp², which for S equal probabilities makes it the sample covariance.
    fn covariance(
        &self,
        kernels: Kernels,
        probabilities: &[f64],
        mean: &[f64],
        names: &Names,
    ) -> Result<Risk> {
        let (n, count) = (self.assets, probabilities.len());
        let (_, pairs) =
            probabilities.iter().fold((0.0, 0.0), |(sum, pairs), p| (sum + p, pairs + p * sum));
        let scale = |scenario: usize| {
            if pairs > 0.0 { (0.5 * probabilities[scenario] / pairs).sqrt() } else { 0.0 }
        };
        let write = |scenario: usize, out: &mut [f64]| {
            let (scale, deviations) = (scale(scenario), self.row(scenario).iter().zip(mean));
            out.iter_mut().zip(deviations).for_each(|(out, (it, mean))| *out = scale * (it - mean));
        };
        if n <= SMALL_MARKET || n <= MOST_DENSE_ASSETS.min(2 * count) {
            Risk::dense(kernels, &product(kernels, n, count, &write, None)?, n, names, false)
        } else {
            Risk::of_roots(kernels, n, count, &write, names)
        }
    }

    /// The transposed losses, and the extreme of each asset's.
    fn losses(&self, mean: &[f64], unit: f64) -> Result<(Vec<f64>, Vec<f64>)> {
        let (count, stride) = (self.order.len(), padded(self.order.len()));
        let (mut losses, mut extremes) =
            (memory::zeros(self.assets * stride)?, memory::zeros(self.assets)?);
        for first in (0..count).step_by(TILE) {
            let rows: [_; TILE] = std::array::from_fn(|k| self.row((first + k).min(count - 1)));
            for (asset, own) in losses.chunks_exact_mut(stride).enumerate() {
                let mut extreme = extremes[asset];
                for (loss, row) in own[first..count].iter_mut().zip(rows) {
                    *loss = (mean[asset] - row[asset]) * (1.0 / unit);
                    extreme = if loss.abs() > extreme { loss.abs() } else { extreme };
                }
                extremes[asset] = extreme;
            }
        }
        Ok((losses, extremes))
    }
}
