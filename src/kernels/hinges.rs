//! The scans over scenarios.

use super::LANES;
use super::lanes::Lanes;

/// A hinge that is nearer than this counts as this near.
const LEAST_DISTANCE: f64 = 1e-30;

#[inline(always)]
pub fn combine_some<V: Lanes>(
    out: &mut [f64],
    terms: &[(usize, f64)],
    matrix: &[f64],
    stride: usize,
) {
    let mut at = 0;
    while at + LANES <= out.len() {
        let (out, matrix) = (&mut out[at..], &matrix[at..]);
        at += match out.len() / LANES {
            1 => combine_block::<V, 1>(out, terms, matrix, stride),
            2..8 => combine_block::<V, 2>(out, terms, matrix, stride),
            _ => combine_block::<V, 8>(out, terms, matrix, stride),
        };
    }
}

/// Does the first `WIDTH` vectors of `combine_some`, and returns how many numbers that is.
#[inline(always)]
fn combine_block<V: Lanes, const WIDTH: usize>(
    out: &mut [f64],
    terms: &[(usize, f64)],
    matrix: &[f64],
    stride: usize,
) -> usize {
    let out = &mut out[..WIDTH * LANES];
    let mut sums = [V::splat(0.0); WIDTH];
    for (v, sum) in sums.iter_mut().enumerate() {
        *sum = V::load(out, v * LANES);
    }
    for &(row, weight) in terms {
        let entries = &matrix[row * stride..][..WIDTH * LANES];
        for (v, sum) in sums.iter_mut().enumerate() {
            *sum = sum.plus(V::splat(weight), V::load(entries, v * LANES));
        }
    }
    for (v, sum) in sums.into_iter().enumerate() {
        sum.store(out, v * LANES);
    }
    WIDTH * LANES
}

#[inline(always)]
pub fn sparse_dot<V: Lanes>(weights: &[f64], places: &[u32], values: &[f64]) -> f64 {
    let (weights, places) =
        (weights.chunks_exact(LANES), places[..weights.len()].chunks_exact(LANES));
    let tail = weights.remainder().iter().zip(places.remainder());
    let rest: f64 = tail.map(|(weight, &place)| weight * values[place as usize]).sum();
    let mut sum = V::splat(0.0);
    for (weights, places) in weights.zip(places) {
        let value = |k: usize| values[places[k] as usize];
        sum = sum.plus(V::load(weights, 0), V::load(&[value(0), value(1), value(2), value(3)], 0));
    }
    sum.sum() + rest
}

#[inline(always)]
pub fn approaches<V: Lanes>(out: &mut [f64], signs: &[f64], residuals: &[f64], rates: &[f64]) {
    let len = out.len() / LANES * LANES;
    let (signs, residuals, rates) = (&signs[..len], &residuals[..len], &rates[..len]);
    for at in (0..len / LANES).map(|block| block * LANES) {
        let sign = V::load(signs, at);
        let distance = sign.mul(V::load(residuals, at)).max(V::splat(LEAST_DISTANCE));
        sign.mul(V::load(rates, at)).div(distance).store(out, at);
    }
}
