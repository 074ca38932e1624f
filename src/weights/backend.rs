//! What the weight solver needs of a QP solver.

use super::column::Column;
use crate::error::Result;
use crate::model::Interval;

/// The price of breaking a row, relative to the gradient of the objective.
const PENALTY: f64 = 1e6;
/// A row that is broken by less than this may only need a higher price: one high enough to meet it
/// if it can be met, and otherwise to prove that it cannot.
const NEAR_MISS: f64 = 1e-4;
const HARD_PENALTY: f64 = 1e11;

/// The sizes that a solve's tolerances must suit.
#[derive(Clone, Copy)]
pub struct Precision {
    /// About the greatest gradient of the objective. Breaking a row must cost far more.
    pub steepest: f64,
    /// An objective below this is of no interest.
    pub finest: f64,
    /// Above 0, a rough solution will do. It may then tie each weight that has no curvature to its last
    /// value, by this much curvature.
    pub roughness: f64,
}

/// Calls `solve` with the price of a broken row, and again with a higher one after a near miss. It gives
/// the violation, or `None` if it failed. True if the last call did not.
#[inline]
pub fn penalties(
    precision: Precision,
    mut solve: impl FnMut(f64) -> Result<Option<f64>>,
) -> Result<bool> {
    match solve(PENALTY * precision.steepest)? {
        Some(miss) if miss > 0.0 && miss < NEAR_MISS => {
            Ok(solve(HARD_PENALTY * precision.steepest)?.is_some())
        }
        outcome => Ok(outcome.is_some()),
    }
}

/// Minimises, over the weights u of some [`Column`]s within their bounds,
///
/// ```text
/// the columns' quadratic risk + Σ cost·u + ½ Σ curvature·u² + penalty·Σ (distance of a row from its range)
/// ```
///
/// Under scenario risk the first term is that risk, and a share of the quadratic one for the risk limits.
/// It starts from its last solution, whatever has changed since.
pub trait Backend {
    /// Starts again with no columns, and with these ranges for the program's rows.
    fn reset(&mut self, ranges: impl Iterator<Item = Interval>) -> Result<()>;
    fn copy_from(&mut self, other: &Self) -> Result<()>;

    /// Marks a state to come back to. Until then no column may be removed or get new coefficients.
    fn checkpoint(&mut self) -> Result<()>;
    /// Returns to the checkpoint, which stays in place. It may `keep` the solution that it leaves.
    fn undo(&mut self, keep: bool) -> Result<()>;
    /// Takes up the solution that was kept, once the same changes have been made again.
    fn redo(&mut self) -> Result<()>;

    /// Adds the last of `columns`, whose others it has already.
    fn push(&mut self, columns: &[Column]) -> Result<()>;
    /// Removes a column; the last takes its place. The solution holds if its weight was 0.
    fn remove(&mut self, column: usize);
    fn bounds(&self, column: usize) -> Interval;
    fn set_bounds(&mut self, column: usize, bounds: Interval);
    fn set_coefficient(&mut self, row: usize, column: usize, value: f64);
    fn curvature(&self, column: usize) -> f64;
    fn set_curvature(&mut self, column: usize, curvature: f64) -> Result<()>;
    fn costs_mut(&mut self) -> &mut [f64];
    /// What each row comes to when every column is 0.
    fn row_constants_mut(&mut self) -> &mut [f64];

    /// False if rounding kept it from converging, or if the whole solve is over.
    fn solve(&mut self, columns: &[Column], precision: Precision) -> Result<bool>;
    /// Gives up the checkpoint, and clears built-up rounding if there may be any.
    fn refresh(&mut self) -> Result<()>;

    /// They may pass their bounds by rounding.
    fn weights(&self) -> &[f64];
    /// The size of the rounding in a column's weight.
    fn weight_rounding(&self, column: usize) -> f64;
    fn reduced_cost(&self, column: usize) -> f64;
    /// Positive at a row's upper limit, and negative at its lower one.
    fn multipliers(&self) -> &[f64];
    fn quadratic_risk(&self) -> f64;
    /// The total distance of the rows from their ranges, leaving out what is within tolerance.
    fn violation(&self) -> f64;
    fn penalty(&self) -> f64;
    /// The size below which a reduced cost counts as 0.
    fn dual_tolerance(&self) -> f64;
    /// How fast Σ rate·u falls as the costs rise at these rates, while the active set stays.
    fn sensitivity(&mut self, rates: impl Iterator<Item = f64>) -> f64;
}
