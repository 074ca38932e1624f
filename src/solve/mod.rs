//! The safe Rust API. Whatever is `pub` in this file is exported from the crate.

mod constraints;
mod estimate;
mod options;
mod paper;
mod problem;
mod run;
mod solution;
mod unconstrained;

pub use crate::frontier::deviation::frontier_error;
pub use options::OptionValue;
pub use problem::Problem;
pub use solution::{Outcome, Point, Solution};

pub(crate) use constraints::MAX_LISTED;
