//! The setters of the mandate. Each checks its own arguments; conflicts wait for the solve.

mod account;
mod checks;
mod clear;
mod exposure;
mod positions;
mod trading;

pub use positions::MAX_LISTED;
