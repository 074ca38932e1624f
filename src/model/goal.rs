//! What is optimised, and how a difference in it is measured.

use super::{Figures, Model};
use crate::error::{Number, Result, ensure};
use crate::market::MAX_MAGNITUDE;

/// What to optimise. Each goal takes a *level*, and each is stated as a value to minimise, so a
/// bound is always a lower bound.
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
}

impl Goal {
    pub(crate) fn check_level(self, level: f64) -> Result<()> {
        let (what, least, most) = match self {
            Self::RiskAversion => ("the risk aversion lambda", 0.0, 1.0),
            Self::TargetReturn => ("the target return", -MAX_MAGNITUDE, MAX_MAGNITUDE),
            Self::TargetRisk => ("the target volatility", 0.0, MAX_MAGNITUDE),
            Self::MaxSharpe => ("the risk-free rate", -MAX_MAGNITUDE, MAX_MAGNITUDE),
        };
        let [shown, from, to] = [level, least, most].map(Number);
        ensure!(
            (least..=most).contains(&level),
            "{what} is {shown}; it must be from {from} to {to}"
        );
        Ok(())
    }

    pub(crate) fn objective(self, level: f64, net_return: f64, variance: f64) -> f64 {
        match self {
            Self::RiskAversion => level * variance - (1.0 - level) * net_return,
            Self::TargetReturn => variance,
            Self::TargetRisk => -net_return,
            Self::MaxSharpe => (level - net_return) / variance.sqrt(),
        }
    }

    /// The size that a difference in the objective is relative to. Where the objective vanishes,
    /// a floor in the market's own units keeps rounding from counting as a gap.
    pub(crate) fn scale(self, level: f64, figures: &Figures, model: &Model<'_>) -> f64 {
        const FLOOR: f64 = 1e-4;
        let variance = figures.variance.max(FLOOR * model.risk.typical);
        let reward = figures.net_return.abs().max(FLOOR * model.return_scale);
        match self {
            Self::RiskAversion => level * variance + (1.0 - level) * reward,
            Self::TargetReturn => variance,
            Self::TargetRisk => reward,
            Self::MaxSharpe => self.objective(level, figures.net_return, figures.variance).abs(),
        }
    }

    /// The relative gap between a portfolio and a lower bound.
    pub(crate) fn gap(self, level: f64, figures: &Figures, bound: f64, model: &Model<'_>) -> f64 {
        let objective = self.objective(level, figures.net_return, figures.variance);
        if objective <= bound {
            0.0
        } else {
            (objective - bound) / self.scale(level, figures, model)
        }
    }
}
