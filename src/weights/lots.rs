//! The best weights in whole lots, for one choice of states.
//!
//! This is the enumeration of Schnorr and Euchner, "Lattice basis reduction" (1994), with a warm QP
//! at each node. One asset after another is fixed at the nearest whole number of lots, and the rest
//! are solved again. On the way back each is moved by one lot at a time, to either side in turn. The
//! merit is convex in that weight, so a side is done as soon as one move there cannot win.

use super::merit::Merit;
use super::solver::WeightSolver;
use crate::error::Result;
use crate::memory;
use crate::model::{Interval, Portfolio};
use crate::program::{Grid, SAME_WEIGHT, State};
use crate::watch::Watch;

/// A weight this near a whole number of lots is on it.
const ON_GRID: f64 = 10.0 * SAME_WEIGHT;
/// A merit from the QP, and not from a dual bound, may be too high by this share.
const MERIT_ROUNDING: f64 = 1e-9;

/// The best feasible portfolio known.
pub struct Incumbent {
    pub portfolio: Portfolio,
    pub merit: f64,
    /// What has a bound of at least this cannot beat it by more than the gap.
    pub threshold: f64,
}

impl Incumbent {
    /// The solver's last solution, which must be feasible.
    pub fn of(solver: &mut WeightSolver<'_>, gap: f64) -> Result<Self> {
        let portfolio = solver.portfolio()?;
        let threshold = solver.objective.proof_threshold(&solver.last.point, gap);
        Ok(Self { merit: solver.last.merit.value, threshold, portfolio })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self { portfolio: self.portfolio.try_clone()?, ..*self })
    }

    /// Keeps the better of the two in `best`.
    pub fn offer_to(self, best: &mut Option<Self>) {
        if best.as_ref().is_none_or(|best| self.merit < best.merit) {
            *best = Some(self);
        }
    }

    pub fn threshold(best: &Option<Self>) -> f64 {
        best.as_ref().map_or(f64::INFINITY, |best| best.threshold)
    }
}

#[derive(Clone, Copy)]
pub struct LotLimits {
    pub gap: f64,
    /// The most QPs to solve.
    pub nodes: u64,
}

/// An asset that is fixed at a whole number of lots.
struct Level {
    state: State,
    grid: Grid,
    /// Its trade, in lots, before it was fixed.
    free: f64,
    /// The next numbers of lots to try below that and above it; `None` once that side is done.
    next: [Option<f64>; 2],
    /// The side that is being tried.
    side: usize,
}

#[derive(Default)]
pub struct Enumeration {
    levels: Vec<Level>,
    /// Each asset's weight.
    weights: Vec<f64>,
    /// QPs solved in the last run.
    pub nodes: u64,
}

impl Enumeration {
    /// Improves on `best` with these states, which the solver must hold and have solved. Returns a
    /// lower bound on their merit in whole lots, or −∞ if it did not finish.
    pub fn run(
        &mut self,
        solver: &mut WeightSolver<'_>,
        states: &[State],
        best: &mut Option<Incumbent>,
        limits: LotLimits,
        watch: &mut Watch<'_>,
    ) -> Result<f64> {
        memory::grow(&mut self.weights, solver.objective.program.assets(), 0.0)?;
        self.levels.clear();
        self.nodes = 0;
        let mut bound = f64::INFINITY;
        loop {
            let merit = solver.last.merit;
            let can_win = merit.is_feasible() && merit.value < Incumbent::threshold(best);
            let next = if can_win { self.next_level(solver, states) } else { None };
            if let Some(level) = next {
                memory::push(&mut self.levels, level)?;
            } else {
                if can_win {
                    whole(Incumbent::of(solver, limits.gap)?, solver).offer_to(best);
                } else if let Some(level) = self.levels.last_mut() {
                    level.next[level.side] = None;
                }
                bound = bound.min(lower_bound(merit));
            }
            if !self.advance(solver) {
                return Ok(bound);
            }
            // A first portfolio is worth finishing, unless the solve is long over.
            let is_stopped = if best.is_some() { watch.stopped() } else { watch.overdue() };
            if self.nodes >= limits.nodes || is_stopped {
                return Ok(f64::NEG_INFINITY);
            }
            self.nodes += 1;
            solver.solve(
                best.as_ref().map_or(Merit::WORST, |best| Merit::feasible(best.threshold)),
            )?;
        }
    }

    /// The asset to fix next: of those off their grid, the one whose lot carries most risk.
    fn next_level(&mut self, solver: &WeightSolver<'_>, states: &[State]) -> Option<Level> {
        let (program, positions) = (solver.objective.program, solver.problem.positions());
        states.iter().for_each(|&state| self.weights[program.states.asset(state)] = 0.0);
        positions.for_each(|(asset, weight)| self.weights[asset] += weight);
        let candidates = states.iter().filter_map(|&state| {
            let asset = program.states.asset(state);
            let (grid, weight) = (program.grid(asset)?, self.weights[asset]);
            let free = grid.lots(weight);
            let is_whole = (weight - grid.weight(free.round())).abs() <= ON_GRID;
            let is_free = !is_whole && !program.states.weights(state).is_point();
            is_free.then_some((grid.lot * (1.0 + program.volatilities[asset]), state, grid, free))
        });
        let is_new = |state: &State| self.levels.iter().all(|level| level.state != *state);
        let (_, state, grid, free) =
            candidates.filter(|it| is_new(&it.1)).max_by(|a, b| a.0.total_cmp(&b.0))?;
        Some(Level {
            state,
            grid,
            free,
            next: [Some(free.floor()), Some(free.floor() + 1.0)],
            side: 0,
        })
    }

    /// Fixes the last level at its next number of lots, leaving those that are done. False if all are.
    fn advance(&mut self, solver: &mut WeightSolver<'_>) -> bool {
        let states = &solver.objective.program.states;
        while let Some(level) = self.levels.last_mut() {
            let (asset, range) = (states.asset(level.state), states.weights(level.state));
            let fits = |lots: &f64| range.slack(level.grid.weight(*lots)) >= -ON_GRID;
            let sides = (0..2).filter_map(|side| Some((side, level.next[side].filter(fits)?)));
            let distance = |(_, lots): &(usize, f64)| (lots - level.free).abs();
            if let Some((side, lots)) = sides.min_by(|a, b| distance(a).total_cmp(&distance(b))) {
                (level.side, level.next[side]) = (side, Some(lots + [-1.0, 1.0][side]));
                solver.narrow(asset, Interval::point(level.grid.weight(lots)));
                return true;
            }
            solver.narrow(asset, Interval::ALL);
            self.levels.pop();
        }
        false
    }
}

fn lower_bound(merit: Merit) -> f64 {
    match merit {
        Merit::WORST => f64::NEG_INFINITY,
        Merit { tier: Merit::FEASIBLE, value } => value - MERIT_ROUNDING * value.abs(),
        _ => f64::INFINITY,
    }
}

/// Puts the weights exactly on their grids.
fn whole(mut found: Incumbent, solver: &WeightSolver<'_>) -> Incumbent {
    for (asset, weight) in &mut found.portfolio.positions {
        if let Some(grid) = solver.objective.program.grid(*asset).filter(|_| *weight != 0.0) {
            *weight = grid.weight(grid.lots(*weight).round());
        }
    }
    found
}
