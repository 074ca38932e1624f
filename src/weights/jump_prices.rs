//! The prices at which the rows' jumps shape the envelopes.
//!
//! They ought to be the rows' multipliers, which are known only after the solve that they shape. So
//! they follow those of the solve before. That alone could rest at 0 for ever: an unpriced jump gets
//! no ramp, so the QP never pays it, and its row stays slack. A slack row that the jumps would break
//! is therefore given a first price, which then falls step by step.

use super::backend::Backend;
use super::envelope::Placement;
use super::solver::WeightSolver;
use crate::error::Result;
use crate::memory;
use crate::model::TOLERANCE;
use crate::program::{Measure, Program};

/// A first price makes the greatest jump cost this much risk.
const FIRST_CHARGE: f64 = 2e-3;
/// What is left of a price after a solve in which its row was slack.
const DECAY: f64 = 0.3;
/// Prices that have changed by less than this share have settled.
const SETTLED: f64 = 0.1;

pub struct JumpPrices {
    /// One for each row, or none if no row has jumps.
    pub prices: Vec<f64>,
    /// Whether the last solve changed them so much that another is worth while.
    pub are_moving: bool,
}

impl JumpPrices {
    pub fn new(program: &Program<'_>) -> Result<Self> {
        let has_jumps = program.rows.iter().any(|row| !row.measure.jump.is_empty());
        let prices = memory::zeros(if has_jumps { program.rows.len() } else { 0 })?;
        Ok(Self { prices, are_moving: false })
    }

    pub fn reset(&mut self) {
        self.prices.fill(0.0);
        self.are_moving = false;
    }

    /// Takes in a solve, whose weights lie at these placements.
    pub fn follow(
        &mut self,
        solver: &WeightSolver<'_>,
        placements: impl Iterator<Item = Placement> + Clone,
    ) {
        let (program, backend) = (solver.objective.program, &solver.problem.backend);
        self.are_moving = false;
        let rows = program.rows.iter().zip(solver.objective.ranges()).zip(backend.multipliers());
        for (price, ((row, range), &multiplier)) in self.prices.iter_mut().zip(rows) {
            if row.measure.jump.is_empty() {
                continue;
            }
            let way = if range.upper.is_finite() { 1.0 } else { -1.0 };
            let in_full =
                || placements.clone().map(|it| in_full(program, &row.measure, way, it)).sum();
            let greatest =
                row.measure.jump.iter().fold(0.0, |most: f64, jump| most.max(jump.abs()));
            let next = match multiplier {
                _ if multiplier != 0.0 => multiplier,
                _ if range.slack(in_full()) >= -TOLERANCE => 0.0,
                _ if *price == 0.0 => way * FIRST_CHARGE / greatest,
                _ => DECAY * way * price.abs().min(FIRST_CHARGE / greatest),
            };
            self.are_moving |= (next - *price).abs() > SETTLED * next.abs().max(price.abs());
            *price = next;
        }
    }
}

/// What an asset adds to a measure, with the worse of its states' jumps paid in full.
fn in_full(program: &Program<'_>, measure: &Measure, way: f64, placement: Placement) -> f64 {
    let Placement { asset, weight, mix, .. } = placement;
    let mut segments = program.states.of_asset(asset);
    let segment = segments.find(|&at| program.states.segments[at].span.contains(weight));
    let line = |at: usize| measure.slope[at] * weight + measure.intercept.get(at).unwrap_or(&0.0);
    let worse = (way * measure.jump_of(mix.from)).max(way * measure.jump_of(mix.to));
    segment.map_or(0.0, line) + way * worse
}
