//! A lower bound on the price of every move, so that few need a QP.
//!
//! Keep the multipliers of the bounds and inequalities, and let the weights that stay as they are
//! held move freely within the equalities. With W, b and u as in [`responses`](super::responses), let
//! held asset i give up the weight x, and let segment j enter at weight a. That changes the QP's
//! objective by at least
//!
//! ```text
//! (the change in both assets' reduced costs) + (σⱼⱼ − bⱼ·u)·a² + (a·uᵢ − x)² / Wᵢᵢ
//! ```
//!
//! and by exactly that if no weight reaches or leaves a bound. Where i leaves wholly, j may be
//! another state of the same asset. Moves of two held assets are priced in [`pairs`](super::pairs).
//!
//! Under scenario risk the covariance stands in for the curvature, so the prices are only estimates.

use super::candidates::{Candidates, Field};
use super::moves::{Change, Move};
use super::pairs::{Pairs, Terms};
use super::reduced_costs::ReducedCosts;
use super::responses::Responses;
use super::selection::Selection;
use crate::error::Result;
use crate::kernels::{Entrants, Leaver};
use crate::memory;
use crate::model::CountRange;
use crate::program::Program;
use crate::sorting;

/// The price of missing the count limits by one more than need be.
const MISS_PRICE: f64 = 1e60;

/// A row of the table: a held asset goes to a state of one weight, or to absence; or none does.
#[derive(Clone, Copy)]
struct Departure {
    change: Change,
    /// Its place among the held states.
    place: usize,
    leaver: Leaver,
}

pub struct Neighbourhood<'a> {
    program: &'a Program<'a>,
    /// Those of the list that was priced last.
    edition: u64,
    width: usize,
    responses: Responses<'a>,
    costs: ReducedCosts<'a>,
    /// The reduced costs' offsets, but infinite for the segments of held assets.
    entry_offsets: Vec<f64>,
    departures: Vec<Departure>,
    /// A row for each departure. A column for each listed segment, and a last one for no entry.
    prices: Vec<f64>,
    least: Vec<f64>,
    pairs: Pairs,
    scratch: Vec<f64>,
    ranked: Vec<(f64, usize)>,
}

impl<'a> Neighbourhood<'a> {
    pub fn new(program: &'a Program<'a>) -> Result<Self> {
        let [entry_offsets, prices, least, scratch] = Default::default();
        let (responses, costs) = (Responses::new(program), ReducedCosts::new(program)?);
        let (departures, pairs) = Default::default();
        Ok(Self {
            program,
            edition: 0,
            width: 0,
            responses,
            costs,
            entry_offsets,
            departures,
            prices,
            least,
            pairs,
            scratch,
            ranked: Vec::new(),
        })
    }

    /// Prices every move from `current` within the list that keeps to this range of `counts`. If the
    /// solve ends first, it leaves no move.
    pub fn price(
        &mut self,
        current: &Selection<'_>,
        list: &mut Candidates<'_>,
        counts: CountRange,
    ) -> Result<()> {
        (self.edition, self.width) = (list.edition, list.width);
        self.least.clear();
        self.pairs.moves.clear();
        list.load(current.movers())?;
        if !self.responses.follow(current, list)? {
            return Ok(());
        }
        self.costs.follow(current, list)?;
        self.list_departures(current, list, counts)?;
        self.price_table(current, list, counts)?;
        if self.program.states.has_split_sides {
            let terms = Terms { current, list, costs: &self.costs, responses: &self.responses };
            self.pairs.price(&terms, counts)?;
        }
        if !current.counts.is_empty() {
            self.price_count_limits(current, list)?;
        }
        if self.pairs.moves.is_empty() { Ok(()) } else { self.pairs.keep_cheapest() }
    }

    fn list_departures(
        &mut self,
        current: &Selection<'_>,
        list: &Candidates<'_>,
        counts: CountRange,
    ) -> Result<()> {
        let (states, has_room) = (&self.program.states, current.held.len() < counts.most);
        self.departures.clear();
        for (place, (&state, holding)) in
            current.movers().iter().zip(&self.costs.holdings).enumerate()
        {
            let (pin, stiffness) = (self.responses.pin(place), self.responses.stiffness(place));
            let departure = |to: Option<usize>, weight: f64, value: f64| {
                let (moved, change) = (holding.weight - weight, Change { from: Some(state), to });
                let price = value - holding.value - pin * moved * moved;
                Departure { change, place, leaver: Leaver { price, weight: moved, stiffness } }
            };
            memory::push(&mut self.departures, departure(None, 0.0, 0.0))?;
            if !has_room || !states.has_split_sides {
                continue;
            }
            for at in list.places_of(states.asset(state)) {
                let (other, own) = (&states.segments[list.segments[at]], &states.segments[state]);
                if other.state != state
                    && other.side == own.side
                    && states.weights(other.state).is_point()
                {
                    let weight = other.weights.lower;
                    let value = self.costs.offset[at] + self.costs.slope[at] * weight;
                    memory::push(
                        &mut self.departures,
                        departure(Some(other.state), weight, value),
                    )?;
                }
            }
        }
        if has_room {
            let none = Departure { change: Change::default(), place: 0, leaver: Leaver::default() };
            memory::push(&mut self.departures, none)?;
        }
        Ok(())
    }

