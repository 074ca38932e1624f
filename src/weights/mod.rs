//! The best weights for a given set of assets, and the prices and bounds that follow from them.
//!
//! Every constraint on weights is a row of one QP, and every goal is a choice of the trade-off t in
//! risk − t·return. All quantities here are scaled: see [`Program`].

mod aim;
mod prices;
mod program;
mod qp;
mod relaxation;
pub mod symmetric;
mod trade_off;
mod weigher;

pub use aim::{Aim, Line, Merit, RATE_ROUNDING};
pub use prices::{Choice, Prices};
pub use program::Program;
pub use relaxation::Relaxation;
pub use weigher::Weigher;
