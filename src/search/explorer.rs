//! One long tabu walk of the [population](super::population).
//!
//! It differs from a walk of the ring in where it looks. Its candidate list follows the walk itself, and
//! keeps the entrants that were priced best. And its prices allow for narrow rows, so that few of its QPs
//! are spent on moves that such a row forbids.

use super::attempt::Attempt;
use super::core::is_wide;
use super::runner::{Aspiration, Gait, Runner};
use crate::error::Result;
use crate::memory;
use crate::program::{Program, State};
use crate::random::Random;
use crate::sorting;
use crate::watch::Watch;
use crate::weights::{Lagrangian, Merit, Objective};

/// A walk ends after so many steps without a gain, for each asset that it may move.
const PATIENCE_PER_MOVER: usize = 2;
/// An asset that is forced on the way to the start stays as it is for this many steps beyond it.
const FORCED_TENURE: usize = 5;
/// The share of the restarts that take one more holding, where there is room.
const GROWING_SHARE: f64 = 0.5;
/// The list is chosen again after this many steps, and keeps so many of its cheapest entrants.
const STEPS_PER_LIST: usize = 10;
const KEPT_ENTRANTS: usize = 50;
/// A core was not enough for the ring, so here every holding may move, up to this many.
const MOST_MOVERS: usize = 240;
/// Merits that differ by less than this share are those of one selection.
const SAME_MERIT: f64 = 1e-8;
/// The multiply-adds in pricing one move, and in solving one for each entry of its QP's matrix.
const WORK_PER_PRICE: f64 = 10.0;
const WORK_PER_ENTRY: f64 = 20.0;

/// The best selection of a walk.
pub struct Member {
    /// In rising order.
    pub states: Vec<State>,
    pub merit: Merit,
    /// Roughly the multiply-adds that the walk took. Unlike its time, that is the same in every run.
    pub work: f64,
}

impl Member {
    pub fn with_room(states: usize) -> Result<Self> {
        Ok(Self { states: memory::with_capacity(states)?, merit: Merit::WORST, work: 0.0 })
    }

    fn has(&self, state: State) -> bool {
        self.states.binary_search(&state).is_ok()
    }

    /// The number of states that one has and the other lacks.
    pub fn distance(&self, other: &Self) -> usize {
        let shared = self.states.iter().filter(|&&state| other.has(state)).count();
        self.states.len().max(other.states.len()) - shared
    }

    pub fn agrees_with(&self, merit: Merit) -> bool {
        self.merit.tier == merit.tier
            && (self.merit.value - merit.value).abs() <= SAME_MERIT * merit.value.abs()
    }
}

/// Where a walk starts.
#[derive(Clone, Copy)]
pub enum Origin<'m> {
    /// A restart: where each holding of this selection has been forced to change, but for those that
    /// are pinned to one weight while others are free.
    AwayFrom(&'m Member),
    /// Half way from the one to the other.
    Between(&'m Member, &'m Member),
}

/// One thread's workspace. No result depends on what it was used for before.
pub struct Explorer<'a> {
    program: &'a Program<'a>,
    runner: Runner<'a>,
    lagrangian: Lagrangian<'a>,
    ruled_out: Vec<bool>,
    /// The assets that stay listed for the whole walk, and after them those for the next list.
    kept: Vec<usize>,
    forced: Vec<usize>,
}

impl<'a> Explorer<'a> {
    pub fn new(program: &'a Program<'a>) -> Result<Self> {
        let ruled_out = (0..program.assets()).map(|asset| !program.states.can_hold(asset));
        Ok(Self {
            program,
            runner: Runner::new(Objective::new(program, 1.0), 0, Gait::Explorer)?,
            lagrangian: Lagrangian::new(program)?,
            ruled_out: memory::collected(ruled_out)?,
            kept: Vec::new(),
            forced: Vec::new(),
        })
    }

