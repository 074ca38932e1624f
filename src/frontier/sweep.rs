//! The default method over many levels. Neighbouring levels hold similar assets, so they offer each
//! other their portfolios, in a pattern that does not depend on the number of threads.

use crate::error::Result;
use crate::jobs;
use crate::memory;
use crate::model::{Goal, Portfolio};
use crate::program::{Mask, Program};
use crate::search::{Attempt, Search, Settings, signature};
use crate::sorting;
use crate::watch::Watch;

/// A sweep is cut into at most about this many runs of levels, each of which is one thread's job.
const RUNS: usize = 128;
/// From this many levels on, neighbours search so much of the same ground that each needs only this
/// share of the effort.
pub const DENSE: usize = 25;
const DENSE_EFFORT: f64 = 0.6;
/// The most rounds of offers after the first pass.
const EXCHANGES: u64 = 8;

/// One level of a sweep.
pub struct Level {
    /// Its place in the caller's list.
    pub place: usize,
    pub value: f64,
    /// `None` if the solve was stopped before it got here.
    pub attempt: Option<Attempt>,
    /// Nodes of branch and bound spent on it.
    pub nodes: u64,
}

impl Level {
    /// Whether the level was searched and nothing feasible was found.
    pub fn is_lacking(&self) -> bool {
        self.attempt.as_ref().is_some_and(|attempt| !attempt.merit.is_feasible())
    }
}

pub struct Sweep<'a> {
    program: &'a Program<'a>,
    searches: Vec<Search<'a>>,
    /// From the least risky level to the most, which is also from the hardest to the easiest.
    pub levels: Vec<Level>,
}

/// A portfolio offered to a level, and what came of it.
struct Offer<'s> {
    level: usize,
    hint: &'s Portfolio,
    gain: Option<Attempt>,
}

impl<'a> Sweep<'a> {
    // Its workspaces pass through the stack, which the caller should not keep for the whole solve.
    #[inline(never)]
    pub fn new(
        program: &'a Program<'a>,
        values: &[f64],
        settings: Settings,
        threads: usize,
    ) -> Result<Self> {
        let level =
            |(place, &value): (usize, &f64)| Level { place, value, attempt: None, nodes: 0 };
        let mut levels = memory::collected(values.iter().enumerate().map(level))?;
        let sign = if program.goal == Goal::RiskAversion { -1.0 } else { 1.0 };
        sorting::sort_by(&mut levels, |a, b| {
            (sign * a.value).total_cmp(&(sign * b.value)).then(a.place.cmp(&b.place))
        });
        let share = if values.len() >= DENSE && program.is_plain() { DENSE_EFFORT } else { 1.0 };
        let settings = Settings { effort: share * settings.effort, ..settings };
        let mut searches = memory::with_capacity(threads)?;
        for _ in 0..threads {
            searches.push(Search::new(program, settings)?);
        }
        Ok(Self { program, searches, levels })
    }

    /// Searches every level. `start` is the caller's own hint.
    pub fn run(&mut self, start: Option<&Portfolio>, watch: &mut Watch<'_>) -> Result<()> {
        // The first runs are short because their levels are hard, and the last so that threads finish
        // together.
        let (mut runs, mut rest) = (Vec::new(), self.levels.as_mut_slice());
        let (total, mut first) = (rest.len(), 0);
        while !rest.is_empty() {
            let len = (1 + first.min(rest.len()) / 3).max(total / RUNS).min(rest.len());
            let (run, tail) = rest.split_at_mut(len);
            memory::push(&mut runs, (first, run))?;
            (first, rest) = (first + len, tail);
        }
        jobs::run(&mut self.searches, &mut runs, watch, |search, (first, run), watch| {
            let mut previous = start;
            for (index, level) in (*first..).zip(run.iter_mut()) {
                if index > 0 && watch.overdue() {
                    break;
                }
                let attempt = search.solve(level.value, previous, index as u64, watch)?;
                previous = Some(&level.attempt.insert(attempt).portfolio);
                watch.step();
            }
            Ok(())
        })?;
        self.exchange(memory::filled(total, true)?, watch)
    }

    /// Offers one portfolio to every level that has no portfolio yet.
    pub fn rescue(&mut self, hint: &Portfolio, watch: &mut Watch<'_>) -> Result<()> {
        let lacking = |level: &usize| self.levels[*level].is_lacking();
        let offers =
            memory::collected((0..self.levels.len()).filter(lacking).map(|level| (level, hint)))?;
        let gains = try_offers(
            self.program,
            &mut self.searches,
            &self.levels,
            offers,
            EXCHANGES + 1,
            watch,
        )?;
        let changed = self.accept(gains)?;
        self.exchange(changed, watch)
    }

    /// Offers each changed level's portfolio to its neighbours, until nothing changes.
    fn exchange(&mut self, mut changed: Vec<bool>, watch: &mut Watch<'_>) -> Result<()> {
        for round in 1..=EXCHANGES {
            let mut offers = Vec::new();
            for (from, level) in self.levels.iter().enumerate().filter(|&(from, _)| changed[from]) {
                let Some(attempt) = &level.attempt else { continue };
                for to in [from.wrapping_sub(1), from + 1] {
                    if to < self.levels.len() {
                        memory::push(&mut offers, (to, &attempt.portfolio))?;
                    }
                }
            }
            let gains =
                try_offers(self.program, &mut self.searches, &self.levels, offers, round, watch)?;
            if gains.is_empty() {
                break;
            }
            changed = self.accept(gains)?;
        }
        Ok(())
    }

    /// Keeps the better attempts, and says which levels they changed.
    fn accept(&mut self, gains: Vec<(usize, Attempt)>) -> Result<Vec<bool>> {
        let mut changed = memory::filled(self.levels.len(), false)?;
        for (level, gain) in gains {
            let attempt = &mut self.levels[level].attempt;
            if attempt.as_ref().is_none_or(|attempt| gain.merit.beats(attempt.merit)) {
                (*attempt, changed[level]) = (Some(gain), true);
            }
        }
        Ok(changed)
    }
}

/// Tries each (level, portfolio) that could bring a gain, and returns the gains.
fn try_offers(
    program: &Program<'_>,
    searches: &mut [Search<'_>],
    levels: &[Level],
    offers: Vec<(usize, &Portfolio)>,
    round: u64,
    watch: &mut Watch<'_>,
) -> Result<Vec<(usize, Attempt)>> {
    let signature_of = |portfolio: &Portfolio| {
        let states = portfolio
            .positions
            .iter()
            .map(|&(asset, x)| program.states.nearest(asset, Mask::HELD, x));
        signature(states.flatten())
    };
    let is_news = |&(level, hint): &(usize, &Portfolio)| {
        let attempt = levels[level].attempt.as_ref();
        attempt.is_some_and(|attempt| {
            let (own, other) = (signature_of(&attempt.portfolio), signature_of(hint));
            !attempt.is_settled && own != other
        })
    };
    let offer = |(level, hint)| Offer { level, hint, gain: None };
    let mut offers = memory::collected(offers.into_iter().filter(is_news).map(offer))?;
    jobs::run(searches, &mut offers, watch, |search, offer, watch| {
        let Level { value, attempt, .. } = &levels[offer.level];
        if let (Some(attempt), false) = (attempt, watch.stopped()) {
            offer.gain = search.improve(
                *value,
                attempt,
                offer.hint,
                round << 32 | offer.level as u64,
                watch,
            )?;
        }
        Ok(())
    })?;
    memory::collected(offers.into_iter().filter_map(|offer| Some((offer.level, offer.gain?))))
}
