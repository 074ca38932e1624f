//! The convex problem over some columns, at a given trade-off and given prices of the risk limits.
//!
//! With a multiplier ν for each risk limit, and N = 1 + Σν, it minimises the Lagrangian divided by N:
//!
//! ```text
//! risk + Σ (ν/N)·(the limit's risk − risk) − (t/N)·return
//! ```
//!
//! Each difference of risks is linear, so the QP's matrix does not depend on ν or t. Scenario risk is
//! no variance, so there the limits' risks are added whole, and N is 1.

use super::adaptive::Adaptive;
use super::backend::{Backend, Precision};
use super::column::{Column, Role};
use super::objective::{FrontierPoint, Objective};
use super::symmetric::LARGE;
use super::tangents::Tangent;
use crate::error::Result;
use crate::memory;
use crate::model::Interval;
use crate::model::mandate::MAX_RISK_LIMITS;
use crate::program::{Benchmark, Program};

/// The most QPs in one solve with market impact. Newton's method needs about four.
const MOST_NEWTON_STEPS: usize = 40;

/// A risk of κ·√(xᵀΣx) curves by ½·κ²/risk times Σ. The estimate takes the first share of κ²/risk, at a risk
/// of at least the second number.
const CURVATURE_SHARE: f64 = 0.5;
const LEAST_DEVIATION: f64 = 0.02;

/// One number for each risk limit.
pub type PerLimit = [f64; MAX_RISK_LIMITS];

/// The weights that the subproblem gives to return and to each risk limit.
#[derive(Clone, Copy, Default)]
pub struct Prices {
    pub trade_off: f64,
    /// ν
    pub limits: PerLimit,
    /// Whether the goal's risk is over scenarios.
    pub has_scenarios: bool,
}

impl Prices {
    /// N
    pub fn scale(&self) -> f64 {
        if self.has_scenarios { 1.0 } else { self.of_all_risks() }
    }

    /// 1 + Σν
    pub fn of_all_risks(&self) -> f64 {
        1.0 + self.limits.iter().sum::<f64>()
    }

    /// The weight of xᵀΣx in the subproblem.
    #[inline]
    pub fn variance_share(&self) -> f64 {
        if self.has_scenarios { self.limits.iter().sum() } else { 1.0 }
    }
}

/// What a relaxation adds whatever the columns' weights.
#[derive(Default)]
pub struct Constants {
    pub risk: f64,
    pub reward: f64,
    /// One for each row, or none.
    pub rows: Vec<f64>,
}

pub struct Subproblem<'a> {
    program: &'a Program<'a>,
    pub backend: Adaptive<'a>,
    columns: Vec<Column>,
    /// With market impact, one for each column.
    tangents: Vec<Tangent>,
    pub constants: Constants,
    pub prices: Prices,
    /// See [`Precision`].
    pub roughness: f64,
    /// The last solve's figures.
    pub point: FrontierPoint,
    /// Its variance, and what that would be if no terms cancelled. Scenario risk has them only beside a
    /// risk limit.
    variance: f64,
    pub gross_variance: f64,
    saved_columns: usize,
    saved_tangents: Vec<Tangent>,
    kept_tangents: Vec<Tangent>,
}

impl<'a> Subproblem<'a> {
    /// Has room for this many columns, and grows if it needs more.
    pub fn new(program: &'a Program<'a>, room: usize) -> Result<Self> {
        let (backend, columns) = (Adaptive::new(program, room)?, memory::with_capacity(room)?);
        let (tangents, constants, prices, point, saved_tangents, kept_tangents) =
            Default::default();
        Ok(Self {
            program,
            backend,
            columns,
            tangents,
            constants,
            prices,
            point,
            roughness: 0.0,
            variance: 0.0,
            gross_variance: 0.0,
            saved_columns: 0,
            saved_tangents,
            kept_tangents,
        })
    }

    pub fn reset(&mut self, objective: &Objective<'_>) -> Result<()> {
        self.columns.clear();
        self.tangents.clear();
        self.constants.rows.clear();
        (self.constants.risk, self.constants.reward) = (0.0, 0.0);
        let (trade_off, has_scenarios) =
            (objective.first_trade_off(), self.program.hinges.is_some());
        self.prices = Prices { trade_off, has_scenarios, ..Prices::default() };
        self.backend.reset(objective.ranges())
    }

