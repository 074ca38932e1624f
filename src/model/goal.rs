//! What is optimised, and how a difference in it is measured.

use super::{Figures, Model};
use crate::error::{Number, Result, ensure};
use crate::market::MAX_MAGNITUDE;

/// A scenario risk within the first share of a typical asset's is a sum of terms that cancel. Its size
/// counts as the second share.
const NO_RISK: f64 = 1e-9;
const SIZE_OF_NO_RISK: f64 = 1e-2;

/// What to optimise. Each goal takes a *level*, and each is stated as a value to minimise, so a
/// bound is always a lower bound.
///
/// With the option `risk` at `cvar` or `mad`, that risk stands for both variance and volatility.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// Minimises λ·variance − (1 − λ)·return. The level is λ, from 0 to 1.
    RiskAversion,
    /// Minimises variance, with a net return of at least the level.
    TargetReturn,
    /// Minimises −return, with a volatility (√variance) of at most the level.
    TargetRisk,
    /// Minimises −(return − level) / volatility. The level is the risk-free rate.
    MaxSharpe,
    /// Minimises −(return − the benchmark's return − level) / tracking error. The level is a
    /// hurdle above the benchmark, and is usually 0. It needs a benchmark.
    MaxInformationRatio,
}

impl Goal {
    pub(crate) fn check_level(self, level: f64, model: &Model<'_>) -> Result<()> {
        let (what, least, most) = match self {
            Self::RiskAversion => ("the risk aversion lambda", 0.0, 1.0),
            Self::TargetReturn => ("the target return", -MAX_MAGNITUDE, MAX_MAGNITUDE),
            Self::TargetRisk if model.risk_can_be_negative() => {
                ("the target CVaR", -MAX_MAGNITUDE, MAX_MAGNITUDE)
            }
            Self::TargetRisk if model.scenario_risk().is_some() => {
                ("the target mean absolute deviation", 0.0, MAX_MAGNITUDE)
            }
            Self::TargetRisk => ("the target volatility", 0.0, MAX_MAGNITUDE),
            Self::MaxSharpe => ("the risk-free rate", -MAX_MAGNITUDE, MAX_MAGNITUDE),
            Self::MaxInformationRatio => ("the hurdle", -MAX_MAGNITUDE, MAX_MAGNITUDE),
        };
        let [shown, from, to] = [level, least, most].map(Number);
        ensure!(
            (least..=most).contains(&level),
            "{what} is {shown}; it must be from {from} to {to}"
        );
        ensure!(
            self != Self::MaxInformationRatio || model.mandate.benchmark.is_some(),
            "the information ratio needs a benchmark, and none is set"
        );
        Ok(())
    }

    /// The return that a ratio is measured above; `None` if the goal is no ratio.
    pub(crate) fn rate(self, level: f64, model: &Model<'_>) -> Option<f64> {
        match self {
            Self::MaxSharpe => Some(level),
            Self::MaxInformationRatio => Some(model.benchmark_return() + level),
            _ => None,
        }
    }

    pub(crate) fn rate_name(self) -> &'static str {
        if self == Self::MaxSharpe { "the risk-free rate" } else { "the benchmark's return" }
    }

    pub(crate) fn objective(self, level: f64, figures: &Figures, model: &Model<'_>) -> f64 {
        let Figures { net_return, risk, .. } = *figures;
        match (self, self.rate(level, model)) {
            (_, Some(rate)) => (rate - net_return) / model.deviation(risk.max(0.0)),
            (Self::TargetReturn, _) => risk,
            (Self::TargetRisk, _) => -net_return,
            _ => level * risk - (1.0 - level) * net_return,
        }
    }

    /// The bound that needs no solve: no risk is below the expected loss, and no return passes
    /// the greatest mean at the greatest leverage.
    pub(crate) fn trivial_bound(self, level: f64, model: &Model<'_>) -> f64 {
        let (net_return, risk) = (model.returns.upper, model.expected_losses().lower);
        let ideal = Figures { net_return, risk, ..Figures::default() };
        match self.rate(level, model) {
            Some(_) => f64::NEG_INFINITY,
            None => self.objective(level, &ideal, model),
        }
    }

    /// The size that a difference in the objective is relative to: that of the portfolio's own terms.
    /// One whose terms are all 0 has none, and takes the least return of any asset.
    pub(crate) fn scale(self, level: f64, figures: &Figures, model: &Model<'_>) -> f64 {
        let counts_risk = self == Self::RiskAversion && level > 0.0;
        let is_sizeless = figures.net_return == 0.0 && (figures.risk == 0.0 || !counts_risk);
        let reward = if is_sizeless { model.least_return() } else { figures.net_return.abs() };
        let risk = match model.scenario_risk() {
            Some(own) if figures.risk.abs() <= NO_RISK * own.scenarios.unit => {
                SIZE_OF_NO_RISK * own.scenarios.unit
            }
            _ => figures.risk.abs(),
        };
        match self {
            Self::RiskAversion => level * risk + (1.0 - level) * reward,
            Self::TargetReturn => risk,
            Self::TargetRisk => reward,
            _ => self.objective(level, figures, model).abs(),
        }
    }

    /// The relative gap between a portfolio and a lower bound.
    pub(crate) fn gap(self, level: f64, figures: &Figures, bound: f64, model: &Model<'_>) -> f64 {
        let objective = self.objective(level, figures, model);
        if objective <= bound {
            0.0
        } else {
            (objective - bound) / self.scale(level, figures, model)
        }
    }
}
