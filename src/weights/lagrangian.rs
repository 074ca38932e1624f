//! The Lagrangian at given weights and multipliers: the reduced cost of every state, and the lower
//! bound that follows.
//!
//! Split Σ = Q + D, with D diagonal and Q semidefinite. Replacing xᵀQx by its tangent, and moving
//! the rows and the count limits into the objective, leaves a problem that falls apart by asset:
//!
//! ```text
//! risk − t·return ≥ constant + Σ over held assets of (intercept + jump + slope·x + d·x² + impact)
//! ```
//!
//! Each asset takes the segment and the weight x that cost least, and the cheapest assets fill the
//! count. This holds for any weights and any multipliers, so an inexact QP can weaken a bound but
//! cannot make it false. Scenario risk has no D, and its tangent is a [subgradient](super::subgradient).

use super::backend::Backend;
use super::objective::Line;
use super::simplex::Simplex;
use super::solver::WeightSolver;
use super::subgradient::Subgradient;
use super::subproblem::Subproblem;
use crate::error::Result;
use crate::kernels::padded;
use crate::memory;
use crate::model::{CountRange, Interval, TOLERANCE};
use crate::program::{Mask, Measure, Program};

/// The rounding in a bound, relative to the sum of the magnitudes of its terms.
const ROUNDING: f64 = 1e-14;

/// The part of the search space that a bound is for.
#[derive(Clone, Copy)]
pub struct Region<'r> {
    /// The states that each asset may take.
    pub masks: &'r [Mask],
    /// The range of the number of holdings.
    pub counts: CountRange,
    /// A multiplier for each count limit; or none, for all 0.
    pub count_prices: &'r [f64],
}

impl<'r> Region<'r> {
    pub fn whole(program: &'r Program<'_>) -> Self {
        Self { masks: &program.states.allowed, counts: program.counts, count_prices: &[] }
    }
}

/// Where the bound's cheapest choice of assets ends, among those that may be absent.
#[derive(Clone, Copy, Default)]
struct Margin {
    /// What the asset costs that one more holding would push out; at least 0 if there is room.
    displaced: f64,
    /// What the asset costs that would stand in for a lost one; at most 0 if none need.
    substitute: f64,
}

/// All prices here are those of the [subproblem](super::subproblem), which divides by N.
pub struct Lagrangian<'a> {
    pub program: &'a Program<'a>,
    /// For each asset, padded: its weight, and the gradient of the risks with all of Σ.
    pub weights: Vec<f64>,
    gradient: Vec<f64>,
    subgradient: Option<Subgradient<'a>>,
    /// For each segment, padded: the priced terms of the return and the rows. The last two are empty
    /// if the program has no constants.
    slopes: Vec<f64>,
    intercepts: Vec<f64>,
    jumps: Vec<f64>,
    /// The least cost of each segment, and of each asset if it is held. Set by [`bound`](Self::bound).
    segment_values: Vec<f64>,
    pub asset_values: Vec<f64>,
    trade_off: f64,
    /// N
    scale: f64,
    /// The goal's variance at the weights, with none of a relaxation's surcharges.
    risk: f64,
    constant: f64,
    /// The sum of the magnitudes in the constant, which rounding is proportional to.
    magnitude: f64,
    open: Vec<f64>,
    margin: Margin,
    /// Whether each asset has one segment, on which its costs are linear. That has a quicker loop.
    is_linear: bool,
}

impl<'a> Lagrangian<'a> {
    pub fn new(program: &'a Program<'a>) -> Result<Self> {
        let (assets, segments) = (padded(program.assets()), padded(program.states.segments.len()));
        let constants = if program.has_constants { segments } else { 0 };
        Ok(Self {
            program,
            weights: memory::zeros(assets)?,
            gradient: memory::zeros(assets)?,
            subgradient: Subgradient::of(program)?,
            slopes: memory::zeros(segments)?,
            intercepts: memory::zeros(constants)?,
            jumps: memory::zeros(constants)?,
            segment_values: memory::zeros(segments)?,
            asset_values: memory::zeros(assets)?,
            trade_off: 0.0,
            scale: 1.0,
            risk: 0.0,
            constant: 0.0,
            magnitude: 0.0,
            open: memory::zeros(assets)?,
            margin: Margin::default(),
            is_linear: program.states.are_single()
                && !program.has_constants
                && program.impact.is_none(),
        })
    }