    fn price_table(
        &mut self,
        current: &Selection<'_>,
        list: &Candidates<'_>,
        counts: CountRange,
    ) -> Result<()> {
        let (states, kernels, width) =
            (&self.program.states, self.program.model.kernels, self.width);
        memory::grow(&mut self.prices, memory::area(self.departures.len(), width + 1)?, 0.0)?;
        memory::reserve(&mut self.least, self.departures.len())?;
        memory::assign(&mut self.entry_offsets, &self.costs.offset[..width])?;
        let offsets = &mut self.entry_offsets;
        current
            .moving_assets()
            .for_each(|asset| offsets[list.places_of(asset)].fill(f64::INFINITY));
        let (lower, upper) = (list.field(Field::Lower), list.field(Field::Upper));
        let (slope, curvature) = (&self.costs.slope, &self.responses.curvature);
        let is_repairing = current.missed_after(Move::default()) > 0;

        for (&Departure { change, place, leaver }, row) in
            self.departures.iter().zip(self.prices.chunks_exact_mut(width + 1))
        {
            row[width] = f64::INFINITY;
            let exit = change.from.filter(|_| change.to.is_none());
            let own = exit.map_or(0..0, |state| list.places_of(states.asset(state)));
            // An asset that leaves may come back in another state.
            let others = own.clone().filter(|&at| {
                own.len() > 1 && Some(states.segments[list.segments[at]].state) != exit
            });
            others.clone().for_each(|at| offsets[at] = self.costs.offset[at]);
            let entrants = Entrants { offset: offsets, slope, curvature, lower, upper };
            let response = if change.from.is_some() { self.responses.of(place) } else { slope };
            let mut least = kernels.price_swaps(&mut row[..width], &entrants, leaver, response);
            others.for_each(|at| offsets[at] = f64::INFINITY);

            if exit.is_some_and(|state| states.is_required(states.asset(state))) {
                row[..own.start].fill(f64::INFINITY);
                row[own.end..].fill(f64::INFINITY);
                least = kernels.least(&row[own]);
            } else if exit.is_some() && current.held.len() > counts.least {
                row[width] = leaver.price + leaver.stiffness * leaver.weight * leaver.weight;
            }
            // Where no weight leaves, an entrant with no buy-in that is not wanted changes nothing.
            if leaver.weight == 0.0 && least <= 0.0 && !is_repairing {
                row[..width]
                    .iter_mut()
                    .filter(|price| **price == 0.0)
                    .for_each(|price| *price = f64::INFINITY);
                least = kernels.least(row);
            }
            self.least.push(least.min(row[width]));
        }
        Ok(())
    }

    /// Puts the moves that do best by the count limits before all others.
    fn price_count_limits(&mut self, current: &Selection<'_>, list: &Candidates<'_>) -> Result<()> {
        let (kernels, width) = (self.program.model.kernels, self.width);
        memory::grow(&mut self.scratch, width + 1, 0.0)?;
        let misses = &mut self.scratch[..=width];
        let mut fewest = current.missed_after(Move::default()) as f64;
        if fewest > 0.0 {
            for (departure, row) in self.departures.iter().zip(self.prices.chunks_exact(width + 1))
            {
                count_misses(current, list, departure.change, misses);
                let open = misses.iter().zip(row).filter(|(_, price)| price.is_finite());
                fewest = open.fold(fewest, |fewest, (&miss, _)| fewest.min(miss));
            }
            let pairs = self.pairs.moves.iter().map(|&(_, step)| current.missed_after(step) as f64);
            fewest = pairs.fold(fewest, f64::min);
        }
        let rows = self.prices.chunks_exact_mut(width + 1).zip(&mut self.least);
        for (departure, (row, least)) in self.departures.iter().zip(rows) {
            count_misses(current, list, departure.change, misses);
            row.iter_mut()
                .zip(&*misses)
                .for_each(|(price, miss)| *price += MISS_PRICE * (miss - fewest));
            *least = kernels.least(row);
        }
        for (price, step) in &mut self.pairs.moves {
            *price += MISS_PRICE * (current.missed_after(*step) as f64 - fewest);
        }
        Ok(())
    }

