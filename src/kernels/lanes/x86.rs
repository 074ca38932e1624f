//! The registers of x86. Only the `kernel!` macro names these types, behind its check of the CPU.

use super::Lanes;
#[cfg(target_arch = "x86")]
use std::arch::x86::*;
#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;

macro_rules! intrinsics {
    ($(fn $name:ident($($parameter:tt)*) -> $out:ty = $value:expr;)*) => {$(
        #[inline(always)]
        fn $name($($parameter)*) -> $out {
            // SAFETY: the type is used only where its instructions were detected.
            unsafe { $value }
        }
    )*};
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Avx2(__m256d);

// SAFETY: the register is four `f64`s.
unsafe impl Lanes for Avx2 {
    type Narrow = Self;

    intrinsics! {
        fn splat(value: f64) -> Self = Self(_mm256_set1_pd(value));
        fn add(self, other: Self) -> Self = Self(_mm256_add_pd(self.0, other.0));
        fn sub(self, other: Self) -> Self = Self(_mm256_sub_pd(self.0, other.0));
        fn mul(self, other: Self) -> Self = Self(_mm256_mul_pd(self.0, other.0));
        fn div(self, other: Self) -> Self = Self(_mm256_div_pd(self.0, other.0));
        fn min(self, other: Self) -> Self = Self(_mm256_min_pd(self.0, other.0));
        fn max(self, other: Self) -> Self = Self(_mm256_max_pd(self.0, other.0));
        fn plus(self, a: Self, b: Self) -> Self = Self(_mm256_fmadd_pd(a.0, b.0, self.0));
        fn minus(self, a: Self, b: Self) -> Self = Self(_mm256_fnmadd_pd(a.0, b.0, self.0));
        fn at_most(self, other: Self) -> u32 =
            _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_LE_OQ>(self.0, other.0)) as u32;
    }
}

#[cfg(avx512)]
#[clippy::msrv = "1.89"]
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Avx512(__m512d);

#[cfg(avx512)]
#[clippy::msrv = "1.89"]
// SAFETY: the register is eight `f64`s.
unsafe impl Lanes for Avx512 {
    type Narrow = Avx2;

    intrinsics! {
        fn splat(value: f64) -> Self = Self(_mm512_set1_pd(value));
        fn add(self, other: Self) -> Self = Self(_mm512_add_pd(self.0, other.0));
        fn sub(self, other: Self) -> Self = Self(_mm512_sub_pd(self.0, other.0));
        fn mul(self, other: Self) -> Self = Self(_mm512_mul_pd(self.0, other.0));
        fn div(self, other: Self) -> Self = Self(_mm512_div_pd(self.0, other.0));
        fn min(self, other: Self) -> Self = Self(_mm512_min_pd(self.0, other.0));
        fn max(self, other: Self) -> Self = Self(_mm512_max_pd(self.0, other.0));
        fn plus(self, a: Self, b: Self) -> Self = Self(_mm512_fmadd_pd(a.0, b.0, self.0));
        fn minus(self, a: Self, b: Self) -> Self = Self(_mm512_fnmadd_pd(a.0, b.0, self.0));
        fn at_most(self, other: Self) -> u32 = _mm512_cmp_pd_mask::<_CMP_LE_OQ>(self.0, other.0).into();
    }
}
