//! The token ring: runners take turns, each starting from the best set so far, until a bound proves
//! that set optimal or the ring has gone round often enough without a gain.

use super::doubt::Doubt;
use super::runner::Runner;
use super::selection::Selection;
use super::start::Starts;
use crate::error::Result;
use crate::memory;
use crate::model::Portfolio;
use crate::random::Random;
use crate::watch::Watch;
use crate::weights::{Aim, Merit, Program, Relaxation};

/// The runners of the ring: (share, most, growth). Each kicks the best set by a share of the swaps
/// in doubt, up to a most, and then walks. One that grows or shrinks the set by an asset may not
/// undo that, because with tight buy-ins another count is often several swaps from a good set.
const RING: [(f64, usize, i8); 5] =
    [(0.3, 4, 0), (0.2, 3, 1), (0.6, 8, 0), (0.2, 3, -1), (1.0, 16, 0)];

/// Idle turns at effort 1: the fewest, then at full difficulty without rows and with them.
const TURNS: (f64, f64, f64) = (2.0, 6.0, 8.0);
/// Idle iterations in a walk, at no difficulty and at full difficulty.
const PATIENCE: (usize, usize) = (2, 10);

#[derive(Clone, Copy)]
pub struct Settings {
    pub seed: u64,
    pub effort: f64,
    pub gap: f64,
    /// Whether the hint is the answer to nearly the same problem, unless the first walk says not.
    pub trusts_hint: bool,
}

/// The best set found at one level.
pub struct Attempt {
    /// It breaks a constraint unless the merit is feasible.
    pub portfolio: Portfolio,
    pub merit: Merit,
    /// No feasible set has a lower merit. Infinity proves that none is feasible.
    pub bound: f64,
    /// Whether there is nothing left to search for.
    pub settled: bool,
    /// Whether the bound shows that. Rounding in a covariance can keep it short of a convex optimum.
    pub proved: bool,
    /// Whether few walks found their way back to this set, so that a better one may well exist.
    pub rugged: bool,
    /// The rows whose conflict proves that no set is feasible.
    pub conflict: Vec<usize>,
}

impl Default for Attempt {
    /// Nothing found and nothing known.
    fn default() -> Self {
        let (portfolio, conflict) = Default::default();
        Self {
            portfolio,
            merit: Merit::WORST,
            bound: f64::NEG_INFINITY,
            settled: false,
            proved: false,
            rugged: false,
            conflict,
        }
    }
}

/// One thread's workspace. No result depends on what it was used for before.
pub struct Search<'a> {
    program: &'a Program<'a>,
    settings: Settings,
    runner: Runner<'a>,
    best: Selection<'a>,
    relaxation: Relaxation<'a>,
    starts: Starts<'a>,
    doubt: Doubt,
    /// The pool that was chosen for the best set.
    home: Vec<usize>,
}

impl<'a> Search<'a> {
    pub fn new(program: &'a Program<'a>, settings: Settings) -> Result<Self> {
        let (aim, room) =
            (Aim::new(program, 1.0), program.counts.1.min(program.counts.0.max(32)) + 1);
        Ok(Self {
            program,
            settings,
            runner: Runner::new(aim, room)?,
            best: Selection::new(aim, room)?,
            relaxation: Relaxation::new(aim)?,
            starts: Starts::new(program)?,
            doubt: Doubt::new(program.assets())?,
            home: Vec::new(),
        })
    }

    /// Searches one level, from the best of the `hint` and of its own starts. `stream` picks the
    /// random numbers.
    pub fn solve(
        &mut self,
        level: f64,
        hint: Option<&Portfolio>,
        stream: u64,
        watch: &mut Watch<'_>,
    ) -> Result<Attempt> {
        let (program, aim) = (self.program, self.begin(level));
        let free = |asset: usize| program.lower[asset] == 0.0;
        let relax_first =
            program.counts.0 < program.counts.1 || program.model.mandate.allowed().any(free);
        if relax_first && !watch.stopped() {
            if let Some(attempt) = self.relax(aim, hint, watch)? {
                return Ok(attempt);
            }
        }
        if let Some(hint) = hint {
            self.try_start(aim, hint.positions.iter().copied())?;
        }
        if program.has_kinks && (self.best.merit == Merit::WORST || !watch.overdue()) {
            self.try_start(aim, program.holdings.iter().copied().enumerate())?;
        }
        if self.best.merit == Merit::WORST {
            self.try_start(aim, std::iter::empty())?;
        }

        let mut random = Random::new(self.settings.seed, stream);
        self.first_run(&mut random, watch)?;
        if self.settings.trusts_hint && hint.is_some_and(|hint| self.confirms(hint)) {
            return self.attempt(false);
        }
        if !relax_first && !self.is_settled() && !watch.stopped() {
            let (before, hint) = (self.best.merit, self.best.weigher.portfolio()?);
            if let Some(attempt) = self.relax(aim, Some(&hint), watch)? {
                return Ok(attempt);
            }
            // The relaxation's own set may lie in another valley.
            if self.best.merit < before {
                self.first_run(&mut random, watch)?;
            } else if !self.is_settled() && self.runner.current.set.hash != self.best.set.hash {
                self.runner.memory.clear_tabu();
                self.widen_pool()?;
                self.run(self.patience(), &mut random, watch)?;
            }
        }
        self.token_ring(&mut random, watch)
    }