    /// Prices every segment at a solver's weights and multipliers.
    pub fn follow(&mut self, solver: &WeightSolver<'_>) {
        let (program, problem) = (self.program, &solver.problem);
        (self.trade_off, self.scale) = (problem.prices.trade_off, problem.prices.scale());
        self.price_risk(solver);
        [&mut self.slopes, &mut self.intercepts, &mut self.jumps]
            .into_iter()
            .for_each(|all| all.fill(0.0));
        self.add(-self.return_price(), &program.reward, -program.reward.offset);
        // Rows that miss by no more than the tolerance must not be proved infeasible.
        let allowance = if problem.backend.violation() > 0.0 { TOLERANCE } else { 0.0 };
        let rows = program.rows.iter().zip(solver.objective.ranges());
        for ((row, range), &multiplier) in rows.zip(problem.backend.multipliers()) {
            // A multiplier of the wrong sign, by rounding, would meet an infinite limit.
            let limit =
                if multiplier > 0.0 { range.upper + allowance } else { range.lower - allowance };
            if limit.is_finite() {
                self.add(multiplier, &row.measure, limit);
                self.magnitude += multiplier.abs() * program.model.reach.gross;
            }
        }
    }

    /// Sets the weights, the gradient, and the risks' part of the constant.
    fn price_risk(&mut self, solver: &WeightSolver<'_>) {
        let (program, kernels, problem) =
            (self.program, self.program.model.kernels, &solver.problem);
        self.weights.fill(0.0);
        problem.positions().for_each(|(asset, weight)| self.weights[asset] += weight);
        self.gradient.fill(0.0);
        self.magnitude = solver.last.point.gross_risk;
        match problem.backend.simplex() {
            Some(simplex) => self.price_scenarios(simplex, problem),
            None => self.price_variance(problem),
        }
        let of_variance = problem.prices.variance_share();
        kernels.combine(&mut self.gradient, &[of_variance], &program.benchmark.gradient, 0);
        for (limit, multiplier) in program.risk_limits.iter().zip(problem.prices.limits) {
            let share = multiplier / self.scale;
            kernels.combine(&mut self.gradient, &[share], &limit.difference.gradient, 0);
            self.constant += share * (limit.difference.offset - limit.variance * (1.0 + TOLERANCE));
            self.magnitude +=
                share * (limit.difference.gross_volatility.powi(2) + program.least_variance);
        }
    }

    /// Takes the tangent of xᵀΣx.
    fn price_variance(&mut self, problem: &Subproblem<'_>) {
        let (program, kernels) = (self.program, self.program.model.kernels);
        let twice = problem.positions().map(|(asset, x)| (asset, 2.0 / program.variance_unit * x));
        program.model.risk.add_product(kernels, twice, &mut self.gradient);
        let quadratic = 0.5 * kernels.dot(&self.weights, &self.gradient);
        let linear: f64 =
            problem.positions().map(|(asset, x)| x * program.benchmark.gradient[asset]).sum();
        self.risk = quadratic + linear + program.benchmark.offset;
        self.constant = program.benchmark.offset - quadratic;
    }

    /// Takes the tangent of the scenario risk, and of the share of xᵀΣx that the risk limits bring.
    fn price_scenarios(&mut self, simplex: &Simplex<'_>, problem: &Subproblem<'_>) {
        let (program, model) = (self.program, &self.program.model);
        let of_variance = problem.prices.variance_share();
        self.constant = 0.0;
        if of_variance > 0.0 {
            let scale = of_variance / program.variance_unit;
            let twice = simplex.vertex().map(|(asset, x)| (asset, 2.0 * scale * x));
            model.risk.add_product(model.kernels, twice, &mut self.gradient);
            let quadratic: f64 = simplex.vertex().map(|(it, x)| 0.5 * x * self.gradient[it]).sum();
            // A covariance that rounding has left indefinite can lie this far below its tangent.
            let indefinite = model.risk.separable.iter().fold(0.0, |least: f64, &it| least.min(it));
            let sag = scale * indefinite * (2.0 * model.reach.gross).powi(2);
            self.constant = of_variance * program.benchmark.offset - quadratic + sag;
            self.magnitude += of_variance * problem.gross_variance;
        }
        if let Some(subgradient) = &mut self.subgradient {
            simplex.touch(subgradient);
            for asset in (0..program.assets()).filter(|&asset| program.states.can_hold(asset)) {
                self.gradient[asset] += subgradient.slope(asset);
            }
            self.constant += subgradient.intercept();
        }
    }

