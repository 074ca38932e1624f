//! Algorithms 3 and 4: the tabu search at one step size, and the ring of step sizes.

use super::current::Current;
use super::initial::initial_solution;
use super::moves::{decrease_move, increase_move, swap_move};
use super::{Holdings, Instance, Kind, Move, Settings};
use crate::error::Result;
use crate::memory;
use crate::random::Random;
use crate::watch::Watch;

/// A relative gain below this is rounding, and no improvement.
const ROUNDING: f64 = 1e-12;
/// Moves evaluated between two looks at the clock, which matters only for very large K.
const MOVES_PER_CHECK: usize = 64;

/// The search at one λ.
pub struct Search<'a> {
    settings: Settings,
    random: Random,
    current: Current<'a>,
    best: Holdings,
    /// The objective that a solution must be below to be a new best.
    to_beat: f64,
    /// For each asset and [`Kind`], the last iteration in which that move of it is tabu.
    tabu: Vec<[u64; 3]>,
}

impl<'a> Search<'a> {
    /// Starts from the initial solution on `assets`.
    pub fn new(
        instance: Instance<'a>,
        assets: &[usize],
        settings: Settings,
        mut random: Random,
        watch: &mut Watch<'_>,
    ) -> Result<Self> {
        let best = initial_solution(&instance, assets, settings.trials, &mut random, watch)?;
        let current = Current::new(instance, &best)?;
        let tabu = memory::filled(instance.model.assets(), [0; 3])?;
        let mut search = Self { settings, random, current, best, to_beat: 0.0, tabu };
        search.record();
        Ok(search)
    }

    /// Runs t1 at the opening step, and then round the ring for as long as a round improves.
    pub fn t2(mut self, watch: &mut Watch<'_>) -> Holdings {
        let Settings { opening_step, largest_step, smallest_step, step_decrement, .. } =
            self.settings;
        let decrements = ((largest_step - smallest_step) / step_decrement + 1e-9) as u64;
        self.t1_ts(opening_step, watch);
        loop {
            let before = self.to_beat;
            for k in 0..=decrements {
                if watch.stopped() {
                    return self.best;
                }
                self.t1_ts(largest_step - k as f64 * step_decrement, watch);
            }
            if self.to_beat >= before {
                return self.best;
            }
        }
    }

    /// Tabu search with step `q`, from the best solution and with empty tabu lists.
    pub fn t1_ts(&mut self, q: f64, watch: &mut Watch<'_>) {
        let Settings { increase_tenure, decrease_tenure, swap_tenure, .. } = self.settings;
        self.current.reset(&self.best);
        self.tabu.fill([0; 3]);
        let (mut iteration, mut idle) = (0, 0);
        while idle < self.settings.idle_iterations && !watch.stopped() {
            (iteration, idle) = (iteration + 1, idle + 1);
            let Some(change) = self.admissible_move(q, iteration, watch) else {
                continue;
            };
            // A move may not be repeated on its asset; one that was swapped in may not be swapped out.
            let (asset, tenure) = match change.kind {
                Kind::Increase => (change.asset, increase_tenure),
                Kind::Decrease => (self.current.position(change.slot).0, decrease_tenure),
                Kind::Swap => (change.asset, swap_tenure),
            };
            self.tabu[asset][change.kind as usize] = iteration + tenure;
            self.current.apply(change);
            if self.current.objective() < self.to_beat {
                self.record();
                idle = 0;
            }
        }
    }

    /// The best move of the three neighbourhoods that is not tabu, or else gives a new best.
    fn admissible_move(&mut self, q: f64, iteration: u64, watch: &mut Watch<'_>) -> Option<Move> {
        let Self { current, random, tabu, to_beat, .. } = self;
        let (mut chosen, mut least) = (None, f64::INFINITY);
        let mut offer = |change: Move, moved: usize, objective: f64| {
            let allowed = tabu[moved][change.kind as usize] < iteration;
            if objective < least && (allowed || objective < *to_beat) {
                (chosen, least) = (Some(change), objective);
            }
        };
        for slot in 0..current.holdings.assets.len() {
            for change in [increase_move(current, slot, q), decrease_move(current, slot, q, random)]
            {
                offer(change, current.position(slot).0, current.evaluate(change));
            }
            if (slot + 1) % MOVES_PER_CHECK == 0 && watch.stopped() {
                return None;
            }
        }
        if let Some((asset, objective)) = current.best_swap() {
            offer(swap_move(current, asset), current.position(current.lightest).0, objective);
        }
        chosen
    }

    fn record(&mut self) {
        self.best.copy_from(&self.current.holdings);
        self.to_beat = self.current.objective() - ROUNDING * self.current.scale();
    }
}
