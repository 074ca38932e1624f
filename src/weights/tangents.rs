//! Market impact in a QP: a quadratic model of it for each column, moved by Newton's method.

use super::column::Column;
use crate::model::Interval;
use crate::program::Impact;

/// The size of trade at which a new column's model is taken.
const FIRST_SIZE: f64 = 0.03;
/// No model is taken at a smaller trade, where the curvature grows without bound.
const LEAST_SIZE: f64 = 1e-7;
/// The curvature in the QP is left alone while it is within this share of the true one.
const CURVATURE_SLACK: f64 = 0.02;
/// A model has settled once the next step would move the weight by less than this.
const SETTLED: f64 = 5e-10;

/// The cost's tangent at one size of trade, bent by about its curvature there.
#[derive(Clone, Copy)]
pub struct Tangent {
    size: f64,
    /// As the QP has it, the price of return included.
    pub curvature: f64,
}

/// The sizes of the column's trade, and 1 if they are purchases or −1 if they are sales.
fn trades(impact: &Impact, column: &Column) -> (Interval, f64) {
    let trades = column.bounds.shifted(column.origin - impact.holding(column.asset));
    let direction = if trades.lower + trades.upper >= 0.0 { 1.0 } else { -1.0 };
    (trades.times(direction), direction)
}

impl Tangent {
    pub fn new(impact: &Impact, column: &Column) -> Self {
        Self { size: trades(impact, column).0.clamp(FIRST_SIZE).max(LEAST_SIZE), curvature: 0.0 }
    }

    /// True if the curvature has changed. A column that cannot move needs none.
    pub fn update_curvature(&mut self, impact: &Impact, column: &Column, price: f64) -> bool {
        let marginal = price * impact.marginal(column.asset, self.size);
        let wanted = (impact.exponent - 1.0) * marginal / self.size;
        let is_fixed = column.is_shut || column.bounds.is_point();
        let is_stale = !is_fixed && (wanted - self.curvature).abs() > CURVATURE_SLACK * wanted;
        if is_stale {
            self.curvature = wanted;
        }
        is_stale
    }

    /// The derivative of the cost in the weight, where the model is taken.
    pub fn slope(&self, impact: &Impact, column: &Column) -> f64 {
        trades(impact, column).1 * impact.marginal(column.asset, self.size)
    }

    /// The model's linear term in the column's weight.
    pub fn cost(&self, impact: &Impact, column: &Column, price: f64) -> f64 {
        let weight = impact.holding(column.asset) + trades(impact, column).1 * self.size;
        price * self.slope(impact, column) - self.curvature * (weight - column.origin)
    }

    /// Takes the model at the QP's solution. True if it was as good as there already.
    pub fn follow(
        &mut self,
        impact: &Impact,
        column: &Column,
        price: f64,
        weight: f64,
        reduced_cost: f64,
    ) -> bool {
        let (asset, direction) = (column.asset, trades(impact, column).1);
        if column.is_shut || column.bounds.is_point() || self.curvature == 0.0 {
            return true;
        }
        let size = direction * (column.origin + weight - impact.holding(asset));
        let modelled =
            price * impact.marginal(asset, self.size) + self.curvature * (size - self.size);
        if size > LEAST_SIZE {
            let error = price * impact.marginal(asset, size) - modelled;
            self.size = size;
            return error.abs() <= SETTLED * self.curvature;
        }
        // The model charges for the first unit, which the true cost does not. So go to the size at
        // which the true cost would take up all that the trade earns.
        let earned = modelled - direction * reduced_cost;
        if earned <= 0.0 || self.size == LEAST_SIZE {
            return true;
        }
        self.size = impact.size_at(asset, earned / price).min(0.5 * self.size).max(LEAST_SIZE);
        false
    }
}
