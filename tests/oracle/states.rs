//! Cuts a problem into convex pieces: a few states for each asset, and every way to combine them.

use crate::case::{Case, INFINITY, LONG, SHORT, SIGNS};

/// A whole number of lots may pass a limit by this much, as 3 × 0.1 passes 0.3.
const LOT_ROUNDING: f64 = 1e-12;

/// An interval of weight, over which every cost but impact is linear and no count changes.
#[derive(Clone, Copy, Debug)]
pub struct State {
    pub lower: f64,
    pub upper: f64,
    /// `None` if the asset is not held.
    pub side: Option<usize>,
    /// The sign of the trade; 0 if there is none.
    pub direction: f64,
    /// Whether it counts towards the concentration limit.
    pub is_large: bool,
}

impl State {
    pub fn point(case: &Case, asset: usize, weight: f64, side: Option<usize>) -> Self {
        let trade = weight - case.holdings[asset];
        let direction = if trade == 0.0 { 0.0 } else { trade.signum() };
        let is_large = weight.abs() > case.concentration.0 + LOT_ROUNDING;
        Self { lower: weight, upper: weight, side, direction, is_large }
    }

    /// The sign of the weight; 0 if the asset is not held.
    pub fn sign(&self) -> f64 {
        self.side.map_or(0.0, |side| SIGNS[side])
    }
}

/// The weights whose sizes on this side are from `least` to `most`.
fn signed(side: usize, (least, most): (f64, f64)) -> (f64, f64) {
    if side == LONG { (least, most) } else { (-most, -least) }
}

/// The weights that are states on their own: no trade, a closed position, and whole lots.
fn points(case: &Case, asset: usize, (lower, upper): (f64, f64)) -> Vec<f64> {
    let (holding, lot, least) = (case.holdings[asset], case.lots[asset], case.min_trade[asset]);
    let mut points = if holding == 0.0 { vec![0.0] } else { vec![0.0, holding] };
    if lot > 0.0 {
        let count = |weight: f64| ((weight - holding) / lot).round() as i64;
        let trades = (count(lower)..=count(upper)).map(|count| count as f64 * lot);
        let trades = trades.filter(|&trade| trade != 0.0 && trade.abs() >= least - LOT_ROUNDING);
        points.extend(trades.map(|trade| holding + trade).filter(|x| x.abs() > LOT_ROUNDING));
    }
    points.retain(|weight| (lower - LOT_ROUNDING..=upper + LOT_ROUNDING).contains(weight));
    points
}

/// The intervals of a divisible asset: bought or sold, and above the threshold or not.
fn intervals(case: &Case, asset: usize, side: usize, sizes: (f64, f64)) -> Vec<State> {
    let (holding, least) = (case.holdings[asset], case.min_trade[asset]);
    let trades = [(-1.0, -INFINITY, holding - least), (1.0, holding + least, INFINITY)];
    let bands = match case.concentration {
        (_, INFINITY) => vec![(false, sizes)],
        (at, _) => vec![(false, (sizes.0, sizes.1.min(at))), (true, (sizes.0.max(at), sizes.1))],
    };
    let mut states = Vec::new();
    for (is_large, sizes) in bands {
        let (from, to) = signed(side, sizes);
        for (direction, lower, upper) in trades {
            let (lower, upper) = (lower.max(from), upper.min(to));
            // A sale that can only have size 0 adds nothing to the purchase beside it.
            let is_idle = lower == holding && upper == holding && from < to;
            if lower <= upper && !is_idle {
                states.push(State { lower, upper, side: Some(side), direction, is_large });
            }
        }
    }
    states
}

fn states(case: &Case, asset: usize) -> Vec<State> {
    let mut states = Vec::new();
    if !case.required.contains(&asset) {
        states.push(State::point(case, asset, 0.0, None));
    }
    let has_points = case.trade_limit < case.assets()
        || case.min_trade[asset] + case.fixed[asset] + case.lots[asset] > 0.0;
    for side in [LONG, SHORT] {
        let Some(sizes) = case.sizes(asset, side) else { continue };
        if has_points {
            let weights = points(case, asset, signed(side, sizes)).into_iter();
            states.extend(weights.map(|weight| State::point(case, asset, weight, Some(side))));
        }
        if case.lots[asset] == 0.0 {
            states.extend(intervals(case, asset, side, sizes));
        }
    }
    states
}

/// Calls `visit` with every choice of a state for each asset that the counts allow.
pub fn for_each_combination(case: &Case, mut visit: impl FnMut(&[State])) {
    let table: Vec<Vec<State>> = (0..case.assets()).map(|asset| states(case, asset)).collect();
    any_combination(case, &table, &mut |chosen| {
        visit(chosen);
        false
    });
}

type Test<'a> = dyn FnMut(&[State]) -> bool + 'a;

/// Whether some choice from each row of `table` meets the counts and passes the test.
pub fn any_combination(case: &Case, table: &[Vec<State>], test: &mut Test) -> bool {
    extend(case, table, &mut Vec::new(), test)
}

fn extend(case: &Case, table: &[Vec<State>], chosen: &mut Vec<State>, test: &mut Test) -> bool {
    if !can_meet_counts(case, chosen) {
        return false;
    }
    let Some(choices) = table.get(chosen.len()) else { return test(chosen) };
    choices.iter().any(|&state| {
        chosen.push(state);
        let found = extend(case, table, chosen, test);
        chosen.pop();
        found
    })
}

/// False if no states for the other assets can mend the counts of the first few.
fn can_meet_counts(case: &Case, chosen: &[State]) -> bool {
    let open = case.assets() - chosen.len();
    let allows = |(least, most): (usize, usize), counts: &dyn Fn(usize, &State) -> bool| {
        let count = chosen.iter().enumerate().filter(|&(i, state)| counts(i, state)).count();
        count <= most && count + open >= least
    };
    allows(case.counts, &|_, state| state.side.is_some())
        && allows((0, case.trade_limit), &|_, state| state.direction != 0.0)
        && (0..2).all(|side| allows(case.sides[side].held, &|_, state| state.side == Some(side)))
        && case.groups.iter().all(|group| {
            allows(group.limits.held, &|i, state| state.side.is_some() && group.assets.contains(&i))
        })
}
