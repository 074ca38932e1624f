//! Bounds, and branch and bound.
//!
//! A node fixes some assets in or out. Its bound comes from the perspective relaxation on a
//! diagonal [`split`] of the covariance, and always from dual values, so that no inexact solve can
//! prune an optimum.

mod bounding;
mod dive;
mod node;
mod sharpe;
mod split;
mod tree;

pub use tree::{Limits, Prover};
