//! The choice of how to split a node.

use super::node::{Branch, Node};
use crate::model::Side;
use crate::program::{Mask, State, States};
use crate::weights::{Placement, Relaxation, fullest};
use std::ops::Range;

/// A count with such a fraction is worth branching on.
const FRACTIONAL_COUNT: Range<f64> = 0.05..0.95;
/// A share within this of 0 or 1 is whole.
const WHOLE: f64 = 1e-6;
/// An asset that is wholly in one state scores as one that lacks this share.
const LEAST_DOUBT: f64 = 0.01;
/// A score below this says that no open asset has weight.
const NO_SCORE: f64 = 1e-11;

/// `None` if every asset's state is settled.
pub fn choose(node: &Node, relaxation: &Relaxation<'_>) -> Option<Branch> {
    on_count(node, relaxation).or_else(|| on_states(node, relaxation))
}

/// Whether the relaxation has every asset wholly in one state.
pub fn is_integral(relaxation: &Relaxation<'_>) -> bool {
    let is_whole = |placement: Placement| placement.share < WHOLE || placement.share > 1.0 - WHOLE;
    relaxation.placements().all(|it| is_whole(it) || is_whole(fullest(relaxation, it)))
}

/// Where the buy-ins fill the budget, no one asset decides much until the count is whole.
fn on_count(node: &Node, relaxation: &Relaxation<'_>) -> Option<Branch> {
    let counts = node.counts.least..node.counts.most;
    if counts.is_empty() || relaxation.count_prices.last() != Some(&0.0) {
        return None;
    }
    let count: f64 = relaxation.placements().map(|placement| placement.held()).sum();
    let is_split = FRACTIONAL_COUNT.contains(&count.fract()) && counts.contains(&(count as usize));
    is_split.then_some(Branch::Count(count as usize))
}

fn on_states(node: &Node, relaxation: &Relaxation<'_>) -> Option<Branch> {
    let states = &relaxation.solver.objective.program.states;
    let open = relaxation.placements().filter(|placement| node.masks[placement.asset].is_open());
    let mixed = open.map(|placement| {
        let fullest = fullest(relaxation, placement);
        mixed_states(states, if fullest.held() < 1.0 { fullest } else { placement })
    });
    // Reduced costs may have ruled out one side of a branch since the relaxation was solved.
    let parts = |&(_, branch): &(f64, Branch)| match branch {
        Branch::States(asset, some) => {
            node.masks[asset].meets(some) && node.masks[asset].meets(!some)
        }
        Branch::Count(_) => true,
    };
    let best = mixed.chain(both_sides(relaxation)).filter(parts).max_by(|a, b| a.0.total_cmp(&b.0));
    best.filter(|&(score, _)| score > NO_SCORE)
        .map(|(_, branch)| branch)
        .or_else(|| cheapest(node, relaxation))
}

/// Parts the two states that a placement mixes, or sets its one state apart. The score is the weight
/// that has moved from the ramp's fixed end, counted for less the nearer it is to the other end.
fn mixed_states(states: &States, placement: Placement) -> (f64, Branch) {
    let Placement { asset, weight, mix, share, ends } = placement;
    if mix.from == mix.to {
        return (weight.abs() * LEAST_DOUBT.sqrt(), Branch::States(asset, states.bit(mix.from)));
    }
    let fixity =
        |state: Option<State>| state.map_or(2, |state| u8::from(states.weights(state).is_point()));
    let rises = fixity(mix.from) >= fixity(mix.to);
    let (moved, done) =
        if rises { (weight - ends.lower, share) } else { (ends.upper - weight, 1.0 - share) };
    let above = from_state_on(states, asset, mix.to);
    (
        moved * (1.0 + LEAST_DOUBT - done).sqrt(),
        Branch::States(asset, if rises { above } else { !above }),
    )
}

/// The asset's states from this one on, by rising weight. Absence lies between short and long.
fn from_state_on(states: &States, asset: usize, first: Option<State>) -> Mask {
    let is_long = |state: State| states.segments[state].side == Side::Long;
    let later = states
        .states_in(asset, Mask::HELD)
        .filter(|&it| first.map_or(is_long(it), |first| it >= first));
    let absence = if first.is_some_and(is_long) { Mask::NONE } else { Mask::ABSENT };
    later.fold(absence, |mask, state| mask | states.bit(Some(state)))
}

/// A relaxation can meet a side's least size by holding one asset both long and short.
fn both_sides<'r>(relaxation: &'r Relaxation<'_>) -> impl Iterator<Item = (f64, Branch)> + 'r {
    let states = &relaxation.solver.objective.program.states;
    let positions = relaxation.solver.problem.positions().filter(|_| states.openings.len() > 1);
    positions.filter(|&(_, weight)| weight < 0.0).filter_map(move |(asset, short)| {
        let overlap = relaxation.lagrangian.weights[asset] - short;
        let long = from_state_on(states, asset, None) & Mask::HELD;
        let has_long = relaxation.solver.problem.positions().any(|it| it.0 == asset && it.1 > 0.0);
        let first = if relaxation.lagrangian.weights[asset] >= 0.0 { long } else { !long };
        has_long.then_some((overlap.max(-short), Branch::States(asset, first)))
    })
}

/// With no weight on any open asset, takes the state that the prices favour.
fn cheapest(node: &Node, relaxation: &Relaxation<'_>) -> Option<Branch> {
    let (states, lagrangian) =
        (&relaxation.solver.objective.program.states, &relaxation.lagrangian);
    let open = node.left().filter(|&asset| node.masks[asset].is_open());
    let asset =
        open.min_by(|&a, &b| lagrangian.asset_values[a].total_cmp(&lagrangian.asset_values[b]))?;
    let by_rise = |a: &State, b: &State| {
        lagrangian.rise_in_state(*a).total_cmp(&lagrangian.rise_in_state(*b))
    };
    Some(Branch::States(
        asset,
        states.bit(states.states_in(asset, node.masks[asset]).min_by(by_rise)),
    ))
}
