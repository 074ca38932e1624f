//! Small problems whose answers are worked out by hand.

#[path = "../common/mod.rs"]
mod common;

mod conflicts;
mod explanation;
mod goals;
mod long_short;
mod orders;
mod scenario_risk;
mod scenario_sources;
mod trading;
