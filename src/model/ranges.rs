//! Closed ranges of numbers and of counts.

/// Either end may be infinite. It is empty if `lower` is above `upper`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Interval {
    pub lower: f64,
    pub upper: f64,
}

impl Interval {
    pub const ALL: Self = Self::new(f64::NEG_INFINITY, f64::INFINITY);
    pub const EMPTY: Self = Self::new(f64::INFINITY, f64::NEG_INFINITY);

    pub const fn new(lower: f64, upper: f64) -> Self {
        Self { lower, upper }
    }

    pub const fn point(value: f64) -> Self {
        Self::new(value, value)
    }

    pub const fn at_most(upper: f64) -> Self {
        Self::new(f64::NEG_INFINITY, upper)
    }

    pub const fn at_least(lower: f64) -> Self {
        Self::new(lower, f64::INFINITY)
    }

    pub fn is_empty(self) -> bool {
        self.lower > self.upper
    }

    pub fn is_point(self) -> bool {
        self.lower == self.upper
    }

    pub fn contains(self, value: f64) -> bool {
        self.lower <= value && value <= self.upper
    }

    /// The nearest number within.
    #[inline]
    pub fn clamp(self, value: f64) -> f64 {
        let raised = if value > self.lower { value } else { self.lower };
        if raised < self.upper { raised } else { self.upper }
    }

    /// How far the value lies inside the nearer end. Outside, it is negative.
    pub fn slack(self, value: f64) -> f64 {
        (value - self.lower).min(self.upper - value)
    }

    #[inline]
    pub fn intersect(self, other: Self) -> Self {
        Self::new(self.lower.max(other.lower), self.upper.min(other.upper))
    }

    /// The least interval that holds both.
    pub fn hull(self, other: Self) -> Self {
        Self::new(self.lower.min(other.lower), self.upper.max(other.upper))
    }

    #[inline]
    pub fn shifted(self, shift: f64) -> Self {
        Self::new(self.lower + shift, self.upper + shift)
    }

    /// Adding 0 turns −0 into 0.
    #[inline]
    pub fn times(self, factor: f64) -> Self {
        let (a, b) = (self.lower * factor + 0.0, self.upper * factor + 0.0);
        if factor < 0.0 { Self::new(b, a) } else { Self::new(a, b) }
    }

    /// The greatest magnitude within.
    pub fn magnitude(self) -> f64 {
        self.lower.abs().max(self.upper.abs())
    }
}

/// Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CountRange {
    pub least: usize,
    pub most: usize,
}

impl CountRange {
    pub const ALL: Self = Self::new(0, usize::MAX);

    pub const fn new(least: usize, most: usize) -> Self {
        Self { least, most }
    }

    /// By how many a count misses the range.
    pub fn miss(self, count: usize) -> usize {
        self.least.saturating_sub(count) + count.saturating_sub(self.most)
    }

    /// Whether some count from 0 to `greatest` misses the range.
    pub fn can_bind(self, greatest: usize) -> bool {
        self.least > 0 || self.most < greatest
    }

    /// As numbers. An end that limits nothing is infinite.
    pub fn interval(self) -> Interval {
        let lower = if self.least == 0 { f64::NEG_INFINITY } else { self.least as f64 };
        let upper = if self.most == usize::MAX { f64::INFINITY } else { self.most as f64 };
        Interval::new(lower, upper)
    }
}
