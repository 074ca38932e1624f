//! Results, and the check that stands between a method's finding and the caller.

use crate::error::{Error, ErrorKind, Result, choose, headroom};
use crate::memory;
use crate::model::{Figures, Finding, Goal, Model, Tally};
use crate::watch::StopReason;

/// What is known about one point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Outcome {
    /// The portfolio is proved optimal, within the option `gap`.
    Optimal,
    /// The portfolio meets every constraint, and is the best that was found.
    Feasible,
    /// It is proved that no portfolio reaches this level.
    Infeasible,
    /// No portfolio was found, but one may exist.
    NotFound,
}

/// The answer at one level.
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    assets: usize,
    level: f64,
    objective: f64,
    benchmark_return: f64,
    outcome: Outcome,
    positions: Vec<(usize, f64)>,
    figures: Option<Figures>,
    bound: f64,
    gap: f64,
    nodes: u64,
    tally: Tally,
    message: String,
}

type Reader = fn(&Point) -> Option<f64>;

const VALUES: &[(&str, Reader)] = &[
    ("level", |p| Some(p.level)),
    ("objective", |p| p.figures.map(|_| p.objective)),
    ("return", |p| p.figures.map(|f| f.net_return)),
    ("variance", |p| p.figures.map(|f| f.variance)),
    ("volatility", |p| p.figures.map(|f| f.variance.sqrt())),
    ("held", |p| p.figures.map(|_| p.positions.len() as f64)),
    ("turnover", |p| p.figures.map(|f| f.turnover)),
    ("cost", |p| p.figures.map(|f| f.cost)),
    ("bound", |p| Some(p.bound)),
    ("gap", |p| p.figures.map(|_| p.gap)),
    ("nodes", |p| Some(p.nodes as f64)),
    ("active_return", |p| p.figures.map(|f| f.net_return - p.benchmark_return)),
    ("long", |p| p.figures.map(|f| f.long)),
    ("short", |p| p.figures.map(|f| f.short)),
    ("gross", |p| p.figures.map(|f| f.long + f.short)),
    ("cash", |p| p.figures.map(|f| f.cash())),
    ("trades", |p| p.figures.map(|f| f.trades as f64)),
    ("borrow_cost", |p| p.figures.map(|f| f.borrow_cost)),
    ("walks", |p| Some(p.tally.walks as f64)),
    ("agreeing_walks", |p| Some(p.tally.agreeing as f64)),
    ("risk", |p| p.figures.map(|f| f.risk)),
    ("value_at_risk", |p| p.figures.map(|f| f.value_at_risk.unwrap_or(f64::NAN))),
];

impl Point {
    /// Checks a finding against the model, and calls it optimal if its bound is within `gap`.
    pub(super) fn checked(
        model: &Model<'_>,
        goal: Goal,
        level: f64,
        finding: Finding,
        gap: f64,
    ) -> Result<Self> {
        headroom()?;
        let Finding { portfolio, bound, reason, nodes, tally } = finding;
        let proved = portfolio.is_none() && bound == f64::INFINITY;
        let trivial = goal.trivial_bound(level, model);
        let bound = bound.max(trivial);
        let mut point = Self {
            assets: model.assets(),
            level,
            objective: f64::INFINITY,
            benchmark_return: model.benchmark_return(),
            outcome: if proved { Outcome::Infeasible } else { Outcome::NotFound },
            positions: Vec::new(),
            figures: None,
            bound,
            gap: f64::INFINITY,
            nodes,
            tally,
            message: reason,
        };
        let Some(mut portfolio) = portfolio else {
            return Ok(point);
        };
        model.snap_to_bounds(&mut portfolio);
        let figures = model.figures(&portfolio)?;
        if let Some(violation) = model.violation(&portfolio, &figures, goal, level)? {
            point.bound = if bound == f64::INFINITY { trivial } else { bound };
            point.message = format!("no portfolio was found; in the nearest, {violation}");
            point.message.extend(model.lots_without_cash().into_iter().flat_map(|it| ["; ", it]));
            return Ok(point);
        }
        let is_strained =
            goal == Goal::TargetRisk && model.strains_target(&portfolio, &figures, level);
        portfolio.positions.retain(|&(_, weight)| weight != 0.0);
        point.positions = portfolio.positions;
        point.figures = Some(figures);
        point.objective = goal.objective(level, &figures, model);
        point.bound = bound.min(point.objective);
        point.gap = goal.gap(level, &figures, bound, model);
        point.outcome =
            if point.gap <= gap && !is_strained { Outcome::Optimal } else { Outcome::Feasible };
        Ok(point)
    }

    /// What is known about this point.
    pub fn outcome(&self) -> Outcome {
        self.outcome
    }

    /// The held assets with their weights, in order of index. Empty if there is no portfolio, or if
    /// the portfolio is all cash.
    pub fn positions(&self) -> &[(usize, f64)] {
        &self.positions
    }

    /// The weight of every asset, exactly 0 where it is not held. Fails if there is no portfolio.
    pub fn weights(&self) -> Result<Vec<f64>> {
        self.figures.ok_or_else(|| self.no_solution())?;
        let mut weights = memory::zeros(self.assets)?;
        self.positions.iter().for_each(|&(asset, weight)| weights[asset] = weight);
        Ok(weights)
    }

    /// A figure by name.
    ///
    /// | Name | Meaning |
    /// | --- | --- |
    /// | `level` | The level that was asked for |
    /// | `objective` | The value that the [`Goal`] minimises |
    /// | `return` | Expected return, with that on cash, after trading and borrow costs |
    /// | `active_return` | That, less the benchmark's return |
    /// | `variance`, `volatility` | Risk, against the benchmark if there is one |
    /// | `risk` | The same for the measure that the option `risk` names: variance, CVaR or mean absolute deviation |
    /// | `value_at_risk` | The same for the `confidence` quantile of the loss; NaN without scenarios |
    /// | `held` | The number of weights that are not 0 |
    /// | `long`, `short`, `gross` | The total size of each side, and of both |
    /// | `cash` | 1 less the sum of the weights |
    /// | `turnover`, `trades`, `cost` | Buys plus sells, their number, and all that they cost |
    /// | `borrow_cost` | What the short positions cost |
    /// | `bound` | No portfolio has a lower objective. For a ratio, it may be −∞ |
    /// | `gap` | The relative distance from the objective to the bound |
    /// | `nodes` | Nodes solved by branch and bound |
    /// | `walks`, `agreeing_walks` | The search's tabu walks, and how many of them reached this portfolio |
    ///
    /// All but `level`, `bound`, `nodes` and the walks fail if there is no portfolio.
    pub fn value(&self, name: &str) -> Result<f64> {
        choose("value", name, VALUES)?(self).ok_or_else(|| self.no_solution())
    }

    /// Why there is no portfolio. Empty if there is one.
    pub fn message(&self) -> &str {
        &self.message
    }

    fn no_solution(&self) -> Error {
        Error::new(ErrorKind::NoSolution, self.message.clone())
    }
}

/// The answer to one solve.
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(super) points: Vec<Point>,
    pub(super) stop_reason: StopReason,
    pub(super) warnings: Vec<String>,
}

impl Solution {
    /// One point for each level, in the order asked for.
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Why the solve ended. A stopped solve still holds the best portfolios that it had found.
    pub fn stop_reason(&self) -> StopReason {
        self.stop_reason
    }

    /// Notes on input that is valid but may not do what was meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}
