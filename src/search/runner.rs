//! One tabu walk over selections.

use super::candidates::Candidates;
use super::moves::{Change, Move};
use super::neighbourhood::Neighbourhood;
use super::selection::Selection;
use super::tabu::TabuMemory;
use crate::error::Result;
use crate::model::CountRange;
use crate::random::Random;
use crate::weights::{Merit, Objective};

/// The most moves solved in one step. Rows make prices less exact, so each of the first few adds some.
const TRIALS: usize = 6;
const TRIALS_PER_ROW: usize = 3;
const MOST_ROWS: usize = 6;
/// While every move so far breaks a constraint that the current selection meets, there may be this
/// many times as many.
const TRIALS_IF_BROKEN: usize = 4;
/// Tabu tenures are drawn at random, up to these many iterations.
const MOST_STAY_IN: usize = 4;
const MOST_STAY_OUT: usize = 8;
/// An explorer's prices are estimates, so it solves fewer moves: this many, or more where rows bend.
const EXPLORER_TRIALS: usize = 4;
const EXPLORER_TRIALS_IF_BENT: usize = 10;
/// Its entrants stay for up to this share of the holdings, in iterations.
const EXPLORER_STAY_IN: f64 = 0.1;
const EXPLORER_STAY_OUT: usize = 25;
/// A kick draws at most this many moves for each that it should make, and this many more.
const DRAWS_PER_MOVE: usize = 4;
const LEAST_DRAWS: usize = 8;

/// For how many iterations an asset must keep the state that a move gave it.
#[derive(Clone, Copy)]
struct Tenures {
    entered: usize,
    /// After it left, or changed its state.
    left: usize,
}

/// The best admissible move of a step so far.
struct Choice {
    step: Option<Move>,
    merit: Merit,
    /// Moves solved, and how many may be.
    trials: usize,
    budget: usize,
}

impl Choice {
    /// Whether a move that promises this merit at best need not be looked at, nor any dearer one.
    fn is_final(&self, promise: Merit) -> bool {
        let is_as_feasible = self.merit.tier <= promise.tier;
        is_as_feasible && (self.trials >= self.budget || !promise.beats(self.merit))
            || self.trials >= TRIALS_IF_BROKEN * self.budget
    }
}

/// Whose walks a runner makes.
#[derive(Clone, Copy, PartialEq)]
pub enum Gait {
    Ring,
    Explorer,
}

/// The selection to beat.
#[derive(Clone, Copy)]
pub struct Aspiration {
    pub merit: Merit,
    pub signature: u64,
}

impl Aspiration {
    pub const NONE: Self = Self { merit: Merit::WORST, signature: 0 };
    /// No tabu move beats this.
    const OUT_OF_REACH: Self = Self { merit: Merit::feasible(f64::NEG_INFINITY), signature: 0 };

    pub fn of(selection: &Selection<'_>) -> Self {
        Self { merit: selection.merit, signature: selection.signature }
    }
}

pub struct Runner<'a> {
    pub current: Selection<'a>,
    pub list: Candidates<'a>,
    pub memory: TabuMemory,
    pub neighbourhood: Neighbourhood<'a>,
    /// The range of counts that this walk keeps to.
    pub counts: CountRange,
    /// Whether a step has found the incumbent among its moves.
    pub has_returned: bool,
    /// The number of moves that it has solved.
    pub trials: u64,
    gait: Gait,
}

impl<'a> Runner<'a> {
    pub fn new(objective: Objective<'a>, room: usize, gait: Gait) -> Result<Self> {
        let program = objective.program;
        Ok(Self {
            current: Selection::new(objective, room)?,
            list: Candidates::new(program, gait == Gait::Explorer)?,
            memory: TabuMemory::new(program.assets())?,
            neighbourhood: Neighbourhood::new(program)?,
            counts: program.counts,
            has_returned: false,
            trials: 0,
            gait,
        })
    }

    /// Makes the best admissible move, even if it is for the worse. A tabu move is admissible if it
    /// beats the incumbent, and a move to a visited selection never is. False if there is no move.
    pub fn step(&mut self, incumbent: Aspiration, random: &mut Random) -> Result<bool> {
        self.freeze();
        self.neighbourhood.price(&self.current, &mut self.list, self.counts)?;
        let chosen = self.choose(incumbent)?;
        self.current.settle(chosen)?;
        let Some(step) = chosen else {
            return Ok(false);
        };
        self.memory.tick();
        let held = self.current.movers().len();
        let others = self.list.segments.len() - held;
        let (most_in, most_out) = match self.gait {
            Gait::Ring => ((held / 2).min(MOST_STAY_IN), MOST_STAY_OUT),
            Gait::Explorer => ((EXPLORER_STAY_IN * held as f64) as usize, EXPLORER_STAY_OUT),
        };
        let entered = random.below(most_in + 1);
        let left = (1 + random.below(most_out)).min(others / 2);
        self.forbid_reversal(step, Tenures { entered, left });
        self.arrive()?;
        Ok(true)
    }

    /// Makes the best move that changes this asset's state, and keeps it so for `tenure` steps.
    pub fn force(&mut self, asset: usize, tenure: usize) -> Result<()> {
        if !self.list.has(asset) || self.memory.is_tabu(asset) {
            return Ok(());
        }
        self.freeze();
        self.neighbourhood.price(&self.current, &mut self.list, self.counts)?;
        self.neighbourhood.keep_only(&self.list, asset);
        let chosen = self.choose(Aspiration::OUT_OF_REACH)?;
        self.current.settle(chosen)?;
        self.memory.tick();
        chosen
            .into_iter()
            .for_each(|step| self.forbid_reversal(step, Tenures { entered: tenure, left: tenure }));
        self.arrive()
    }

