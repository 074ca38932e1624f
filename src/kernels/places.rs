//! Lists of the places in an array that pass a test, for where a branch on each would be hard to predict.

use super::lanes::Lanes;
use super::padded;
use std::ops::Range;

/// The places that are tested at once, with a bit for each.
const BLOCK: usize = u64::BITS as usize;

#[inline(always)]
pub fn places_up_to<V: Lanes>(places: &mut [u32], values: &[f64], cut: f64) -> usize {
    let mut count = 0;
    for (first, block) in (0..).step_by(BLOCK).zip(values.chunks(BLOCK)) {
        let [whole, rest] = V::split(block.len());
        let bits = bits_up_to::<V>(block, whole, cut) | bits_up_to::<V::Narrow>(block, rest, cut);
        count = append(places, count, first, bits);
    }
    count
}

/// A bit for each of the `places` whose value is at most `cut`.
#[inline(always)]
fn bits_up_to<V: Lanes>(values: &[f64], places: Range<usize>, cut: f64) -> u64 {
    let mut bits = 0;
    for at in V::starts(places) {
        bits |= u64::from(V::load(values, at).at_most(V::splat(cut))) << at;
    }
    bits
}

#[inline(always)]
pub fn places_outside<V: Lanes>(
    places: &mut [u32],
    values: &[f64],
    low: &[f64],
    high: &[f64],
) -> usize {
    let mut count = 0;
    for first in (0..places.len()).step_by(BLOCK) {
        let len = BLOCK.min(places.len() - first);
        let block = first..first + padded(len);
        let (values, low, high) = (&values[block.clone()], &low[block.clone()], &high[block]);
        let mut inside = 0;
        for at in V::starts(0..values.len()) {
            let value = V::load(values, at);
            let bits = V::load(low, at).at_most(value) & value.at_most(V::load(high, at));
            inside |= u64::from(bits) << at;
        }
        count = append(places, count, first as u32, !inside & u64::MAX >> (BLOCK - len));
    }
    count
}

/// Lists the set bits of a block after `count` other places, and returns the new count.
#[inline(always)]
fn append(places: &mut [u32], mut count: usize, first: u32, mut bits: u64) -> usize {
    while bits != 0 {
        places[count] = first + bits.trailing_zeros();
        (bits, count) = (bits & (bits - 1), count + 1);
    }
    count
}
