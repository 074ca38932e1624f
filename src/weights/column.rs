//! One variable of the QP: a part of an asset's weight, within one segment.

use crate::model::Interval;
use crate::program::{Measure, Program, State};

/// What a column stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The first segment of a held state. It brings that state's intercepts and jumps.
    Opening,
    /// A further stretch of weight within a state, which has all of the asset's risk.
    Curve,
    /// In a relaxation, a straight line between two states, below or above the segment's own.
    LowerRamp,
    UpperRamp,
}

/// The two states that a ramp mixes, by rising weight. `None` is absence.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Mix {
    pub from: Option<State>,
    pub to: Option<State>,
    /// The share that passes from the one to the other with each unit of weight. It is 0 off a ramp.
    pub rate: f64,
}

impl Mix {
    /// The slope along the ramp of a quantity that each state has a fixed `amount` of.
    #[inline(always)]
    pub fn slope(&self, amount: impl Fn(Option<State>) -> f64) -> f64 {
        if self.rate == 0.0 { 0.0 } else { self.rate * (amount(self.to) - amount(self.from)) }
    }
}

/// An asset's weight is the sum of its columns' weights. They fill in order, each from its origin.
#[derive(Clone, Copy, Debug)]
pub struct Column {
    pub asset: usize,
    pub segment: usize,
    pub role: Role,
    /// The asset's weight when this column's is 0, and those before it are full.
    pub origin: f64,
    pub bounds: Interval,
    pub mix: Mix,
    /// The part d of the asset's variance that a relaxation treats apart. A curve has d·u² of it, a
    /// ramp none, and the rest is in `surcharge`.
    pub split: f64,
    /// Risk that a relaxation adds for each unit of weight.
    pub surcharge: f64,
    /// Return for each unit of weight, before market impact.
    pub reward: f64,
    /// Whether it is fixed at 0 and waits to be removed.
    pub is_shut: bool,
}

impl Column {
    /// The columns of an asset that is held in this state.
    pub fn of_state<'p>(program: &'p Program<'_>, state: State) -> impl Iterator<Item = Self> + 'p {
        program.states.of_state(state).map(move |segment| Self::of_segment(program, segment))
    }

    /// The one of those that stands for this segment.
    #[inline]
    pub fn of_segment(program: &Program<'_>, segment: usize) -> Self {
        let own = &program.states.segments[segment];
        let (role, origin) = if segment == own.state {
            (Role::Opening, 0.0)
        } else {
            (Role::Curve, own.weights.lower)
        };
        Self {
            asset: own.asset,
            segment,
            role,
            origin,
            bounds: own.weights.shifted(-origin),
            mix: Mix::default(),
            split: 0.0,
            surcharge: 0.0,
            reward: program.reward.slope[segment],
            is_shut: false,
        }
    }

    #[inline]
    pub fn is_ramp(&self) -> bool {
        matches!(self.role, Role::LowerRamp | Role::UpperRamp)
    }

    /// On a factor model, writes the column's exposures, and then its coefficient in each row.
    pub fn write_vector(&self, program: &Program<'_>, vector: &mut [f64]) {
        let (exposures, coefficients) = vector.split_at_mut(program.factors());
        exposures.iter_mut().zip(program.exposures(self.asset)).for_each(|(out, it)| *out = it);
        for (coefficient, row) in coefficients.iter_mut().zip(&program.rows) {
            *coefficient = self.coefficient(&row.measure);
        }
    }

    /// What one unit of weight adds to a measure.
    #[inline]
    pub fn coefficient(&self, measure: &Measure) -> f64 {
        measure.slope[self.segment] + self.mix.slope(|state| measure.jump_of(state))
    }
}
