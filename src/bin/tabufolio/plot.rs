//! The frontier as an SVG picture.

use crate::failure::{Failure, Result};
use tabufolio::Solution;

/// Draws the constrained frontier, over the unconstrained one if there is one.
pub fn svg(
    _names: &[String],
    _constrained: &Solution,
    _unconstrained: Option<&Solution>,
    _title: &str,
) -> Result<String> {
    Err(Failure::fault("plots are not built yet"))
}
