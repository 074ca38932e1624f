//! Which assets to hold.

pub mod paper;
