//! One solve, from the levels to the checked points.

mod breeding;
mod conflict;
mod findings;
mod probe;
mod proofs;
mod reserve;

pub(super) use findings::findings;
pub(super) use probe::{Probe, probe};

use super::options::Method;
use super::{Point, Problem, Solution};
use crate::error::{Result, ensure, headroom};
use crate::memory;
use crate::model::Goal;
use crate::watch::{Callback, Progress, Signals, Watch};
use std::ops::ControlFlow;

/// The most levels in one solve.
pub const MAX_LEVELS: usize = 100_000;

impl Problem {
    /// Finds the best portfolio for the goal at each of 1 to 100,000 levels.
    ///
    /// Fails as [`Infeasible`](crate::ErrorKind::Infeasible) if the constraints are proved to
    /// contradict each other. A level that cannot be reached only leaves its own point empty.
    pub fn solve(&self, goal: Goal, levels: &[f64]) -> Result<Solution> {
        self.run(goal, levels, None)
    }

    /// Like [`solve`](Self::solve), and reports to `progress`, which can stop the solve.
    ///
    /// It is called on this thread only: at the start, as points finish, and about every 20 ms.
    pub fn solve_with_progress(
        &self,
        goal: Goal,
        levels: &[f64],
        mut progress: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Solution> {
        self.run(goal, levels, Some(&mut progress))
    }

    pub(crate) fn check_level_count(count: usize) -> Result<()> {
        ensure!(
            (1..=MAX_LEVELS).contains(&count),
            "a solve takes 1 to {MAX_LEVELS} levels, not {count}"
        );
        Ok(())
    }

    fn run(
        &self,
        goal: Goal,
        levels: &[f64],
        callback: Option<&mut Callback<'_>>,
    ) -> Result<Solution> {
        Self::check_level_count(levels.len())?;
        let model = self.model()?;
        levels.iter().try_for_each(|&level| goal.check_level(level, &model))?;
        model.check_costs()?;
        // The exact method passes over the levels twice: to search, then to prove.
        let passes =
            if self.options.method == Method::Exact && self.options.effort > 0.0 { 2 } else { 1 };
        let signals = Signals::new(self.options.time_limit, passes * levels.len());
        let mut watch = Watch::new(&signals, callback.map(|callback| callback as _));
        let method = match self.options.method {
            Method::Hybrid | Method::Exact => findings::findings,
            Method::TokenRing => super::paper::findings,
        };
        let findings = method(
            &model,
            goal,
            levels,
            &self.options,
            self.start.as_deref().map(Vec::as_slice),
            &mut watch,
        )?;
        let mut points = memory::with_capacity(levels.len())?;
        for (&level, mut finding) in levels.iter().zip(findings) {
            reserve::pay_for_impact(&model, goal, level, &mut finding, &self.options, &mut watch)?;
            points.push(Point::checked(&model, goal, level, finding, self.options.gap())?);
        }
        watch.finish();
        headroom()?;
        let mut warnings = model.warnings();
        warnings.extend(model.goal_warning(goal, levels));
        if points.iter().any(|point| point.value("objective") == Ok(f64::NEG_INFINITY)) {
            let rate = goal.rate_name();
            let risk = if model.risk_can_be_negative() { "a CVaR of 0 or less" } else { "no risk" };
            warnings
                .push(format!("a portfolio with {risk} beats {rate}, so the ratio is infinite"));
        }
        Ok(Solution { points, stop_reason: signals.reason(), warnings })
    }
}
