//! How hard the ring works at a level. That follows what the bound leaves open.

use super::screening::Screening;
use super::selection::Selection;

/// Turns without a gain at effort 1: the fewest, and at full difficulty without and with rows.
const LEAST_TURNS: f64 = 2.0;
const PLAIN_TURNS: f64 = 6.0;
const MANDATE_TURNS: f64 = 8.0;
/// Iterations without a gain in a walk: the fewest, at full difficulty, and for a large mandate.
const LEAST_PATIENCE: usize = 2;
const FULL_PATIENCE: usize = 10;
const MOST_PATIENCE: usize = 60;
/// On a core the bound is tight, so it sets the effort: one turn for each gap of this size. A walk has
/// the first patience within that gap, and the second beyond it.
const GAP_PER_CORE_TURN: f64 = 0.005;
const CLOSE_CORE_PATIENCE: usize = 5;
const CORE_PATIENCE: usize = 15;
/// Under scenario risk the bound is a linear programme's, and its gap tells how hard a level is. The turns
/// are the first number times the root of the gap, which counts up to the second.
const SCENARIO_TURNS: f64 = 25.0;
const WIDEST_SCENARIO_GAP: f64 = 0.5;
/// A level is wide open from this gap on. With only a count and bounds, the ring does well up to a wider one.
const OPEN_GAP: f64 = 0.03;
const PLAIN_OPEN_GAP: f64 = 0.1;

pub struct Effort<'s, 'a> {
    pub screening: &'s Screening,
    pub incumbent: &'s Selection<'a>,
    /// Whether the walks keep to the core of a wide selection.
    pub is_core: bool,
}

impl Effort<'_, '_> {
    fn gap(&self) -> f64 {
        self.screening.gap(self.incumbent)
    }

    fn is_plain(&self) -> bool {
        self.incumbent.program().is_plain() && !self.is_core
    }

    /// Whether the bound leaves room for a far better selection, among very many.
    pub fn is_wide_open(&self) -> bool {
        self.gap() >= if self.is_plain() { PLAIN_OPEN_GAP } else { OPEN_GAP }
            && self.screening.difficulty() == 1.0
    }

    /// Whether, at a level that is wide open, a population does better than the ring from the start.
    pub fn suits_population(&self) -> bool {
        !self.is_plain() && (self.is_core || !self.incumbent.program().is_small())
    }

    /// Turns without a gain after which the ring stops, at this value of the option `effort`.
    pub fn turns(&self, effort: f64) -> usize {
        if self.is_core {
            let owed = (self.gap() / GAP_PER_CORE_TURN).clamp(0.0, MANDATE_TURNS);
            return (effort * (1.0 + owed.floor()) - 1.0).ceil() as usize;
        }
        if self.incumbent.program().hinges.is_some() && self.incumbent.merit.is_feasible() {
            let owed = SCENARIO_TURNS * self.gap().clamp(0.0, WIDEST_SCENARIO_GAP).sqrt();
            return (effort * (1.0 + owed)).round() as usize;
        }
        let full = if self.is_plain() { PLAIN_TURNS } else { MANDATE_TURNS };
        (effort * (full * self.screening.difficulty().powi(2)).max(LEAST_TURNS)).round() as usize
    }

    /// Iterations without a gain after which a runner hands on the token.
    pub fn patience(&self) -> usize {
        if self.is_core {
            return if self.gap() < GAP_PER_CORE_TURN {
                CLOSE_CORE_PATIENCE
            } else {
                CORE_PATIENCE
            };
        }
        // Under rows, a large selection gains more from long walks than from many kicks.
        let long =
            if self.is_plain() { 0 } else { (self.incumbent.held.len() / 2).min(MOST_PATIENCE) };
        LEAST_PATIENCE
            + ((FULL_PATIENCE.max(long) - LEAST_PATIENCE) as f64 * self.screening.difficulty())
                as usize
    }
}
