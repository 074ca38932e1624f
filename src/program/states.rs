//! The table of states and segments: all that the solvers know of what an asset may do.
//!
//! An asset is absent, at a weight of exactly 0, or is in one of a few *states*. A state is an
//! interval of weight on which every cost and constraint is convex. A *segment* is a stretch of
//! weight on which they are all linear. A state has one segment or several in a row, and is known
//! by the index of its first.

use crate::error::Result;
use crate::kernels::padded;
use crate::memory;
use crate::model::{Interval, Side};
use std::ops::{BitAnd, BitOr, Not, Range};

/// The index of a state's first segment.
pub type State = usize;

/// Some of one asset's states, with or without absence.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mask(u16);

impl Mask {
    pub const NONE: Self = Self(0);
    pub const ABSENT: Self = Self(1);
    /// Every state in which the asset is held.
    pub const HELD: Self = Self(!1);

    /// The asset's state number `ordinal`, counted from 0. There is room for fifteen.
    pub(super) fn nth(ordinal: usize) -> Self {
        Self(2 << ordinal)
    }

    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    /// Whether it leaves a choice.
    #[inline]
    pub fn is_open(self) -> bool {
        self.0 & self.0.wrapping_sub(1) != 0
    }
}

impl BitAnd for Mask {
    type Output = Self;
    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

impl BitOr for Mask {
    type Output = Self;
    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl Not for Mask {
    type Output = Self;
    fn not(self) -> Self {
        Self(!self.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub asset: usize,
    pub state: State,
    /// The state's bit. A segment that only fills the gap between states has none.
    pub bit: Mask,
    pub side: Side,
    /// In a state's first segment, how many the state has.
    pub length: u8,
    /// The state's weights within this segment.
    pub weights: Interval,
    /// The whole stretch on which the segment's slopes hold. An asset's spans meet end to end, and
    /// one of their ends is 0. A relaxation uses the parts that no state allows.
    pub span: Interval,
}

/// For each asset, how a position on one side begins. The arrays are padded.
pub struct Openings {
    /// The segment nearest to 0, if the side is allowed.
    pub segment: Vec<Option<usize>>,
    /// The ends of all the side's states.
    pub lower: Vec<f64>,
    pub upper: Vec<f64>,
}

pub struct States {
    /// Asset after asset, each from its least weight to its greatest.
    pub segments: Vec<Segment>,
    /// Where each asset's segments begin, and last their number.
    first: Vec<usize>,
    /// What the mandate allows each asset.
    pub allowed: Vec<Mask>,
    /// For the long side, and for the short side if any asset has one.
    pub openings: Vec<Openings>,
    /// The least size at which each asset can be held; infinite if it cannot.
    pub least_sizes: Vec<f64>,
    /// Whether some asset has several states, and whether it has several on one side.
    pub has_alternatives: bool,
    pub has_split_sides: bool,
}

impl States {
    pub(super) fn new(segments: Vec<Segment>, allowed: Vec<Mask>) -> Result<Self> {
        let mut first = memory::filled(allowed.len() + 1, 0)?;
        segments.iter().for_each(|segment| first[segment.asset + 1] += 1);
        (1..first.len()).for_each(|asset| first[asset] += first[asset - 1]);
        let (mut has_alternatives, mut has_split_sides) = (false, false);
        let live = segments.iter().filter(|segment| segment.bit != Mask::NONE);
        for (a, b) in live.clone().zip(live.skip(1)) {
            if a.asset == b.asset && a.bit != b.bit {
                has_alternatives = true;
                has_split_sides |= a.side == b.side;
            }
        }
        let mut least_sizes = memory::filled(allowed.len(), f64::INFINITY)?;
        for Segment { asset, weights, .. } in segments.iter().filter(|it| it.bit != Mask::NONE) {
            least_sizes[*asset] = least_sizes[*asset].min(weights.clamp(0.0).abs());
        }
        let openings = Vec::new();
        let mut states = Self {
            segments,
            first,
            allowed,
            openings,
            least_sizes,
            has_alternatives,
            has_split_sides,
        };
        for side in Side::BOTH {
            if side == Side::Long || states.segments.iter().any(|segment| segment.side == side) {
                let openings = states.openings_on(side)?;
                memory::push(&mut states.openings, openings)?;
            }
        }
        Ok(states)
    }

    fn openings_on(&self, side: Side) -> Result<Openings> {
        let width = padded(self.allowed.len());
        let (lower, upper) = (memory::zeros(width)?, memory::zeros(width)?);
        let mut openings = Openings { segment: memory::filled(width, None)?, lower, upper };
        for (index, segment) in self.segments.iter().enumerate() {
            if segment.side != side || segment.bit == Mask::NONE {
                continue;
            }
            let (asset, is_first) = (segment.asset, openings.segment[segment.asset].is_none());
            if is_first {
                openings.lower[asset] = segment.weights.lower;
            }
            if is_first || side == Side::Short {
                openings.segment[asset] = Some(index);
            }
            openings.upper[asset] = segment.weights.upper;
        }
        Ok(openings)
    }

    /// The indices of the asset's segments.
    #[inline]
    pub fn of_asset(&self, asset: usize) -> Range<usize> {
        self.first[asset]..self.first[asset + 1]
    }

    /// The indices of the state's segments.
    #[inline]
    pub fn of_state(&self, state: State) -> Range<usize> {
        state..state + usize::from(self.segments[state].length)
    }

    /// The indices of the asset's segments that belong to a state in `mask`.
    #[inline]
    pub fn segments_in(
        &self,
        asset: usize,
        mask: Mask,
    ) -> impl Iterator<Item = usize> + Clone + '_ {
        self.of_asset(asset).filter(move |&index| self.segments[index].bit.meets(mask))
    }

    /// The asset's states in `mask`, from the least weight to the greatest.
    pub fn states_in(&self, asset: usize, mask: Mask) -> impl Iterator<Item = State> + Clone + '_ {
        self.segments_in(asset, mask).filter(|&index| self.segments[index].state == index)
    }

    #[inline]
    pub fn asset(&self, state: State) -> usize {
        self.segments[state].asset
    }

    /// The bit of a state, or that of absence.
    #[inline]
    pub fn bit(&self, state: Option<State>) -> Mask {
        state.map_or(Mask::ABSENT, |state| self.segments[state].bit)
    }

    /// The weights that a state allows.
    #[inline]
    pub fn weights(&self, state: State) -> Interval {
        let last = &self.segments[self.of_state(state).end - 1];
        Interval::new(self.segments[state].weights.lower, last.weights.upper)
    }

    /// The state in `mask` that is nearest to a weight. Of two that hold it, the narrower wins, and
    /// then that nearer to 0, which is the one that the rules charge less for.
    pub fn nearest(&self, asset: usize, mask: Mask, weight: f64) -> Option<State> {
        let rank = |state: State| {
            let weights = self.weights(state);
            let distance = (weights.clamp(weight) - weight).abs();
            let distance = if distance > SAME_WEIGHT { distance } else { 0.0 };
            (distance, !weights.is_point(), weights.magnitude())
        };
        let by_rank = |a: &State, b: &State| rank(*a).partial_cmp(&rank(*b));
        self.states_in(asset, mask)
            .min_by(|a, b| by_rank(a, b).unwrap_or(std::cmp::Ordering::Equal))
    }

    /// Whether every asset has just one segment, which is a state and has the asset's own index.
    pub fn are_single(&self) -> bool {
        let is_own = |(index, it): (usize, &Segment)| it.asset == index && it.bit != Mask::NONE;
        self.segments.len() == self.allowed.len() && self.segments.iter().enumerate().all(is_own)
    }

    pub fn is_required(&self, asset: usize) -> bool {
        !self.allowed[asset].meets(Mask::ABSENT)
    }

    pub fn can_hold(&self, asset: usize) -> bool {
        self.allowed[asset].meets(Mask::HELD)
    }
}

/// Weights this close differ only by rounding.
pub const SAME_WEIGHT: f64 = 1e-12;
