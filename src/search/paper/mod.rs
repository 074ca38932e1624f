//! Kabbani's tabu search with a token ring of step sizes. `docs/paper.md` lists each departure
//! from the paper's text.
//!
//! | The paper | Here |
//! | --- | --- |
//! | Algorithm 1, Rescale | [`rescale::rescale`] |
//! | Algorithm 2, Initial Solution | [`initial::initial_solution`] |
//! | Increase_move, Decrease_move, Swap_move | [`moves`] |
//! | Algorithm 3, t1_TS | [`Search::t1_ts`] |
//! | Algorithm 4, t2 | [`Search::t2`] |

mod current;
mod initial;
mod moves;
mod rescale;
mod runners;

pub use initial::first_assets;
pub use runners::Search;

use crate::model::Model;

/// The paper's parameters.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// T, the number of random weightings in the initial solution.
    pub trials: u64,
    pub increase_tenure: u64,
    pub decrease_tenure: u64,
    pub swap_tenure: u64,
    /// Iterations in a row with no new best that end a t1 run.
    pub idle_iterations: u64,
    /// The step q of the one t1 run before the ring.
    pub opening_step: f64,
    pub largest_step: f64,
    pub smallest_step: f64,
    pub step_decrement: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            trials: 10_000,
            increase_tenure: 3,
            decrease_tenure: 3,
            swap_tenure: 20,
            idle_iterations: 200,
            opening_step: 5.2,
            largest_step: 5.0,
            smallest_step: 0.2,
            step_decrement: 0.2,
        }
    }
}

/// ε and δ, which are the same for every asset.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    pub buy_in: f64,
    pub cap: f64,
}

/// The paper's problem, equations 5 to 12, at one λ.
#[derive(Clone, Copy)]
pub struct Instance<'a> {
    pub model: Model<'a>,
    pub bounds: Bounds,
    pub lambda: f64,
}

impl Instance<'_> {
    fn objective(&self, variance: f64, mean: f64) -> f64 {
        self.lambda * variance - (1.0 - self.lambda) * mean
    }
}

/// The paper's L and S: K assets, and their weights.
#[derive(Debug, PartialEq)]
pub struct Holdings {
    pub assets: Vec<usize>,
    pub weights: Vec<f64>,
}

impl Holdings {
    fn copy_from(&mut self, other: &Self) {
        self.assets.copy_from_slice(&other.assets);
        self.weights.copy_from_slice(&other.weights);
    }

    pub fn positions(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.assets.iter().copied().zip(self.weights.iter().copied())
    }
}

/// The neighbourhood of a move, and the index of its tabu list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Increase,
    Decrease,
    Swap,
}

/// A move in full, so that the one that was evaluated is the one that is applied.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub kind: Kind,
    /// The place in the solution that changes.
    pub slot: usize,
    /// The asset that is there afterwards.
    pub asset: usize,
    /// Its weight, before Rescale.
    pub weight: f64,
}
