//! One tabu walk over sets of assets.

use super::memory::Memory;
use super::neighbourhood::Neighbourhood;
use super::pool::Pool;
use super::selection::{Move, Selection};
use crate::error::Result;
use crate::random::Random;
use crate::weights::{Aim, Merit};

/// The most moves weighed in one step. Rows make prices less exact, so each adds some.
const WEIGHINGS: usize = 6;
const WEIGHINGS_PER_ROW: usize = 3;
/// Tabu tenures are drawn at random, up to these many iterations.
const MOST_STAY_IN: usize = 4;
const MOST_STAY_OUT: usize = 8;

pub struct Runner<'a> {
    pub current: Selection<'a>,
    /// The best neighbour weighed so far, and the one being weighed.
    chosen: Selection<'a>,
    trial: Selection<'a>,
    pub pool: Pool<'a>,
    pub memory: Memory,
    neighbourhood: Neighbourhood<'a>,
    /// The range of counts that this walk keeps to.
    pub counts: (usize, usize),
    /// Whether a step has found the best set among its moves.
    pub has_returned: bool,
}

impl<'a> Runner<'a> {
    pub fn new(aim: Aim<'a>, room: usize) -> Result<Self> {
        Ok(Self {
            current: Selection::new(aim, room)?,
            chosen: Selection::new(aim, room)?,
            trial: Selection::new(aim, room)?,
            pool: Pool::new(aim.program)?,
            memory: Memory::new(aim.program.assets())?,
            neighbourhood: Neighbourhood::new(aim.program),
            counts: aim.program.counts,
            has_returned: false,
        })
    }

    /// Makes the best admissible move, even if it is for the worse. A tabu move is admissible if it
    /// beats `best`, and a move to a visited set never is. False if there is no move.
    pub fn step(&mut self, best: &Selection<'_>, random: &mut Random) -> Result<bool> {
        self.neighbourhood.price(&self.current, &mut self.pool, self.counts)?;
        let Some(step) = self.choose(best)? else {
            return Ok(false);
        };
        if self.chosen.set.hash != self.current.hash_after(step)
            || self.chosen.merit == Merit::WORST
        {
            self.weigh(step, Merit::WORST)?;
            std::mem::swap(&mut self.chosen, &mut self.trial);
        }
        std::mem::swap(&mut self.current, &mut self.chosen);
        self.memory.tick();
        self.forbid_reversal(step, random);
        self.arrive()?;
        Ok(true)
    }

    /// Weighs moves in order of price, until no price promises better than the best so far.
    fn choose(&mut self, incumbent: &Selection<'_>) -> Result<Option<Move>> {
        let record = incumbent.merit;
        let (here, rate) = (self.current.merit, self.current.weigher.rate);
        let program = self.current.weigher.aim.program;
        let mut budget = WEIGHINGS + WEIGHINGS_PER_ROW * (program.rows.len() - 1).min(6);
        // For when every move so far has broken a constraint that the current set meets.
        let mut spare = 3 * budget;
        let (mut choice, mut best, mut aspiring) = (None, Merit::WORST, true);
        self.chosen.merit = Merit::WORST;
        let breaks_budget = self.current.budget_test();
        while let Some((step, price)) = self.neighbourhood.pop(&self.current.set.held, &self.pool) {
            let promise = Merit { value: here.value + rate * price, ..here };
            if best.tier <= here.tier && (budget == 0 || !promise.beats(best)) || spare == 0 {
                break;
            }
            let is_tabu =
                step.leaver.into_iter().chain(step.entrant).any(|asset| self.memory.is_tabu(asset));
            if is_tabu && !promise.beats(record) {
                if std::mem::take(&mut aspiring) {
                    self.neighbourhood.bar(&self.current.set.held, &self.pool, |asset| {
                        self.memory.is_tabu(asset)
                    });
                }
                continue;
            }
            if here.tier < Merit::BREAKS_ROWS && breaks_budget(step) {
                continue;
            }
            let hash = self.current.hash_after(step);
            self.has_returned |= hash == incumbent.set.hash;
            let known = self.memory.recall(hash);
            let merit = match known {
                Some(known) if known.visited => continue,
                Some(known) => known.merit,
                None => {
                    *(if budget > 0 { &mut budget } else { &mut spare }) -= 1;
                    self.weigh(step, best)?;
                    self.memory.record(hash, self.trial.merit, false);
                    self.trial.merit
                }
            };
            if merit < best && (!is_tabu || merit.beats(record)) {
                (choice, best) = (Some(step), merit);
                if known.is_none() {
                    std::mem::swap(&mut self.chosen, &mut self.trial);
                }
            }
        }
        Ok(choice)
    }

    fn weigh(&mut self, step: Move, cutoff: Merit) -> Result<()> {
        self.trial.copy_from(&self.current)?;
        self.trial.apply(step)?;
        self.trial.solve(cutoff)
    }

    /// Makes up to `strength` random moves, and forbids undoing them.
    pub fn kick(&mut self, strength: usize, random: &mut Random) -> Result<()> {
        let program = self.current.weigher.aim.program;
        let mut made = 0;
        self.memory.clear_tabu();
        for _ in 0..4 * strength + 8 {
            let held = &self.current.set.held;
            let leaver = held[random.below(held.len())];
            let entrant = self.pool.assets[random.below(self.pool.assets.len())];
            let leaves = !program.required[leaver] && !self.memory.is_tabu(leaver);
            let enters = !held.contains(&entrant) && !self.memory.is_tabu(entrant);
            let step = match (leaves.then_some(leaver), enters.then_some(entrant)) {
                (leaver @ Some(_), _) if held.len() > self.counts.1 => {
                    Move { leaver, entrant: None }
                }
                (_, entrant @ Some(_)) if held.len() < self.counts.0 => {
                    Move { leaver: None, entrant }
                }
                (leaver @ Some(_), entrant @ Some(_)) => Move { leaver, entrant },
                _ => continue,
            };
            self.current.apply(step)?;
            self.current.weigher.tidy()?;
            self.memory.forbid_reversal(step, 1, strength + 1 + random.below(MOST_STAY_IN));
            made += 1;
            if made == strength {
                break;
            }
        }
        self.current.solve(Merit::WORST)?;
        self.memory.tick();
        self.arrive()
    }

    fn forbid_reversal(&mut self, step: Move, random: &mut Random) {
        let held = self.current.set.held.len();
        let outside = self.pool.assets.len() - held;
        let stay_in = random.below((held / 2).min(MOST_STAY_IN) + 1);
        let stay_out = (1 + random.below(MOST_STAY_OUT)).min(outside / 2);
        self.memory.forbid_reversal(step, stay_in, stay_out);
    }

    /// Settles on the current set.
    pub fn arrive(&mut self) -> Result<()> {
        self.memory.record(self.current.set.hash, self.current.merit, true);
        self.current.weigher.tidy()
    }
}
