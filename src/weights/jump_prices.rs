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
use crate::program::{Measure, Program, Row};

/// A first price makes the greatest jump cost this much risk.
const FIRST_CHARGE: f64 = 2e-3;
/// Where a solve broke rows, its multipliers say nothing. The prices then grow by this factor, until
/// a jump costs this much.
const GROWTH: f64 = 4.0;
const MOST_CHARGE: f64 = 1.0;
/// The share of a price that the next one keeps, which damps their swings.
const KEPT: f64 = 0.3;
/// Prices that have changed by less than this share have settled.
const SETTLED: f64 = 0.1;

pub struct JumpPrices {
    /// One for each row, or none if no row has jumps.
    prices: Vec<f64>,
    /// Each row's greatest jump, in magnitude.
    greatest: Vec<f64>,
    /// Whether the last solve changed them so much that another is worth while.
    pub are_moving: bool,
}

impl JumpPrices {
    pub fn new(program: &Program<'_>) -> Result<Self> {
        let has_jumps = program.rows.iter().any(|row| !row.measure.jump.is_empty());
        let prices = memory::zeros(if has_jumps { program.rows.len() } else { 0 })?;
        let greatest =
            |row: &Row| row.measure.jump.iter().fold(0.0, |most: f64, jump| most.max(jump.abs()));
        let greatest = memory::collected(program.rows.iter().take(prices.len()).map(greatest))?;
        Ok(Self { prices, greatest, are_moving: false })
    }

    pub fn reset(&mut self) {
        self.prices.fill(0.0);
        self.are_moving = false;
    }

    /// The prices, beside this price of a holding. A jump that is priced at all costs as much as a
    /// holding. Otherwise ramps from absence would pass over the states that avoid the jump, and the QP
    /// might not be able to meet its row.
    pub fn beside(&self, holding: f64) -> impl Iterator<Item = f64> + '_ {
        let raised = move |(&price, greatest): (&f64, &f64)| {
            if price > 0.0 { price.max(holding / greatest) } else { price }
        };
        self.prices.iter().zip(&self.greatest).map(raised)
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
        for ((price, greatest), ((row, range), &multiplier)) in
            self.prices.iter_mut().zip(&self.greatest).zip(rows)
        {
            if row.measure.jump.is_empty() {
                continue;
            }
            let way = if range.upper.is_finite() { 1.0 } else { -1.0 };
            let in_full =
                || placements.clone().map(|it| in_full(program, &row.measure, way, it)).sum();
            let (size, first) = (price.abs(), FIRST_CHARGE / greatest);
            let next = way
                * match multiplier.abs() {
                    _ if backend.violation() > 0.0 => {
                        (GROWTH * size).clamp(first, MOST_CHARGE / greatest)
                    }
                    0.0 if range.slack(in_full()) >= -TOLERANCE => KEPT * KEPT * size,
                    0.0 if size == 0.0 => first,
                    own => KEPT * size + (1.0 - KEPT) * own,
                };
            self.are_moving |=
                (next - *price).abs() > SETTLED * next.abs().max(size).max(SETTLED * first);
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
