//! Scenario risk as the solvers see it. With ℓₛ(x) the loss in scenario s about its mean, in the
//! program's unit of risk, both measures are
//!
//! ```text
//! (the expected loss) + the least over θ of  θ + Σ slopeₛ·(ℓₛ(x) − θ)⁺
//! ```
//!
//! For CVaR the slope is pₛ/(1 − confidence), and the best θ is the value at risk. For the mean absolute
//! deviation it is 2pₛ, θ is 0, and the expected loss is left out.

use crate::error::Result;
use crate::market::Scenarios;
use crate::memory;
use crate::model::{Interval, Model, Portfolio, RiskMeasure, ScenarioRisk};
use crate::random::{fraction, mix};

/// The simplex method moves each hinge at random by up to this much, so that no two coincide.
const PERTURBATION: f64 = 1e-10;
/// From a slope of 1 on, a scenario alone fills the tail. So a greater one changes nothing.
const STEEPEST_HINGE: f64 = 2.0;
/// A normal loss has about these multiples of its volatility as its mean absolute deviation, and for each
/// root of −ln(1 − confidence) as its CVaR.
const NORMAL_MAD: f64 = 0.8;
const NORMAL_CVAR: f64 = 1.2;

pub struct Hinges<'a> {
    pub risk: ScenarioRisk<'a>,
    pub scenarios: &'a Scenarios,
    /// For each scenario, padded: the slope above its hinge, and its loss when every asset is absent.
    pub slopes: Vec<f64>,
    pub offsets: Vec<f64>,
    /// The offsets, perturbed.
    pub perturbed: Vec<f64>,
    /// A uniform random number for each scenario, divided by its probability.
    pub priorities: Vec<f64>,
    /// The range that θ needs.
    pub thresholds: Interval,
    /// Each asset's expected loss, and that when every asset is absent.
    pub expected: Vec<f64>,
    pub expected_offset: f64,
    /// The size of the terms that each asset adds to the risk, and that the benchmark does.
    pub sizes: Vec<f64>,
    pub gross_offset: f64,
    /// The probability that lies above the hinges, about.
    pub tail: f64,
    /// The risk of a normal loss, less its mean, for each unit of its volatility.
    pub per_volatility: f64,
}

/// A number in [0, 1) that depends on these two alone.
fn uniform(stream: u64, scenario: usize) -> f64 {
    fraction(mix(mix(stream) ^ scenario as u64))
}

impl<'a> Hinges<'a> {
    /// `None` if the goal's risk is the variance.
    pub fn of(model: &Model<'a>) -> Result<Option<Self>> {
        let Some(risk @ ScenarioRisk { scenarios, .. }) = model.scenario_risk() else {
            return Ok(None);
        };
        let (unit, is_mad) = (scenarios.unit, risk.measure == RiskMeasure::Mad);
        let tail = if is_mad { 0.5 } else { 1.0 - risk.confidence };
        let probabilities = scenarios.probabilities.iter();
        let mut slopes = memory::zeros(scenarios.stride())?;
        for (slope, probability) in slopes.iter_mut().zip(probabilities.clone()) {
            *slope = (probability / tail).min(STEEPEST_HINGE);
        }
        let absent = Portfolio::default().minus(model.mandate.benchmark())?;
        let offsets = scenarios.losses_at(model.kernels, &absent.positions)?;
        let perturb = |(s, offset)| offset + PERTURBATION * (2.0 * uniform(0, s) - 1.0);
        let priority =
            |(s, probability): (usize, &f64)| (uniform(1, s) / probability).min(f64::MAX);

        let extremes = model.mandate.allowed().map(|asset| scenarios.extremes[asset]);
        let farthest = model.reach.gross * extremes.fold(0.0, f64::max)
            + offsets.iter().fold(0.0, |most: f64, offset| most.max(offset.abs()));
        let reach = if is_mad { 0.0 } else { 2.0 * farthest + 1.0 };
        let assets = 0..model.assets();
        let size = |asset: usize| risk.gross([(asset, 1.0)].into_iter()) / unit;
        Ok(Some(Self {
            risk,
            scenarios,
            slopes,
            perturbed: memory::collected(offsets.iter().enumerate().map(perturb))?,
            offsets,
            priorities: memory::collected(probabilities.enumerate().map(priority))?,
            thresholds: Interval::new(-reach, reach),
            expected: memory::collected(assets.clone().map(|it| risk.expected_loss(it) / unit))?,
            expected_offset: absent.weighted_sum(|asset| risk.expected_loss(asset)) / unit,
            sizes: memory::collected(assets.map(size))?,
            gross_offset: risk.gross(absent.positions.iter().copied()) / unit,
            tail,
            per_volatility: if is_mad { NORMAL_MAD } else { NORMAL_CVAR * (-tail.ln()).sqrt() },
        }))
    }

    /// No portfolio has more risk than this.
    pub fn ceiling(&self, model: &Model<'_>) -> f64 {
        let sizes = model.mandate.allowed().map(|asset| self.sizes[asset]);
        let by_volatility =
            model.reach.gross.max(1.0) * sizes.fold(1.0, f64::max) + self.gross_offset;
        by_volatility + self.thresholds.upper
    }
}
