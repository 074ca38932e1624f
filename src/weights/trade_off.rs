//! The search for the trade-off t at which least risk − t·return also meets a target or has the
//! greatest ratio.
//!
//! While the active set stays the same, return = r₀ + ρ·t and risk = v₀ + ρ·t²/2, as on one piece of
//! Markowitz's critical line. So the wanted t has a closed form. A bracket guards the steps that
//! cross to another active set.

use super::objective::{FrontierPoint, Objective};
use crate::program::Form;

/// Steps after which the closed form is no longer trusted, and after which the search ends.
const TRUSTED_STEPS: i32 = 40;
const MOST_STEPS: i32 = 120;
/// The relative accuracy that is asked for.
const ACCURACY: f64 = 1e-11;
/// Where each point is itself found by iteration, it is this many times that iteration's accuracy. A
/// target is then approached from its safe side.
const ITERATED: f64 = 4.0;
/// Trade-offs that differ by less than this share are the same.
const SAME: f64 = 1e-14;
/// A slope ρ below this, relative to return over trade-off, is that of a vertex.
const VERTEX: f64 = 1e-12;
/// Without a bracket, step k changes the trade-off by a factor of at most this to the power k².
const STRIDE: f64 = 4.0;
/// From the steepest trade-off, the search comes straight down to this one, where risk counts.
pub const ORDINARY: f64 = 100.0;

/// Points on either side of the wanted trade-off.
#[derive(Default)]
pub struct Bracket {
    below: Option<FrontierPoint>,
    above: Option<FrontierPoint>,
    steps: i32,
    is_closed: bool,
}

/// How far a point is past the wanted one, and how far it may be. It rises with the trade-off.
fn residual(objective: &Objective<'_>, point: &FrontierPoint) -> (f64, f64) {
    let (program, target) = (objective.program, objective.target);
    let margin = if program.is_iterated() { ITERATED * program.accuracy() } else { 0.0 };
    let accuracy = margin.max(ACCURACY);
    let (excess, rounding) = (point.reward - target, objective.return_rounding(point));
    match program.form {
        Form::RiskAversion => (0.0, 0.0),
        Form::TargetReturn => {
            (excess - margin * point.gross_reward, margin * point.gross_reward + 0.5 * rounding)
        }
        Form::TargetRisk => (
            point.risk - target * (1.0 - margin),
            accuracy * target + 0.5 * objective.risk_rounding(point),
        ),
        Form::Ratio if point.risk == 0.0 && !objective.beats_rate(point) => (-1.0, 0.0),
        Form::Ratio => (point.trade_off * excess - 2.0 * point.risk, accuracy * point.risk),
    }
}

impl Bracket {
    /// The next trade-off to try, or `None` if the point is the answer. `slope` gives ρ.
    pub fn next(
        &mut self,
        objective: &Objective<'_>,
        point: FrontierPoint,
        slope: impl FnOnce() -> f64,
    ) -> Option<f64> {
        let (t, form, range) = (point.trade_off, objective.program.form, objective.trade_offs);
        let least = if form == Form::TargetReturn { 0.0 } else { range.lower };
        let (residual, allowed) = residual(objective, &point);
        let at_limit = if residual > 0.0 { t <= least } else { t >= range.upper };
        if residual.abs() <= allowed || at_limit || self.is_closed {
            return None;
        }
        *(if residual > 0.0 { &mut self.above } else { &mut self.below }) = Some(point);
        self.steps += 1;

        let is_real = |slope: &f64| slope * t.max(range.lower) > VERTEX * point.gross_reward.min(t);
        let slope = Some(slope()).filter(is_real).unwrap_or(0.0);
        let newton = match form {
            _ if self.steps > TRUSTED_STEPS => f64::NAN,
            Form::TargetReturn => t - residual / slope,
            Form::TargetRisk => (t * t - 2.0 * residual / slope).sqrt(),
            _ => (2.0 * point.risk - slope * t * t) / (point.reward - objective.target - slope * t),
        };
        let low = self.below.map_or(least, |below| below.trade_off);
        let high = self.above.map_or(range.upper, |above| above.trade_off);
        let inside = |t: &f64| low.max(range.lower) * (1.0 + SAME) < *t && *t < high * (1.0 - SAME);
        let stride = STRIDE.powi(self.steps * self.steps);
        Some(match (self.below, self.above) {
            (Some(below), Some(above)) => {
                let chord = (above.risk - below.risk) / (above.reward - below.reward);
                let next =
                    [newton, chord, (low.max(range.lower) * high).sqrt()].into_iter().find(inside);
                next.filter(|_| self.steps < MOST_STEPS).unwrap_or_else(|| {
                    // Rounding has closed the bracket, so take the end that meets the target.
                    self.is_closed = true;
                    if form == Form::TargetReturn { high } else { low }
                })
            }
            (Some(_), None) => {
                let reach = stride * if t > 0.0 { t } else { 1.0 };
                Some(newton).filter(inside).unwrap_or(high).min(reach)
            }
            (None, _) => {
                let next = Some(newton).filter(inside).unwrap_or(low);
                if next == 0.0 { next } else { next.max((t / stride).min(ORDINARY)) }
            }
        })
    }
}
