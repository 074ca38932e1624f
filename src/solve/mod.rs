//! The safe Rust API. Whatever is `pub` in this file is exported from the crate.

mod estimate;
mod mandate;
mod matrices;
mod options;
mod paper;
mod problem;
mod run;
mod scenarios;
mod solution;
mod tables;
mod unconstrained;

pub use crate::frontier::deviation::frontier_error;
pub use matrices::row_major;
/// The version of nalgebra whose vectors and matrices a [`Problem`] takes.
pub use nalgebra;
pub use options::OptionValue;
pub use problem::Problem;
pub use solution::{Outcome, Point, Solution};
pub use tables::{Cell, Orders, Table};

pub(crate) use mandate::MAX_LISTED;
