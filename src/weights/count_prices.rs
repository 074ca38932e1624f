//! The multipliers of the counts, raised along the Lagrangian dual's subgradient, in steps of Newton's length.

use super::envelope::Placement;
use super::lagrangian::Lagrangian;
use super::relaxation::Relaxation;
use crate::error::Result;
use crate::memory;
use crate::program::{Mask, Program, State};

/// A subgradient whose square is below this is 0.
const FLAT: f64 = 1e-10;
/// A step has overshot if the slope along it has turned, to more than this share of what it was.
const OVERSHOT: f64 = 0.5;
/// A step is at most this many times Polyak's.
const POLYAK_STEPS: f64 = 2.0;

pub struct CountPrices {
    /// By how much the relaxation passes each count's range: the subgradient of the bound.
    excess: Vec<f64>,
    /// The greatest counts that go with the relaxation's weights.
    fullest: Vec<f64>,
    /// The last change of the prices, and the bound's slope along it before it was made.
    change: Vec<f64>,
    slope: f64,
    /// For each asset that has one, a state that holds it at a weight of 0.
    free_states: Vec<State>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// What a state adds to count `k`, where the whole count comes after the count limits.
#[inline]
fn member(program: &Program<'_>, k: usize, state: Option<State>) -> f64 {
    program.count_limits.get(k).map_or(state.is_some().into(), |limit| limit.member(state))
}

/// The least that an asset adds to the Lagrangian in the states of `mask`, with its specific risk whole
/// and at these prices of the counts.
#[inline]
pub fn least_value(lagrangian: &Lagrangian<'_>, prices: &[f64], asset: usize, mask: Mask) -> f64 {
    let program = lagrangian.program;
    let value = |segment: usize| {
        let charges =
            prices.iter().enumerate().map(|(k, price)| price * member(program, k, Some(segment)));
        lagrangian.value(segment, program.separable(asset).max(0.0), 0.0) + charges.sum::<f64>()
    };
    let absence = if mask.meets(Mask::ABSENT) { 0.0 } else { f64::INFINITY };
    program.states.segments_in(asset, mask).map(value).fold(absence, f64::min)
}

/// Prices each count in turn so that it would be met, if the Lagrangian's other multipliers stayed as
/// they are. That is a start for Newton's steps, which are blind at 0.
pub fn marginal_prices(lagrangian: &Lagrangian<'_>) -> Result<Vec<f64>> {
    let program = lagrangian.program;
    let mut prices = memory::zeros(program.count_limits.len() + 1)?;
    let mut gains = memory::with_capacity(program.assets())?;
    for k in (0..prices.len()).rev() {
        let limit = program.count_limits.get(k);
        let gain = |(asset, &allowed): (usize, &Mask)| {
            let counted = limit.map_or(Mask::HELD, |limit| limit.counted[asset]);
            let least = |mask: Mask| least_value(lagrangian, &prices, asset, mask & allowed);
            least(!counted) - least(counted)
        };
        gains.clear();
        gains.extend(
            program.states.allowed.iter().enumerate().map(gain).filter(|gain| !gain.is_nan()),
        );
        let range = limit.map_or(program.counts, |limit| limit.range);
        let wanted = gains.iter().filter(|&&gain| gain > 0.0).count();
        let marginal = if wanted > range.most { range.most } else { range.least.saturating_sub(1) };
        if range.miss(wanted) > 0 && marginal < gains.len() {
            let place = gains.len() - 1 - marginal;
            let price = *gains.select_nth_unstable_by(place, f64::total_cmp).1;
            prices[k] = if price.is_finite() { price } else { 0.0 };
        }
    }
    Ok(prices)
}

impl CountPrices {
    pub fn new(program: &Program<'_>) -> Result<Self> {
        let (counts, states) = (|| memory::zeros(program.count_limits.len() + 1), &program.states);
        let free = (0..program.assets()).filter(|&asset| states.least_sizes[asset] == 0.0);
        let free_states = memory::collected(
            free.filter_map(|asset| states.nearest(asset, states.allowed[asset], 0.0)),
        )?;
        Ok(Self {
            excess: counts()?,
            fullest: counts()?,
            change: counts()?,
            slope: 0.0,
            free_states,
        })
    }

