//! The search of a rugged level: a population of good selections that lie apart, bred by long tabu walks
//! (Glover, Laguna and Martí, "Fundamentals of scatter search and path relinking", 2000).
//!
//! The walks of one generation share nothing, and join the population in a fixed order. So they run on
//! any number of threads with the same result.

use super::attempt::{Attempt, Tally};
use super::core::WIDE;
use super::explorer::{Explorer, Member, Origin};
use super::ring::Settings;
use crate::error::Result;
use crate::jobs;
use crate::memory;
use crate::program::{Mask, Program};
use crate::random::Random;
use crate::watch::Watch;
use crate::weights::{Merit, Objective};

const MEMBERS: usize = 12;
/// The walks of a generation, and how many of them are restarts once the first generation is over.
const BROOD: usize = 8;
const RESTARTS: usize = 2;
/// Of two selections that differ in at most this share of their states, only the better is kept.
const NEAR: f64 = 0.15;
/// At effort 1 the search ends once so many walks, and this share of all, have reached the best selection
/// from a restart or from two others. Or once so many in a row have not beaten it, or the walks have done this much
/// [work](Member::work).
const AGREEING_WALKS: f64 = 3.5;
const AGREEING_SHARE: f64 = 0.05;
const IDLE_WALKS: f64 = 96.0;
const MOST_WORK: f64 = 5e9;
/// Keeps the walks' random streams apart from the ring's.
const FIRST_STREAM: u64 = 1 << 48;

/// One walk of a generation. Its parents are places in the population.
struct Walk {
    from: usize,
    to: Option<usize>,
    stream: u64,
    end: Member,
}

/// Selections by rising merit. The members that are not in use come last, and keep their memory.
struct Population {
    members: Vec<Member>,
    size: usize,
    /// The most states in which two selections that count as one differ.
    near: usize,
}

impl Population {
    /// Takes in a member if it is good enough, and leaves a spare one in its place.
    fn admit(&mut self, member: &mut Member) {
        let is_near = |other: &Member| other.distance(member) <= self.near;
        if member.merit == Merit::WORST
            || self.members[..self.size]
                .iter()
                .any(|other| is_near(other) && !member.merit.beats(other.merit))
        {
            return;
        }
        for place in (0..self.size).rev() {
            if is_near(&self.members[place]) {
                self.members[place..self.size].rotate_left(1);
                self.size -= 1;
            }
        }
        let place =
            self.members[..self.size].partition_point(|other| !member.merit.beats(other.merit));
        if place < MEMBERS {
            self.size = MEMBERS.min(self.size + 1);
            self.members[place..self.size].rotate_right(1);
            std::mem::swap(&mut self.members[place], member);
        }
    }

    fn draw_parents(&self, is_restart: bool, random: &mut Random) -> (usize, Option<usize>) {
        let from = random.below(self.size);
        (
            from,
            (!is_restart && self.size > 1)
                .then(|| (from + 1 + random.below(self.size - 1)) % self.size),
        )
    }

    fn origin(&self, walk: &Walk) -> Origin<'_> {
        let from = &self.members[walk.from];
        walk.to.map_or(Origin::AwayFrom(from), |to| Origin::Between(from, &self.members[to]))
    }
}

/// What the walks so far say about the best selection.
#[derive(Default)]
struct Evidence {
    tally: Tally,
    idle: usize,
    work: f64,
}

impl Evidence {
    /// Takes in a walk, before it joins a population with this `best` merit.
    fn record(&mut self, walk: &Walk, best: Merit) {
        (self.tally.walks, self.idle, self.work) =
            (self.tally.walks + 1, self.idle + 1, self.work + walk.end.work);
        let is_independent = walk.to.is_none_or(|to| to > 0 && walk.from > 0);
        if walk.end.agrees_with(best) {
            self.tally.agreeing += usize::from(is_independent);
        } else if walk.end.merit < best {
            (self.tally.agreeing, self.idle) = (1, 0);
        }
    }

    fn is_enough(&self, effort: f64) -> bool {
        let Tally { walks, agreeing } = self.tally;
        agreeing as f64 >= AGREEING_WALKS * effort + AGREEING_SHARE * walks as f64
            || self.idle as f64 >= IDLE_WALKS * effort
            || self.work >= MOST_WORK * effort
    }
}