    /// Adds multiplier·(the measure − limit).
    fn add(&mut self, multiplier: f64, measure: &Measure, limit: f64) {
        if multiplier == 0.0 {
            return;
        }
        let kernels = self.program.model.kernels;
        let parts = [&measure.slope, &measure.intercept, &measure.jump];
        for (own, part) in
            [&mut self.slopes, &mut self.intercepts, &mut self.jumps].into_iter().zip(parts)
        {
            if !part.is_empty() {
                kernels.combine(own, &[multiplier], part, 0);
            }
        }
        self.constant -= multiplier * limit;
        self.magnitude += (multiplier * limit).abs();
    }

    /// t/N
    pub fn return_price(&self) -> f64 {
        self.trade_off / self.scale
    }

    /// The reduced cost of one unit of weight within a segment, before market impact.
    #[inline]
    pub fn slope(&self, asset: usize, segment: usize) -> f64 {
        self.gradient[asset] + self.slopes[segment]
    }

    /// What the segment costs whatever its weight.
    #[inline]
    pub fn offset(&self, segment: usize) -> f64 {
        self.intercepts.get(segment).map_or(0.0, |intercept| intercept + self.jumps[segment])
    }

    /// The priced jump of a state, or 0 for absence.
    pub fn jump(&self, state: Option<usize>) -> f64 {
        *state.and_then(|state| self.jumps.get(state)).unwrap_or(&0.0)
    }

    /// The least cost of a segment, where the asset's part of D is `d`. `lift` is added to the slope.
    #[inline(always)]
    pub fn value(&self, segment: usize, d: f64, lift: f64) -> f64 {
        let own = &self.program.states.segments[segment];
        let (asset, range) = (own.asset, own.weights);
        let mut slope = self.slope(asset, segment) + lift - 2.0 * d * self.weights[asset];
        let (mut offset, curvature) = (self.offset(segment), if d > 0.0 { d } else { 0.0 });
        if d < 0.0 {
            // A concave d·x² lies above its secant from 0.
            slope += d * if range.upper > 0.0 { range.upper } else { range.lower };
        }
        if let Some(impact) = &self.program.impact {
            let price = self.return_price();
            let best = impact.best_weight(asset, slope, curvature, price, range);
            let (tangent, intercept) = impact.tangent(asset, best);
            (slope, offset) = (slope + price * tangent, offset + price * intercept);
        }
        offset + least_quadratic(slope, curvature, range)
    }

    /// The bound over a region. `split` gives D.
    pub fn bound(&mut self, split: impl Fn(usize) -> f64, region: Region<'_>) -> Line {
        let (program, states) = (self.program, &self.program.states);
        let (mut total, mut magnitude) = (self.constant, self.magnitude);
        total -= self.price_counts(region);
        let lift = self.lift(&split);
        total -= lift * program.model.reach.net.upper;

        let mut chosen = 0;
        self.open.clear();
        for (asset, &mask) in region.masks.iter().enumerate() {
            let (d, weight) = (split(asset), self.weights[asset]);
            total += d * weight * weight;
            if mask == Mask::ABSENT {
                continue;
            }
            let mut least = f64::INFINITY;
            if self.is_linear && d >= 0.0 {
                let slope = self.gradient[asset] + self.slopes[asset] + lift - 2.0 * d * weight;
                let range = states.segments[asset].weights;
                least = self.segment_values[asset] + least_quadratic(slope, d.abs(), range);
                self.segment_values[asset] = least;
            } else {
                for segment in states.segments_in(asset, mask) {
                    let value = self.segment_values[segment] + self.value(segment, d, lift);
                    self.segment_values[segment] = value;
                    least = if value < least || value.is_nan() { value } else { least };
                }
            }
            // A value that is not a number must spoil the bound, not drop out of it.
            let least = if least.is_nan() { f64::NEG_INFINITY } else { least };
            self.asset_values[asset] = least;
            if mask.meets(Mask::ABSENT) {
                self.open.push(least);
            } else {
                (total, magnitude, chosen) = (total + least, magnitude + least.abs(), chosen + 1);
            }
        }

        let CountRange { least, most } = region.counts;
        if chosen > most || chosen + self.open.len() < least {
            return Line { trade_off: self.trade_off, value: f64::INFINITY };
        }
        let best = self.choose_open(CountRange::new(least.saturating_sub(chosen), most - chosen));
        let value = self.scale * (total + best - ROUNDING * (magnitude + best.abs()));
        Line {
            trade_off: self.trade_off,
            value: if value.is_finite() { value } else { f64::NEG_INFINITY },
        }
    }

