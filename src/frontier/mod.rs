//! Work over many levels.

pub mod deviation;
pub mod sweep;
pub mod unconstrained;
