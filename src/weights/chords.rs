//! The search for the trade-off t under scenario risk.
//!
//! The frontier of a linear programme is a chain of straight pieces, and a solve finds only their corners.
//! So a target is bracketed by two corners, and t is set to the slope of the chord between them. If that
//! solve finds nothing below the chord, the chord is the frontier, and a blend of its ends meets the target.
//! A ratio is greatest at a corner, which Dinkelbach's method finds ("On nonlinear fractional
//! programming", 1967).

use super::objective::{FrontierPoint, Objective};
use super::simplex::Simplex;
use super::trade_off::ORDINARY;
use crate::error::Result;
use crate::program::Form;

const MOST_STEPS: i32 = 100;
/// A chord is the frontier if nothing lies below it by more than this share of the program's accuracy.
const CHORD_SHARE: f64 = 0.1;
/// Without a bracket, step k changes the trade-off by a factor of this to the power k².
const STRIDE: f64 = 1.3;
/// A ratio's last solve is at a trade-off that is less by this share, or by the second where each solve
/// is itself an iteration. Its line then passes above the rate, and so bounds the ratio.
const RATIO_MARGIN: f64 = 3e-9;
const ITERATED_RATIO_MARGIN: f64 = 1e-7;

const BELOW: usize = 0;
const ABOVE: usize = 1;

pub enum Verdict {
    /// Solve at this trade-off.
    Next(f64),
    /// The back end has the weights of this point.
    Done(FrontierPoint),
}

/// The points below the wanted one and above it. For a ratio, the second is the best so far.
#[derive(Default)]
pub struct Chords {
    ends: [Option<FrontierPoint>; 2],
    steps: i32,
}

impl Chords {
    /// Takes in the point that the back end has just solved for.
    pub fn next(
        &mut self,
        objective: &Objective<'_>,
        point: FrontierPoint,
        simplex: &mut Simplex<'_>,
    ) -> Result<Verdict> {
        self.steps += 1;
        if objective.program.form == Form::Ratio {
            self.towards_ratio(objective, point, simplex)
        } else {
            self.towards_target(objective, point, simplex)
        }
    }

    fn towards_target(
        &mut self,
        objective: &Objective<'_>,
        point: FrontierPoint,
        simplex: &mut Simplex<'_>,
    ) -> Result<Verdict> {
        let (program, t) = (objective.program, point.trade_off);
        let is_risk = program.form == Form::TargetRisk;
        let excess =
            |it: FrontierPoint| if is_risk { it.risk } else { it.reward } - objective.target;
        let rounding = if is_risk {
            objective.risk_rounding(&point)
        } else {
            objective.return_rounding(&point)
        };
        if excess(point).abs() <= 0.5 * rounding {
            return Ok(Verdict::Done(point));
        }
        if let [Some(below), Some(above)] = self.ends {
            let value = |it: FrontierPoint| it.risk - t * it.reward;
            let size = point.gross_risk + t * point.gross_reward;
            let depth = value(below).max(value(above)) - value(point);
            if depth <= CHORD_SHARE * program.accuracy() * size || self.steps >= MOST_STEPS {
                let share = excess(below) / (excess(below) - excess(above));
                return Ok(blend([below, above], share, t, simplex));
            }
        }
        let end = if excess(point) > 0.0 { ABOVE } else { BELOW };
        self.keep(end, point, simplex)?;
        let least = if is_risk { objective.trade_offs.lower } else { 0.0 };
        Ok(match self.ends {
            [Some(below), Some(above)] => {
                let slope = (above.risk - below.risk) / (above.reward - below.reward);
                Verdict::Next(slope.max(below.trade_off).min(above.trade_off))
            }
            _ if end == BELOW => self.steeper(objective, point),
            _ if t <= least => Verdict::Done(point),
            _ => {
                let flatter = (t / self.stride()).min(ORDINARY);
                Verdict::Next(if flatter > objective.trade_offs.lower { flatter } else { least })
            }
        })
    }

    fn towards_ratio(
        &mut self,
        objective: &Objective<'_>,
        point: FrontierPoint,
        simplex: &mut Simplex<'_>,
    ) -> Result<Verdict> {
        let (program, t, beats_rate) =
            (objective.program, point.trade_off, objective.beats_rate(&point));
        if beats_rate && point.risk <= 0.0 {
            return Ok(Verdict::Done(point));
        }
        let margin = if program.is_iterated() { ITERATED_RATIO_MARGIN } else { RATIO_MARGIN };
        let excess = |it: FrontierPoint| it.reward - objective.target;
        let slope = |it: FrontierPoint| it.risk / excess(it);
        let gains = |best: FrontierPoint| slope(point) < (1.0 - 0.5 * margin) * slope(best);
        match self.ends[ABOVE] {
            None if !beats_rate => Ok(self.steeper(objective, point)),
            Some(best) if !beats_rate || !gains(best) || self.steps >= MOST_STEPS => {
                self.keep(BELOW, point, simplex)?;
                // Past the first of these shares a blend beats the rate, and up to the second it has no risk.
                let beating = excess(point) / (excess(point) - excess(best));
                let riskless = point.risk / (point.risk - best.risk);
                let is_infinite = point.risk < 0.0 && beating + margin < riskless;
                let share = if is_infinite { 0.5 * (beating.max(0.0) + riskless) } else { 1.0 };
                Ok(blend([point, best], share, t, simplex))
            }
            _ => {
                let next = objective.trade_offs.clamp((1.0 - margin) * slope(point));
                if (next - t).abs() <= 0.25 * margin * t {
                    return Ok(Verdict::Done(point));
                }
                self.keep(ABOVE, point, simplex)?;
                Ok(Verdict::Next(next))
            }
        }
    }

    fn keep(&mut self, end: usize, point: FrontierPoint, simplex: &mut Simplex<'_>) -> Result<()> {
        self.ends[end] = Some(point);
        simplex.set_aside(end)
    }

    fn stride(&self) -> f64 {
        STRIDE.powi(self.steps * self.steps)
    }

    fn steeper(&self, objective: &Objective<'_>, point: FrontierPoint) -> Verdict {
        match point.trade_off {
            t if t >= objective.trade_offs.upper => Verdict::Done(point),
            t if t <= objective.trade_offs.lower => Verdict::Next(1.0),
            t => Verdict::Next((t * self.stride()).min(objective.trade_offs.upper)),
        }
    }
}

/// Risk is convex and return concave, so the blend is at least as good as its figures say.
fn blend(
    ends: [FrontierPoint; 2],
    share: f64,
    trade_off: f64,
    simplex: &mut Simplex<'_>,
) -> Verdict {
    simplex.blend(share);
    let mix = |of: fn(&FrontierPoint) -> f64| (1.0 - share) * of(&ends[0]) + share * of(&ends[1]);
    Verdict::Done(FrontierPoint {
        trade_off,
        risk: mix(|it| it.risk),
        reward: mix(|it| it.reward),
        gross_risk: mix(|it| it.gross_risk),
        gross_reward: mix(|it| it.gross_reward),
    })
}
