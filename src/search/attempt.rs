//! What is known at one level.

use super::selection::Selection;
use crate::error::Result;
pub use crate::model::Tally;
use crate::model::{Constraint, Portfolio};
use crate::watch::Watch;
use crate::weights::{Enumeration, Incumbent, LotLimits, Merit};

/// The QPs that rounding one selection to whole lots may take: for each holding, and in any case.
const ROUNDING_PER_HOLDING: u64 = 4;
const LEAST_ROUNDING: u64 = 60;

/// The limits on a quick rounding of this many holdings to whole lots.
pub fn rounding_limits(held: usize, gap: f64) -> LotLimits {
    LotLimits { gap, nodes: LEAST_ROUNDING + ROUNDING_PER_HOLDING * held as u64 }
}

/// What the ring made of a level.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Terrain {
    /// Its walks found their way back to the incumbent.
    Smooth,
    /// Few did, so a better portfolio may well exist.
    Uneven,
    /// And the bound is so far off, and leaves so much open, that no small tree would find it.
    Rugged,
}

/// The best portfolio found at one level.
pub struct Attempt {
    /// It breaks a constraint unless the merit is feasible.
    pub portfolio: Portfolio,
    pub merit: Merit,
    /// The bound that would prove it optimal.
    pub threshold: f64,
    /// Nothing feasible has a lower merit. Infinity proves that nothing is feasible.
    pub bound: f64,
    /// Whether there is nothing left for the search to find. Rounding in a covariance can keep the
    /// bound short of a convex optimum all the same.
    pub is_settled: bool,
    pub terrain: Terrain,
    pub tally: Tally,
    /// The constraints whose conflict proves that nothing is feasible.
    pub conflict: Vec<Constraint>,
}

impl Default for Attempt {
    /// Nothing found and nothing known.
    fn default() -> Self {
        Self {
            portfolio: Portfolio::default(),
            merit: Merit::WORST,
            threshold: f64::INFINITY,
            bound: f64::NEG_INFINITY,
            is_settled: false,
            terrain: Terrain::Smooth,
            tally: Tally::default(),
            conflict: Vec::new(),
        }
    }
}

impl Attempt {
    /// A selection's portfolio, in whole lots. The search itself treats lots as divisible.
    pub(super) fn of(
        selection: &mut Selection<'_>,
        gap: f64,
        watch: &mut Watch<'_>,
    ) -> Result<Self> {
        let mut attempt = Self { merit: selection.merit, ..Self::default() };
        let Selection { solver, held, .. } = selection;
        if attempt.merit.is_feasible() && !solver.objective.program.has_lots {
            attempt.take(Incumbent::of(solver, gap)?);
            return Ok(attempt);
        }
        attempt.portfolio = solver.portfolio()?;
        if attempt.merit.is_feasible() {
            let (mut best, limits) = (None, rounding_limits(held.len(), gap));
            Enumeration::default().run(solver, held, &mut best, limits, watch)?;
            attempt.merit.tier = Merit::BREAKS_ROWS;
            best.into_iter().for_each(|found| attempt.take(found));
        }
        Ok(attempt)
    }

    /// Whether the bound shows that the portfolio is optimal, or that there is none.
    pub fn is_proved(&self) -> bool {
        self.bound >= self.threshold
    }

    /// The portfolio, if it is feasible.
    pub fn incumbent(&self) -> Result<Option<Incumbent>> {
        let (merit, threshold) = (self.merit.value, self.threshold);
        let copy = self.merit.is_feasible().then(|| self.portfolio.try_clone()).transpose()?;
        Ok(copy.map(|portfolio| Incumbent { portfolio, merit, threshold }))
    }

    pub fn take(&mut self, found: Incumbent) {
        (self.merit, self.threshold) = (Merit::feasible(found.merit), found.threshold);
        self.portfolio = found.portfolio;
    }
}