    /// Takes out the cheapest move that is left, with its price.
    pub fn pop(&mut self, list: &Candidates<'_>) -> Option<(Move, f64)> {
        let (states, kernels) = (&self.program.states, self.program.model.kernels);
        let price = kernels.least(&self.least);
        if self.pairs.moves.last().is_some_and(|&(cheapest, _)| cheapest < price) {
            return self.pairs.moves.pop().map(|(price, step)| (step, price));
        }
        let k = self.least.iter().position(|&least| least == price && price.is_finite())?;
        let row = &mut self.prices[k * (self.width + 1)..][..=self.width];
        let j = row.iter().position(|&entry| entry == price)?;
        row[j] = f64::INFINITY;
        self.least[k] = kernels.least(row);
        let (change, to) =
            (self.departures[k].change, list.segments.get(j).map(|&at| states.segments[at].state));
        let is_own = to.is_some() && change.asset(states) == list.owners.get(j).copied();
        Some((
            if is_own {
                Move::single(Change { to, ..change })
            } else {
                Move([change, Change { from: None, to }])
            },
            price,
        ))
    }

    /// Appends the assets of the `count` segments that have the cheapest of the moves that are left.
    pub fn cheapest_entrants(
        &mut self,
        list: &Candidates<'_>,
        count: usize,
        assets: &mut Vec<usize>,
    ) -> Result<()> {
        if self.edition != list.edition {
            return Ok(());
        }
        let least = &mut self.scratch;
        least.clear();
        memory::grow(least, list.owners.len(), f64::INFINITY)?;
        for row in self.prices.chunks_exact(self.width + 1).take(self.least.len()) {
            least
                .iter_mut()
                .zip(row)
                .for_each(|(least, &it)| *least = if it < *least { it } else { *least });
        }
        let ranked = &mut self.ranked;
        ranked.clear();
        memory::reserve(ranked, least.len())?;
        ranked.extend(least.iter().copied().zip(list.owners.iter().copied()));
        sorting::keep_least(ranked, count);
        ranked.iter().try_for_each(|&(_, asset)| memory::push(assets, asset))
    }

    /// Takes out every move that leaves this asset as it is.
    pub fn keep_only(&mut self, list: &Candidates<'_>, asset: usize) {
        let (states, own) = (&self.program.states, list.places_of(asset));
        let is_own = |change: &Change| change.asset(states) == Some(asset);
        let rows = self.prices.chunks_exact_mut(self.width + 1).zip(&mut self.least);
        for ((row, least), _) in rows.zip(&self.departures).filter(|(_, it)| !is_own(&it.change)) {
            row[..own.start].fill(f64::INFINITY);
            row[own.end..].fill(f64::INFINITY);
            *least = self.program.model.kernels.least(&row[own.clone()]);
        }
        self.pairs.moves.retain(|(_, step)| step.0.iter().any(is_own));
    }

    /// Takes out every move that involves a `barred` asset.
    pub fn bar(&mut self, list: &Candidates<'_>, barred: impl Fn(usize) -> bool) {
        const LOST: f64 = f64::NEG_INFINITY;
        let (states, stride) = (&self.program.states, self.width + 1);
        for (j, _) in list.owners.iter().enumerate().filter(|&(_, &asset)| barred(asset)) {
            for (price, least) in
                self.prices.iter_mut().skip(j).step_by(stride).zip(&mut self.least)
            {
                *least = if *price == *least && *price < f64::INFINITY { LOST } else { *least };
                *price = f64::INFINITY;
            }
        }
        let is_barred = |change: &Change| change.asset(states).is_some_and(&barred);
        for ((least, departure), row) in
            self.least.iter_mut().zip(&self.departures).zip(self.prices.chunks_exact(stride))
        {
            if is_barred(&departure.change) {
                *least = f64::INFINITY;
            } else if *least == LOST {
                *least = self.program.model.kernels.least(row);
            }
        }
        self.pairs.moves.retain(|(_, step)| !step.0.iter().any(is_barred));
    }
}

/// By how many the count limits are missed after a departure, with each listed segment's entry and
/// last with none.
fn count_misses(
    current: &Selection<'_>,
    list: &Candidates<'_>,
    departure: Change,
    misses: &mut [f64],
) {
    let (program, mut common) = (current.program(), 0.0);
    misses.fill(0.0);
    for ((limit, &count), members) in
        program.count_limits.iter().zip(&current.counts).zip(list.members.chunks_exact(list.width))
    {
        let left = Move::single(departure).count_after(limit, count);
        let [fewer, same, more] =
            [left.saturating_sub(1), left, left + 1].map(|it| limit.range.miss(it) as f64);
        common += same;
        if limit.offset > 0 {
            let change =
                |member: f64| if member > 0.0 { more - same } else { member * (same - fewer) };
            misses.iter_mut().zip(members).for_each(|(miss, &member)| *miss += change(member));
        } else if more != same {
            program.model.kernels.combine(&mut misses[..list.width], &[more - same], members, 0);
        }
    }
    misses.iter_mut().for_each(|miss| *miss += common);
}
