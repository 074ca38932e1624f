//! The three neighbourhoods.

use super::current::Current;
use super::{Kind, Move};
use crate::random::Random;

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
