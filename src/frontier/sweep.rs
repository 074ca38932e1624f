//! The default method over many levels. Neighbouring levels hold similar assets, so they lend each
//! other their sets, in a pattern that does not depend on the number of threads.

use crate::error::Result;
use crate::jobs;
use crate::memory;
use crate::model::{Goal, Portfolio};
use crate::search::{Attempt, Search, Settings};
use crate::watch::Watch;
use crate::weights::Program;

/// A sweep is cut into at most about this many runs of levels, each of which is one thread's job.
const RUNS: usize = 128;
/// From this many levels on, neighbours search so much of the same ground that each needs only this
/// share of the effort.
const DENSE: usize = 25;
const DENSE_EFFORT: f64 = 0.6;
/// The most rounds of lending after the first pass.
const EXCHANGES: u64 = 8;

/// One level of a sweep.
pub struct Stop {
    /// Its place in the caller's list.
    pub place: usize,
    pub level: f64,
    /// `None` if the solve was stopped before it got here.
    pub attempt: Option<Attempt>,
    /// Nodes of branch and bound spent on it.
    pub nodes: u64,
}

impl Stop {
    /// Whether the level was searched and nothing feasible was found.
    pub fn is_lacking(&self) -> bool {
        self.attempt.as_ref().is_some_and(|attempt| !attempt.merit.is_feasible())
    }
}

pub struct Sweep<'a> {
    searches: Vec<Search<'a>>,
    /// From the least risky level to the most, which is also from the hardest to the easiest.
    pub stops: Vec<Stop>,
}

/// A set offered to a level, and what came of it.
struct Loan<'s> {
    stop: usize,
    hint: &'s Portfolio,
    gain: Option<Attempt>,
}

impl<'a> Sweep<'a> {
    pub fn new(
        program: &'a Program<'a>,
        levels: &[f64],
        settings: Settings,
        threads: usize,
    ) -> Result<Self> {
        let stop = |(place, &level): (usize, &f64)| Stop { place, level, attempt: None, nodes: 0 };
        let mut stops = memory::collected(levels.iter().enumerate().map(stop))?;
        let sign = if program.goal == Goal::RiskAversion { -1.0 } else { 1.0 };
        stops.sort_unstable_by(|a, b| {
            (sign * a.level).total_cmp(&(sign * b.level)).then(a.place.cmp(&b.place))
        });
        let share = if levels.len() >= DENSE && program.is_plain() { DENSE_EFFORT } else { 1.0 };
        let settings = Settings { effort: share * settings.effort, ..settings };
        let mut searches = memory::with_capacity(threads)?;
        for _ in 0..threads {
            searches.push(Search::new(program, settings)?);
        }
        Ok(Self { searches, stops })
    }

    /// Searches every level. `start` is the caller's own hint.
    pub fn run(&mut self, start: Option<&Portfolio>, watch: &mut Watch<'_>) -> Result<()> {
        // The first runs are short because their levels are hard, and the last so that threads finish
        // together.
        let (mut runs, mut rest) = (Vec::new(), self.stops.as_mut_slice());
        let (total, mut first) = (rest.len(), 0);
        while !rest.is_empty() {
            let len = (1 + first.min(rest.len()) / 3).max(total / RUNS).min(rest.len());
            let (run, tail) = rest.split_at_mut(len);
            memory::push(&mut runs, (first, run))?;
            (first, rest) = (first + len, tail);
        }
        jobs::run(&mut self.searches, &mut runs, watch, |search, (first, run), watch| {
            let mut previous = start;
            for (index, stop) in (*first..).zip(run.iter_mut()) {
                if index > 0 && watch.overdue() {
                    break;
                }
                let attempt = search.solve(stop.level, previous, index as u64, watch)?;
                previous = Some(&stop.attempt.insert(attempt).portfolio);
                watch.step();
            }
            Ok(())
        })?;
        self.exchange(memory::filled(total, true)?, watch)
    }

    /// Offers one set to every level that has no portfolio yet.
    pub fn rescue(&mut self, hint: &Portfolio, watch: &mut Watch<'_>) -> Result<()> {
        let lacking = |stop: &usize| self.stops[*stop].is_lacking();
        let offers =
            memory::collected((0..self.stops.len()).filter(lacking).map(|stop| (stop, hint)))?;
        let gains = lend(&mut self.searches, &self.stops, offers, EXCHANGES + 1, watch)?;
        let changed = self.accept(gains)?;
        self.exchange(changed, watch)
    }

    /// Offers each changed level's set to its neighbours, until nothing changes.
    fn exchange(&mut self, mut changed: Vec<bool>, watch: &mut Watch<'_>) -> Result<()> {
        for round in 1..=EXCHANGES {
            let mut offers = Vec::new();
            for (from, stop) in self.stops.iter().enumerate().filter(|&(from, _)| changed[from]) {
                let Some(attempt) = &stop.attempt else { continue };
                for to in [from.wrapping_sub(1), from + 1] {
                    if to < self.stops.len() {
                        memory::push(&mut offers, (to, &attempt.portfolio))?;
                    }
                }
            }
            let gains = lend(&mut self.searches, &self.stops, offers, round, watch)?;
            if gains.is_empty() {
                break;
            }
            changed = self.accept(gains)?;
        }
        Ok(())
    }

    /// Keeps the better attempts, and says which levels they changed.
    fn accept(&mut self, gains: Vec<(usize, Attempt)>) -> Result<Vec<bool>> {
        let mut changed = memory::filled(self.stops.len(), false)?;
        for (stop, gain) in gains {
            let attempt = &mut self.stops[stop].attempt;
            if attempt.as_ref().is_none_or(|attempt| gain.merit.beats(attempt.merit)) {
                (*attempt, changed[stop]) = (Some(gain), true);
            }
        }
        Ok(changed)
    }
}

/// Tries each (level, set) that could bring a gain, and returns the gains.
fn lend(
    searches: &mut [Search<'_>],
    stops: &[Stop],
    offers: Vec<(usize, &Portfolio)>,
    round: u64,
    watch: &mut Watch<'_>,
) -> Result<Vec<(usize, Attempt)>> {
    let is_news = |&(stop, hint): &(usize, &Portfolio)| {
        let attempt = stops[stop].attempt.as_ref();
        attempt.is_some_and(|attempt| {
            !attempt.settled && !attempt.portfolio.assets().eq(hint.assets())
        })
    };
    let loan = |(stop, hint)| Loan { stop, hint, gain: None };
    let mut loans = memory::collected(offers.into_iter().filter(is_news).map(loan))?;
    jobs::run(searches, &mut loans, watch, |search, loan, watch| {
        let Stop { level, attempt, .. } = &stops[loan.stop];
        if let (Some(attempt), false) = (attempt, watch.stopped()) {
            loan.gain = search.improve(
                *level,
                attempt,
                loan.hint,
                round << 32 | loan.stop as u64,
                watch,
            )?;
        }
        Ok(())
    })?;
    memory::collected(loans.into_iter().filter_map(|loan| Some((loan.stop, loan.gain?))))
}