    /// For subproblems with no constants.
    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        (self.prices, self.point) = (other.prices, other.point);
        memory::assign(&mut self.columns, &other.columns)?;
        memory::assign(&mut self.tangents, &other.tangents)?;
        self.backend.copy_from(&other.backend)
    }

    /// Marks a state to come back to. No column may be shut then, or be removed before the undo.
    pub fn checkpoint(&mut self) -> Result<()> {
        self.saved_columns = self.columns.len();
        memory::assign(&mut self.saved_tangents, &self.tangents)?;
        self.backend.checkpoint()
    }

    /// Takes up the solution that was kept, once the same changes have been made again.
    pub fn redo(&mut self) -> Result<()> {
        std::mem::swap(&mut self.tangents, &mut self.kept_tangents);
        self.backend.redo()
    }

    /// Returns to the checkpoint. It may `keep` the solution that it leaves.
    pub fn undo(&mut self, keep: bool) -> Result<()> {
        if keep {
            std::mem::swap(&mut self.tangents, &mut self.kept_tangents);
        }
        self.columns.truncate(self.saved_columns);
        self.columns.iter_mut().for_each(|column| column.is_shut = false);
        memory::assign(&mut self.tangents, &self.saved_tangents)?;
        self.backend.undo(keep)
    }

    pub fn columns(&self) -> &[Column] {
        &self.columns
    }

    /// The size of the matrix that the back end works on.
    pub fn entries(&self) -> usize {
        let (columns, rows) = (self.columns.len(), self.program.rows.len());
        if let Some(hinges) = &self.program.hinges {
            columns.saturating_mul(columns + rows + hinges.scenarios.count())
        } else if self.backend.is_linear() {
            columns.saturating_mul(self.program.factors() + rows)
        } else {
            (columns + rows).saturating_pow(2)
        }
    }

    pub fn push(&mut self, column: Column) -> Result<()> {
        memory::push(&mut self.columns, column)?;
        if let Some(impact) = &self.program.impact {
            memory::push(&mut self.tangents, Tangent::new(impact, &column))?;
        }
        self.backend.push(&self.columns)
    }

    /// Gives column `k` the terms of another for the same segment and role.
    #[inline]
    pub fn replace(&mut self, k: usize, column: Column) {
        self.backend.set_bounds(k, column.bounds);
        if self.program.has_jumps && column.mix != self.columns[k].mix {
            for (row, own) in self.program.rows.iter().enumerate() {
                self.backend.set_coefficient(row, k, column.coefficient(&own.measure));
            }
        }
        self.columns[k] = column;
    }

    /// Fixes a column at 0.
    pub fn shut(&mut self, k: usize) {
        // A surcharge from other prices would otherwise set the scale of the tolerances.
        (self.columns[k].is_shut, self.columns[k].surcharge) = (true, 0.0);
        self.backend.set_bounds(k, Interval::point(0.0));
    }

    /// Removes a column; the last takes its place.
    pub fn remove(&mut self, k: usize) {
        self.backend.remove(k);
        self.columns.swap_remove(k);
        if self.program.impact.is_some() {
            self.tangents.swap_remove(k);
        }
    }

    /// Whether the QP is a large tableau and the solve is over, so that no more should be added.
    pub fn is_abandoned(&self) -> bool {
        self.columns.len() > LARGE && !self.backend.is_linear() && self.program.signals.is_overdue()
    }

    /// (asset, weight) for each column, so an asset may come more than once.
    pub fn positions(&self) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.columns.iter().map(|column| column.asset).zip(self.backend.weights().iter().copied())
    }

    /// Sets the [exposures](Program::exposures) of the last solve's weights.
    pub fn exposures(&self, exposures: &mut [f64]) {
        if let Some(known) = self.backend.exposures() {
            return exposures.copy_from_slice(known);
        }
        exposures.fill(0.0);
        for (asset, weight) in self.positions() {
            let own = exposures.iter_mut().zip(self.program.exposures(asset));
            own.for_each(|(sum, exposure)| *sum += weight * exposure);
        }
    }

    /// False if rounding kept it from converging, or if the whole solve is over.
    pub fn solve(&mut self) -> Result<bool> {
        let reward = self.set_constants();
        let price = self.prices.trade_off / self.prices.scale();
        let mut solved = false;
        for _ in 0..MOST_NEWTON_STEPS {
            let precision = self.set_costs(price)?;
            solved = self.backend.solve(&self.columns, precision)?;
            if !solved || self.move_tangents(price) {
                break;
            }
        }
        self.measure(reward);
        Ok(solved)
    }

    /// Gives the rows their constants, and returns that of the return.
    fn set_constants(&mut self) -> f64 {
        let (program, mut reward) = (self.program, self.constants.reward);
        if program.has_constants {
            let open = |column: &&Column| column.role == Role::Opening && !column.is_shut;
            let openings = self.columns.iter().filter(open).map(|column| column.segment);
            reward += openings.clone().map(|segment| program.reward.constant(segment)).sum::<f64>();
            for (k, constant) in self.backend.row_constants_mut().iter_mut().enumerate() {
                let measure = &program.rows[k].measure;
                if measure.has_constants() {
                    let own: f64 = openings.clone().map(|segment| measure.constant(segment)).sum();
                    *constant = own + self.constants.rows.get(k).unwrap_or(&0.0);
                }
            }
        }
        reward
    }

    /// `price` is that of return, t/N.
    fn set_costs(&mut self, price: f64) -> Result<Precision> {
        let (program, mut steepest) = (self.program, price.max(1.0));
        let of_variance = self.prices.variance_share();
        if let (Some(simplex), Some(hinges)) = (self.backend.simplex_mut(), &program.hinges) {
            simplex.variance_share = of_variance;
            steepest =
                self.columns.iter().map(|it| hinges.sizes[it.asset]).fold(steepest, f64::max);
        }
        let costs = self.backend.costs_mut();
        for (cost, column) in costs.iter_mut().zip(&self.columns) {
            *cost = of_variance * program.benchmark.gradient[column.asset] + column.surcharge
                - price * column.reward;
            let size = of_variance * program.variance(column.asset) + column.surcharge.abs();
            steepest = if size > steepest { size } else { steepest };
        }
        for (limit, multiplier) in program.risk_limits.iter().zip(self.prices.limits) {
            let share = multiplier / self.prices.scale();
            for (cost, column) in costs.iter_mut().zip(&self.columns) {
                *cost += share * limit.difference.gradient[column.asset];
            }
        }
        if let Some(impact) = &program.impact {
            for (k, (tangent, column)) in self.tangents.iter_mut().zip(&self.columns).enumerate() {
                if tangent.update_curvature(impact, column, price) {
                    self.backend.set_curvature(k, tangent.curvature)?;
                }
                self.backend.costs_mut()[k] += tangent.cost(impact, column, price);
            }
        }
        let by_return = if price > 0.0 { price * program.least_reward } else { f64::INFINITY };
        Ok(Precision {
            steepest: steepest * program.model.reach.gross.max(1.0)
                + of_variance * program.benchmark.offset,
            finest: program.least_risk.min(by_return),
            roughness: self.roughness,
        })
    }

    /// Moves each model of market impact to the new weights. True if none had far to move.
    fn move_tangents(&mut self, price: f64) -> bool {
        let Some(impact) = self.program.impact.as_ref().filter(|_| price > 0.0) else {
            return true;
        };
        let mut is_settled = true;
        for (k, (tangent, column)) in self.tangents.iter_mut().zip(&self.columns).enumerate() {
            let (weight, reduced_cost) = (self.backend.weights()[k], self.backend.reduced_cost(k));
            is_settled &= tangent.follow(impact, column, price, weight, reduced_cost);
        }
        // Broken rows leave the weights little freedom, and the prices too coarse to settle.
        is_settled || self.backend.violation() > 0.0
    }

    fn measure(&mut self, reward_constant: f64) {
        let program = self.program;
        let mut risk =
            self.backend.quadratic_risk() + program.benchmark.offset + self.constants.risk;
        let mut reward = program.reward.offset + reward_constant;
        let mut gross_reward = program.reward.offset.abs() + reward_constant.abs();
        let mut gross_volatility = program.benchmark.gross_volatility;
        for (weight, column) in self.backend.weights().iter().zip(&self.columns) {
            risk += weight * (program.benchmark.gradient[column.asset] + column.surcharge);
            reward += weight * column.reward;
            gross_reward += (weight * column.reward).abs();
            gross_volatility += weight.abs() * program.volatilities[column.asset];
        }
        if let Some(impact) = &program.impact {
            for (weight, &Column { asset, origin, .. }) in
                self.backend.weights().iter().zip(&self.columns)
            {
                let cost = impact.cost(asset, origin + weight) - impact.cost(asset, origin);
                (reward, gross_reward) = (reward - cost, gross_reward + cost.abs());
            }
        }
        let (trade_off, gross_risk) = (self.prices.trade_off, gross_volatility * gross_volatility);
        self.point = FrontierPoint { trade_off, risk, reward, gross_risk, gross_reward };
        (self.variance, self.gross_variance) = (risk, gross_risk);
        if let (Some(simplex), Some(hinges)) = (self.backend.simplex(), &program.hinges) {
            let (mut charges, mut gross) = (self.constants.risk, hinges.gross_offset);
            for (weight, column) in self.backend.weights().iter().zip(&self.columns) {
                charges += weight * column.surcharge;
                gross += weight.abs() * hinges.sizes[column.asset];
            }
            self.variance -= charges;
            (self.point.risk, self.point.gross_risk) = (simplex.risk() + charges, gross);
        }
    }

    /// How many times dᵀΣd the objective rises beyond its tangent, for a change d in the last solve's
    /// weights. For scenario risk that is only an estimate, which holds for many normal scenarios.
    #[inline]
    pub fn curvature(&self) -> f64 {
        let Some((simplex, hinges)) = self.backend.simplex().zip(self.program.hinges.as_ref())
        else {
            return 1.0;
        };
        self.prices.variance_share()
            + CURVATURE_SHARE * hinges.per_volatility.powi(2)
                / simplex.deviation().max(LEAST_DEVIATION)
    }

    /// The variance against another benchmark, at the last solve's weights.
    pub fn risk_against(&self, difference: &Benchmark) -> f64 {
        let linear: f64 = self.positions().map(|(asset, x)| x * difference.gradient[asset]).sum();
        self.variance + linear + difference.offset
    }

    /// How fast Σ rate·weight falls as the columns' costs rise at these rates.
    pub fn sensitivity_to(&mut self, rate: impl Fn(&Column) -> f64) -> f64 {
        self.backend.sensitivity(self.columns.iter().map(rate))
    }

    /// The same for the gradient of Σ `direction`·(each limit's risk) + `of_reward`·return.
    pub fn sensitivity_to_limits(&mut self, direction: &PerLimit, of_reward: f64) -> f64 {
        let (program, prices) = (self.program, self.prices);
        let total = direction.iter().sum::<f64>() / prices.scale();
        if let Some(simplex) = self.backend.simplex_mut() {
            let rate = |column: &Column| {
                let limits = program.risk_limits.iter().zip(direction);
                let own =
                    limits.map(|(limit, share)| share * limit.difference.gradient[column.asset]);
                own.sum::<f64>() + total * program.benchmark.gradient[column.asset]
            };
            return simplex.respond(self.columns.iter().map(rate), total);
        }
        // At the solution the subproblem's own gradient vanishes. That gives the gradient of the variance
        // in linear terms.
        let of_limits = std::array::from_fn(|k| direction[k] - total * prices.limits[k]);
        self.sensitivity(of_reward + total * prices.trade_off, &of_limits)
    }

    /// vᵀSv, where the weights respond to a rise v in the costs by −Sv, and v is the gradient of
    /// `of_reward`·return + Σ `of_limits`·(each limit's difference of risks).
    pub fn sensitivity(&mut self, of_reward: f64, of_limits: &PerLimit) -> f64 {
        let program = self.program;
        let rate = |(k, column): (usize, &Column)| {
            let impact =
                program.impact.as_ref().map(|impact| self.tangents[k].slope(impact, column));
            let limits = program.risk_limits.iter().zip(of_limits);
            let of_risk =
                limits.map(|(limit, share)| share * limit.difference.gradient[column.asset]);
            of_reward * (column.reward - impact.unwrap_or(0.0)) + of_risk.sum::<f64>()
        };
        self.backend.sensitivity(self.columns.iter().enumerate().map(rate))
    }
}
