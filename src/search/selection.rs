//! A choice of states with its best weights, and the trial of moves from it.

use super::moves::{Change, Move};
use crate::error::Result;
use crate::memory;
use crate::model::{Interval, TOLERANCE};
use crate::program::{Program, State};
use crate::weights::{Merit, Objective, WeightSolver};

/// How far the solver is from the selection's own states.
#[derive(Clone, Copy, PartialEq)]
enum Trial {
    /// It has no checkpoint.
    Unmarked,
    /// It holds this move, which beat its cutoff.
    Best(Move),
    /// It holds a move that is of no further use.
    Spent,
}

pub struct Selection<'a> {
    /// The state of each asset that is held.
    pub held: Vec<State>,
    /// So many of them, from the first, are in no move.
    frozen: usize,
    pub signature: u64,
    /// The count of each count limit.
    pub counts: Vec<usize>,
    pub solver: WeightSolver<'a>,
    pub merit: Merit,
    trial: Trial,
    /// An earlier best move, whose solution the solver has kept.
    kept: Option<Move>,
}

impl<'a> Selection<'a> {
    pub fn new(objective: Objective<'a>, room: usize) -> Result<Self> {
        Ok(Self {
            held: memory::with_capacity(room)?,
            frozen: 0,
            signature: 0,
            counts: memory::filled(objective.program.count_limits.len(), 0)?,
            solver: WeightSolver::new(objective, room)?,
            merit: Merit::WORST,
            trial: Trial::Unmarked,
            kept: None,
        })
    }

    pub fn program(&self) -> &'a Program<'a> {
        self.solver.objective.program
    }

    pub fn assets(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.held.iter().map(|&state| self.program().states.asset(state))
    }

    /// The change in merit for each unit of a move's price.
    pub fn price_unit(&self) -> f64 {
        self.solver.last.rate * self.solver.problem.curvature()
    }

    /// The held states that a move may change.
    #[inline]
    pub fn movers(&self) -> &[State] {
        &self.held[self.frozen..]
    }

