//! The three neighbourhoods.

use super::current::Current;
use crate::random::Random;

/// The neighbourhood of a move, and the index of its tabu list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Increase,
    Decrease,
    Swap,
}

/// A move in full, so that the one that was evaluated is the one that is applied.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub kind: Kind,
    /// The place in the solution that changes.
    pub slot: usize,
    /// The asset that is there afterwards.
    pub asset: usize,
    /// Its weight, before Rescale.
    pub weight: f64,
}

/// xᵢ becomes xᵢ(1 + q).
pub fn increase_move(current: &Current<'_>, slot: usize, q: f64) -> Move {
    let (asset, weight) = current.position(slot);
    Move { kind: Kind::Increase, slot, asset, weight: weight * (1.0 + q) }
}

/// xᵢ becomes xᵢ(1 − q). Below ε, a random other asset takes its place at ε, if there is one.
pub fn decrease_move(current: &Current<'_>, slot: usize, q: f64, random: &mut Random) -> Move {
    let (asset, weight) = current.position(slot);
    let (weight, buy_in) = (weight * (1.0 - q), current.instance.bounds.buy_in);
    if q < 1.0 && weight >= buy_in {
        return Move { kind: Kind::Decrease, slot, asset, weight };
    }
    let newcomer = current.outside.get(random.below(current.outside.len()));
    Move { kind: Kind::Decrease, slot, asset: newcomer.copied().unwrap_or(asset), weight: buy_in }
}

/// `asset` takes the place and the weight of the lightest holding.
pub fn swap_move(current: &Current<'_>, asset: usize) -> Move {
    let slot = current.lightest;
    Move { kind: Kind::Swap, slot, asset, weight: current.position(slot).1 }
}
