//! Constraints, goals, portfolios and the feasibility check.

mod constraint;
mod counting;
mod feasibility;
mod goal;
pub mod mandate;
mod portfolio;
mod ranges;
mod reach;
mod scenario_risk;
mod warnings;

pub use constraint::Constraint;
pub use goal::Goal;
pub use mandate::{Mandate, Side};
pub use portfolio::{Figures, Portfolio};
pub use ranges::{CountRange, Interval};
pub use reach::Reach;
pub use scenario_risk::{RiskMeasure, SCENARIO_ROUNDING, ScenarioRisk};

use crate::kernels::Kernels;
use crate::market::{Names, Risk};

/// How far a constraint may be missed, with its greatest coefficient scaled to 1, before the
/// solver takes it as broken. The final check allows ten times this, for rounding.
pub const TOLERANCE: f64 = 1e-10;

/// A return below this share of the greatest is what rounding leaves of 0.
const NO_RETURN: f64 = 1e-14;

/// A whole problem but for its goal, borrowed for one solve.
#[derive(Clone, Copy)]
pub struct Model<'a> {
    pub kernels: Kernels,
    pub mean: &'a [f64],
    pub risk: &'a Risk,
    pub scenarios: Option<ScenarioRisk<'a>>,
    pub mandate: &'a Mandate,
    pub names: &'a Names,
    pub reach: Reach,
    /// The greatest return or cost of an allowed asset, in magnitude; 1 if all are zero.
    pub return_scale: f64,
    /// The range of the net return before any cost, over all portfolios.
    pub returns: Interval,
    /// How many price moves the estimate of the market left out.
    pub lost_moves: usize,
}

/// How many tabu walks were made at a level, and how many of them reached the best portfolio.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Tally {
    pub walks: usize,
    pub agreeing: usize,
}

/// What a method found at one level.
#[derive(Clone, Debug)]
pub struct Finding {
    pub portfolio: Option<Portfolio>,
    /// No portfolio has a lower objective. Infinity proves that there is no portfolio.
    pub bound: f64,
    /// Why there is no portfolio; otherwise empty.
    pub reason: String,
    /// Nodes that branch and bound has solved.
    pub nodes: u64,
    pub tally: Tally,
}

impl Finding {
    /// A portfolio about which nothing is proved.
    pub fn unproved(portfolio: Portfolio) -> Self {
        Self { portfolio: Some(portfolio), ..Self::none(String::new()) }
    }

    /// No portfolio, and no proof that there is none.
    pub fn none(reason: String) -> Self {
        Self {
            portfolio: None,
            bound: f64::NEG_INFINITY,
            reason,
            nodes: 0,
            tally: Tally::default(),
        }
    }
}

impl<'a> Model<'a> {
    pub fn new(
        kernels: Kernels,
        mean: &'a [f64],
        risk: &'a Risk,
        mandate: &'a Mandate,
        names: &'a Names,
    ) -> Self {
        let (reach, rate) = (Reach::of(mandate), mandate.exposure.cash_return);
        let (mut premiums, mut steepest) = (Interval::EMPTY, 0.0);
        for asset in mandate.allowed() {
            premiums = premiums.hull(Interval::point(mean[asset] - rate));
            steepest = mandate.steepest_cost(asset).max(steepest);
        }
        let greatest = if premiums.is_empty() { 0.0 } else { premiums.magnitude() };
        let return_scale = mandate::unit_of([greatest, steepest, rate].into_iter());
        let returns = reach.weighted_sum(premiums).shifted(rate);
        let (scenarios, lost_moves) = (None, 0);
        Self {
            kernels,
            mean,
            risk,
            scenarios,
            mandate,
            names,
            reach,
            return_scale,
            returns,
            lost_moves,
        }
    }

    /// The same market under another mandate.
    pub fn under(&self, mandate: &'a Mandate) -> Self {
        let model = Self::new(self.kernels, self.mean, self.risk, mandate, self.names);
        Self { scenarios: self.scenarios, lost_moves: self.lost_moves, ..model }
    }

    /// The least return above cash of an allowed asset, in magnitude, of those that are not 0.
    pub fn least_return(&self) -> f64 {
        let rate = self.mandate.exposure.cash_return;
        let sizes = self.mandate.allowed().map(|asset| (self.mean[asset] - rate).abs());
        sizes.filter(|&size| size > NO_RETURN * self.return_scale).fold(self.return_scale, f64::min)
    }

    pub fn assets(&self) -> usize {
        self.mean.len()
    }
}
