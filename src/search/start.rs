//! Selections to start from: given weights, rounded to states within the counts.

use super::moves::{Change, Move};
use crate::error::Result;
use crate::memory;
use crate::model::{Portfolio, Side};
use crate::program::{Mask, Program, State};
use crate::sorting;
use crate::weights::Relaxation;

/// Added to a variance, as a share of the least one, so that a riskless asset has a Sharpe ratio.
const LEAST_VARIANCE: f64 = 1e-12;

/// A weight that is being rounded.
#[derive(Clone, Copy)]
struct Wanted {
    weight: f64,
    /// The state nearest to it.
    state: State,
    /// Those that a relaxation holds wholly come first, and then the greatest weights.
    held: f64,
}

pub struct Starts<'a> {
    program: &'a Program<'a>,
    /// Each asset's first state on each side, by falling Sharpe ratio.
    ranking: Vec<State>,
    /// The state of each asset, and the count of each count limit.
    chosen: Vec<Option<State>>,
    counts: Vec<usize>,
    wanted: Vec<Wanted>,
    /// The states chosen last.
    states: Vec<State>,
}

impl<'a> Starts<'a> {
    pub fn new(program: &'a Program<'a>) -> Result<Self> {
        let (states, n) = (&program.states, program.assets());
        let openings = states.openings.iter().flat_map(|side| side.segment.iter().flatten());
        let mut ratios = memory::with_capacity(n * states.openings.len())?;
        ratios.extend(openings.map(|&at| {
            let (segment, floor) = (&states.segments[at], LEAST_VARIANCE * program.least_variance);
            let reward = segment.side.sign() * program.reward.slope[at];
            (reward / (program.variance(segment.asset) + floor).sqrt(), segment.state)
        }));
        sorting::sort_by(&mut ratios, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        Ok(Self {
            program,
            ranking: memory::collected(ratios.into_iter().map(|(_, state)| state))?,
            chosen: memory::filled(n, None)?,
            counts: memory::filled(program.count_limits.len(), 0)?,
            wanted: Vec::new(),
            states: memory::with_capacity(program.counts.most)?,
        })
    }

    /// Chooses states with an allowed count: the required assets, then the greatest of these (asset,
    /// weight) positions, then the best Sharpe ratios. It follows the count limits where it can.
    pub fn round(&mut self, positions: impl Iterator<Item = (usize, f64)>) -> Result<&[State]> {
        let states = &self.program.states;
        let nearest = |(asset, weight)| {
            Some(Wanted { weight, state: states.nearest(asset, Mask::HELD, weight)?, held: 1.0 })
        };
        self.choose(positions.filter(|&(_, weight)| weight != 0.0).filter_map(nearest))
    }

    /// The same for a relaxation's weights, each in the state that makes up most of it.
    pub fn round_relaxation(&mut self, relaxation: &Relaxation<'_>) -> Result<&[State]> {
        let placements = relaxation.placements();
        self.choose(placements.filter_map(|it| {
            Some(Wanted {
                weight: it.weight,
                state: it.nearest().or(it.mix.from).or(it.mix.to)?,
                held: it.held(),
            })
        }))
    }

    fn choose(&mut self, wanted: impl Iterator<Item = Wanted>) -> Result<&[State]> {
        let (program, states) = (self.program, &self.program.states);
        let mut all = std::mem::take(&mut self.wanted);
        all.clear();
        wanted.into_iter().try_for_each(|position| memory::push(&mut all, position))?;
        sorting::sort_by(&mut all, |a, b| {
            b.held
                .total_cmp(&a.held)
                .then(b.weight.abs().total_cmp(&a.weight.abs()))
                .then(a.state.cmp(&b.state))
        });

        self.begin(all.iter().map(|it| it.state));
        for &Wanted { weight, state, .. } in &all {
            let is_nearer_than_0 = weight.abs() >= 0.5 * states.least_sizes[states.asset(state)];
            if (self.states.len() < program.counts.least || is_nearer_than_0)
                && self.has_room(state)
            {
                self.take(state);
            }
        }
        self.wanted = all;
        self.complete(|_| true);
        for k in 0..self.ranking.len() {
            if self.states.len() >= program.counts.least {
                break;
            }
            self.take(self.ranking[k]);
        }
        while states.has_alternatives && !self.meets_counts() && self.mend_counts()? {}
        Ok(&self.states)
    }

    /// The portfolio with its zeros dropped, then with assets that have no buy-in chosen at weight
    /// 0 where a least count needs them.
    pub fn padded(&mut self, portfolio: &Portfolio) -> Result<Portfolio> {
        let (program, states) = (self.program, &self.program.states);
        let held = portfolio.positions.iter().copied().filter(|&(_, weight)| weight != 0.0);
        let nearest =
            held.clone().filter_map(|(asset, weight)| states.nearest(asset, Mask::HELD, weight));
        self.begin(nearest.clone());
        if self.states.len()
            + nearest.clone().filter(|&it| !states.is_required(states.asset(it))).count()
            > program.counts.most
        {
            return Portfolio::new(held);
        }
        nearest.for_each(|state| self.take(state));
        self.complete(|state| states.weights(state).contains(0.0));
        Portfolio::new(held.chain(self.states.iter().map(|&state| (states.asset(state), 0.0))))
    }

    /// Whether the states chosen last meet every count limit.
    pub fn meets_counts(&self) -> bool {
        self.missed_after(Change::default()) == 0
    }

    fn missed_after(&self, change: Change) -> usize {
        let limits = self.program.count_limits.iter().zip(&self.counts);
        limits
            .map(|(limit, &count)| limit.range.miss(Move::single(change).count_after(limit, count)))
            .sum()
    }

    /// Starts again with the required assets, in their `preferred` states if they have one.
    fn begin(&mut self, preferred: impl Iterator<Item = State>) {
        let (program, states) = (self.program, &self.program.states);
        self.states.drain(..).for_each(|state| self.chosen[states.asset(state)] = None);
        self.counts
            .iter_mut()
            .zip(&program.count_limits)
            .for_each(|(count, limit)| *count = limit.offset);
        preferred
            .filter(|&state| states.is_required(states.asset(state)))
            .for_each(|state| self.take(state));
        for asset in (0..program.assets()).filter(|&asset| states.is_required(asset)) {
            // Of two sides with equal buy-ins, this takes the long one.
            let slightly_long = Side::Long.sign() * f64::EPSILON.sqrt();
            states
                .nearest(asset, Mask::HELD, slightly_long)
                .into_iter()
                .for_each(|state| self.take(state));
        }
    }

    /// Adds `usable` states by Sharpe ratio: those that a count limit lacks, then any up to the least count.
    fn complete(&mut self, usable: impl Fn(State) -> bool) {
        let program = self.program;
        for is_for_limits in [true, false] {
            for k in 0..self.ranking.len() {
                let state = self.ranking[k];
                let limits = program.count_limits.iter().zip(&self.counts);
                let mut short = limits.filter(|(limit, count)| **count < limit.range.least);
                let (is_needed, helps) = match is_for_limits {
                    true => (
                        short.clone().next().is_some(),
                        short.any(|(limit, _)| limit.members[state] > 0.0),
                    ),
                    false => (self.states.len() < program.counts.least, true),
                };
                if !is_needed {
                    break;
                }
                if helps && usable(state) && self.has_room(state) {
                    self.take(state);
                }
            }
        }
    }

    /// Makes those changes of one asset that bring the count limits nearer, from the one that moves least
    /// weight on. False if there is none.
    fn mend_counts(&mut self) -> Result<bool> {
        let (program, states) = (self.program, &self.program.states);
        let (first_missed, mut changes) = (self.missed_after(Change::default()), Vec::new());
        let wanted = self.wanted.iter().map(|it| (states.asset(it.state), it.weight));
        let others = program.model.mandate.trading.holdings.iter().flat_map(|holdings| {
            (0..holdings.len())
                .filter(|&asset| holdings[asset] != 0.0 && self.chosen[asset].is_none())
        });
        for (asset, weight) in wanted.chain(others.map(|asset| (asset, 0.0))) {
            let absence = (!states.is_required(asset)).then_some(None);
            for to in states.states_in(asset, Mask::HELD).map(Some).chain(absence) {
                let change = Change { from: self.chosen[asset], to };
                let distance =
                    (to.map_or(0.0, |state| states.weights(state).clamp(weight)) - weight).abs();
                if self.missed_after(change) < first_missed {
                    let place = changes.len();
                    memory::push(&mut changes, (distance, place, change))?;
                }
            }
        }
        sorting::sort_by(&mut changes, |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut missed = first_missed;
        for (_, _, change) in changes {
            let is_open =
                change.asset(states).is_some_and(|asset| self.chosen[asset] == change.from);
            let count = self.states.len().saturating_add_signed(change.growth());
            if is_open && program.counts.miss(count) == 0 && self.missed_after(change) < missed {
                missed = self.missed_after(change);
                change.from.into_iter().for_each(|state| self.drop(state));
                change.to.into_iter().for_each(|state| self.take(state));
            }
        }
        Ok(missed < first_missed)
    }

    /// Whether the state passes no limit that only counts holdings. One that counts absences too is
    /// left to [`mend_counts`](Self::mend_counts), since it starts out passed.
    fn has_room(&self, state: State) -> bool {
        let mut limits = self.program.count_limits.iter().zip(&self.counts);
        self.states.len() < self.program.counts.most
            && limits.all(|(limit, &count)| {
                limit.members[state] <= 0.0 || limit.offset > 0 || count < limit.range.most
            })
    }

    fn take(&mut self, state: State) {
        let chosen = &mut self.chosen[self.program.states.asset(state)];
        if chosen.is_none() {
            *chosen = Some(state);
            self.states.push(state);
            self.count(Change::entry(state));
        }
    }

    fn drop(&mut self, state: State) {
        self.chosen[self.program.states.asset(state)] = None;
        self.states.retain(|&held| held != state);
        self.count(Change::exit(state));
    }

    fn count(&mut self, change: Change) {
        for (limit, count) in self.program.count_limits.iter().zip(&mut self.counts) {
            *count = Move::single(change).count_after(limit, *count);
        }
    }
}
