//! A bound on a Sharpe or information ratio from several lines.
//!
//! Each line gives risk ≥ a + t·e, where e is the return above the rate. Along one line, e²/risk is
//! convex, so over the lines' upper envelope it is greatest at a corner. A new line is added at the
//! worst corner until the bound is good enough.

use crate::error::Result;
use crate::memory;
use crate::model::Interval;
use crate::watch::Watch;
use crate::weights::Relaxation;

const MOST_LINES: usize = 40;
/// The trade-off is halved for this many lines, before the line at 0 is tried.
const HALVINGS: usize = 4;
/// A new line's slope keeps this share of the way from each of its neighbours'.
const SAFEGUARD: f64 = 0.25;
/// A new steepest line is at most 2 to this power times as steep as the last.
const MOST_DOUBLINGS: usize = 20;

/// risk ≥ intercept + slope·excess
#[derive(Clone, Copy, Default)]
struct Tangent {
    slope: f64,
    intercept: f64,
}

/// A corner of the envelope, between lines with these two slopes.
#[derive(Clone, Copy)]
struct Corner {
    excess: f64,
    risk: f64,
    slopes: Interval,
}

impl Corner {
    fn ratio(&self) -> f64 {
        if self.risk > 0.0 { self.excess / self.risk.sqrt() } else { f64::INFINITY }
    }
}

#[derive(Default)]
pub struct RatioBound {
    lines: Vec<Tangent>,
}

impl RatioBound {
    /// A lower bound on minus the ratio, raised until it reaches `threshold` or clearly cannot.
    /// The relaxation must be solved, and is left at some other trade-off.
    pub fn bound(
        &mut self,
        relaxation: &mut Relaxation<'_>,
        threshold: f64,
        watch: &mut Watch<'_>,
    ) -> Result<f64> {
        let objective = relaxation.solver.objective;
        let greatest_excess = objective.program.rewards.upper - objective.bound_rate;
        self.lines.clear();
        loop {
            let line = relaxation.line();
            if objective.is_impossible(line) || greatest_excess <= 0.0 {
                return Ok(f64::INFINITY);
            }
            let intercept = line.value + line.trade_off * objective.bound_rate;
            memory::push(&mut self.lines, Tangent { slope: line.trade_off, intercept })?;
            let worst = self.worst_corner(greatest_excess);
            let (merit, _) = objective.merit(&relaxation.solver.last.point);
            let is_hopeless = merit.is_feasible() && merit.value < threshold;
            let is_spent =
                self.lines.len() == MOST_LINES || self.reaches_no_risk() || watch.stopped();
            if -worst.ratio() >= threshold || is_hopeless || is_spent {
                return Ok(-worst.ratio());
            }
            relaxation.solve(
                Some(self.next_slope(worst, objective.trade_offs.upper)),
                usize::MAX,
                watch,
            )?;
        }
    }

    /// By the last bound's lines, no portfolio that beats the rate has less risk than this.
    pub fn least_risk(&self) -> f64 {
        self.lines.iter().fold(0.0, |most, line| most.max(line.intercept))
    }

    /// Whether the last bound found that the relaxation can do without any risk.
    pub fn reaches_no_risk(&self) -> bool {
        self.lines.iter().any(|line| line.slope == 0.0 && line.intercept <= 0.0)
            && self.lines.len() > 2 * HALVINGS
    }

    fn next_slope(&self, worst: Corner, steepest: f64) -> f64 {
        let Interval { lower, upper } = worst.slopes;
        let slope = if lower == 0.0 {
            if self.lines.len() < HALVINGS { 0.5 * upper } else { 0.0 }
        } else if upper == f64::INFINITY {
            lower * f64::from(1 << self.lines.len().min(MOST_DOUBLINGS))
        } else {
            let margin = SAFEGUARD * (upper - lower);
            Interval::new(lower + margin, upper - margin).clamp(2.0 * worst.risk / worst.excess)
        };
        let is_known = self.lines.iter().any(|known| known.slope == slope.min(steepest));
        if is_known { 0.5 * upper.min(steepest) } else { slope.min(steepest) }
    }

    /// The corner with the greatest ratio, for an excess from 0 to `greatest_excess`.
    fn worst_corner(&self, greatest_excess: f64) -> Corner {
        // Risk is never negative, which is a line too.
        let higher =
            |top: Tangent, line: Tangent| if line.intercept > top.intercept { line } else { top };
        let mut current = self.lines.iter().copied().fold(Tangent::default(), higher);
        let mut worst: Option<Corner> = None;
        loop {
            let steeper = self.lines.iter().copied().filter(|line| line.slope > current.slope);
            let crossing = |line: Tangent| {
                ((current.intercept - line.intercept) / (line.slope - current.slope), line)
            };
            let next = steeper.map(crossing).min_by(|a, b| a.0.total_cmp(&b.0));
            let next = next.filter(|(excess, _)| *excess < greatest_excess);
            let (excess, slope) = next
                .map_or((greatest_excess, f64::INFINITY), |(excess, line)| (excess, line.slope));
            let risk = current.intercept + current.slope * excess;
            let corner = Corner { excess, risk, slopes: Interval::new(current.slope, slope) };
            let corner = worst.filter(|worst| worst.ratio() >= corner.ratio()).unwrap_or(corner);
            match next {
                Some((_, line)) => (worst, current) = (Some(corner), line),
                None => return corner,
            }
        }
    }
}
