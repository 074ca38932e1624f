//! The token ring: runners take turns, each starting from the incumbent, until a bound proves it
//! optimal or the ring has gone round often enough without a gain.

use super::attempt::{Attempt, rounding_limits};
use super::runner::Runner;
use super::screening::Screening;
use super::selection::Selection;
use super::start::Starts;
use crate::error::Result;
use crate::memory;
use crate::model::{CountRange, Portfolio};
use crate::program::Program;
use crate::random::Random;
use crate::watch::Watch;
use crate::weights::{Enumeration, Incumbent, Merit, Objective, Region, Relaxation};

/// How a runner leaves the incumbent before it walks.
#[derive(Clone, Copy)]
struct Kick {
    /// It makes this share of the swaps that the screening leaves open, up to `most`.
    share: f64,
    most: usize,
    /// A runner that adds or drops a holding may not undo that, because with tight buy-ins another
    /// count is often several swaps from a good selection.
    growth: i8,
}

const RING: [Kick; 5] = [
    Kick { share: 0.3, most: 4, growth: 0 },
    Kick { share: 0.2, most: 3, growth: 1 },
    Kick { share: 0.6, most: 8, growth: 0 },
    Kick { share: 0.2, most: 3, growth: -1 },
    Kick { share: 1.0, most: 16, growth: 0 },
];
/// A kick of a greater share than this lands so far away that it needs other candidates.
const HARD_KICK: f64 = 0.5;

/// Turns without a gain at effort 1: the fewest, and at full difficulty without and with rows.
const LEAST_TURNS: f64 = 2.0;
const PLAIN_TURNS: f64 = 6.0;
const MANDATE_TURNS: f64 = 8.0;
/// Iterations without a gain in a walk: the fewest, at full difficulty, and for a large mandate.
const LEAST_PATIENCE: usize = 2;
const FULL_PATIENCE: usize = 10;
const MOST_PATIENCE: usize = 60;
/// A level is rugged if less than this share of the last walks came back to the incumbent.
const RETURNING_SHARE: f64 = 0.75;
/// A trusted hint is confirmed if at most one holding in this many has changed.
const CHANGES_IN_HINT: usize = 10;
/// The relaxation is given up past twice the count and this many columns: it would say little.
const SPARE_COLUMNS: usize = 64;
/// The holdings that there is room for at first, unless more are required.
const FIRST_ROOM: usize = 32;

#[derive(Clone, Copy)]
pub struct Settings {
    pub seed: u64,
    pub effort: f64,
    pub gap: f64,
    /// Whether the hint is the answer to nearly the same problem, unless the first walk says not.
    pub trusts_hint: bool,
}

/// One thread's workspace. No result depends on what it was used for before.
pub struct Search<'a> {
    program: &'a Program<'a>,
    settings: Settings,
    runner: Runner<'a>,
    incumbent: Selection<'a>,
    relaxation: Relaxation<'a>,
    starts: Starts<'a>,
    screening: Screening,
    /// The candidates that were chosen for the incumbent.
    home: Vec<usize>,
}

