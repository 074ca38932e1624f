//! The optimality conditions of one column or row, as a staircase of straight segments.
//!
//! Each index has a pair (z, w). For a column, z is the weight and w the reduced gradient. For a
//! row, z is the multiplier and w the activity. On each step of the staircase one of the two is
//! fixed and the other has a range:
//!
//! | Step | Column | Row, with penalty P |
//! | --- | --- | --- |
//! | −2 | | z = −P, w ≤ lower |
//! | −1 | z = lower, w ≥ 0 | w = lower, −P ≤ z ≤ 0 |
//! | 0 | w = 0, lower ≤ z ≤ upper | z = 0, lower ≤ w ≤ upper |
//! | 1 | z = upper, w ≤ 0 | w = upper, 0 ≤ z ≤ P |
//! | 2 | | z = P, w ≥ upper |
//!
//! An index is swept in the tableau just when w is the fixed one. An equality row treats steps −1
//! to 1 as the single step 1.

const INFINITY: f64 = f64::INFINITY;

#[derive(Clone, Copy, Debug)]
pub struct Index {
    pub is_row: bool,
    pub step: i8,
    pub lower: f64,
    pub upper: f64,
}

/// One step, in the tableau's terms: the input is z and the output w, or, where the index is
/// swept, the input is w and the output −z.
#[derive(Clone, Copy)]
pub struct Segment {
    pub input: f64,
    pub low: f64,
    pub high: f64,
}

impl Index {
    #[inline]
    pub fn is_swept(&self) -> bool {
        (self.step & 1 == 1) == self.is_row
    }

    /// Whether the output is a multiplier or reduced gradient, rather than a weight or activity.
    /// The tableau's diagonal is then at least 0, and otherwise at most 0.
    #[inline]
    pub fn is_dual(&self) -> bool {
        self.step & 1 == 1
    }

    pub fn is_broken(&self) -> bool {
        self.step.abs() == 2
    }

    #[inline]
    pub fn segment(&self, penalty: f64) -> Segment {
        let Self { lower, upper, .. } = *self;
        let (input, low, high) = match (self.is_row, self.step) {
            (false, 0) => (0.0, -upper, -lower),
            (false, _) if lower == upper => (lower, -INFINITY, INFINITY),
            (false, -1) => (lower, 0.0, INFINITY),
            (false, _) => (upper, -INFINITY, 0.0),
            (true, 0) => (0.0, lower, upper),
            (true, 1 | -1) if lower == upper => (upper, -penalty, penalty),
            (true, 1) => (upper, -penalty, 0.0),
            (true, -1) => (lower, 0.0, penalty),
            (true, 2) => (penalty, upper, INFINITY),
            (true, _) => (-penalty, -INFINITY, lower),
        };
        Segment { input, low, high }
    }

    /// The index after its output has passed the high or the low end of its segment.
    #[inline]
    pub fn turned(self, at_high: bool) -> Self {
        let up = at_high == (self.is_row && !self.is_swept());
        let mut step = self.step + if up { 1 } else { -1 };
        if self.is_row && self.lower == self.upper && self.is_swept() {
            step = if up { 2 } else { -2 };
        }
        Self { step, ..self }
    }
}
