//! Vector loops. Each is written once, over [`lanes::Lanes`], and compiled for each instruction set.

mod algebra;
mod aligned;
mod dispatch;
mod hinges;
mod lanes;
mod places;
mod scans;
#[cfg(test)]
mod tests;

pub use algebra::Product;
pub use aligned::Aligned;
pub use dispatch::Kernels;
pub use scans::{Entrants, Leaver};

use dispatch::{InstructionSet, kernel};

/// Numbers in a narrow vector. Arrays that a kernel takes "padded" have a multiple of this length.
pub const LANES: usize = 4;

pub fn padded(len: usize) -> usize {
    len.next_multiple_of(LANES)
}

kernel! {
    /// Σ aᵢ·bᵢ over the length of `a`.
    algebra::dot(a: &[f64], b: &[f64]) -> f64
}
kernel! {
    /// Adds Σ weightsₖ·(row k of `matrix`) to `out`. Rows start `stride` apart.
    algebra::combine(out: &mut [f64], weights: &[f64], matrix: &[f64], stride: usize)
}
kernel! {
    /// Subtracts columnₖ·`row` from each row k of `matrix`. `row` is padded.
    algebra::subtract_outer(matrix: &mut [f64], stride: usize, column: &[f64], row: &[f64])
}
kernel! {
    /// Subtracts AᵀB from `out`, whose rows start `stride` apart.
    algebra::subtract_product(out: &mut [f64], stride: usize, product: Product<'_>)
}
kernel! {
    /// Adds Σₖ aₖⱼ·bₖⱼ to each `out[j]`. `out` is padded, and is as long as a row.
    algebra::column_dots(out: &mut [f64], a: &[f64], b: &[f64])
}
kernel! {
    /// Sets each `prices[j]` to the price of swapping the leaver for entrant j, with the other
    /// weights solved again, and returns the least price.
    ///
    /// The price is the least, over the entrant's weight a, of
    /// price + offset + a·slope + a²·curvature + stiffness·(a·responseⱼ − weight)².
    wide scans::price_swaps(prices: &mut [f64], entrants: &Entrants<'_>, leaver: Leaver, response: &[f64]) -> f64
}
kernel! {
    /// Lowers each `prices[j]` to a rough price of the same swap, from one row of covariances.
    ///
    /// The price is the least, over the entrant's weight a, of
    /// price + offset + a·slope + a²·curvature − a·weight·(stiffness·covarianceⱼ − shift − tiltⱼ).
    wide scans::screen_swaps(prices: &mut [f64], entrants: &Entrants<'_>, leaver: Leaver, covariance: &[f64], shift: f64, tilt: &[f64])
}
kernel! {
    /// Adds weight·(that row of `matrix`) to `out` for each (row, weight) of `terms`. `out` is padded.
    hinges::combine_some(out: &mut [f64], terms: &[(usize, f64)], matrix: &[f64], stride: usize)
}
kernel! {
    /// Σ weightsₖ·`values[placesₖ]`
    hinges::sparse_dot(weights: &[f64], places: &[u32], values: &[f64]) -> f64
}
kernel! {
    /// Sets each `out[s]` to −1/t, where residualₛ + t·rateₛ reaches 0 from the side of signₛ. It is at
    /// least 0 if that never happens, or if the sign is 0. All are padded.
    hinges::approaches(out: &mut [f64], signs: &[f64], residuals: &[f64], rates: &[f64])
}
kernel! {
    /// Lists the places of the padded `values` that are at most `cut`, and returns their number.
    wide places::places_up_to(places: &mut [u32], values: &[f64], cut: f64) -> usize
}
kernel! {
    /// The same for the values that are NaN or past their limits, among the first `places.len()`.
    /// The other arrays are padded.
    places::places_outside(places: &mut [u32], values: &[f64], low: &[f64], high: &[f64]) -> usize
}
kernel! {
    /// The least of the values, ignoring NaN; infinity if there are none.
    scans::least(values: &[f64]) -> f64
}
