//! The efficient frontier that the constraints are measured against.

use super::{Point, Problem, Solution};
use crate::error::Result;
use crate::frontier::unconstrained::Frontier;
use crate::memory;
use crate::model::{Finding, Goal, Mandate};
use crate::watch::{Callback, Progress, Signals, Watch};
use std::ops::ControlFlow;

impl Problem {
    /// Finds 1 to 100,000 points of the long-only efficient frontier, exactly. They are evenly
    /// spaced in return, which is their level, from the least variance up to the greatest return.
    ///
    /// Every constraint and the trading costs are left out. A benchmark still defines the risk. If
    /// the solve is stopped, the points span only the upper part that was traced.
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
        let frontier = Frontier::trace(&model, &mut watch)?;
        let mut points = memory::with_capacity(count)?;
        for index in 0..count {
            let level = frontier.level(index as f64 / (count - 1).max(1) as f64);
            let finding = if watch.overdue() {
                Finding::none("the solve was stopped before this point".into())
            } else {
                frontier.finding(level)?
            };
            let gap = self.options.gap;
            points.push(Point::checked(&model, Goal::TargetReturn, level, finding, gap)?);
            watch.step();
        }
        watch.finish();
        Ok(Solution { points, stop_reason: signals.reason(), warnings: model.warnings() })
    }
}
