//! Two NEON registers, which every AArch64 processor has.

use super::Lanes;
use std::arch::aarch64::*;

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Neon([float64x2_t; 2]);

macro_rules! each_half {
    ($(fn $name:ident($first:ident $(, $other:ident)*) = $value:expr;)*) => {$(
        #[inline(always)]
        fn $name(self $(, $other: Self)*) -> Self {
            let half = |k: usize| {
                let $first = self.0[k];
                $(let $other = $other.0[k];)*
                // SAFETY: NEON is part of the target.
                unsafe { $value }
            };
            Self([half(0), half(1)])
        }
    )*};
}

// SAFETY: each register is two `f64`s.
unsafe impl Lanes for Neon {
    type Narrow = Self;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        // SAFETY: NEON is part of the target.
        Self([unsafe { vdupq_n_f64(value) }; 2])
    }

    each_half! {
        fn add(a, b) = vaddq_f64(a, b);
        fn sub(a, b) = vsubq_f64(a, b);
        fn mul(a, b) = vmulq_f64(a, b);
        fn div(a, b) = vdivq_f64(a, b);
        // NEON's own minimum and maximum have other rules for NaN and for zeros.
        fn min(a, b) = vbslq_f64(vcltq_f64(a, b), a, b);
        fn max(a, b) = vbslq_f64(vcgtq_f64(a, b), a, b);
        fn plus(sum, a, b) = vfmaq_f64(sum, a, b);
        fn minus(sum, a, b) = vfmsq_f64(sum, a, b);
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> u32 {
        const BITS: [u32; 4] = [1, 2, 4, 8];
        // SAFETY: NEON is part of the target, and `BITS` fills one register.
        unsafe {
            let half = |k: usize| vmovn_u64(vcleq_f64(self.0[k], other.0[k]));
            vaddvq_u32(vandq_u32(vcombine_u32(half(0), half(1)), vld1q_u32(BITS.as_ptr())))
        }
    }
}