impl<'a> Search<'a> {
    pub fn new(program: &'a Program<'a>, settings: Settings) -> Result<Self> {
        let objective = Objective::new(program, 1.0);
        let room = program.counts.most.min(program.counts.least.max(FIRST_ROOM)) + 1;
        Ok(Self {
            program,
            settings,
            runner: Runner::new(objective, room)?,
            incumbent: Selection::new(objective, room)?,
            relaxation: Relaxation::new(objective)?,
            starts: Starts::new(program)?,
            screening: Screening::new(program.assets())?,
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
        let (program, objective) = (self.program, self.begin(level));
        let may_be_convex =
            program.counts.least < program.counts.most || program.states.least_sizes.contains(&0.0);
        if may_be_convex && !watch.stopped() {
            if let Some(attempt) = self.relax(objective, hint, watch)? {
                return Ok(attempt);
            }
        }
        self.try_starts(objective, hint, watch)?;
        let mut random = Random::new(self.settings.seed, stream);
        self.walk_from_incumbent(&mut random, watch)?;
        if self.settings.trusts_hint && hint.is_some_and(|hint| self.confirms(hint)) {
            return self.attempt(false, watch);
        }
        if !may_be_convex && !self.is_settled() && !watch.stopped() {
            let (before, hint) = (self.incumbent.merit, self.incumbent.solver.portfolio()?);
            if let Some(attempt) = self.relax(objective, Some(&hint), watch)? {
                return Ok(attempt);
            }
            // The relaxation's own selection may lie in another valley.
            if self.incumbent.merit < before {
                self.walk_from_incumbent(&mut random, watch)?;
            } else if !self.is_settled()
                && self.runner.current.signature != self.incumbent.signature
            {
                self.runner.memory.clear_tabu();
                self.widen_list()?;
                self.walk(self.patience(), &mut random, watch)?;
            }
        }
        self.token_ring(&mut random, watch)
    }

    /// Walks downhill from another level's portfolio, and searches on if that beats `attempt`.
    pub fn improve(
        &mut self,
        level: f64,
        attempt: &Attempt,
        hint: &Portfolio,
        stream: u64,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Attempt>> {
        let objective = self.begin(level);
        self.screening.bound = attempt.bound;
        self.try_start(objective, hint.positions.iter().copied())?;
        let mut random = Random::new(self.settings.seed, stream);
        self.reprice()?;
        self.walk(1, &mut random, watch)?;
        self.incumbent
            .merit
            .beats(attempt.merit)
            .then(|| self.token_ring(&mut random, watch))
            .transpose()
    }

    fn begin(&mut self, level: f64) -> Objective<'a> {
        self.incumbent.merit = Merit::WORST;
        self.screening.reset(self.program);
        self.runner.memory.forget_selections();
        self.runner.memory.clear_tabu();
        Objective::new(self.program, level)
    }

    /// Tries the hint, the holdings if trading is limited or costs, and otherwise the best Sharpe ratios.
    fn try_starts(
        &mut self,
        objective: Objective<'a>,
        hint: Option<&Portfolio>,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        if let Some(hint) = hint {
            self.try_start(objective, hint.positions.iter().copied())?;
        }
        let trading = &self.program.model.mandate.trading;
        let has_inertia = self.program.has_constants || self.program.states.has_split_sides;
        if let Some(holdings) = trading.holdings.as_ref().filter(|_| has_inertia) {
            if self.incumbent.merit == Merit::WORST || !watch.overdue() {
                self.try_start(objective, holdings.iter().copied().enumerate())?;
            }
        }
        if self.incumbent.merit == Merit::WORST {
            self.try_start(objective, std::iter::empty())?;
        }
        Ok(())
    }

    /// Solves the selection that these positions round to, and keeps it if it is the best.
    fn try_start(
        &mut self,
        objective: Objective<'a>,
        positions: impl Iterator<Item = (usize, f64)>,
    ) -> Result<()> {
        let current = &mut self.runner.current;
        current.load(objective, self.starts.round(positions)?)?;
        if current.merit < self.incumbent.merit || self.incumbent.merit == Merit::WORST {
            self.incumbent.copy_from(current)?;
        }
        Ok(())
    }

    /// Solves the convex relaxation. Returns its solution if that meets every constraint, and
    /// otherwise tries it, rounded, as a start.
    fn relax(
        &mut self,
        objective: Objective<'a>,
        hint: Option<&Portfolio>,
        watch: &mut Watch<'_>,
    ) -> Result<Option<Attempt>> {
        let (program, model) = (self.program, self.program.model);
        let first =
            self.starts.round(hint.into_iter().flat_map(|hint| hint.positions.iter().copied()))?;
        self.relaxation.reset(objective, first.iter().map(|&state| program.states.asset(state)))?;
        let limit =
            (2 * program.counts.most + SPARE_COLUMNS) * (1 + usize::from(program.has_constants));
        let is_settled = self.relaxation.solve(None, limit, watch)?;
        let Relaxation { solver, lagrangian, .. } = &mut self.relaxation;
        self.screening.raise(lagrangian.least_merit(solver, Region::whole(program)), solver)?;
        let portfolio = self.starts.padded(&solver.portfolio()?)?;
        // A relaxation pays only a part of each jump.
        if solver.last.merit.is_feasible()
            && program.reward.jump.is_empty()
            && (is_settled || watch.stopped())
        {
            let figures = model.figures(&portfolio)?;
            if model.violation(&portfolio, &figures, program.goal, objective.level)?.is_none() {
                let threshold = objective.proof_threshold(&solver.last.point, self.settings.gap);
                let (merit, bound) = (solver.last.merit, self.screening.bound);
                return Ok(Some(Attempt {
                    portfolio,
                    merit,
                    threshold,
                    bound,
                    is_settled,
                    ..Attempt::default()
                }));
            }
        }
        self.try_start(objective, portfolio.positions.iter().copied())?;
        Ok(None)
    }

    fn walk_from_incumbent(&mut self, random: &mut Random, watch: &mut Watch<'_>) -> Result<()> {
        self.reprice()?;
        self.walk(self.patience(), random, watch).map(drop)
    }

    fn token_ring(&mut self, random: &mut Random, watch: &mut Watch<'_>) -> Result<Attempt> {
        let (mut idle_turns, mut returns) = (0, 0);
        for kick in RING.into_iter().cycle() {
            if idle_turns >= self.turns() || self.is_settled() || watch.stopped() {
                break;
            }
            if self.kick(kick, random)? {
                (idle_turns, returns) = match self.walk(self.patience(), random, watch)? {
                    true => (0, 0),
                    false => (idle_turns + 1, returns + usize::from(self.runner.has_returned)),
                };
            }
        }
        self.attempt((returns as f64) < RETURNING_SHARE * idle_turns.max(RING.len()) as f64, watch)
    }

    /// Puts the runner at a random distance from the incumbent. False if the count forbids this kick.
    fn kick(&mut self, kick: Kick, random: &mut Random) -> Result<bool> {
        let (whole, held) = (self.program.counts, self.incumbent.held.len());
        self.runner.counts = match kick.growth {
            1 if held < whole.most => CountRange { least: held + 1, ..whole },
            -1 if held > whole.least => CountRange { most: held - 1, ..whole },
            0 => whole,
            _ => return Ok(false),
        };
        // One swap alone would only be undone.
        let least = if kick.growth == 0 { 2 } else { 1 };
        let strength = (kick.share * self.screening.swaps() as f64).ceil() as usize;
        self.runner.current.copy_from(&self.incumbent)?;
        self.runner.kick(strength.clamp(least, kick.most), random)?;
        if kick.share > HARD_KICK || !self.program.is_plain() {
            self.widen_list()?;
        }
        Ok(true)
    }

    /// Whether a trusted hint has proved so near to the incumbent that the ring can be spared.
    fn confirms(&self, hint: &Portfolio) -> bool {
        let held = self.incumbent.held.len();
        let shared = self.incumbent.assets().filter(|&asset| hint.weight(asset).is_some()).count();
        self.incumbent.merit.is_feasible()
            && held.max(hint.positions.len()) - shared <= held / CHANGES_IN_HINT
    }

    /// The incumbent, in whole lots. The search itself treats lots as divisible.
    fn attempt(&mut self, is_rugged: bool, watch: &mut Watch<'_>) -> Result<Attempt> {
        let mut attempt = Attempt {
            merit: self.incumbent.merit,
            bound: self.screening.bound,
            is_settled: self.is_settled(),
            is_rugged,
            conflict: memory::copied(&self.screening.conflict)?,
            ..Attempt::default()
        };
        let (Selection { solver, held, .. }, gap) = (&mut self.incumbent, self.settings.gap);
        if attempt.merit.is_feasible() && !self.program.has_lots {
            attempt.take(Incumbent::of(solver, gap)?);
            return Ok(attempt);
        }
        attempt.portfolio = solver.portfolio()?;
        if attempt.merit.is_feasible() {
            let mut best = None;
            Enumeration::default().run(
                solver,
                held,
                &mut best,
                rounding_limits(held.len(), gap),
                watch,
            )?;
            attempt.merit.tier = Merit::BREAKS_ROWS;
            best.into_iter().for_each(|found| attempt.take(found));
            (attempt.is_settled, attempt.is_rugged) = (attempt.is_proved(), true);
        }
        Ok(attempt)
    }

    /// Adds to the incumbent's candidates the assets that suit the runner's own selection.
    fn widen_list(&mut self) -> Result<()> {
        let (runner, lagrangian) = (&mut self.runner, &mut self.relaxation.lagrangian);
        if runner.list.is_complete && runner.current.assets().all(|asset| runner.list.has(asset)) {
            return Ok(());
        }
        lagrangian.follow(&runner.current.solver);
        runner.list.refresh(&runner.current, lagrangian, &self.home, &self.screening.ruled_out)
    }

    /// Turns without a gain after which the ring stops.
    fn turns(&self) -> usize {
        let full = if self.program.is_plain() { PLAIN_TURNS } else { MANDATE_TURNS };
        (self.settings.effort * (full * self.screening.difficulty().powi(2)).max(LEAST_TURNS))
            .round() as usize
    }

    /// Iterations without a gain after which a runner hands on the token.
    fn patience(&self) -> usize {
        // Under rows, a large selection gains more from long walks than from many kicks.
        let long = if self.program.is_plain() {
            0
        } else {
            (self.incumbent.held.len() / 2).min(MOST_PATIENCE)
        };
        LEAST_PATIENCE
            + ((FULL_PATIENCE.max(long) - LEAST_PATIENCE) as f64 * self.screening.difficulty())
                as usize
    }

    /// Walks until `patience` iterations in a row have not beaten the best selection of the walk, or
    /// until it comes back to the incumbent. True if it found a new incumbent.
    fn walk(
        &mut self,
        patience: usize,
        random: &mut Random,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let before = self.incumbent.merit;
        let (mut record, mut idle, mut needs_repricing) = (self.runner.current.merit, 0, false);
        self.runner.has_returned = false;
        loop {
            if self.runner.current.merit.beats(self.incumbent.merit) {
                self.incumbent.copy_from(&self.runner.current)?;
                needs_repricing = true;
            }
            let is_back = self.runner.has_returned && self.incumbent.merit.beats(record);
            if idle >= patience || is_back || self.is_settled() || watch.stopped() {
                break;
            }
            let moved = self.runner.step(&self.incumbent, random)?;
            if moved && self.runner.current.merit.beats(record) {
                (record, idle) = (self.runner.current.merit, 0);
            } else if std::mem::take(&mut needs_repricing) {
                self.reprice()?;
            } else {
                idle = if moved { idle + 1 } else { patience };
            }
        }
        if needs_repricing {
            self.reprice()?;
        }
        Ok(self.incumbent.merit.beats(before))
    }

    /// Prices the whole market at the incumbent, chooses the candidates, and puts the runner there.
    fn reprice(&mut self) -> Result<()> {
        let (runner, lagrangian) = (&mut self.runner, &mut self.relaxation.lagrangian);
        lagrangian.follow(&self.incumbent.solver);
        self.screening.examine(&self.incumbent, lagrangian, self.settings.gap)?;
        if self.screening.is_settled(&self.incumbent, self.settings.gap) {
            return Ok(());
        }
        runner.list.refresh(&self.incumbent, lagrangian, &[], &self.screening.ruled_out)?;
        memory::assign(&mut self.home, &runner.list.assets)?;
        runner.counts = self.program.counts;
        runner.current.copy_from(&self.incumbent)?;
        runner.arrive()
    }

    fn is_settled(&self) -> bool {
        self.screening.is_settled(&self.incumbent, self.settings.gap)
    }
}
