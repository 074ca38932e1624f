//! Algorithm 2: the assets with the best Sharpe ratios, under the best of T random weightings.

use super::rescale::rescale;
use super::{Bounds, Holdings, Instance};
use crate::error::Result;
use crate::memory;
use crate::model::Model;
use crate::random::Random;
use crate::sorting;
use crate::watch::Watch;

/// The assets that may be held, by falling Sharpe ratio, after those with most weight in `start`.
///
/// With no deviation, the ratio is infinite with the sign of the mean, or 0 if that is 0. Ties go
/// to the greater mean, then to the lower index.
pub fn first_assets(model: &Model<'_>, start: Option<&[f64]>) -> Result<Vec<usize>> {
    let rank = |asset: usize| {
        let mean = model.mean[asset];
        let sharpe =
            if mean == 0.0 { 0.0 } else { mean / model.risk.variances[asset].sqrt().abs() };
        ([start.map_or(0.0, |weights| weights[asset]), sharpe, mean].map(|key| -key), asset)
    };
    let mut ranked = memory::collected(model.mandate.allowed().map(rank))?;
    sorting::sort_by(&mut ranked, |a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    memory::collected(ranked.into_iter().map(|(_, asset)| asset))
}

/// The best of `trials` random weightings of `assets`. One is tried even if the solve is stopped.
pub fn initial_solution(
    instance: &Instance<'_>,
    assets: &[usize],
    trials: u64,
    random: &mut Random,
    watch: &mut Watch<'_>,
) -> Result<Holdings> {
    let Instance { model, bounds: bounds @ Bounds { buy_in, cap }, .. } = *instance;
    let mut best =
        Holdings { assets: memory::copied(assets)?, weights: memory::zeros(assets.len())? };
    let mut weights = memory::zeros(assets.len())?;
    let mut positions = memory::collected(best.positions())?;
    let mut least = f64::INFINITY;
    for _ in 0..trials {
        weights.fill_with(|| buy_in + (cap - buy_in) * random.uniform());
        rescale(&mut weights, bounds);
        positions.iter_mut().zip(&weights).for_each(|(position, &weight)| position.1 = weight);
        let mean = positions.iter().map(|&(asset, weight)| weight * model.mean[asset]).sum();
        let objective = instance.objective(model.risk.variance(model.kernels, &positions)?, mean);
        if objective < least {
            least = objective;
            best.weights.copy_from_slice(&weights);
        }
        if watch.stopped() {
            break;
        }
    }
    Ok(best)
}
