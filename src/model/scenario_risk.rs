//! The measures of risk over scenarios. CVaR is that of Rockafellar and Uryasev, "Conditional
//! value-at-risk for general loss distributions" (2002), and the mean absolute deviation that of Konno and
//! Yamazaki, "Mean-absolute deviation portfolio optimization model" (1991).

use super::{Interval, Model, Portfolio};
use crate::error::Result;
use crate::kernels::Kernels;
use crate::market::Scenarios;
use crate::memory;
use crate::sorting;

/// A scenario risk below this share of its terms is only rounding.
pub const SCENARIO_ROUNDING: f64 = 1e-12;
/// Probabilities that add up to the tail but for this share fill it.
const TAIL_ROUNDING: f64 = 1e-9;
/// Losses that differ by less than this share of the greatest are tied.
const TIED: f64 = 1e-9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RiskMeasure {
    Variance,
    Cvar,
    Mad,
}

#[derive(Clone, Copy)]
pub struct ScenarioRisk<'a> {
    pub scenarios: &'a Scenarios,
    pub measure: RiskMeasure,
    pub confidence: f64,
}

impl ScenarioRisk<'_> {
    /// The least of these losses, one for each scenario, that is not passed with more than the tail's
    /// probability.
    pub fn quantile(&self, losses: &[f64]) -> Result<f64> {
        let probabilities = &self.scenarios.probabilities;
        let mut all = memory::collected((0..probabilities.len()).map(|it| (-losses[it], it)))?;
        let (mut rest, mut tail) = (&mut all[..], (1.0 - self.confidence) * (1.0 + TAIL_ROUNDING));
        while rest.len() > 1 {
            sorting::select_least(rest, rest.len() / 2);
            let (worse, better) = rest.split_at_mut(rest.len() / 2);
            let probability: f64 = worse.iter().map(|it| probabilities[it.1]).sum();
            (rest, tail) =
                if probability > tail { (worse, tail) } else { (better, tail - probability) };
        }
        Ok(losses[rest[0].1])
    }

    /// The measure of losses whose mean is 0, given their quantile.
    pub fn deviation(&self, losses: &[f64], quantile: f64) -> f64 {
        let all = losses.iter().zip(&self.scenarios.probabilities);
        if self.measure == RiskMeasure::Mad {
            return all.map(|(loss, probability)| probability * loss.abs()).sum();
        }
        let excess: f64 = all.map(|(loss, p)| p * (loss - quantile).max(0.0)).sum();
        quantile + excess / (1.0 - self.confidence)
    }

    /// What a unit of the asset adds to the measure through its mean alone.
    pub fn expected_loss(&self, asset: usize) -> f64 {
        if self.measure == RiskMeasure::Cvar { -self.scenarios.mean[asset] } else { 0.0 }
    }

    /// About the most that these (asset, weight) positions could add to the measure if nothing cancelled.
    pub fn gross(&self, positions: impl Iterator<Item = (usize, f64)>) -> f64 {
        let size = |asset: usize| {
            self.scenarios.covariance.variances[asset].sqrt() + self.expected_loss(asset).abs()
        };
        positions.map(|(asset, weight)| weight.abs() * size(asset)).sum()
    }

    /// Each scenario's weight in the measure, at these active weights. Scenarios that tie at the quantile
    /// share what is left of the tail.
    pub fn shares(&self, kernels: Kernels, active: &Portfolio) -> Result<Vec<f64>> {
        let mut losses = self.scenarios.losses_at(kernels, &active.positions)?;
        let is_mad = self.measure == RiskMeasure::Mad;
        let hinge = if is_mad { 0.0 } else { self.quantile(&losses)? };
        let greatest = losses.iter().fold(0.0, |most: f64, loss| most.max(loss.abs()));
        let margin = (TIED * greatest).max(f64::MIN_POSITIVE);
        let (tail, probabilities) = (1.0 - self.confidence, &self.scenarios.probabilities);
        let beyond = |least: f64| -> f64 {
            losses.iter().zip(probabilities).filter(|it| *it.0 >= least).map(|it| it.1).sum()
        };
        let (past, reached) = (beyond(hinge + margin), beyond(hinge - margin));
        let at_hinge = if reached > past { (tail - past) / (reached - past) } else { 0.0 };
        let [below, tied, above] =
            if is_mad { [-1.0, 0.0, 1.0] } else { [0.0, at_hinge / tail, 1.0 / tail] };
        for (loss, probability) in losses.iter_mut().zip(probabilities) {
            *loss = probability
                * match *loss {
                    it if it < hinge - margin => below,
                    it if it >= hinge + margin => above,
                    _ => tied,
                };
        }
        Ok(losses)
    }
}

