//! Four numbers at a time, in an AVX register or in a plain array.

use super::LANES;

pub trait Lanes: Copy {
    fn from_array(values: [f64; LANES]) -> Self;
    fn to_array(self) -> [f64; LANES];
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

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self::from_array([value; LANES])
    }

    #[inline(always)]
    fn load(values: &[f64], at: usize) -> Self {
        let values = &values[at..at + LANES];
        Self::from_array([values[0], values[1], values[2], values[3]])
    }

    #[inline(always)]
    fn store(self, values: &mut [f64], at: usize) {
        values[at..at + LANES].copy_from_slice(&self.to_array());
    }

    /// # Safety
    /// Four numbers must be readable at `values`.
    #[inline(always)]
    unsafe fn read(values: *const f64) -> Self {
        // SAFETY: the caller's promise.
        Self::from_array(unsafe { values.cast::<[f64; LANES]>().read() })
    }
}

#[derive(Clone, Copy)]
pub struct Portable([f64; LANES]);

macro_rules! each_lane {
    ($($name:ident: |$a:ident, $b:ident| $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            let lane = |k: usize| {
                let ($a, $b) = (self.0[k], other.0[k]);
                $value
            };
            Self([lane(0), lane(1), lane(2), lane(3)])
        }
    )*};
}

impl Lanes for Portable {
    #[inline(always)]
    fn from_array(values: [f64; LANES]) -> Self {
        Self(values)
    }

    #[inline(always)]
    fn to_array(self) -> [f64; LANES] {
        self.0
    }

    each_lane! {
        add: |a, b| a + b;
        sub: |a, b| a - b;
        mul: |a, b| a * b;
        div: |a, b| a / b;
        min: |a, b| if a < b { a } else { b };
        max: |a, b| if a > b { a } else { b };
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> u32 {
        (0..LANES).fold(0, |bits, k| bits | u32::from(self.0[k] <= other.0[k]) << k)
    }

    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        self.add(a.mul(b))
    }

    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        self.sub(a.mul(b))
    }
}

#[cfg(target_arch = "x86_64")]
pub use avx::Avx;

#[cfg(target_arch = "x86_64")]
mod avx {
    use super::{LANES, Lanes};
    use std::arch::x86_64::*;
    use std::mem::transmute;

    /// Named only by the `kernel!` macro, behind its check of the CPU.
    #[derive(Clone, Copy)]
    pub struct Avx(__m256d);

    macro_rules! intrinsics {
        ($($name:ident($($arg:ident),*) = $intrinsic:ident($($operand:ident),*; $($last:ident)?);)*) => {$(
            #[inline(always)]
            fn $name(self, $($arg: Self),*) -> Self {
                // SAFETY: this type is used only where AVX2 and FMA were detected.
                Self(unsafe { intrinsics!(@call $intrinsic, self, $($operand),*; $($last)?) })
            }
        )*};
        (@call $intrinsic:ident, $this:ident, $other:ident;) => { $intrinsic($this.0, $other.0) };
        (@call $intrinsic:ident, $this:ident, $a:ident; $b:ident) => { $intrinsic($a.0, $b.0, $this.0) };
    }

    impl Lanes for Avx {
        #[inline(always)]
        fn from_array(values: [f64; LANES]) -> Self {
            // SAFETY: both types are four f64, and every bit pattern is valid.
            Self(unsafe { transmute::<[f64; LANES], __m256d>(values) })
        }

        #[inline(always)]
        fn to_array(self) -> [f64; LANES] {
            // SAFETY: as in `from_array`.
            unsafe { transmute::<__m256d, [f64; LANES]>(self.0) }
        }

        #[inline(always)]
        fn at_most(self, other: Self) -> u32 {
            // SAFETY: this type is used only where AVX2 and FMA were detected.
            unsafe { _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LE_OQ>(self.0, other.0)) as u32 }
        }

        intrinsics! {
            add(other) = _mm256_add_pd(other;);
            sub(other) = _mm256_sub_pd(other;);
            mul(other) = _mm256_mul_pd(other;);
            div(other) = _mm256_div_pd(other;);
            min(other) = _mm256_min_pd(other;);
            max(other) = _mm256_max_pd(other;);
            plus(a, b) = _mm256_fmadd_pd(a; b);
            minus(a, b) = _mm256_fnmadd_pd(a; b);
        }
    }
}
