//! The token ring: runners take turns, each starting from the incumbent, until a bound proves it
//! optimal or the ring has gone round often enough without a gain.

use super::attempt::{Attempt, Tally, Terrain};
use super::core::is_wide;
use super::effort::Effort;
use super::relax::{self, Relaxed};
use super::runner::{Aspiration, Gait, Runner};
use super::screening::Screening;
use super::selection::Selection;
use super::start::Starts;
use crate::error::Result;
use crate::memory;
use crate::model::{CountRange, Portfolio};
use crate::program::Program;
use crate::random::Random;
use crate::watch::Watch;
use crate::weights::{Merit, Objective, Region, Relaxation};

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

/// A level is uneven if less than this share of the last walks came back to the incumbent.
const RETURNING_SHARE: f64 = 0.75;
/// A trusted hint is confirmed if at most one holding in this many has changed.
const CHANGES_IN_HINT: usize = 10;
/// The holdings that there is room for at first, unless more are required.
const FIRST_ROOM: usize = 32;

#[derive(Clone, Copy)]
pub struct Settings {
    pub seed: u64,
    pub effort: f64,
    pub gap: f64,
    /// Whether the hint is the answer to nearly the same problem, unless the first walk says not.
    pub trusts_hint: bool,
    /// Whether a [population](super::population) follows at a rugged level.
    pub has_population: bool,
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
    tally: Tally,
}