    /// Walks downhill from another level's set, and searches on if that beats `attempt`.
    pub fn improve(
        &mut self,
        level: f64,
        attempt: &Attempt,
        hint: &Portfolio,
        stream: u64,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Attempt>> {
        let aim = self.begin(level);
        self.doubt.bound = attempt.bound;
        self.try_start(aim, hint.positions.iter().copied())?;
        let mut random = Random::new(self.settings.seed, stream);
        self.take_stock()?;
        self.run(1, &mut random, watch)?;
        self.best
            .merit
            .beats(attempt.merit)
            .then(|| self.token_ring(&mut random, watch))
            .transpose()
    }

    fn begin(&mut self, level: f64) -> Aim<'a> {
        self.best.merit = Merit::WORST;
        self.doubt.reset(self.program);
        self.runner.memory.forget_sets();
        self.runner.memory.clear_tabu();
        Aim::new(self.program, level)
    }

    /// Weighs the set that these positions round to, and keeps it if it is the best.
    fn try_start(
        &mut self,
        aim: Aim<'a>,
        positions: impl Iterator<Item = (usize, f64)>,
    ) -> Result<()> {
        let current = &mut self.runner.current;
        current.load(aim, self.starts.round(positions)?)?;
        if current.merit < self.best.merit || self.best.merit == Merit::WORST {
            self.best.copy_from(current)?;
        }
        Ok(())
    }

