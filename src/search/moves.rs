//! A move: one or two assets change their state.

use crate::program::{CountLimit, State, States};
use crate::random::mix;

/// One asset goes from one state to another. `None` is absence, and two of them are no change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Change {
    pub from: Option<State>,
    pub to: Option<State>,
}

impl Change {
    pub fn entry(state: State) -> Self {
        Self { from: None, to: Some(state) }
    }

    pub fn exit(state: State) -> Self {
        Self { from: Some(state), to: None }
    }

    pub fn asset(self, states: &States) -> Option<usize> {
        self.from.or(self.to).map(|state| states.asset(state))
    }

    /// What it adds to the number of holdings.
    pub fn growth(self) -> isize {
        isize::from(self.to.is_some()) - isize::from(self.from.is_some())
    }
}

/// Changes to two different assets, such as a swap; or to one, beside no change.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Move(pub [Change; 2]);

impl Move {
    pub fn single(change: Change) -> Self {
        Self([change, Change::default()])
    }

    pub fn left(self) -> impl Iterator<Item = State> {
        self.0.into_iter().filter_map(|change| change.from)
    }

    pub fn entered(self) -> impl Iterator<Item = State> {
        self.0.into_iter().filter_map(|change| change.to)
    }

    /// What the move does to a [`signature`].
    pub fn toggle(self) -> u64 {
        signature(self.left().chain(self.entered()))
    }

    /// A limit's count after the move.
    pub fn count_after(self, limit: &CountLimit, count: usize) -> usize {
        let change: f64 = self.0.iter().map(|it| limit.member(it.to) - limit.member(it.from)).sum();
        count.saturating_add_signed(change as isize)
    }
}

/// The same for the same states, in any order (Zobrist's hash).
pub fn signature(states: impl Iterator<Item = State>) -> u64 {
    states.fold(0, |bits, state| bits ^ mix(state as u64))
}
