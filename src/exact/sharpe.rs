//! A bound on the Sharpe ratio from several lines.
//!
//! Each line gives risk ≥ a + t·e, where e is the return above the risk-free rate. Along one line,
//! e²/risk is convex, so over the lines' upper envelope it is greatest at a corner. A new line is
//! added at the worst corner until the bound is good enough.

use crate::error::Result;
use crate::memory;
use crate::watch::Watch;
use crate::weights::{RATE_ROUNDING, Relaxation};

const MOST_LINES: usize = 40;

#[derive(Default)]
pub struct Envelope {
    /// (t, a), by rising t.
    lines: Vec<(f64, f64)>,
}

/// A corner of the envelope, between lines with these two slopes.
#[derive(Clone, Copy)]
struct Corner {
    excess: f64,
    risk: f64,
    slopes: (f64, f64),
}

impl Corner {
    fn ratio(&self) -> f64 {
        if self.risk > 0.0 { self.excess / self.risk.sqrt() } else { f64::INFINITY }
    }
}

impl Envelope {
    /// A lower bound on minus the ratio, raised until it reaches `threshold` or clearly cannot.
    /// The relaxation must be solved, and is left at some other trade-off.
    pub fn bound(
        &mut self,
        relaxation: &mut Relaxation<'_>,
        threshold: f64,
        watch: &mut Watch<'_>,
    ) -> Result<f64> {
        let aim = relaxation.weigher.aim;
        let greatest_excess = aim.program.return_ceiling - aim.target;
        self.lines.clear();
        loop {
            let line = relaxation.line();
            if aim.is_impossible(line) {
                return Ok(f64::INFINITY);
            }
            let place = self.lines.partition_point(|known| known.0 < line.trade_off);
            memory::reserve(&mut self.lines, 1)?;
            self.lines.insert(
                place,
                (line.trade_off, line.value + line.trade_off * (aim.target + RATE_ROUNDING)),
            );
            let worst = self.worst_corner(greatest_excess);
            let (merit, _) = aim.merit(relaxation.weigher.sample);
            let hopeless = merit.is_feasible() && merit.value < threshold;
            if -worst.ratio() >= threshold
                || hopeless
                || self.lines.len() == MOST_LINES
                || watch.stopped()
            {
                return Ok(-worst.ratio());
            }
            let trade_off = match worst.slopes {
                (0.0, high) => {
                    if self.lines.len() < 4 {
                        0.5 * high
                    } else {
                        0.0
                    }
                }
                (low, f64::INFINITY) => {
                    (low * (1 << self.lines.len().min(20)) as f64).min(aim.steepest)
                }
                (low, high) => (2.0 * worst.risk / worst.excess)
                    .max(0.75 * low + 0.25 * high)
                    .min(0.25 * low + 0.75 * high),
            };
            let trade_off = match self.lines.iter().any(|known| known.0 == trade_off) {
                true => 0.5 * worst.slopes.1.min(aim.steepest),
                false => trade_off,
            };
            relaxation.solve(Some(trade_off), usize::MAX, watch)?;
        }
    }

    /// The corner with the greatest ratio, for an excess from 0 to `greatest_excess`.
    fn worst_corner(&self, greatest_excess: f64) -> Corner {
        let height = |line: (f64, f64), excess: f64| line.1 + line.0 * excess;
        // Risk is never negative, which is a line too.
        let mut current = self
            .lines
            .iter()
            .copied()
            .fold((0.0, 0.0), |top, line| if line.1 > top.1 { line } else { top });
        let mut worst: Option<Corner> = None;
        loop {
            let steeper = self.lines.iter().copied().filter(|line| line.0 > current.0);
            let crossings = steeper.map(|line| ((current.1 - line.1) / (line.0 - current.0), line));
            let next = crossings
                .min_by(|a, b| a.0.total_cmp(&b.0))
                .filter(|(excess, _)| *excess < greatest_excess);
            let (excess, slope) =
                next.map_or((greatest_excess, f64::INFINITY), |(excess, line)| (excess, line.0));
            let corner =
                Corner { excess, risk: height(current, excess), slopes: (current.0, slope) };
            let corner = worst.filter(|worst| worst.ratio() >= corner.ratio()).unwrap_or(corner);
            match next {
                Some((_, line)) => (worst, current) = (Some(corner), line),
                None => return corner,
            }
        }
    }
}