    /// Walks until it runs out of patience, or `is_over`, and leaves its best selection in `end`.
    pub fn walk(
        &mut self,
        objective: Objective<'a>,
        origin: Origin<'_>,
        end: &mut Member,
        random: &mut Random,
        mut is_over: impl FnMut() -> bool,
    ) -> Result<()> {
        end.states.clear();
        (end.merit, end.work) = (Merit::WORST, 0.0);
        if is_over() {
            return Ok(());
        }
        let forced_steps = self.set_out(objective, origin, random)?;
        let (lasting, movers) = (self.kept.len(), self.runner.current.movers().len());
        let (mut best, mut steps, mut idle) = (Aspiration::NONE, 0, 0);
        while idle <= PATIENCE_PER_MOVER * movers && !is_over() {
            let trials = self.runner.trials;
            if steps < forced_steps {
                let asset = self.forced.swap_remove(random.below(self.forced.len()));
                self.runner.force(asset, forced_steps - steps + FORCED_TENURE)?;
            } else if !self.runner.step(best, random)? {
                break;
            } else if self.runner.current.merit.beats(best.merit) {
                (best, idle) = (Aspiration::of(&self.runner.current), 0);
                memory::assign(&mut end.states, &self.runner.current.held)?;
            } else {
                idle += 1;
            }
            let entries = self.runner.current.solver.problem.entries() as f64;
            end.work += WORK_PER_PRICE * (movers as f64 * self.runner.list.width as f64)
                + WORK_PER_ENTRY * entries * (self.runner.trials - trials) as f64;
            steps += 1;
            if steps % STEPS_PER_LIST == 0 {
                self.kept.truncate(lasting);
                self.renew_list(&end.states)?;
            }
        }
        sorting::sort_by_key(&mut end.states, |&state| state);
        end.merit = best.merit;
        Ok(())
    }

    /// Puts the runner on the first parent, and lists the assets that it may be forced to change.
    /// Returns how many it must.
    fn set_out(
        &mut self,
        objective: Objective<'a>,
        origin: Origin<'_>,
        random: &mut Random,
    ) -> Result<usize> {
        let (Origin::AwayFrom(from) | Origin::Between(from, _)) = origin;
        let (states, counts) = (&self.program.states, self.program.counts);
        self.runner.memory.forget_selections();
        self.runner.memory.clear_tabu();
        self.runner.current.load(objective, &from.states)?;
        self.runner.counts = counts;
        self.kept.clear();
        self.forced.clear();
        if let Origin::Between(_, to) = origin {
            let mut gained = to.states.iter().filter(|&&state| !from.has(state));
            gained.try_for_each(|&state| memory::push(&mut self.forced, states.asset(state)))?;
            memory::assign(&mut self.kept, &self.forced)?;
            let mut lost = from.states.iter().filter(|&&state| !to.has(state));
            lost.try_for_each(|&state| memory::push(&mut self.kept, states.asset(state)))?;
        }
        self.choose_list(
            from.states.len() > MOST_MOVERS && is_wide(self.program, from.states.len()),
        )?;
        self.runner.arrive()?;
        self.runner.freeze();
        if let Origin::Between(_, to) = origin {
            let steps = self.forced.len().div_ceil(2);
            for &state in self.runner.current.movers().iter().filter(|&&state| to.has(state)) {
                self.runner.memory.forbid(states.asset(state), steps);
            }
            return Ok(steps);
        }
        let movers = self.runner.current.movers();
        let is_pinned = |state: &State| states.weights(*state).is_point();
        let are_all_pinned = movers.iter().all(is_pinned);
        let mut chosen = movers.iter().filter(|state| are_all_pinned || !is_pinned(state));
        chosen.try_for_each(|&state| memory::push(&mut self.forced, states.asset(state)))?;
        // With tight buy-ins, a good selection of one more holding is many swaps away, and every step on
        // the way would rather drop one. So some walks may not.
        if from.states.len() < counts.most && random.uniform() < GROWING_SHARE {
            self.runner.counts.least = from.states.len() + 1;
            self.runner.kick(1, random)?;
        }
        Ok(self.forced.len())
    }

    /// Lists the assets of the walk's `best` states, the cheapest entrants, and those that a scan adds.
    fn renew_list(&mut self, best: &[State]) -> Result<()> {
        let Runner { list, neighbourhood, .. } = &mut self.runner;
        if list.is_complete || list.is_core {
            return Ok(());
        }
        best.iter().try_for_each(|&state| {
            memory::push(&mut self.kept, self.program.states.asset(state))
        })?;
        neighbourhood.cheapest_entrants(list, KEPT_ENTRANTS, &mut self.kept)?;
        self.choose_list(false)
    }

    fn choose_list(&mut self, is_core: bool) -> Result<()> {
        let Runner { current, list, .. } = &mut self.runner;
        self.lagrangian.follow(&current.solver);
        if is_core {
            list.refresh_core(current, &self.lagrangian, &self.kept, &self.ruled_out)
        } else {
            list.refresh(current, &self.lagrangian, &self.kept, &self.ruled_out)
        }
    }

    /// A member's portfolio.
    pub fn conclude(
        &mut self,
        objective: Objective<'a>,
        member: &Member,
        gap: f64,
        watch: &mut Watch<'_>,
    ) -> Result<Attempt> {
        self.runner.current.load(objective, &member.states)?;
        Attempt::of(&mut self.runner.current, gap, watch)
    }
}