/// The workspaces of the threads.
pub struct Breeder<'a> {
    program: &'a Program<'a>,
    settings: Settings,
    explorers: Vec<Explorer<'a>>,
}

impl<'a> Breeder<'a> {
    // Its workspaces pass through the stack, which the caller should not keep for the whole solve.
    #[inline(never)]
    pub fn new(program: &'a Program<'a>, settings: Settings, threads: usize) -> Result<Self> {
        let mut explorers = memory::with_capacity(threads.min(BROOD))?;
        for _ in 0..threads.min(BROOD) {
            explorers.push(Explorer::new(program)?);
        }
        Ok(Self { program, settings, explorers })
    }

    /// Improves a feasible attempt until the evidence is enough, or else until `deadline` seconds into the
    /// solve if one is given.
    pub fn improve(
        &mut self,
        level: f64,
        attempt: &mut Attempt,
        deadline: Option<f64>,
        watch: &mut Watch<'_>,
    ) -> Result<()> {
        let (objective, signals, settings) =
            (Objective::new(self.program, level), self.program.signals, self.settings);
        let mut population = self.found(attempt)?;
        let room = population.members[0].states.capacity();
        let mut walks = memory::with_capacity(BROOD)?;
        for _ in 0..BROOD {
            walks.push(Walk { from: 0, to: None, stream: 0, end: Member::with_room(room)? });
        }
        let (mut evidence, mut random) =
            (Evidence::default(), Random::new(settings.seed, FIRST_STREAM));
        // The leader's merit, whether its portfolio is the attempt's, and the walks that reached that.
        let (mut best, mut is_attempts, mut agreeing) = (attempt.merit, true, 0);
        loop {
            // The ring may have left its work to the first generation, so no deadline cuts that short.
            let done = evidence.tally.walks;
            let is_late = || done > 0 && deadline.is_some_and(|end| signals.elapsed() >= end);
            if is_late()
                || watch.stopped()
                || deadline.is_none() && evidence.is_enough(settings.effort)
            {
                break;
            }
            for (k, walk) in walks.iter_mut().enumerate() {
                (walk.from, walk.to) =
                    population.draw_parents(done == 0 || k < RESTARTS, &mut random);
                walk.stream = FIRST_STREAM + 1 + (done + k) as u64;
            }
            jobs::run(&mut self.explorers, &mut walks, watch, |explorer, walk, watch| {
                let (origin, mut random) =
                    (population.origin(walk), Random::new(settings.seed, walk.stream));
                explorer.walk(objective, origin, &mut walk.end, &mut random, || {
                    is_late() || watch.stopped()
                })
            })?;
            for walk in &mut walks {
                evidence.record(walk, population.members[0].merit);
                population.admit(&mut walk.end);
            }
            // In whole lots, a better selection may give a worse portfolio. So each is tried.
            let leader = &population.members[0];
            if !leader.agrees_with(best) {
                best = leader.merit;
                let found = self.explorers[0].conclude(objective, leader, settings.gap, watch)?;
                is_attempts = !attempt.merit.beats(found.merit);
                if found.merit.beats(attempt.merit) {
                    let tally = Tally { agreeing: 0, ..attempt.tally };
                    *attempt =
                        Attempt { bound: attempt.bound, terrain: attempt.terrain, tally, ..found };
                }
            }
            agreeing = if is_attempts { evidence.tally.agreeing } else { agreeing };
        }
        attempt.tally.walks += evidence.tally.walks;
        attempt.tally.agreeing += agreeing;
        Ok(())
    }

    /// A population of the attempt alone.
    fn found(&self, attempt: &Attempt) -> Result<Population> {
        let (states, positions) = (&self.program.states, &attempt.portfolio.positions);
        let mut members = memory::with_capacity(MEMBERS)?;
        for _ in 0..MEMBERS {
            members.push(Member::with_room(positions.len() + 1)?);
        }
        let held = positions
            .iter()
            .filter_map(|&(asset, weight)| states.nearest(asset, Mask::HELD, weight));
        members[0].states.extend(held);
        members[0].merit = attempt.merit;
        Ok(Population {
            members,
            size: 1,
            near: (NEAR * positions.len().min(WIDE) as f64) as usize,
        })
    }
}
