//! Bounds, and branch and bound.
//!
//! A node is a mask of allowed states for each asset. Its bound comes from the convex envelope of
//! those states on a diagonal [`split`] of the covariance, and always from dual values, so that no
//! inexact solve can prune an optimum.

mod bounding;
mod branching;
mod dive;
mod kernel;
mod node;
mod ratio;
mod split;
mod tree;

pub use tree::{Limits, Proof, Prover};
