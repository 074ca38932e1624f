//! Double-double arithmetic: a number is the sum of two floats, which gives about 32 digits.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// `low` is at most half a unit in the last place of `high`.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Wide {
    pub high: f64,
    low: f64,
}

pub const fn wide(value: f64) -> Wide {
    Wide { high: value, low: 0.0 }
}

/// a + b, exactly.
fn two_sum(a: f64, b: f64) -> Wide {
    let high = a + b;
    let from_b = high - a;
    Wide { high, low: (a - (high - from_b)) + (b - from_b) }
}

pub fn dot(a: &[Wide], b: &[Wide]) -> Wide {
    a.iter().zip(b).filter(|(a, b)| a.high != 0.0 && b.high != 0.0).map(|(&a, &b)| a * b).sum()
}

impl Wide {
    /// One Newton step from the root of the high part. A negative number gives 0.
    pub fn sqrt(self) -> Self {
        if self.high <= 0.0 {
            return wide(0.0);
        }
        let root = wide(self.high.sqrt());
        (root + self / root) * wide(0.5)
    }
}

impl Add for Wide {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (highs, lows) = (two_sum(self.high, other.high), two_sum(self.low, other.low));
        let sum = two_sum(highs.high, highs.low + lows.high);
        two_sum(sum.high, sum.low + lows.low)
    }
}

impl Neg for Wide {
    type Output = Self;

    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Sub for Wide {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Wide {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        let error = self.high.mul_add(other.high, -high);
        two_sum(high, error + (self.high * other.low + self.low * other.high))
    }
}

impl Div for Wide {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        let first = self.high / other.high;
        two_sum(first, (self - other * wide(first)).high / other.high)
    }
}

impl Sum for Wide {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(Add::add).unwrap_or_default()
    }
}

#[test]
fn keeps_thirty_digits() {
    let (one, tiny) = (wide(1.0), wide(1e-25));
    assert_eq!((one + tiny - one).high, 1e-25);
    assert!((one / wide(3.0) * wide(3.0) - one).high.abs() < 1e-30);
    assert!((wide(2.0).sqrt() * wide(2.0).sqrt() - wide(2.0)).high.abs() < 1e-30);
    // (1 + ε)(1 − ε) = 1 − ε²
    let product = wide(1.0 + f64::EPSILON) * wide(1.0 - f64::EPSILON);
    assert_eq!((one - product).high, f64::EPSILON * f64::EPSILON);
}