    /// Solves the convex relaxation. Returns its solution if that meets every constraint, and
    /// otherwise tries it, rounded, as a start.
    fn relax(
        &mut self,
        aim: Aim<'a>,
        hint: Option<&Portfolio>,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Attempt>> {
        let (program, model) = (self.program, self.program.model);
        let first =
            self.starts.round(hint.into_iter().flat_map(|hint| hint.positions.iter().copied()))?;
        self.relaxation.reset(aim, first.iter().copied())?;
        // A relaxation that holds far more assets than are allowed is costly and says little.
        let limit = (2 * program.counts.1 + 64) * (1 + usize::from(program.has_kinks));
        let settled = self.relaxation.solve(None, limit, watch)?;
        let Relaxation { weigher, prices, .. } = &mut self.relaxation;
        self.doubt.raise(prices.least_merit(weigher, |asset| program.choice(asset)), weigher)?;
        let portfolio = self.starts.padded(&weigher.portfolio()?)?;
        if weigher.merit.is_feasible() && (settled || watch.stopped()) {
            let figures = model.figures(&portfolio)?;
            if model.violation(&portfolio, &figures, program.goal, aim.level)?.is_none() {
                let (merit, bound) = (weigher.merit, self.doubt.bound);
                let proved = bound >= aim.proof_threshold(weigher.sample, self.settings.gap);
                return Ok(Some(Attempt {
                    portfolio,
                    merit,
                    bound,
                    settled,
                    proved,
                    ..Attempt::default()
                }));
            }
        }
        self.try_start(aim, portfolio.positions.iter().copied())?;
        Ok(None)
    }

    fn first_run(&mut self, random: &mut Random, watch: &mut Watch<'_>) -> Result<()> {
        self.take_stock()?;
        self.run(self.patience(), random, watch).map(drop)
    }

    fn token_ring(&mut self, random: &mut Random, watch: &mut Watch<'_>) -> Result<Attempt> {
        let (mut idle_turns, mut returns) = (0, 0);
        for (share, most, growth) in RING.into_iter().cycle() {
            if idle_turns >= self.turns() || self.is_settled() || watch.stopped() {
                break;
            }
            let ((least, greatest), held) = (self.program.counts, self.best.set.held.len());
            self.runner.counts = match growth {
                1 if held < greatest => (held + 1, greatest),
                -1 if held > least => (least, held - 1),
                0 => (least, greatest),
                _ => continue,
            };
            let strength = (share * self.doubt.swaps() as f64).ceil() as usize;
            self.runner.current.copy_from(&self.best)?;
            self.runner.kick(strength.clamp(if growth == 0 { 2 } else { 1 }, most), random)?;
            // A set that is far away, or breaks a row, calls for other assets than the best one.
            if share > 0.5 || !self.program.is_plain() {
                self.widen_pool()?;
            }
            (idle_turns, returns) = match self.run(self.patience(), random, watch)? {
                true => (0, 0),
                false => (idle_turns + 1, returns + usize::from(self.runner.has_returned)),
            };
        }
        self.attempt(4 * returns < 3 * idle_turns.max(RING.len()))
    }

    /// Whether a trusted hint has proved so near to the best set that the ring can be spared.
    fn confirms(&self, hint: &Portfolio) -> bool {
        let held = &self.best.set.held;
        let shared = hint.assets().filter(|asset| held.contains(asset)).count();
        let changed = held.len().max(hint.positions.len()) - shared;
        self.best.merit.is_feasible() && changed <= held.len() / 10
    }

    fn attempt(&mut self, rugged: bool) -> Result<Attempt> {
        let (merit, bound, settled) = (self.best.merit, self.doubt.bound, self.is_settled());
        let (portfolio, conflict) =
            (self.best.weigher.portfolio()?, memory::copied(&self.doubt.conflict)?);
        Ok(Attempt { portfolio, merit, bound, settled, proved: settled, rugged, conflict })
    }

    /// Adds to the best set's pool the assets that suit the runner's own set.
    fn widen_pool(&mut self) -> Result<()> {
        let (runner, prices) = (&mut self.runner, &mut self.relaxation.prices);
        if runner.pool.is_complete
            && runner.current.set.held.iter().all(|&asset| runner.pool.has(asset))
        {
            return Ok(());
        }
        prices.follow(&runner.current.weigher);
        runner.pool.refresh(&runner.current, prices, &self.home, &self.doubt.ruled_out)
    }

    /// Turns without a gain after which the ring stops.
    fn turns(&self) -> usize {
        let full = if self.program.is_plain() { TURNS.1 } else { TURNS.2 };
        (self.settings.effort * (full * self.doubt.difficulty().powi(2)).max(TURNS.0)).round()
            as usize
    }

    /// Iterations without a gain after which a runner hands on the token.
    fn patience(&self) -> usize {
        // Under rows, a large set gains more from long walks than from many kicks.
        let long = if self.program.is_plain() { 0 } else { (self.best.set.held.len() / 2).min(60) };
        PATIENCE.0 + ((PATIENCE.1.max(long) - PATIENCE.0) as f64 * self.doubt.difficulty()) as usize
    }

    /// Walks until `patience` iterations in a row have not beaten the best set of the walk, or until
    /// it comes back to the best set of all. True if it found a new best set.
    fn run(&mut self, patience: usize, random: &mut Random, watch: &mut Watch<'_>) -> Result<bool> {
        let before = self.best.merit;
        let (mut record, mut idle, mut unexamined) = (self.runner.current.merit, 0, false);
        self.runner.has_returned = false;
        loop {
            if self.runner.current.merit.beats(self.best.merit) {
                self.best.copy_from(&self.runner.current)?;
                unexamined = true;
            }
            let is_back = self.runner.has_returned && self.best.merit.beats(record);
            if idle >= patience || is_back || self.is_settled() || watch.stopped() {
                break;
            }
            let moved = self.runner.step(&self.best, random)?;
            if moved && self.runner.current.merit.beats(record) {
                (record, idle) = (self.runner.current.merit, 0);
            } else if std::mem::take(&mut unexamined) {
                self.take_stock()?;
            } else {
                idle = if moved { idle + 1 } else { patience };
            }
        }
        if unexamined {
            self.take_stock()?;
        }
        Ok(self.best.merit.beats(before))
    }

    /// Prices the whole market at the best set, chooses the pool, and puts the runner on that set.
    fn take_stock(&mut self) -> Result<()> {
        let (runner, prices) = (&mut self.runner, &mut self.relaxation.prices);
        prices.follow(&self.best.weigher);
        self.doubt.examine(&self.best, prices, self.settings.gap)?;
        if self.doubt.is_settled(&self.best, self.settings.gap) {
            return Ok(());
        }
        runner.pool.refresh(&self.best, prices, &[], &self.doubt.ruled_out)?;
        memory::assign(&mut self.home, &runner.pool.assets)?;
        runner.counts = self.program.counts;
        runner.current.copy_from(&self.best)?;
        runner.arrive()
    }

    fn is_settled(&self) -> bool {
        self.doubt.is_settled(&self.best, self.settings.gap)
    }
}
