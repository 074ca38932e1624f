//! A plain array, which the compiler vectorises for the target's baseline as it can.

use super::{LANES, Lanes, lesser};

#[derive(Clone, Copy)]
#[repr(transparent)]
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

// SAFETY: it is an array of `f64`.
unsafe impl Lanes for Portable {
    type Narrow = Self;

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    each_lane! {
        add: |a, b| a + b;
        sub: |a, b| a - b;
        mul: |a, b| a * b;
        div: |a, b| a / b;
        min: |a, b| lesser(a, b);
        max: |a, b| if a > b { a } else { b };
    }

    #[inline(always)]
    fn at_most(self, other: Self) -> u32 {
        (0..LANES).fold(0, |bits, k| bits | (u32::from(self.0[k] <= other.0[k]) << k))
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
