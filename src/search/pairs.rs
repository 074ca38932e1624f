//! A lower bound on the price of moving two held assets at once, such as trading one in place of
//! another.
//!
//! Each stays on its side or leaves, so its coefficients in the equalities stay as they are. Forcing
//! the two weights by δ, while the rest respond, then costs δᵀMδ beside the reduced costs. M is the
//! inverse of their 2 × 2 block of [W](super::responses).

use super::candidates::Candidates;
use super::moves::{Change, Move};
use super::reduced_costs::ReducedCosts;
use super::responses::Responses;
use super::selection::Selection;
use crate::error::Result;
use crate::memory;
use crate::model::{CountRange, Interval};
use crate::sorting;

/// The cheapest so many changes of each kind are paired with all the others. The kinds are exits,
/// changes to one weight, and changes to a range.
const LEADS_PER_KIND: usize = 5;
/// The most pairs that are kept.
const MOST_PAIRS: usize = 48;

pub struct Terms<'t, 'a> {
    pub current: &'t Selection<'a>,
    pub list: &'t Candidates<'a>,
    pub costs: &'t ReducedCosts<'a>,
    pub responses: &'t Responses<'a>,
}

/// A held asset's change, which costs constant + slope·δ for a change δ in its weight.
#[derive(Clone, Copy)]
struct Shift {
    change: Change,
    /// Its place among the held states.
    place: usize,
    constant: f64,
    slope: f64,
    steps: Interval,
    /// Its price alone.
    price: f64,
}

impl Shift {
    fn kind(&self) -> u8 {
        u8::from(self.change.to.is_some()) + u8::from(!self.steps.is_point())
    }

    /// The δ that is best under this curvature and this further slope.
    fn best_step(&self, curvature: f64, pull: f64) -> f64 {
        self.steps.clamp(-0.5 * (self.slope + pull) / curvature)
    }
}

#[derive(Default)]
pub struct Pairs {
    shifts: Vec<Shift>,
    /// Each move with its price. After [`keep_cheapest`](Self::keep_cheapest), the cheapest is last.
    pub moves: Vec<(f64, Move)>,
    ranked: Vec<(f64, usize)>,
    spare: Vec<(f64, Move)>,
}

impl Pairs {
    pub fn price(&mut self, terms: &Terms<'_, '_>, counts: CountRange) -> Result<()> {
        self.list_shifts(terms, counts)?;
        self.shifts
            .sort_unstable_by(|a, b| a.kind().cmp(&b.kind()).then(a.price.total_cmp(&b.price)));
        let shifts = &self.shifts;
        let is_lead =
            |k: usize| k < LEADS_PER_KIND || shifts[k - LEADS_PER_KIND].kind() != shifts[k].kind();
        for (k, a) in shifts.iter().enumerate().filter(|&(k, _)| is_lead(k)) {
            memory::reserve(&mut self.moves, shifts.len())?;
            for (j, b) in shifts.iter().enumerate() {
                let is_new = j > k || !is_lead(j);
                if is_new && a.place != b.place && a.change.to.or(b.change.to).is_some() {
                    let price = pair_price(a, b, terms.responses.pair_stiffness(a.place, b.place));
                    self.moves.push((price, Move([a.change, b.change])));
                }
            }
        }
        Ok(())
    }

    pub fn keep_cheapest(&mut self) -> Result<()> {
        self.moves.retain(|(price, _)| price.is_finite());
        self.ranked.clear();
        memory::reserve(&mut self.ranked, self.moves.len())?;
        self.ranked
            .extend(self.moves.iter().enumerate().map(|(place, &(price, _))| (price, place)));
        sorting::keep_least(&mut self.ranked, MOST_PAIRS);
        sorting::sort_by(&mut self.ranked, |a, b| b.0.total_cmp(&a.0));
        self.spare.clear();
        memory::reserve(&mut self.spare, self.ranked.len())?;
        self.spare.extend(self.ranked.iter().map(|&(_, place)| self.moves[place]));
        memory::assign(&mut self.moves, &self.spare)
    }

    fn list_shifts(&mut self, terms: &Terms<'_, '_>, counts: CountRange) -> Result<()> {
        let Terms { current, list, costs, responses } = terms;
        let states = &current.program().states;
        self.shifts.clear();
        for (place, (&state, holding)) in current.movers().iter().zip(&costs.holdings).enumerate() {
            let stiffness =
                (responses.stiffness(place) - responses.pin(place)).max(f64::MIN_POSITIVE);
            let mut add = |to: Option<usize>, offset: f64, slope: f64, weights: Interval| {
                let (change, steps) =
                    (Change { from: Some(state), to }, weights.shifted(-holding.weight));
                let constant = offset + slope * holding.weight - holding.value;
                let shift = Shift { change, place, constant, slope, steps, price: 0.0 };
                let step = shift.best_step(stiffness, 0.0);
                memory::push(
                    &mut self.shifts,
                    Shift { price: constant + step * (slope + stiffness * step), ..shift },
                )
            };
            let own = &states.segments[state];
            if current.held.len() > counts.least && !states.is_required(own.asset) {
                add(None, 0.0, 0.0, Interval::point(0.0))?;
            }
            for at in list.places_of(own.asset) {
                let other = &states.segments[list.segments[at]];
                if other.state != state && other.side == own.side {
                    add(Some(other.state), costs.offset[at], costs.slope[at], other.weights)?;
                }
            }
        }
        Ok(())
    }
}

/// The least of both costs plus δᵀMδ, over both ranges. M is given as its entries aa, ab and bb.
///
/// With b's step free, the best step of a is clamped to its range. If b's best answer to that is
/// within its own range the pair is the minimum, and otherwise b's bound holds at the minimum.
fn pair_price(a: &Shift, b: &Shift, [aa, ab, bb]: [f64; 3]) -> f64 {
    let with_b_free = a.best_step((aa - ab * ab / bb).max(f64::MIN_POSITIVE), -ab * b.slope / bb);
    let step_b = b.best_step(bb, 2.0 * ab * with_b_free);
    let step_a = a.best_step(aa, 2.0 * ab * step_b);
    a.constant
        + b.constant
        + step_a * (a.slope + aa * step_a + 2.0 * ab * step_b)
        + step_b * (b.slope + bb * step_b)
}