impl<'a> Search<'a> {
    pub fn new(program: &'a Program<'a>, settings: Settings) -> Result<Self> {
        let objective = Objective::new(program, 1.0);
        let room = program.counts.most.min(program.counts.least.max(FIRST_ROOM)) + 1;
        Ok(Self {
            program,
            settings,
            runner: Runner::new(objective, room, Gait::Ring)?,
            incumbent: Selection::new(objective, room)?,
            relaxation: relax::relaxation(objective)?,
            starts: Starts::new(program)?,
            screening: Screening::new(program.assets())?,
            home: Vec::new(),
            tally: Tally::default(),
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
        let relaxes_first =
            may_be_convex || hint.is_none() && is_wide(program, program.counts.least);
        if relaxes_first && !watch.stopped() {
            if let Some(attempt) = self.relax(objective, hint, watch)? {
                return Ok(attempt);
            }
        }
        self.try_starts(objective, hint, watch)?;
        let mut random = Random::new(self.settings.seed, stream);
        self.walk_from_incumbent(&mut random, watch)?;
        if self.settings.trusts_hint && hint.is_some_and(|hint| self.confirms(hint)) {
            return self.attempt(Terrain::Smooth, watch);
        }
        if !relaxes_first && !self.is_settled() && !watch.stopped() {
            let (before, hint) = (self.incumbent.signature, self.incumbent.solver.portfolio()?);
            if let Some(attempt) = self.relax(objective, Some(&hint), watch)? {
                return Ok(attempt);
            }
            // The relaxation's own selection may lie in another valley.
            if self.incumbent.signature != before {
                self.walk_from_incumbent(&mut random, watch)?;
            } else if !self.is_settled()
                && self.runner.current.signature != self.incumbent.signature
            {
                self.runner.memory.clear_tabu();
                self.widen_list()?;
                self.walk(self.effort().patience(), &mut random, watch)?;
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
        self.runner.list.is_core = false;
        self.tally = Tally::default();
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
        self.runner.current.load(objective, self.starts.round(positions)?)?;
        self.keep_start()
    }

    fn keep_start(&mut self) -> Result<()> {
        let current = &self.runner.current;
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
        let first = first.iter().map(|&state| program.states.asset(state));
        let Relaxed { bound, is_solved, is_plain } =
            relax::solve(&mut self.relaxation, objective, first, hint.is_some(), watch)?;
        let Relaxation { solver, lagrangian, .. } = &mut self.relaxation;
        self.screening
            .raise(lagrangian.least_merit(solver, Region::whole(program)).max(bound), solver)?;
        let portfolio = self.starts.padded(&solver.portfolio()?)?;
        // A relaxation pays only a part of each jump.
        if solver.last.merit.is_feasible()
            && is_plain
            && program.reward.jump.is_empty()
            && (is_solved || watch.stopped())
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
                    is_settled: is_solved,
                    ..Attempt::default()
                }));
            }
        }
        if is_wide(program, program.counts.most) && is_solved {
            self.runner.current.load(objective, self.starts.round_relaxation(&self.relaxation)?)?;
            self.keep_start()?;
        } else {
            self.try_start(objective, portfolio.positions.iter().copied())?;
        }
        Ok(None)
    }

    fn walk_from_incumbent(&mut self, random: &mut Random, watch: &mut Watch<'_>) -> Result<()> {
        self.reprice()?;
        self.walk(self.effort().patience(), random, watch).map(drop)
    }

    fn token_ring(&mut self, random: &mut Random, watch: &mut Watch<'_>) -> Result<Attempt> {
        let (mut idle_turns, mut returns) = (0, 0);
        for kick in RING.into_iter().cycle() {
            if idle_turns >= self.turns() || self.is_settled() || watch.stopped() {
                break;
            }
            if self.kick(kick, random)? {
                (idle_turns, returns) = match self.walk(self.effort().patience(), random, watch)? {
                    true => (0, 0),
                    false => (idle_turns + 1, returns + usize::from(self.runner.has_returned)),
                };
            }
        }
        let is_smooth = returns as f64 >= RETURNING_SHARE * idle_turns.max(RING.len()) as f64;
        let is_open = !self.is_settled() && self.effort().is_wide_open();
        let terrain = match is_smooth {
            _ if is_open && (!is_smooth || self.settings.effort > 1.0) => Terrain::Rugged,
            true => Terrain::Smooth,
            false => Terrain::Uneven,
        };
        self.attempt(terrain, watch)
    }

    /// Turns without a gain after which the ring stops. A population makes better use of any more effort.
    fn turns(&self) -> usize {
        let (effort, Settings { effort: asked, has_population, .. }) =
            (self.effort(), self.settings);
        match has_population && effort.is_wide_open() {
            true if effort.suits_population() => 0,
            true => effort.turns(asked.min(1.0)),
            false => effort.turns(asked),
        }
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

    fn attempt(&mut self, terrain: Terrain, watch: &mut Watch<'_>) -> Result<Attempt> {
        let (is_settled, is_rounded) =
            (self.is_settled(), self.program.has_lots && self.incumbent.merit.is_feasible());
        let mut attempt = Attempt {
            bound: self.screening.bound,
            is_settled,
            terrain,
            tally: self.tally,
            conflict: memory::copied(&self.screening.conflict)?,
            ..Attempt::of(&mut self.incumbent, self.settings.gap, watch)?
        };
        if is_rounded {
            attempt.is_settled = attempt.is_proved();
            attempt.terrain = if terrain == Terrain::Smooth { Terrain::Uneven } else { terrain };
        }
        Ok(attempt)
    }

    /// Adds to the incumbent's candidates the assets that suit the runner's own selection.
    fn widen_list(&mut self) -> Result<()> {
        let (runner, lagrangian) = (&mut self.runner, &mut self.relaxation.lagrangian);
        if runner.list.is_core
            || runner.list.is_complete
                && runner.current.assets().all(|asset| runner.list.has(asset))
        {
            return Ok(());
        }
        lagrangian.follow(&runner.current.solver);
        runner.list.refresh(&runner.current, lagrangian, &self.home, &self.screening.ruled_out)
    }

    fn effort(&self) -> Effort<'_, 'a> {
        Effort {
            screening: &self.screening,
            incumbent: &self.incumbent,
            is_core: self.runner.list.is_core,
        }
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
            let moved = self.runner.step(Aspiration::of(&self.incumbent), random)?;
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
        let has_gained = self.incumbent.merit.beats(before);
        let is_first = self.tally.walks == 0;
        self.tally.walks += 1;
        self.tally.agreeing = if has_gained || is_first {
            1
        } else {
            self.tally.agreeing + usize::from(self.runner.has_returned)
        };
        Ok(has_gained)
    }

    /// Prices the whole market at the incumbent, chooses the candidates, and puts the runner there.
    fn reprice(&mut self) -> Result<()> {
        let (runner, lagrangian) = (&mut self.runner, &mut self.relaxation.lagrangian);
        lagrangian.follow(&self.incumbent.solver);
        self.screening.examine(&self.incumbent, lagrangian, self.settings.gap)?;
        if self.screening.is_settled(&self.incumbent, self.settings.gap) {
            return Ok(());
        }
        if is_wide(self.program, self.incumbent.held.len()) {
            runner.list.refresh_core(
                &self.incumbent,
                lagrangian,
                &[],
                &self.screening.ruled_out,
            )?;
        } else {
            runner.list.refresh(&self.incumbent, lagrangian, &[], &self.screening.ruled_out)?;
        }
        memory::assign(&mut self.home, &runner.list.assets)?;
        runner.counts = self.program.counts;
        runner.current.copy_from(&self.incumbent)?;
        runner.arrive()
    }

    fn is_settled(&self) -> bool {
        self.screening.is_settled(&self.incumbent, self.settings.gap)
    }
}