    /// Solves moves in order of price, until no price promises better than the best so far.
    fn choose(&mut self, incumbent: Aspiration) -> Result<Option<Move>> {
        let (program, here, rate) =
            (self.current.program(), self.current.merit, self.current.price_unit());
        let rows = program.rows.len().saturating_sub(1) + program.risk_limits.len();
        let budget = match self.gait {
            Gait::Ring => TRIALS + TRIALS_PER_ROW * rows.min(MOST_ROWS),
            Gait::Explorer if program.has_constants => EXPLORER_TRIALS_IF_BENT,
            Gait::Explorer => EXPLORER_TRIALS,
        };
        let mut choice = Choice { step: None, merit: Merit::WORST, trials: 0, budget };
        let total_weights = self.current.total_weights();
        while let Some((step, price)) = self.neighbourhood.pop(&self.list) {
            let promise = Merit { value: here.value + rate * price, ..here };
            if choice.is_final(promise) {
                break;
            }
            let is_tabu = step
                .0
                .iter()
                .filter_map(|it| it.asset(&program.states))
                .any(|it| self.memory.is_tabu(it));
            if is_tabu && !promise.beats(incumbent.merit) {
                // No dearer tabu move can meet the aspiration criterion either.
                self.neighbourhood.bar(&self.list, |asset| self.memory.is_tabu(asset));
            } else if here.tier >= Merit::BREAKS_ROWS
                || !self.current.breaks_budget(total_weights, step)
            {
                self.has_returned |= self.current.signature ^ step.toggle() == incumbent.signature;
                let merit = self.merit_after(step, &mut choice)?;
                if merit < choice.merit && (!is_tabu || merit.beats(incumbent.merit)) {
                    (choice.step, choice.merit) = (Some(step), merit);
                }
            }
        }
        Ok(choice.step)
    }

    /// The merit after a move, from memory or by a trial. A visited selection counts as the worst.
    fn merit_after(&mut self, step: Move, choice: &mut Choice) -> Result<Merit> {
        let signature = self.current.signature ^ step.toggle();
        if let Some(known) = self.memory.recall(signature) {
            return Ok(if known.visited { Merit::WORST } else { known.merit });
        }
        (choice.trials, self.trials) = (choice.trials + 1, self.trials + 1);
        let merit = self.current.try_move(step, choice.merit)?;
        self.memory.record(signature, merit, false);
        Ok(merit)
    }

    /// Makes up to `strength` random moves, and forbids undoing them.
    pub fn kick(&mut self, strength: usize, random: &mut Random) -> Result<()> {
        let mut made = 0;
        self.freeze();
        self.memory.clear_tabu();
        for _ in 0..DRAWS_PER_MOVE * strength + LEAST_DRAWS {
            let Some(step) = self.draw(random) else {
                continue;
            };
            self.current.apply(step)?;
            self.current.solver.tidy()?;
            self.forbid_reversal(
                step,
                Tenures { entered: 1, left: strength + 1 + random.below(MOST_STAY_IN) },
            );
            made += 1;
            if made == strength {
                break;
            }
        }
        self.current.solve()?;
        self.memory.tick();
        self.arrive()
    }

    /// A random move: one that brings the count nearer to its range, or else one that keeps it.
    fn draw(&self, random: &mut Random) -> Option<Move> {
        let (states, held) = (&self.current.program().states, &self.current.held);
        let is_free = |state: &usize| !self.memory.is_tabu(states.asset(*state));
        let movers = self.current.movers();
        let leaver = movers.get(random.below(movers.len())).copied().filter(is_free);
        let exit =
            leaver.filter(|&state| !states.is_required(states.asset(state))).map(Change::exit);
        let segment = self.list.segments.get(random.below(self.list.segments.len()));
        let entrant = segment.map(|&segment| states.segments[segment].state).filter(is_free);
        let change = entrant
            .map(|to| Change { from: self.current.state_of(states.asset(to)), to: Some(to) });
        match change.filter(|change| change.from != change.to) {
            _ if held.len() > self.counts.most => exit.map(Move::single),
            Some(entry) if held.len() < self.counts.least => {
                entry.from.is_none().then_some(Move::single(entry))
            }
            Some(change) if change.from.is_some() => Some(Move::single(change)),
            entry => Some(Move([exit?, entry?])),
        }
    }

    /// Keeps the held assets that a core leaves out from every move.
    pub fn freeze(&mut self) {
        if self.list.is_core {
            self.current.freeze(|asset| self.list.has(asset));
        }
    }

    fn forbid_reversal(&mut self, step: Move, tenures: Tenures) {
        for change in step.0 {
            if let Some(asset) = change.asset(&self.current.program().states) {
                self.memory.forbid(
                    asset,
                    if change.from.is_some() { tenures.left } else { tenures.entered },
                );
            }
        }
    }

    /// Settles on the current selection.
    pub fn arrive(&mut self) -> Result<()> {
        self.memory.record(self.current.signature, self.current.merit, true);
        self.current.solver.tidy()
    }
}
