//! Seeded property tests against brute force.
//!
//! `TABUFOLIO_CASES` sets the number of cases of each kind, and `TABUFOLIO_FIRST_SEED` the seed of
//! the first. A single case is printed in full.

#[path = "../common/mod.rs"]
mod common;

// Problems, and what their rules mean.
mod case;
mod draw;
mod draw_scenarios;
mod judge;

// Two kinds of brute force.
mod brute_force;
mod faces;
mod piece;
mod states;
mod wide;

// The tests.
mod agreement;
mod conflicts;
mod many_holdings;
mod many_scenarios;
mod scales;
mod search_alone;
mod shadow_prices;
mod trials;
