//! A variable against its bounds, or a row against its range.

use crate::model::Interval;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Position {
    Below,
    AtLower,
    Inside,
    AtUpper,
    Above,
}

#[derive(Clone, Copy, Debug)]
pub struct Limit {
    pub range: Interval,
    /// While it is active this stays as it is, even if rounding has left it just off its end.
    pub value: f64,
    pub position: Position,
}

impl Limit {
    pub fn inside(range: Interval) -> Self {
        Self { range, value: 0.0, position: Position::Inside }
    }

    #[inline]
    pub fn is_active(&self) -> bool {
        matches!(self.position, Position::AtLower | Position::AtUpper)
    }

    /// The slope of its distance from the range.
    #[inline]
    pub fn breach(&self) -> f64 {
        f64::from(self.position == Position::Above) - f64::from(self.position == Position::Below)
    }

    /// The value, or exactly its end if it is active.
    pub fn exact_value(&self) -> f64 {
        match self.position {
            Position::AtLower => self.range.lower,
            Position::AtUpper => self.range.upper,
            _ => self.value,
        }
    }

    /// Whether it is on the end that it is taken to be beyond.
    pub fn is_just_met(&self, tolerance: f64) -> bool {
        self.ahead(self.position == Position::Below).1.abs() <= tolerance
    }

    /// Makes it active at an end that it is on, if any. Says whether it is.
    pub fn hold(&mut self, tolerance: f64) -> bool {
        let is_on = |end: f64| (self.value - end).abs() <= tolerance;
        self.position = match self.position {
            Position::AtUpper if is_on(self.range.upper) => Position::AtUpper,
            _ if is_on(self.range.lower) => Position::AtLower,
            _ if is_on(self.range.upper) => Position::AtUpper,
            _ => Position::Inside,
        };
        self.is_active()
    }

    /// Sets the position of one that is not active. Says whether that has changed.
    pub fn locate(&mut self, tolerance: f64) -> bool {
        let position = match self.value {
            value if value < self.range.lower - tolerance => Position::Below,
            value if value > self.range.upper + tolerance => Position::Above,
            _ => Position::Inside,
        };
        std::mem::replace(&mut self.position, position) != position
    }

    /// The multipliers that an active one may have, if leaving the range costs `penalty`.
    #[inline]
    pub fn multipliers(&self, penalty: f64) -> Interval {
        match self.position {
            _ if self.range.is_point() => Interval::new(-penalty, penalty),
            Position::AtLower => Interval::new(-penalty, 0.0),
            _ => Interval::new(0.0, penalty),
        }
    }

    /// Lets an active one go.
    pub fn release(&mut self, rises: bool) {
        self.position = match (self.position, rises) {
            (Position::AtLower, true) | (Position::AtUpper, false) if !self.range.is_point() => {
                Position::Inside
            }
            (_, true) => Position::Above,
            (_, false) => Position::Below,
        };
    }

    /// The next end that it meets, and the distance to that, which rounding can make negative.
    #[inline]
    pub fn ahead(&self, rises: bool) -> (Position, f64) {
        let Interval { lower, upper } = self.range;
        match (self.position, rises) {
            (Position::Below, true) => (Position::AtLower, lower - self.value),
            (Position::Inside, false) => (Position::AtLower, self.value - lower),
            (Position::Inside, true) => (Position::AtUpper, upper - self.value),
            (Position::Above, false) => (Position::AtUpper, self.value - upper),
            _ => (self.position, f64::INFINITY),
        }
    }
}
