//! The bound of one node: the relaxation, with the prices of the counts raised step by step.

use super::node::Node;
use super::ratio::RatioBound;
use crate::error::Result;
use crate::program::{Form, Program};
use crate::watch::Watch;
use crate::weights::{CountPrices, Line, Merit, Objective, Relaxation};

/// A bound under a target risk divides its allowance for rounding by the trade-off. Near the least
/// risk the trade-off vanishes, and the best bound comes from about the allowance's square root. That
/// allowance is these shares of the target and of the gross risk.
const TARGET_ALLOWANCE: f64 = 4e-10;
const GROSS_ALLOWANCE: f64 = 4e-14;
/// A step aims to gain at most this many times what the best step so far lacked. Otherwise a bad step
/// would lengthen the next.
const MOST_SHORTFALL: f64 = 4.0;
/// At the root, a ratio that cannot be proved is bounded to within this share of the relaxation.
const RATIO_ACCURACY: f64 = 1e-3;

/// How hard to work at a bound that will not reach the threshold.
#[derive(Clone, Copy, PartialEq)]
pub struct Effort {
    /// The most steps of the count prices.
    steps: usize,
    /// The share of the distance to the threshold that a step must promise.
    least_gain: f64,
}

impl Effort {
    const NODE: Self = Self { steps: 6, least_gain: 0.3 };
    /// A linear programme has no curvature to size a step by, so its later steps gain little.
    const LINEAR_NODE: Self = Self { steps: 2, ..Self::NODE };
    pub const ROOT: Self = Self { steps: 30, least_gain: 0.002 };

    /// The effort below the root.
    pub fn at_node(program: &Program<'_>) -> Self {
        if program.hinges.is_some() { Self::LINEAR_NODE } else { Self::NODE }
    }
}

pub struct Bounder<'a> {
    pub relaxation: Relaxation<'a>,
    prices: CountPrices,
    ratio: RatioBound,
}

impl<'a> Bounder<'a> {
    pub fn new(objective: Objective<'a>) -> Result<Self> {
        let (relaxation, prices) =
            (Relaxation::new(objective)?, CountPrices::new(objective.program)?);
        Ok(Self { relaxation, prices, ratio: RatioBound::default() })
    }

    /// Forgets all earlier nodes. The QP starts with the `first` assets.
    pub fn reset(
        &mut self,
        objective: Objective<'a>,
        split: &[f64],
        node: &Node,
        first: impl IntoIterator<Item = usize>,
    ) -> Result<()> {
        self.relaxation.split.copy_from_slice(split);
        self.load(node);
        self.relaxation.reset(objective, first)
    }

    fn load(&mut self, node: &Node) {
        self.relaxation.masks.copy_from_slice(&node.masks);
        self.relaxation.counts = node.counts;
        self.relaxation.count_prices.copy_from_slice(&node.count_prices);
    }

    /// Solves the relaxation, for the goal or at a `trade_off`, and raises the node's bound by it.
    fn solve(
        &mut self,
        node: &mut Node,
        trade_off: Option<f64>,
        watch: &mut Watch<'_>,
    ) -> Result<Line> {
        self.relaxation.solve(trade_off, usize::MAX, watch)?;
        let line = self.relaxation.line();
        node.bound = node.bound.max(self.relaxation.solver.objective.least_merit(line));
        Ok(line)
    }

