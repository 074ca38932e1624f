//! Work over many levels.

pub mod deviation;
pub mod jobs;
pub mod sweep;
pub mod unconstrained;