    /// Moves `prices`, which are the relaxation's, one step uphill, and returns the gain expected of it.
    ///
    /// The step along the subgradient is Newton's, but is limited by Polyak's for this `deficit`.
    pub fn step(
        &mut self,
        relaxation: &mut Relaxation<'_>,
        prices: &mut [f64],
        deficit: f64,
        has_history: bool,
    ) -> f64 {
        self.find_excess(relaxation);
        let slope = dot(&self.change, &self.excess);
        if has_history && slope < -OVERSHOT * self.slope {
            return self.step_back(prices, slope);
        }
        let norm = dot(&self.excess, &self.excess);
        if norm < FLAT {
            self.change.fill(0.0);
            self.slope = 0.0;
            return 0.0;
        }
        let stride = (norm / self.response(relaxation).max(0.0)).min(POLYAK_STEPS * deficit / norm);
        let ranges = relaxation.solver.objective.program.count_ranges(relaxation.counts);
        let prices = prices.iter_mut().zip(&mut self.change);
        for (((price, change), excess), range) in prices.zip(&self.excess).zip(ranges) {
            let moved = *price + stride * excess;
            // A price that changes sign moves to the range's other end, so it stops at 0 first.
            let moved = if moved * *price < 0.0 && !range.is_point() { 0.0 } else { moved };
            (*change, *price) = (moved - *price, moved);
        }
        self.slope = dot(&self.change, &self.excess);
        0.5 * stride * norm
    }

    /// By how much the counts missed their ranges before the last step, as a root of squares.
    pub fn miss(&self) -> f64 {
        dot(&self.excess, &self.excess).sqrt()
    }

    /// The last step went well past the top, so go back to where the secant has it.
    fn step_back(&mut self, prices: &mut [f64], slope: f64) -> f64 {
        let kept = (self.slope / (self.slope - slope)).min(0.5);
        for (price, change) in prices.iter_mut().zip(&mut self.change) {
            *price -= (1.0 - kept) * *change;
            *change *= kept;
        }
        self.slope *= kept;
        -0.5 * slope * (1.0 - kept)
    }

    fn find_excess(&mut self, relaxation: &Relaxation<'_>) {
        let program = relaxation.solver.objective.program;
        let (fewest, most) = (&mut self.excess, &mut self.fullest);
        fewest.fill(0.0);
        most.fill(0.0);
        for placement in relaxation.placements().filter(|it| it.mix.from.or(it.mix.to).is_some()) {
            let fullest = fullest(relaxation, placement);
            for (k, (fewest, most)) in fewest.iter_mut().zip(most.iter_mut()).enumerate() {
                *fewest += placement.blend(|state| member(program, k, state));
                *most += fullest.blend(|state| member(program, k, state));
            }
        }
        for &state in &self.free_states {
            let asset = program.states.asset(state);
            let is_open = relaxation.masks[asset].is_open()
                && relaxation.masks[asset].meets(program.states.bit(Some(state)));
            if is_open
                && relaxation.lagrangian.weights[asset] == 0.0
                && relaxation.charge(state) == 0.0
            {
                most.iter_mut()
                    .enumerate()
                    .for_each(|(k, most)| *most += member(program, k, Some(state)));
            }
        }
        for (k, range) in program.count_ranges(relaxation.counts).enumerate() {
            let (over, under) =
                (fewest[k].min(most[k]) - range.upper, most[k].max(fewest[k]) - range.lower);
            fewest[k] = match relaxation.count_prices[k] {
                price if price > 0.0 => over,
                price if price < 0.0 => under,
                _ => over.max(0.0) + under.min(0.0),
            };
        }
    }

    /// How fast the counts fall as their prices move along the subgradient, while the active set
    /// stays as it is. This is minus the second derivative of the bound.
    fn response(&self, relaxation: &mut Relaxation<'_>) -> f64 {
        let program = relaxation.solver.objective.program;
        let pull = |state: Option<State>| -> f64 {
            self.excess.iter().enumerate().map(|(k, step)| step * member(program, k, state)).sum()
        };
        let mut direct = 0.0;
        for placement in relaxation.placements().filter(|placement| placement.share > 0.0) {
            // A ramp that ends inside a state is √(Δθ/d) long, and so grows with the price.
            let Placement { asset, mix, share, ends, .. } = placement;
            let is_inside = |state: Option<State>, end: f64| {
                state.is_some_and(|it| program.states.weights(it).slack(end) > 0.0)
            };
            let moving_share =
                match (is_inside(mix.from, ends.lower), is_inside(mix.to, ends.upper)) {
                    (_, true) => share,
                    (true, _) => 1.0 - share,
                    _ => continue,
                };
            direct += 0.5 * mix.slope(pull).powi(2) * moving_share / relaxation.curvature(asset);
        }
        direct + relaxation.solver.problem.sensitivity_to(|column| column.mix.slope(pull))
    }
}

/// The same weight, held as far as it can be at no cost. That differs where a ramp from absence has
/// neither curvature nor charge, and so could end at the buy-in as well as at the cap.
pub fn fullest(relaxation: &Relaxation<'_>, placement: Placement) -> Placement {
    let Placement { asset, weight, mix, .. } = placement;
    let Some(state) = mix.from.xor(mix.to) else {
        return placement;
    };
    if relaxation.curvature(asset) > 0.0 || relaxation.charge(state) != 0.0 {
        return placement;
    }
    let buy_in = relaxation.solver.objective.program.states.weights(state).clamp(0.0);
    let held = (weight / buy_in).abs().min(1.0);
    Placement { share: if mix.to.is_some() { held } else { 1.0 - held }, ..placement }
}