    /// Raises the node's bound, stopping at `threshold`. Returns the last line, which the prices in
    /// the relaxation go with.
    pub fn bound(
        &mut self,
        node: &mut Node,
        threshold: f64,
        effort: Effort,
        watch: &mut Watch<'_>,
    ) -> Result<Line> {
        self.load(node);
        let program = self.relaxation.solver.objective.program;
        let (mut step, mut has_stepped, mut best) = (0, false, f64::NEG_INFINITY);
        loop {
            let line = self.solve(node, None, watch)?;
            step += 1;
            if node.bound >= threshold || watch.stopped() {
                return Ok(line);
            }
            let (last, is_last_step) = (self.relaxation.solver.last, step == effort.steps);
            // At no risk, what a target risk seems to gain may be crumbs that rounding allows.
            let has_crumbs = program.form == Form::TargetRisk
                && program.hinges.is_none()
                && last.point.risk == 0.0;
            let is_promising =
                last.merit.is_feasible() && last.merit.value < threshold && !has_crumbs;
            if !is_promising {
                // The envelopes were shaped by older prices, which may have hidden better weights.
                if self.relaxation.duality_gap(line) > 0.0 && program.has_jumps && !is_last_step {
                    has_stepped = false;
                    continue;
                }
                return self.close(node, threshold, line, watch);
            }
            let scale = last.point.risk.abs() + last.point.trade_off * last.point.reward.abs();
            let scale = scale / self.relaxation.solver.problem.prices.scale();
            best = best.max(last.merit.value);
            let shortfall = (threshold - last.merit.value).min(MOST_SHORTFALL * (threshold - best));
            let deficit = (shortfall / last.rate).min(scale);
            let gain = self.prices.step(
                &mut self.relaxation,
                &mut node.count_prices,
                deficit,
                has_stepped,
            );
            has_stepped = true;
            let is_slow =
                gain <= effort.least_gain * deficit && !self.relaxation.jump_prices.are_moving;
            if is_last_step || is_slow {
                if program.is_root_ratio() && effort == Effort::ROOT {
                    let value = last.merit.value;
                    return self.bound_ratio(node, value - RATIO_ACCURACY * value.abs(), watch);
                }
                return Ok(line);
            }
            self.relaxation.count_prices.copy_from_slice(&node.count_prices);
        }
    }

    /// The relaxation cannot beat the threshold, but its `line` does not show that. Others may.
    fn close(
        &mut self,
        node: &mut Node,
        threshold: f64,
        line: Line,
        watch: &mut Watch<'_>,
    ) -> Result<Line> {
        let solver = &self.relaxation.solver;
        let (objective, point) = (solver.objective, solver.last.point);
        let allowance = TARGET_ALLOWANCE * objective.target + GROSS_ALLOWANCE * point.gross_risk;
        let flattest =
            (allowance * point.gross_risk.min(1.0)).sqrt().max(objective.trade_offs.lower);
        let is_flat = point.risk == 0.0 || line.trade_off < flattest;
        match objective.program.form {
            _ if objective.program.hinges.is_some() => Ok(line),
            Form::Ratio => self.bound_ratio(node, threshold, watch),
            Form::TargetRisk if solver.last.merit.is_feasible() && is_flat => {
                self.solve(node, Some(flattest), watch)
            }
            _ => Ok(line),
        }
    }

    /// Bounds a ratio by lines at several trade-offs, then returns to the goal's solution.
    fn bound_ratio(
        &mut self,
        node: &mut Node,
        threshold: f64,
        watch: &mut Watch<'_>,
    ) -> Result<Line> {
        let relaxation = &mut self.relaxation;
        let prices = relaxation.solver.problem.prices;
        let (mut bound, mut least_risk) = (f64::NEG_INFINITY, 0.0);
        if relaxation.solver.last.merit.tier < Merit::BREAKS_ROWS {
            bound = self.ratio.bound(relaxation, threshold, watch)?;
            (node.bound, least_risk) = (node.bound.max(bound), self.ratio.least_risk());
        }
        relaxation.solver.problem.prices = prices;
        if node.bound < threshold
            && (node.is_leaf() || self.ratio.reaches_no_risk() || bound == f64::NEG_INFINITY)
        {
            // With cash at the rate, every small trade-off gives the same ratio, and no finite number
            // of lines is tight. One tangent is, if it is not lost in rounding.
            node.count_prices.fill(0.0);
            relaxation.count_prices.fill(0.0);
            relaxation.solver.problem.prices.trade_off =
                relaxation.solver.objective.first_trade_off();
            relaxation.solve(None, usize::MAX, watch)?;
            let Relaxation { lagrangian, solver, .. } = relaxation;
            node.bound =
                node.bound.max(lagrangian.least_merit_above(least_risk, solver, node.region()));
        } else if node.bound >= threshold && node.depth > 0 {
            return Ok(Line { trade_off: prices.trade_off, value: f64::NEG_INFINITY });
        } else {
            relaxation.solve(None, usize::MAX, watch)?;
        }
        Ok(relaxation.line())
    }
}
