//! Which assets to hold.
//!
//! The default method searches over sets of assets, with exact weights for each: a [`ring`] of tabu
//! [`runner`]s. The published method, which moves weights by steps, is in [`paper`].

mod doubt;
mod memory;
mod neighbourhood;
pub mod paper;
mod pool;
mod responses;
mod ring;
mod runner;
mod selection;
mod start;

pub use ring::{Attempt, Search, Settings};
pub use start::Starts;
