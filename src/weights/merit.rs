//! How two choices of states compare.

/// A gain of less than this share is rounding.
const LEAST_GAIN: f64 = 1e-11;

/// The merit function: less is better, and the tier comes first.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Merit {
    pub tier: usize,
    pub value: f64,
}

impl Merit {
    /// The value is the goal's objective.
    pub const FEASIBLE: usize = 0;
    /// The goal's own target is missed, or the return is below the risk-free rate.
    pub const SHORT_OF_GOAL: usize = 1;
    /// The value is how far the rows and risk limits are broken.
    pub const BREAKS_ROWS: usize = 2;
    pub const WORST: Self = Self { tier: usize::MAX, value: f64::INFINITY };

    pub const fn feasible(value: f64) -> Self {
        Self { tier: Self::FEASIBLE, value }
    }

    pub fn is_feasible(self) -> bool {
        self.tier == Self::FEASIBLE
    }

    /// The merit of the same weights, if their states miss the count limits by this many.
    pub fn missing_counts(self, missed: usize) -> Self {
        Self { tier: self.tier.saturating_add((Self::BREAKS_ROWS + 1) * missed), ..self }
    }

    /// Whether this is better by more than rounding.
    pub fn beats(self, other: Self) -> bool {
        Self { value: self.value + LEAST_GAIN * self.value.abs(), ..self } < other
    }
}
