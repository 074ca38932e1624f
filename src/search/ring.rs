//! The token ring: runners take turns, each starting from the best set so far, until a bound proves
//! that set optimal or the ring has gone round often enough without a gain.

use super::runner::Runner;
use super::selection::Selection;
use super::start::Starts;
use crate::error::Result;
use crate::memory;
use crate::model::{Goal, Portfolio};
use crate::random::Random;
use crate::watch::Watch;
use crate::weights::{Aim, Choice, Convex, Merit, Prices, Program};

/// How hard each runner of the ring kicks the best set before it walks: a share of the assets that
/// are in doubt, and the most moves.
const KICKS: [(f64, usize); 3] = [(0.3, 4), (0.6, 8), (1.0, 16)];

#[derive(Clone, Copy)]
pub struct Settings {
    pub seed: u64,
    pub effort: f64,
    pub gap: f64,
}

/// The best set found at one level.
#[derive(Clone)]
pub struct Attempt {
    /// It breaks a constraint unless the merit is feasible.
    pub portfolio: Portfolio,
    pub merit: Merit,
    /// No feasible set has a lower merit. Infinity proves that none is feasible.
    pub bound: f64,
    /// Whether the bound leaves nothing to search for.
    pub settled: bool,
    /// The rows whose conflict proves that no set is feasible.
    pub conflict: Vec<usize>,
}

