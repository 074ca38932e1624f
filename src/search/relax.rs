//! The convex relaxation that a search begins with.
//!
//! Where the selection may be wide, it is the perspective relaxation on the specific variances, with the
//! counts priced until it keeps to them. That gives a tight bound, and settles the state of most assets.

use super::core::is_wide;
use crate::error::Result;
use crate::memory;
use crate::watch::Watch;
use crate::weights::{CountPrices, Objective, Relaxation, marginal_prices};

/// The plain relaxation is given up past twice the count and this many columns: it would say little.
const SPARE_COLUMNS: usize = 64;
const MOST_STEPS: usize = 12;
/// The prices are good enough once the counts are missed by one, and this share of the undecided assets.
const MISS_SHARE: f64 = 0.1;
/// A step changes a price by at most this factor.
const MOST_FACTOR: f64 = 6.0;
/// The roughness of the first solve, the share of it that each step keeps, and the least.
const FIRST_ROUGHNESS: f64 = 0.2;
const ROUGHNESS_KEPT: f64 = 0.5;
const LEAST_ROUGHNESS: f64 = 0.02;

/// What came of the relaxation.
pub struct Relaxed {
    /// The best bound on the way to the last solve.
    pub bound: f64,
    pub is_solved: bool,
    /// Whether its weights may be the answer: the solve was exact, and put no price on a count.
    pub is_plain: bool,
}

/// The relaxation that suits the program.
pub fn relaxation(objective: Objective<'_>) -> Result<Relaxation<'_>> {
    let (program, mut relaxation) = (objective.program, Relaxation::new(objective)?);
    if is_wide(program, program.counts.most) {
        relaxation
            .split
            .iter_mut()
            .enumerate()
            .for_each(|(asset, d)| *d = program.separable(asset));
    }
    Ok(relaxation)
}

/// Solves it afresh, with the `first` assets in the QP. Unless they come from a hint, a wide problem adds
/// those that are held today or are in the benchmark.
pub fn solve<'a>(
    relaxation: &mut Relaxation<'a>,
    objective: Objective<'a>,
    first: impl Iterator<Item = usize>,
    is_hinted: bool,
    watch: &mut Watch<'_>,
) -> Result<Relaxed> {
    let (program, mandate) = (objective.program, objective.program.model.mandate);
    if !is_wide(program, program.counts.most) {
        relaxation.reset(objective, first)?;
        let limit =
            (2 * program.counts.most + SPARE_COLUMNS) * (1 + usize::from(program.has_constants));
        let is_solved = relaxation.solve(None, limit, watch)?;
        return Ok(Relaxed { bound: f64::NEG_INFINITY, is_solved, is_plain: true });
    }
    let is_tracked =
        |asset: usize| mandate.benchmark().get(asset).is_some_and(|&weight| weight != 0.0);
    let likely = (0..program.assets())
        .filter(|&asset| mandate.trading.holding(asset) != 0.0 || is_tracked(asset));
    let takes_likely = !is_hinted && is_wide(program, likely.clone().count());
    relaxation.count_prices.fill(0.0);
    relaxation.reset(objective, first.chain(likely.filter(|_| takes_likely)))?;
    // An iteration around the QP needs exact solves.
    let is_iterated = objective.is_searched || program.is_iterated();
    relaxation.solver.problem.roughness = if is_iterated { 0.0 } else { FIRST_ROUGHNESS };

    let mut is_solved = relaxation.solve(None, usize::MAX, watch)?;
    let prices = marginal_prices(&relaxation.lagrangian)?;
    let is_unpriced = prices == relaxation.count_prices && !relaxation.jump_prices.are_moving;
    if is_unpriced && relaxation.solver.problem.backend.is_rough() && undecided(relaxation) == 0 {
        relaxation.solver.problem.roughness = 0.0;
        is_solved = relaxation.solve(None, usize::MAX, watch)?;
    }
    let is_plain = is_unpriced && !relaxation.solver.problem.backend.is_rough();
    let mut relaxed =
        Relaxed { bound: objective.least_merit(relaxation.line()), is_solved, is_plain };
    if !is_plain {
        price_counts(relaxation, prices, &mut relaxed, watch)?;
    }
    Ok(relaxed)
}

/// The number of assets that are a mix of two states.
fn undecided(relaxation: &Relaxation<'_>) -> usize {
    relaxation.placements().filter(|placement| placement.share > 0.0).count()
}

/// Takes Newton's steps from these prices, while the solves grow less rough.
fn price_counts(
    relaxation: &mut Relaxation<'_>,
    mut prices: Vec<f64>,
    relaxed: &mut Relaxed,
    watch: &mut Watch<'_>,
) -> Result<()> {
    let objective = relaxation.solver.objective;
    let mut ascent = CountPrices::new(objective.program)?;
    let (mut growths, mut most_growth) = (memory::zeros(prices.len())?, MOST_FACTOR.ln());
    for _ in 0..MOST_STEPS {
        if !relaxed.is_solved || !relaxation.solver.last.merit.is_feasible() || watch.stopped() {
            break;
        }
        let roughness = &mut relaxation.solver.problem.roughness;
        *roughness = (ROUGHNESS_KEPT * *roughness).max(LEAST_ROUGHNESS.min(*roughness));
        let is_fine = *roughness <= LEAST_ROUGHNESS;
        relaxation.count_prices.copy_from_slice(&prices);
        relaxed.is_solved = relaxation.solve(None, usize::MAX, watch)?;
        relaxed.bound = relaxed.bound.max(objective.least_merit(relaxation.line()));

        let (point, scale) =
            (relaxation.solver.last.point, relaxation.solver.problem.prices.scale());
        let size = point.risk.abs() + point.trade_off * point.reward.abs();
        ascent.step(relaxation, &mut prices, size / scale, false);
        let is_met = ascent.miss() <= 1.0 + MISS_SHARE * undecided(relaxation) as f64;
        if is_fine && is_met && !relaxation.jump_prices.are_moving {
            break;
        }
        // A count goes more nearly as the logarithm of its price. A step that turns back is shortened.
        let steps = prices.iter_mut().zip(&relaxation.count_prices).zip(&mut growths);
        for ((price, &old), last) in steps.filter(|it| *it.0.1 != 0.0) {
            let growth = *price / old - 1.0;
            if growth * *last < 0.0 {
                most_growth = most_growth.min(0.5 * last.abs());
            }
            *last = growth.clamp(-most_growth, most_growth);
            *price = old * last.exp();
        }
    }
    Ok(())
}
