//! Expected returns, risk and scenarios, and their validation.

pub mod definiteness;
mod dense;
pub mod estimate;
mod factor;
mod names;
mod products;
mod risk;
mod scenarios;

pub use names::{Names, check_numbers};
pub use risk::{Risk, VARIANCE_ROUNDING};
pub use scenarios::Scenarios;

/// The most assets in a problem.
pub const MAX_ASSETS: usize = 1_000_000;
/// The most assets with a dense covariance, which then takes 3.2 GB.
pub const MAX_DENSE_ASSETS: usize = 20_000;
/// The most factors in a factor model.
pub const MAX_FACTORS: usize = 2_000;
/// The greatest magnitude of any input, so that no product of inputs overflows.
pub const MAX_MAGNITUDE: f64 = 1e50;