/// One thread's workspace. No result depends on what it was used for before.
pub struct Search<'a> {
    program: &'a Program<'a>,
    settings: Settings,
    runner: Runner<'a>,
    best: Selection<'a>,
    prices: Prices<'a>,
    convex: Convex,
    starts: Starts<'a>,
    /// Assets that a bound shows to be in no better set.
    ruled_out: Vec<bool>,
    /// How many held assets, and how many others, a better set could differ in.
    in_doubt: (usize, usize),
    bound: f64,
    conflict: Vec<usize>,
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
            prices: Prices::new(program)?,
            convex: Convex::default(),
            starts: Starts::new(program)?,
            ruled_out: memory::filled(program.assets(), false)?,
            in_doubt: (0, 0),
            bound: f64::NEG_INFINITY,
            conflict: Vec::new(),
        })
    }

    /// Searches one level, from the best of the `hints` and of its own starts. `stream` picks the
    /// random numbers.
    pub fn solve(
        &mut self,
        level: f64,
        hints: &[&Portfolio],
        stream: u64,
        watch: &mut Watch<'_>,
    ) -> Result<Attempt> {
        let (program, aim) = (self.program, self.begin(level));
        let may_be_convex = program.counts.0 < program.counts.1
            || program.model.mandate.allowed().any(|asset| program.lower[asset] == 0.0);
        let relax_first = may_be_convex || program.goal == Goal::MaxSharpe;
        if relax_first && !watch.stopped() {
            if let Some(attempt) = self.relax(aim, hints.first().copied(), watch)? {
                return Ok(attempt);
            }
        }
        for hint in hints {
            self.try_start(aim, hint.positions.iter().copied())?;
        }
        if program.has_kinks {
            self.try_start(aim, program.holdings.iter().copied().enumerate())?;
        }
        if self.best.merit == Merit::WORST {
            self.try_start(aim, std::iter::empty())?;
        }

        let mut random = Random::new(self.settings.seed, stream);
        self.first_run(&mut random, watch)?;
        if !self.best.merit.is_feasible() && !relax_first && !self.is_settled() && !watch.stopped()
        {
            let (before, hint) = (self.best.merit, self.best.weigher.portfolio()?);
            if let Some(attempt) = self.relax(aim, Some(&hint), watch)? {
                return Ok(attempt);
            }
            if self.best.merit < before {
                self.first_run(&mut random, watch)?;
            }
        }
        self.token_ring(&mut random, watch)?;
        self.attempt()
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
        self.bound = attempt.bound;
        self.try_start(aim, hint.positions.iter().copied())?;
        let mut random = Random::new(self.settings.seed, stream);
        self.take_stock()?;
        self.run(1, &mut random, watch)?;
        if !self.best.merit.beats(attempt.merit) {
            return Ok(None);
        }
        self.token_ring(&mut random, watch)?;
        self.attempt().map(Some)
    }

    fn begin(&mut self, level: f64) -> Aim<'a> {
        (self.best.merit, self.bound) = (Merit::WORST, f64::NEG_INFINITY);
        self.conflict.clear();
        self.runner.memory.forget_sets();
        self.runner.memory.clear_tabu();
        for (asset, ruled_out) in self.ruled_out.iter_mut().enumerate() {
            *ruled_out = !self.program.allows(asset);
        }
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
        if current.merit <= self.best.merit {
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
        let (weigher, prices) = (&mut self.runner.current.weigher, &mut self.prices);
        let limit = 2 * program.counts.1 + 64;
        let solved = self.convex.solve(aim, (weigher, prices), first, limit, watch)?;
        let (merit, sample) = (weigher.merit, weigher.sample);
        self.bound = self.bound.max(prices.least_merit(weigher, |asset| program.choice(asset)));
        if self.bound == f64::INFINITY {
            self.conflict = weigher.conflict()?;
        }
        let portfolio = self.starts.padded(&weigher.portfolio()?)?;
        if merit.is_feasible() && (solved || watch.stopped()) {
            let figures = model.figures(&portfolio)?;
            if model.violation(&portfolio, &figures, program.goal, aim.level).is_none() {
                let settled =
                    solved || self.bound >= aim.proof_threshold(sample, self.settings.gap);
                return Ok(Some(Attempt {
                    portfolio,
                    merit,
                    bound: self.bound,
                    settled,
                    conflict: Vec::new(),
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

    fn token_ring(&mut self, random: &mut Random, watch: &mut Watch<'_>) -> Result<()> {
        let mut idle_turns = 0;
        for (share, most) in KICKS.into_iter().cycle() {
            if idle_turns >= self.turns() || self.is_settled() || watch.stopped() {
                break;
            }
            let movable = self.in_doubt.0.min(self.in_doubt.1);
            let strength = ((share * movable as f64).ceil() as usize).clamp(2, most);
            self.runner.current.copy_from(&self.best)?;
            self.runner.memory.clear_tabu();
            self.runner.kick(strength, random)?;
            idle_turns = if self.run(self.patience(), random, watch)? { 0 } else { idle_turns + 1 };
        }
        Ok(())
    }

    /// The logarithm of the number of sets that the bound leaves in doubt, as a share of the
    /// size from which a problem gets the full effort.
    fn difficulty(&self) -> f64 {
        let (inside, outside) = (self.in_doubt.0 as f64, self.in_doubt.1 as f64);
        let choices = (1..=inside.min(outside) as usize)
            .take(40)
            .map(|k| (1.0 + inside.max(outside) / k as f64).ln());
        (choices.sum::<f64>().max(1.0) / 25.0).min(1.0)
    }

    /// Turns without a gain after which the ring stops.
    fn turns(&self) -> usize {
        let program = self.program;
        let constrained = program.rows.len() + program.quotas.len() > 1;
        let base = if constrained { 24.0 } else { 9.0 };
        let unsolved = if self.best.merit.is_feasible() { 1.0 } else { 3.0 };
        (self.settings.effort * base * unsolved * self.difficulty().powf(2.0)).round() as usize
    }

    /// Iterations without a gain after which a runner hands on the token.
    fn patience(&self) -> usize {
        2 + (8.0 * self.difficulty()) as usize
    }

    /// Walks until `patience` iterations in a row have not beaten the best set of the walk. True if
    /// it found a new best set.
    fn run(&mut self, patience: usize, random: &mut Random, watch: &mut Watch<'_>) -> Result<bool> {
        let before = self.best.merit;
        let (mut record, mut idle, mut unexamined) = (self.runner.current.merit, 0, false);
        loop {
            if self.runner.current.merit.beats(self.best.merit) {
                self.best.copy_from(&self.runner.current)?;
                unexamined = true;
            }
            if idle >= patience || self.is_settled() || watch.stopped() {
                break;
            }
            let moved = self.runner.step(self.best.merit, random)?;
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

    /// Prices the whole market at the best set: tightens the bound, rules assets out, chooses the
    /// pool, and puts the runner back on that set.
    fn take_stock(&mut self) -> Result<()> {
        let (program, best) = (self.program, &self.best);
        let (aim, held) = (best.weigher.aim, &best.set.held);
        self.prices.follow(&best.weigher);
        let line = self.prices.plain_bound(|asset| program.choice(asset));
        let bound = aim.least_merit(line);
        if bound > self.bound {
            self.bound = bound;
            if bound == f64::INFINITY {
                self.conflict = best.weigher.conflict()?;
            }
        }
        if self.is_settled() {
            return Ok(());
        }
        let threshold = if best.merit.is_feasible() { best.merit.value } else { f64::INFINITY };
        let closes = |rise: f64| aim.least_merit(line.raised(rise)) >= threshold;
        let open = |asset: &usize| program.choice(*asset) == Choice::Open;
        let inside = held
            .iter()
            .copied()
            .filter(open)
            .filter(|&asset| !closes(self.prices.rises(asset).1))
            .count();
        for asset in (0..program.assets()).filter(open) {
            self.ruled_out[asset] = self.ruled_out[asset] || closes(self.prices.rises(asset).0);
        }
        let left = |asset: usize| usize::from(!self.ruled_out[asset]);
        let outside = (0..program.assets()).map(left).sum::<usize>()
            - held.iter().copied().map(left).sum::<usize>();
        self.in_doubt = (
            inside + (program.counts.1 - held.len()).min(2),
            outside + (held.len() - program.counts.0).min(2),
        );
        self.runner.pool.refresh((&best.weigher, &self.prices), held, &[], &self.ruled_out)?;
        self.runner.current.copy_from(best)?;
        self.runner.arrive()
    }

    fn is_settled(&self) -> bool {
        let best = &self.best.weigher;
        self.bound == f64::INFINITY
            || self.best.merit.is_feasible()
                && self.bound >= best.aim.proof_threshold(best.sample, self.settings.gap)
    }

    fn attempt(&mut self) -> Result<Attempt> {
        let (merit, bound, settled) = (self.best.merit, self.bound, self.is_settled());
        let conflict = memory::copied(&self.conflict)?;
        Ok(Attempt { portfolio: self.best.weigher.portfolio()?, merit, bound, settled, conflict })
    }
}