impl<'a> Model<'a> {
    /// The scenarios, if the goal's risk is measured on them.
    pub fn scenario_risk(&self) -> Option<ScenarioRisk<'a>> {
        self.scenarios.filter(|it| it.measure != RiskMeasure::Variance)
    }

    /// The goal's risk in the units of return, as a target risk and a ratio use it.
    pub fn deviation(&self, risk: f64) -> f64 {
        if self.scenario_risk().is_some() { risk } else { risk.sqrt() }
    }

    /// What that is called.
    pub fn deviation_name(&self) -> &'static str {
        match self.scenarios.map_or(RiskMeasure::Variance, |it| it.measure) {
            RiskMeasure::Variance => "volatility",
            RiskMeasure::Cvar => "CVaR",
            RiskMeasure::Mad => "mean absolute deviation",
        }
    }

    pub fn risk_can_be_negative(&self) -> bool {
        self.scenarios.is_some_and(|it| it.measure == RiskMeasure::Cvar)
    }

    /// The range of the part of the risk that comes from the means. No risk is below it.
    pub fn expected_losses(&self) -> Interval {
        let Some(risk) = self.scenario_risk() else {
            return Interval::point(0.0);
        };
        let own = self.mandate.allowed().map(|asset| Interval::point(risk.expected_loss(asset)));
        let benchmark = self.mandate.benchmark().iter().enumerate();
        let tracked: f64 =
            benchmark.map(|(asset, weight)| weight * risk.expected_loss(asset)).sum();
        self.reach.weighted_sum(own.fold(Interval::EMPTY, Interval::hull)).shifted(-tracked)
    }

    /// [`ScenarioRisk::gross`] of a portfolio and the benchmark.
    pub fn gross_scenario_risk(&self, risk: &ScenarioRisk<'_>, portfolio: &Portfolio) -> f64 {
        let benchmark = self.mandate.benchmark().iter().copied().enumerate();
        risk.gross(portfolio.positions.iter().copied().chain(benchmark))
    }

    /// The goal's risk, given the variance, and the value at risk if there are scenarios.
    pub(super) fn risks(&self, portfolio: &Portfolio, variance: f64) -> Result<(f64, Option<f64>)> {
        let Some(own @ ScenarioRisk { scenarios, .. }) = self.scenarios else {
            return Ok((variance, None));
        };
        let active = portfolio.minus(self.mandate.benchmark())?;
        let losses = scenarios.losses_at(self.kernels, &active.positions)?;
        let quantile = own.quantile(&losses)?;
        let value_at_risk =
            scenarios.unit * quantile - active.weighted_sum(|asset| scenarios.mean[asset]);
        if own.measure == RiskMeasure::Variance {
            return Ok((variance, Some(value_at_risk)));
        }
        let risk = scenarios.unit * own.deviation(&losses, quantile)
            + active.weighted_sum(|asset| own.expected_loss(asset));
        let is_rounding =
            risk.abs() <= SCENARIO_ROUNDING * self.gross_scenario_risk(&own, portfolio);
        Ok((if is_rounding { 0.0 } else { risk }, Some(value_at_risk)))
    }
}