    pub fn moving_assets(&self) -> impl Iterator<Item = usize> + Clone + '_ {
        self.movers().iter().map(|&state| self.program().states.asset(state))
    }

    /// Freezes the held assets that are not listed. Moves then keep them first.
    pub fn freeze(&mut self, is_listed: impl Fn(usize) -> bool) {
        self.frozen = 0;
        for place in 0..self.held.len() {
            if !is_listed(self.program().states.asset(self.held[place])) {
                self.held.swap(self.frozen, place);
                self.frozen += 1;
            }
        }
    }

    /// The state of an asset that is not frozen; `None` if it is absent.
    pub fn state_of(&self, asset: usize) -> Option<State> {
        let segments = self.program().states.of_asset(asset);
        self.movers().iter().copied().find(|state| segments.contains(state))
    }

    /// Holds just these states, and solves for their weights. If the solve is over before a large
    /// selection is whole, its merit is the worst.
    pub fn load(&mut self, objective: Objective<'a>, states: &[State]) -> Result<()> {
        self.solver.reset(objective)?;
        self.held.clear();
        self.frozen = 0;
        self.counts
            .iter_mut()
            .zip(&objective.program.count_limits)
            .for_each(|(count, limit)| *count = limit.offset);
        (self.signature, self.merit, self.trial) = (0, Merit::WORST, Trial::Unmarked);
        for &state in states {
            if self.solver.problem.is_abandoned() {
                return Ok(());
            }
            self.apply(Move::single(Change::entry(state)))?;
        }
        self.solve()
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        memory::assign(&mut self.held, &other.held)?;
        self.frozen = 0;
        self.counts.copy_from_slice(&other.counts);
        (self.signature, self.merit, self.trial) = (other.signature, other.merit, Trial::Unmarked);
        self.solver.copy_from(&other.solver)
    }

    /// What the held states' weights can add up to.
    pub fn total_weights(&self) -> Interval {
        self.held.iter().fold(Interval::default(), |sum, &state| self.add_weights(sum, state))
    }

    fn add_weights(&self, sum: Interval, state: State) -> Interval {
        let weights = self.program().states.weights(state);
        Interval::new(sum.lower + weights.lower, sum.upper + weights.upper)
    }

    /// Whether a move leads to states whose weights cannot make up the budget.
    pub fn breaks_budget(&self, total_weights: Interval, step: Move) -> bool {
        let (budget, add) =
            (self.program().model.mandate.budget(), |sum, state| self.add_weights(sum, state));
        let (more, lost) =
            (step.entered().fold(total_weights, add), step.left().fold(Interval::default(), add));
        more.lower - lost.lower > budget.upper + TOLERANCE
            || more.upper - lost.upper < budget.lower - TOLERANCE
    }

    /// The merit that a move would lead to. At or past `cutoff`, it may be only a lower bound. Until
    /// [`settle`](Self::settle), the solver is not the selection's own.
    pub fn try_move(&mut self, step: Move, cutoff: Merit) -> Result<Merit> {
        match self.trial {
            Trial::Unmarked => self.solver.checkpoint()?,
            Trial::Best(last) => {
                self.kept = Some(last);
                self.solver.undo(true)?;
            }
            Trial::Spent => self.solver.undo(false)?,
        }
        self.change_solver(step)?;
        let merit = self.solver.solve(cutoff)?.missing_counts(self.missed_after(step));
        self.trial = if merit < cutoff { Trial::Best(step) } else { Trial::Spent };
        Ok(merit)
    }

    /// Ends the trials, and makes the `chosen` move if there is one.
    pub fn settle(&mut self, chosen: Option<Move>) -> Result<()> {
        let (trial, kept) = (std::mem::replace(&mut self.trial, Trial::Unmarked), self.kept.take());
        if trial != Trial::Unmarked && chosen.is_none_or(|step| trial != Trial::Best(step)) {
            self.solver.undo(false)?;
        }
        match chosen {
            None => return Ok(()),
            Some(step) if trial == Trial::Best(step) => self.change_states(step)?,
            Some(step) if kept == chosen => self.apply(step).and_then(|()| self.solver.redo())?,
            Some(step) => return self.apply(step).and_then(|()| self.solve()),
        }
        self.merit = self.solver.last.merit.missing_counts(self.missed_after(Move::default()));
        Ok(())
    }

    /// Makes a move, and leaves the weights to be solved.
    pub fn apply(&mut self, step: Move) -> Result<()> {
        self.change_states(step)?;
        self.change_solver(step)
    }

    pub fn solve(&mut self) -> Result<()> {
        self.merit =
            self.solver.solve(Merit::WORST)?.missing_counts(self.missed_after(Move::default()));
        Ok(())
    }

    /// By how many the count limits are missed after a move.
    pub fn missed_after(&self, step: Move) -> usize {
        let limits = self.program().count_limits.iter().zip(&self.counts);
        limits.map(|(limit, &count)| limit.range.miss(step.count_after(limit, count))).sum()
    }

    fn change_solver(&mut self, step: Move) -> Result<()> {
        step.entered().try_for_each(|state| self.solver.add(state))?;
        step.left().for_each(|state| self.solver.shut(state));
        Ok(())
    }

    /// A state that enters takes the place in the list of one that leaves.
    fn change_states(&mut self, step: Move) -> Result<()> {
        self.signature ^= step.toggle();
        for (count, limit) in
            self.counts.iter_mut().zip(&self.solver.objective.program.count_limits)
        {
            *count = step.count_after(limit, *count);
        }
        step.entered().try_for_each(|state| memory::push(&mut self.held, state))?;
        for state in step.left() {
            if let Some(place) = self.movers().iter().position(|&held| held == state) {
                self.held.swap_remove(self.frozen + place);
            }
        }
        Ok(())
    }
}
