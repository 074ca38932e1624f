//! The best weights for a given choice of states, and the prices and bounds that follow from them.
//!
//! Every constraint on weights is a row of one QP, and every goal is a choice of the trade-off t in
//! risk − t·return. All quantities here are in the units of the [program](crate::program).
//!
//! From the inside out: a [`backend`] solves a QP; a [`subproblem`] adds market impact;
//! [`risk_limits`] finds their multipliers; and the [`solver`] finds the [`trade_off`], under scenario
//! risk by [`chords`].

mod adaptive;
mod backend;
mod chords;
mod column;
mod count_prices;
mod dense;
mod envelope;
mod factored;
pub mod gram;
mod jump_prices;
mod lagrangian;
mod lots;
mod merit;
mod objective;
mod relaxation;
mod risk_limits;
mod shadow_prices;
mod simplex;
mod solver;
mod subgradient;
mod subproblem;
pub mod symmetric;
mod tangents;
mod trade_off;

pub use backend::Backend;
pub use column::Column;
pub use count_prices::{CountPrices, fullest, least_value, marginal_prices};
pub use envelope::Placement;
pub use lagrangian::{Lagrangian, Region};
pub use lots::{Enumeration, Incumbent, LotLimits};
pub use merit::Merit;
pub use objective::{Line, Objective};
pub use relaxation::Relaxation;
pub use shadow_prices::ShadowPrices;
pub use solver::WeightSolver;
pub use subgradient::Subgradient;