    /// Starts each segment's value at the price of the counts that it adds to, and returns the
    /// priced limits.
    fn price_counts(&mut self, region: Region<'_>) -> f64 {
        let (program, mut limits) = (self.program, 0.0);
        self.segment_values.fill(0.0);
        let ranges = program.count_limits.iter().zip(program.count_ranges(region.counts));
        for ((limit, range), &price) in
            ranges.zip(region.count_prices).filter(|(_, price)| **price != 0.0)
        {
            program.model.kernels.combine(&mut self.segment_values, &[price], &limit.members, 0);
            limits += price * if price > 0.0 { range.upper } else { range.lower };
        }
        limits
    }

    /// The secant of a negative d·x² makes every long holding look a little too cheap. Raising the
    /// budget's multiplier by the most that this takes off undoes that.
    fn lift(&self, split: impl Fn(usize) -> f64) -> f64 {
        let [long] = self.program.states.openings.as_slice() else {
            return 0.0;
        };
        let held = (0..self.program.assets()).filter(|&asset| self.weights[asset] != 0.0);
        held.map(|asset| -split(asset) * long.upper[asset]).fold(0.0, f64::max)
    }

    /// The least sum of an allowed number of the open values.
    fn choose_open(&mut self, CountRange { least, most }: CountRange) -> f64 {
        let count = self.open.iter().filter(|&&value| value < 0.0).count().clamp(least, most);
        let first_left = match count < self.open.len() {
            true => *self.open.select_nth_unstable_by(count, f64::total_cmp).1,
            false => f64::INFINITY,
        };
        let taken = self.open[..count].iter().copied();
        let last_taken = taken.clone().fold(f64::NEG_INFINITY, f64::max);
        self.margin = Margin {
            displaced: if count < most { last_taken.max(0.0) } else { last_taken },
            substitute: if count > least { first_left.min(0.0) } else { first_left },
        };
        taken.sum()
    }

    /// By how much the last bound rises if an asset that may be absent must be held.
    #[inline]
    pub fn rise_if_held(&self, asset: usize) -> f64 {
        self.scale * (self.asset_values[asset] - self.margin.displaced).max(0.0)
    }

    /// The same if it must be absent.
    #[inline]
    pub fn rise_if_absent(&self, asset: usize) -> f64 {
        self.scale * (self.margin.substitute - self.asset_values[asset]).max(0.0)
    }

    /// By how much more it rises if a held asset must be in this state.
    pub fn rise_in_state(&self, state: usize) -> f64 {
        let states = &self.program.states;
        let least = self.segment_values[states.of_state(state)]
            .iter()
            .fold(f64::INFINITY, |a, &b| a.min(b));
        self.scale * (least - self.asset_values[states.asset(state)])
    }

    /// The bound with the diagonal that the risk model itself supplies.
    pub fn plain_bound(&mut self, region: Region<'_>) -> Line {
        let program = self.program;
        self.bound(|asset| program.separable(asset), region)
    }

    /// A lower bound on feasible merit for any goal, from the solver that the prices follow.
    ///
    /// For a ratio, the tangent of risk at weights with volatility σ gives, by Cauchy and Schwarz,
    /// t·(return′ − rate) ≤ 2σσ′ + slack for every other portfolio. So where the slack is only
    /// rounding, no ratio passes 2σ/t.
    pub fn least_merit(&mut self, solver: &WeightSolver<'_>, region: Region<'_>) -> f64 {
        self.least_merit_above(0.0, solver, region)
    }

    /// The same, given that no portfolio of the region that beats a ratio's rate has less than
    /// `least_risk`. That limits what a slack can add to the ratio.
    pub fn least_merit_above(
        &mut self,
        least_risk: f64,
        solver: &WeightSolver<'_>,
        region: Region<'_>,
    ) -> f64 {
        let (program, objective, point) = (self.program, solver.objective, solver.last.point);
        if !program.is_root_ratio() {
            return objective.least_merit(self.plain_bound(region));
        }
        let line = self.bound(|asset| program.separable(asset).min(0.0), region);
        let slack = -(line.value + self.risk + point.trade_off * objective.bound_rate);
        let from_slack = if slack <= 0.0 { 0.0 } else { slack / least_risk.sqrt() };
        match objective.is_impossible(line) {
            true => f64::INFINITY,
            false if from_slack.is_nan() => f64::NEG_INFINITY,
            false => -(2.0 * self.risk.max(0.0).sqrt() + from_slack) / point.trade_off,
        }
    }
}

/// The least of slope·x + curvature·x² within a range. The curvature is at least 0.
#[inline(always)]
pub fn least_quadratic(slope: f64, curvature: f64, range: Interval) -> f64 {
    if curvature == 0.0 {
        return slope * if slope < 0.0 { range.upper } else { range.lower };
    }
    let weight = range.clamp(-0.5 * slope / curvature);
    weight * (slope + curvature * weight)
}
