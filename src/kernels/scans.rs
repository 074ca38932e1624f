//! The scans that price one asset's exit against every other asset's entry.

use super::LANES;
use super::lanes::{Lanes, lesser};
use std::ops::Range;

/// What each asset costs on entering at weight a in `lower..=upper`:
/// offset + a·slope + a²·curvature. All slices are padded, and curvature is positive.
pub struct Entrants<'a> {
    pub offset: &'a [f64],
    pub slope: &'a [f64],
    pub curvature: &'a [f64],
    pub lower: &'a [f64],
    pub upper: &'a [f64],
}

/// The asset that leaves. All zeros stands for none.
#[derive(Clone, Copy, Default)]
pub struct Leaver {
    pub price: f64,
    pub weight: f64,
    pub stiffness: f64,
}

impl Entrants<'_> {
    /// The same entrants with every slice cut to `len`, which lets bounds checks leave the loops.
    #[inline(always)]
    fn first(&self, len: usize) -> Self {
        Self {
            offset: &self.offset[..len],
            slope: &self.slope[..len],
            curvature: &self.curvature[..len],
            lower: &self.lower[..len],
            upper: &self.upper[..len],
        }
    }

    /// The least of offset + a·slope + a²·curvature within the bounds of a vector of entrants.
    #[inline(always)]
    fn least<V: Lanes>(&self, at: usize, slope: V, curvature: V) -> V {
        let free = slope.mul(V::splat(-0.5)).div(curvature);
        let weight = free.max(V::load(self.lower, at)).min(V::load(self.upper, at));
        V::load(self.offset, at).plus(weight, slope.plus(weight, curvature))
    }
}

#[inline(always)]
pub fn price_swaps<V: Lanes>(
    prices: &mut [f64],
    entrants: &Entrants<'_>,
    leaver: Leaver,
    response: &[f64],
) -> f64 {
    let [whole, rest] = V::split(prices.len());
    let least = price_some::<V>(prices, whole, entrants, leaver, response);
    if rest.is_empty() {
        return least;
    }
    lesser(least, price_some::<V::Narrow>(prices, rest, entrants, leaver, response))
}

#[inline(always)]
fn price_some<V: Lanes>(
    prices: &mut [f64],
    places: Range<usize>,
    entrants: &Entrants<'_>,
    leaver: Leaver,
    response: &[f64],
) -> f64 {
    let (entrants, response) = (entrants.first(places.end), &response[..places.end]);
    let exit = V::splat(leaver.price + leaver.stiffness * leaver.weight * leaver.weight);
    let (stiffness, twice_weight) = (V::splat(leaver.stiffness), V::splat(2.0 * leaver.weight));
    let mut least = V::splat(f64::INFINITY);
    for at in V::starts(places) {
        let response = V::load(response, at);
        let pull = stiffness.mul(response);
        let slope = V::load(entrants.slope, at).minus(pull, twice_weight);
        let curvature = V::load(entrants.curvature, at).plus(pull, response);
        // The minimum turns NaN into infinity.
        let price = exit.add(entrants.least(at, slope, curvature)).min(V::splat(f64::INFINITY));
        price.store(prices, at);
        least = price.min(least);
    }
    least.least()
}

#[inline(always)]
pub fn screen_swaps<V: Lanes>(
    prices: &mut [f64],
    entrants: &Entrants<'_>,
    leaver: Leaver,
    covariance: &[f64],
    shift: f64,
    tilt: &[f64],
) {
    let [whole, rest] = V::split(prices.len());
    screen_some::<V>(prices, whole, entrants, leaver, covariance, shift, tilt);
    screen_some::<V::Narrow>(prices, rest, entrants, leaver, covariance, shift, tilt);
}

#[inline(always)]
fn screen_some<V: Lanes>(
    prices: &mut [f64],
    places: Range<usize>,
    entrants: &Entrants<'_>,
    leaver: Leaver,
    covariance: &[f64],
    shift: f64,
    tilt: &[f64],
) {
    let len = places.end;
    let (entrants, covariance, tilt) = (entrants.first(len), &covariance[..len], &tilt[..len]);
    let (exit, weight) = (V::splat(leaver.price), V::splat(leaver.weight));
    let (stiffness, shift) = (V::splat(leaver.stiffness), V::splat(shift));
    for at in V::starts(places) {
        let unlikeness = shift.add(V::load(tilt, at)).minus(stiffness, V::load(covariance, at));
        let slope = V::load(entrants.slope, at).plus(weight, unlikeness);
        let entry = entrants.least(at, slope, V::load(entrants.curvature, at));
        exit.add(entry).min(V::load(prices, at)).store(prices, at);
    }
}

#[inline(always)]
pub fn least<V: Lanes>(values: &[f64]) -> f64 {
    let blocks = values.chunks_exact(2 * LANES);
    let mut tail = f64::INFINITY;
    for &value in blocks.remainder() {
        tail = lesser(value, tail);
    }
    let (mut even, mut odd) = (V::splat(tail), V::splat(tail));
    for block in blocks {
        (even, odd) = (V::load(block, 0).min(even), V::load(block, LANES).min(odd));
    }
    even.min(odd).least()
}
