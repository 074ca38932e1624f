//! Which state each asset takes.
//!
//! The default method searches over states, with exact weights for each choice: a [`ring`] of tabu
//! [`runner`]s (Glover, "Tabu search, part I", 1989; Di Gaspero and Schaerf's token ring). The
//! published method, which moves weights by steps, is in [`paper`].

mod attempt;
mod candidates;
mod core;
mod effort;
mod explorer;
mod moves;
mod neighbourhood;
mod pairs;
pub mod paper;
mod population;
mod reduced_costs;
mod relax;
mod responses;
mod ring;
mod runner;
mod scan;
mod screening;
mod selection;
mod start;
mod tabu;
#[cfg(test)]
mod tests;

pub use attempt::{Attempt, Terrain, rounding_limits};
pub use moves::signature;
pub use population::Breeder;
pub use ring::{Search, Settings};
pub use start::Starts;
