//! The search for the trade-off t at which least risk − t·return also meets a target risk or has
//! the greatest Sharpe ratio.
//!
//! While the active set stays the same, return = r₀ + ρ·t and risk = v₀ + ρ·t²/2, so the wanted t
//! has a closed form. A bracket guards the steps that cross to another active set.

use super::aim::{Aim, NO_RISK};
use crate::model::Goal;

/// The least trade-off tried. It is not 0, so that return still decides between equal risks.
pub const GENTLEST: f64 = 1e-9;

/// Steps after which the closed form is no longer trusted.
const PATIENCE: i32 = 40;

/// The risk and return of the best weights at one trade-off.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sample {
    pub trade_off: f64,
    pub risk: f64,
    pub reward: f64,
}

/// Samples on either side of the wanted trade-off.
#[derive(Default)]
pub struct Bracket {
    below: Option<Sample>,
    above: Option<Sample>,
    steps: i32,
}

impl Bracket {
    /// The next trade-off to try, or `None` if the sample is the answer. `slope` gives ρ.
    pub fn next(
        &mut self,
        aim: &Aim<'_>,
        sample: Sample,
        slope: impl FnOnce() -> f64,
    ) -> Option<f64> {
        let Sample { trade_off: t, risk, reward } = sample;
        let noise = NO_RISK * (1.0 + aim.program.risk_offset);
        let (excess, allowed) = match aim.program.goal {
            Goal::RiskAversion | Goal::TargetReturn => return None,
            Goal::TargetRisk => (risk - aim.target, 1e-11 * aim.target + noise),
            Goal::MaxSharpe | Goal::MaxInformationRatio
                if risk <= noise && reward <= aim.target + 1e-12 =>
            {
                (-1.0, 0.0)
            }
            Goal::MaxSharpe | Goal::MaxInformationRatio => {
                (t * (reward - aim.target) - 2.0 * risk, 1e-11 * risk)
            }
        };
        let at_limit = if excess > 0.0 { t <= GENTLEST } else { t >= aim.steepest };
        if excess.abs() <= allowed || at_limit || self.steps < 0 {
            return None;
        }
        *(if excess > 0.0 { &mut self.above } else { &mut self.below }) = Some(sample);
        self.steps += 1;

        // At a vertex the slope is 0, but for rounding.
        let slope = Some(slope()).filter(|&slope| slope > 1e-12).unwrap_or(0.0);
        let newton = match aim.program.goal {
            _ if self.steps > PATIENCE => f64::NAN,
            Goal::TargetRisk => (t * t - 2.0 * excess / slope).sqrt(),
            _ => (2.0 * risk - slope * t * t) / (reward - aim.target - slope * t),
        };
        let low = self.below.map_or(GENTLEST, |below| below.trade_off);
        let high = self.above.map_or(aim.steepest, |above| above.trade_off);
        let inside = |t: &f64| low * (1.0 + 1e-14) < *t && *t < high * (1.0 - 1e-14);
        // Without a bracket, the stride grows with each step.
        let stride = 4f64.powi(self.steps * self.steps);
        Some(match (self.below, self.above) {
            (Some(below), Some(above)) => {
                let chord = (above.risk - below.risk) / (above.reward - below.reward);
                let next = [newton, chord, (low * high).sqrt()].into_iter().find(inside);
                next.filter(|_| self.steps < 3 * PATIENCE).unwrap_or_else(|| {
                    // Rounding has closed the bracket. Its lower end is on the safe side.
                    self.steps = -1;
                    low
                })
            }
            (Some(_), None) => Some(newton).filter(inside).unwrap_or(high).min(t * stride),
            // From the steepest trade-off, come straight down to where risk counts.
            (None, _) => Some(newton).filter(inside).unwrap_or(low).max((t / stride).min(100.0)),
        })
    }
}
