//! A vector of numbers, in each instruction set.
//!
//! AVX2, AVX-512 and NEON round alike and treat NaN alike, so the kernels give the same bits on all
//! three. The portable lanes round a multiply-add twice.

#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod x86;

#[cfg(target_arch = "aarch64")]
pub use neon::Neon;
pub use portable::Portable;
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
pub use x86::*;

use super::LANES;
use std::ops::Range;

/// # Safety
/// The type must consist of `f64`s alone, in the order of their lanes.
pub unsafe trait Lanes: Copy {
    /// A multiple of [`LANES`].
    const WIDTH: usize = size_of::<Self>() / size_of::<f64>();

    /// The vector of [`LANES`] numbers that does the end of a padded array.
    type Narrow: Lanes;

    fn splat(value: f64) -> Self;
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn div(self, other: Self) -> Self;
    /// The lesser of each pair; `other` where either is NaN.
    fn min(self, other: Self) -> Self;
    /// The greater of each pair; `other` where either is NaN.
    fn max(self, other: Self) -> Self;
    /// A bit for each lane that is at most the other's.
    fn at_most(self, other: Self) -> u32;
    /// self + a·b
    fn plus(self, a: Self, b: Self) -> Self;
    /// self − a·b
    fn minus(self, a: Self, b: Self) -> Self;

    /// # Safety
    /// `WIDTH` numbers must be readable at `values`.
    #[inline(always)]
    unsafe fn read(values: *const f64) -> Self {
        // SAFETY: the caller's promise, and the implementer's.
        unsafe { values.cast::<Self>().read_unaligned() }
    }

    /// # Safety
    /// `WIDTH` numbers must be writable at `values`.
    #[inline(always)]
    unsafe fn write(self, values: *mut f64) {
        // SAFETY: the caller's promise, and the implementer's.
        unsafe { values.cast::<Self>().write_unaligned(self) }
    }

    #[inline(always)]
    fn load(values: &[f64], at: usize) -> Self {
        // SAFETY: the slice has `WIDTH` numbers.
        unsafe { Self::read(values[at..at + Self::WIDTH].as_ptr()) }
    }

    #[inline(always)]
    fn store(self, values: &mut [f64], at: usize) {
        // SAFETY: the slice has `WIDTH` numbers.
        unsafe { self.write(values[at..at + Self::WIDTH].as_mut_ptr()) }
    }

    /// Σ of the lanes of a narrow vector.
    #[inline(always)]
    fn sum(self) -> f64 {
        const { assert!(Self::WIDTH == LANES) };
        let mut lanes = [0.0; LANES];
        self.store(&mut lanes, 0);
        (lanes[0] + lanes[2]) + (lanes[1] + lanes[3])
    }

    /// The least lane. None may be NaN.
    #[inline(always)]
    fn least(self) -> f64 {
        let mut lanes = [f64::INFINITY; 2 * LANES];
        self.store(&mut lanes, 0);
        if Self::WIDTH > LANES {
            Self::Narrow::load(&lanes, 0)
                .min(Self::Narrow::load(&lanes, LANES))
                .store(&mut lanes, 0);
        }
        lesser(lesser(lanes[0], lanes[1]), lesser(lanes[2], lanes[3]))
    }

    /// Splits the places of a padded array between whole vectors of this width, and narrow ones.
    #[inline(always)]
    fn split(len: usize) -> [Range<usize>; 2] {
        let whole = len / Self::WIDTH * Self::WIDTH;
        [0..whole, whole..len / LANES * LANES]
    }

    /// Where each vector of `places` starts.
    #[inline(always)]
    fn starts(places: Range<usize>) -> impl Iterator<Item = usize> {
        (places.start / Self::WIDTH..places.end / Self::WIDTH).map(|block| block * Self::WIDTH)
    }
}

/// `b` if either is NaN.
#[inline(always)]
pub fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
