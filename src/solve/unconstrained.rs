//! The efficient frontier that the constraints are measured against.

use super::options::Options;
use super::run::{Probe, findings, probe};
use super::{Point, Problem, Solution};
use crate::error::Result;
use crate::frontier::unconstrained::Frontier;
use crate::memory;
use crate::model::{Finding, Goal, Mandate, Model};
use crate::watch::{Callback, Progress, Signals, Watch};
use std::ops::ControlFlow;

/// Of several portfolios with the least risk, this risk aversion finds the one with the most return.
const NEARLY_LEAST_RISK: f64 = 1.0 - 1e-7;

/// So many numbers from 0 to 1.
fn even_shares(count: usize) -> impl Iterator<Item = f64> {
    (0..count).map(move |index| index as f64 / (count - 1).max(1) as f64)
}

impl Problem {
    /// Finds 1 to 100,000 points of the long-only efficient frontier, exactly. They are evenly
    /// spaced in return, which is their level, from the least risk up to the greatest return.
    ///
    /// Every constraint and the trading costs are left out. A benchmark still defines the risk. If
    /// the solve is stopped, the points span only the upper part that was traced. Under scenario risk,
    /// each point is a linear programme.
    pub fn unconstrained_frontier(&self, count: usize) -> Result<Solution> {
        self.trace_frontier(count, None)
    }

    /// Like [`unconstrained_frontier`](Self::unconstrained_frontier), and reports to `progress` as
    /// [`solve_with_progress`](Self::solve_with_progress) does.
    pub fn unconstrained_frontier_with_progress(
        &self,
        count: usize,
        mut progress: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Solution> {
        self.trace_frontier(count, Some(&mut progress))
    }

    fn trace_frontier(
        &self,
        count: usize,
        callback: Option<&mut Callback<'_>>,
    ) -> Result<Solution> {
        Self::check_level_count(count)?;
        let mut mandate = Mandate::unconstrained(self.assets)?;
        mandate.benchmark = self.mandate.benchmark.clone();
        let model = self.model()?.under(&mandate);
        let signals = Signals::new(self.options.time_limit, count);
        let mut watch = Watch::new(&signals, callback.map(|callback| callback as _));
        let points = if model.scenario_risk().is_some() {
            self.solved_points(&model, count, &mut watch)?
        } else {
            self.traced_points(&model, count, &mut watch)?
        };
        watch.finish();
        Ok(Solution { points, stop_reason: signals.reason(), warnings: model.warnings() })
    }

    /// The points of the critical line.
    fn traced_points(
        &self,
        model: &Model<'_>,
        count: usize,
        watch: &mut Watch<'_>,
    ) -> Result<Vec<Point>> {
        let frontier = Frontier::trace(model, watch)?;
        let mut points = memory::with_capacity(count)?;
        for share in even_shares(count) {
            let level = frontier.level(share);
            let finding = if watch.overdue() {
                Finding::none("the solve was stopped before this point".into())
            } else {
                frontier.finding(level)?
            };
            let gap = self.options.gap;
            points.push(Point::checked(model, Goal::TargetReturn, level, finding, gap)?);
            watch.step();
        }
        Ok(points)
    }

    /// The same by a solve at each level, from the return of the least risk on.
    fn solved_points(
        &self,
        model: &Model<'_>,
        count: usize,
        watch: &mut Watch<'_>,
    ) -> Result<Vec<Point>> {
        let Options { kernels, threads, gap, .. } = self.options;
        let (options, top) =
            (Options { kernels, threads, gap, ..Options::default() }, model.returns.upper);
        let bottom = match probe(model, NEARLY_LEAST_RISK, &options, watch)?.0 {
            Probe::Found(portfolio, _) => model.figures(&portfolio)?.net_return.min(top),
            _ => top,
        };
        let level = |share: f64| (bottom + share * (top - bottom)).min(top);
        let levels = memory::collected(even_shares(count).map(level))?;
        let findings = findings(model, Goal::TargetReturn, &levels, &options, None, watch)?;
        let mut points = memory::with_capacity(count)?;
        for (&level, finding) in levels.iter().zip(findings) {
            points.push(Point::checked(model, Goal::TargetReturn, level, finding, options.gap())?);
        }
        Ok(points)
    }
}
