//! Picks which assets to hold, and in what weights: by variance or scenario risk, with limits on the
//! number of holdings and on the size of each.
//!
//! ```
//! use tabufolio::{Goal, Problem};
//!
//! let mut problem = Problem::new(3)?;
//! problem.set_returns(&[0.08, 0.05, 0.11])?;
//! problem.set_covariance(&[0.04, 0.00, 0.02, 0.00, 0.01, 0.00, 0.02, 0.00, 0.09])?;
//! problem.set_cardinality(2, 2)?;
//! problem.set_bounds(0.1, 1.0)?;
//!
//! let solution = problem.solve(Goal::RiskAversion, &[0.9])?;
//! let point = &solution.points()[0];
//! assert_eq!(point.positions().len(), 2);
//! # Ok::<(), tabufolio::Error>(())
//! ```
//!
//! Start from [`Problem`]. The C ABI in `include/tabufolio.h` mirrors it.

#![deny(unsafe_code)]
#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic)]
#![deny(clippy::print_stdout, clippy::print_stderr, clippy::exit)]

mod error;
mod jobs;
mod memory;
mod random;
mod sorting;
mod watch;

#[allow(unsafe_code)]
mod kernels;

mod market;

mod model;

mod program;

mod weights;

mod search;

mod exact;

mod frontier;

mod solve;

#[allow(unsafe_code)]
mod ffi;

pub use error::{Error, ErrorKind, Result};
pub use model::{Goal, Side};
pub use solve::*;
pub use watch::{Progress, StopReason};
