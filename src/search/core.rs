//! The core of a wide selection on a factor model: the few assets whose state is in doubt.
//!
//! A relaxation leaves about as many assets undecided as there are factors and rows (Shapley and
//! Folkman), so only those need moves. The other holdings are *frozen* in their states, but their weights
//! still hedge a move. With a the vectors of the [factor back end](crate::weights), that leaves the core
//! the covariance
//!
//! ```text
//! dᵢ·[i = j] + ½·aᵢᵀH⁻¹aⱼ,   H = I + Σ aaᵀ/2d over the frozen weights that are free
//! ```
//!
//! The binding rows are within H, so the core's moves are priced as if there were no rows.

use super::selection::Selection;
use crate::error::Result;
use crate::kernels::padded;
use crate::memory;
use crate::program::{Mask, Program, SAME_WEIGHT, State};
use crate::sorting;
use crate::weights::gram::{Cholesky, Gram};
use crate::weights::{Backend, Column, Lagrangian, least_value, marginal_prices};

/// A selection on a factor model is wide from this many holdings on.
pub const WIDE: usize = 80;
/// The core has this many assets whose weight is free, and as many whose weight is not; and one more of
/// each for so many factors and rows.
const BASE_ROOM: usize = 24;
const DUALS_PER_PLACE: usize = 2;
/// How far a row gives way, for each unit of its price: an equality, a limit that binds, and any other.
const EQUALITY_SOFTNESS: f64 = 1e-4;
const LIMIT_SOFTNESS: f64 = 0.5;
const SLACK_SOFTNESS: f64 = 1e12;
/// The least specific variance that a frozen weight is taken to have.
const LEAST_SPECIFIC: f64 = 1e-6;

/// Whether a selection of this size is searched by its core.
pub fn is_wide(program: &Program<'_>, held: usize) -> bool {
    held >= WIDE && program.is_factored()
}

pub struct Core<'a> {
    program: &'a Program<'a>,
    gram: Gram,
    cholesky: Cholesky,
    width: usize,
    /// A row for each factor: the listed segments' exposures.
    exposures: Vec<f64>,
    /// A row for each factor and row: H^(−½)·a of the listed segments.
    hedged: Vec<f64>,
    vector: Vec<f64>,
    states: Vec<Option<State>>,
    doubts: Vec<(f64, usize)>,
}

impl<'a> Core<'a> {
    pub fn new(program: &'a Program<'a>) -> Self {
        let (gram, cholesky) =
            (Gram::new(program.model.kernels), Cholesky::new(program.model.kernels));
        let (exposures, hedged, vector, states, doubts) = Default::default();
        Self { program, gram, cholesky, width: 0, exposures, hedged, vector, states, doubts }
    }

    /// Appends the assets whose change of state would raise the Lagrangian least. It must follow
    /// `around`.
    pub fn choose(
        &mut self,
        around: &Selection<'_>,
        lagrangian: &Lagrangian<'_>,
        ruled_out: &[bool],
        chosen: &mut Vec<usize>,
    ) -> Result<()> {
        let (program, states) = (self.program, &self.program.states);
        let prices = marginal_prices(lagrangian)?;
        self.states.clear();
        memory::grow(&mut self.states, program.assets(), None)?;
        around.held.iter().for_each(|&state| self.states[states.asset(state)] = Some(state));
        let room = BASE_ROOM + (program.factors() + program.rows.len()) / DUALS_PER_PLACE;
        for is_free in [true, false] {
            self.doubts.clear();
            for (asset, &state) in self.states.iter().enumerate() {
                if state.is_some_and(|it| !states.weights(it).is_point()) != is_free
                    || state.is_none() && ruled_out[asset]
                {
                    continue;
                }
                let least = |mask: Mask| least_value(lagrangian, &prices, asset, mask);
                let rise =
                    least(states.allowed[asset] & !states.bit(state)) - least(states.bit(state));
                if rise < f64::INFINITY && states.can_hold(asset) {
                    memory::push(&mut self.doubts, (rise, asset))?;
                }
            }
            sorting::keep_least(&mut self.doubts, room);
            self.doubts.iter().try_for_each(|&(_, asset)| memory::push(chosen, asset))?;
        }
        Ok(())
    }

    /// Works out how the assets of `around` that are `frozen` hedge each of these segments.
    pub fn hedge(
        &mut self,
        around: &Selection<'_>,
        is_frozen: impl Fn(usize) -> bool,
        segments: &[usize],
        width: usize,
    ) -> Result<()> {
        let (program, problem) = (self.program, &around.solver.problem);
        let (factors, size) = (program.factors(), (program.factors() + program.rows.len()).max(1));
        memory::grow(&mut self.vector, padded(size), 0.0)?;
        self.gram.reset(size)?;
        for (column, &weight) in problem.columns().iter().zip(problem.backend.weights()) {
            if column.bounds.slack(weight) > SAME_WEIGHT && is_frozen(column.asset) {
                column.write_vector(program, &mut self.vector);
                self.gram
                    .add(0.5 / program.separable(column.asset).max(LEAST_SPECIFIC), &self.vector);
            }
        }
        let softness =
            |k: usize| match k.checked_sub(factors).filter(|&row| row < program.rows.len()) {
                None => 1.0,
                Some(row) if program.rows[row].range.is_point() => EQUALITY_SOFTNESS,
                Some(row) if problem.backend.multipliers()[row] != 0.0 => LIMIT_SOFTNESS,
                Some(_) => SLACK_SOFTNESS,
            };
        self.cholesky.reserve(size)?;
        self.cholesky.factor(&mut self.gram, size, softness);

        self.width = width;
        self.hedged.clear();
        memory::grow(&mut self.hedged, memory::area(size, width)?, 0.0)?;
        for (place, &segment) in segments.iter().enumerate() {
            Column::of_segment(program, segment).write_vector(program, &mut self.vector);
            let entries = self.hedged[place..].iter_mut().step_by(width);
            entries.zip(&self.vector).for_each(|(entry, &value)| *entry = value);
        }
        memory::assign(&mut self.exposures, &self.hedged[..factors * width])?;
        self.cholesky.forward_table(&mut self.hedged, width);
        Ok(())
    }

    /// The part of a listed segment's variance that is not specific.
    pub fn common_variance(&self, place: usize) -> f64 {
        0.5 * self.hedged[place..].iter().step_by(self.width).map(|it| it * it).sum::<f64>()
    }

    /// Sets `row` to the same part of its covariance with each listed segment.
    pub fn common_covariances(&mut self, place: usize, row: &mut [f64]) {
        let own = self.hedged[place..].iter().step_by(self.width);
        let size = self.vector.iter_mut().zip(own).map(|(half, entry)| *half = 0.5 * entry).count();
        row.fill(0.0);
        self.program.model.kernels.combine(row, &self.vector[..size], &self.hedged, self.width);
    }

    /// Adds the gradient of the factors' risk at a selection's weights to each listed segment's slope.
    pub fn add_gradient(&mut self, current: &Selection<'_>, slopes: &mut [f64]) {
        let exposures = &mut self.vector[..self.program.factors()];
        current.solver.problem.exposures(exposures);
        self.program.model.kernels.combine(slopes, exposures, &self.exposures, self.width);
    }
}
