//! The convex relaxation of a choice of states, by column generation: the QP holds only the columns
//! with weight, and the rest are priced.
//!
//! With Σ = Q + D and a price θ on each count, every asset is replaced by the [`envelope`] of its
//! states. With D = 0 and θ = 0 this is the plain relaxation, which drops counts and buy-ins.
//!
//! Jumps in the return and in the rows are mixed along the ramps as they are. Their
//! [prices](super::jump_prices) shape the envelopes too.

use super::backend::Backend;
use super::column::{Column, Role};
use super::envelope::{self, Arc, Placement};
use super::jump_prices::JumpPrices;
use super::lagrangian::{Lagrangian, Region};
use super::merit::Merit;
use super::objective::{Line, Objective};
use super::solver::WeightSolver;
use super::subproblem::Subproblem;
use crate::error::Result;
use crate::kernels::padded;
use crate::memory;
use crate::model::CountRange;
use crate::program::{Mask, Program, State};
use crate::sorting;
use crate::watch::Watch;
use std::ops::{Range, RangeInclusive};

/// The columns that enter in one round: half as many as there are, within these limits. A back end
/// whose cost is linear takes them all.
const BATCH: RangeInclusive<usize> = 8..=64;
/// Columns at 0 are dropped once they are more than one in this many.
const IDLE_SHARE: usize = 4;
/// Each round adds a column, and columns leave only after a gain, so this is far from reached.
const ROUNDS_PER_SEGMENT: usize = 16;
const LEAST_ROUNDS: usize = 100;
/// A rough solve ends once the columns that would enter are at most one in this many.
const ROUGH_SHARE: usize = 20;
/// The assets that the QP has room for at first.
const FIRST_ROOM: usize = 32;
/// Values that differ by less than this share of their terms are the same.
const SAME_VALUE: f64 = 1e-9;
const NO_COLUMN: u32 = u32::MAX;

/// An asset whose envelope is traced. Every other is absent.
struct Traced {
    asset: usize,
    arcs: Range<usize>,
}

pub struct Relaxation<'a> {
    program: &'a Program<'a>,
    pub solver: WeightSolver<'a>,
    /// After a solve, the prices at its solution.
    pub lagrangian: Lagrangian<'a>,
    pub masks: Vec<Mask>,
    /// The range of the number of holdings.
    pub counts: CountRange,
    /// D, scaled. After changing it, call [`reset`](Self::reset).
    pub split: Vec<f64>,
    /// The price of each count limit, and last that of a holding.
    pub count_prices: Vec<f64>,
    /// For each segment, the price of its state's counts. With jumps, also that plus their price.
    count_charges: Vec<f64>,
    charges: Vec<f64>,
    pub jump_prices: JumpPrices,
    traced: Vec<Traced>,
    is_traced: Vec<bool>,
    arcs: Vec<Arc>,
    /// For each segment, the place in the QP of its curve and of its two ramps.
    places: Vec<[u32; 3]>,
    /// The traced assets' columns that are not in the QP.
    waiting: Vec<Column>,
    /// Their reduced costs, weighted for ranking, and their places in `waiting`, which rise.
    entrants: Vec<(f64, usize)>,
    is_current: Vec<bool>,
    /// The columns of the asset that is being traced.
    cut: Vec<Column>,
    /// Whether every asset is either absent or in one long segment, with no jump.
    is_in_or_out: bool,
}

fn place_all<'r>(
    traced: &'r [Traced],
    arcs: &'r [Arc],
    weights: &'r [f64],
) -> impl Iterator<Item = Placement> + Clone + 'r {
    traced.iter().map(|it| envelope::place(&arcs[it.arcs.clone()], it.asset, weights[it.asset]))
}

fn slot(role: Role) -> usize {
    match role {
        Role::Opening | Role::Curve => 0,
        Role::LowerRamp => 1,
        Role::UpperRamp => 2,
    }
}

impl<'a> Relaxation<'a> {
    /// The plain relaxation of the whole problem.
    pub fn new(objective: Objective<'a>) -> Result<Self> {
        let (program, n) = (objective.program, objective.program.assets());
        let segments = padded(program.states.segments.len());
        let (traced, arcs, waiting, entrants, is_current, cut) = Default::default();
        Ok(Self {
            program,
            solver: WeightSolver::new(objective, FIRST_ROOM)?,
            lagrangian: Lagrangian::new(program)?,
            masks: memory::copied(&program.states.allowed)?,
            counts: program.counts,
            split: memory::collected((0..n).map(|asset| program.separable(asset).min(0.0)))?,
            count_prices: memory::zeros(program.count_limits.len() + 1)?,
            count_charges: memory::zeros(segments)?,
            charges: memory::zeros(if program.has_jumps { segments } else { 0 })?,
            jump_prices: JumpPrices::new(program)?,
            traced,
            is_traced: memory::filled(n, false)?,
            arcs,
            places: memory::filled(segments, [NO_COLUMN; 3])?,
            waiting,
            entrants,
            is_current,
            cut,
            is_in_or_out: program.states.are_single()
                && program.states.openings.len() == 1
                && !program.has_jumps,
        })
    }

    /// Forgets the last solution, and puts the `first` assets in the QP.
    pub fn reset(
        &mut self,
        objective: Objective<'a>,
        first: impl IntoIterator<Item = usize>,
    ) -> Result<()> {
        for column in self.solver.problem.columns() {
            self.places[column.segment] = [NO_COLUMN; 3];
        }
        self.solver.reset(objective)?;
        self.jump_prices.reset();
        self.begin_tracing(None)?;
        first.into_iter().try_for_each(|asset| self.trace(asset, true))
    }

    /// Solves for the goal, or at a fixed `trade_off`, from the last solution. Returns false if it
    /// was stopped, failed, or needed more than `limit` columns.
    pub fn solve(
        &mut self,
        trade_off: Option<f64>,
        limit: usize,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.reshape(trade_off)?;
        let mut best = Merit::WORST;
        for _ in 0..ROUNDS_PER_SEGMENT * self.places.len() + LEAST_ROUNDS {
            let merit = match trade_off {
                Some(trade_off) => self.solver.solve_for_trade_off(trade_off)?,
                None => self.solver.solve(Merit::WORST)?,
            };
            self.lagrangian.follow(&self.solver);
            self.find_entrants()?;
            if merit.beats(best) {
                best = merit;
                self.dismiss_idle()?;
            }
            let backend = &self.solver.problem.backend;
            let ignored =
                if backend.is_rough() { backend.weights().len() / ROUGH_SHARE } else { 0 };
            if self.entrants.len() <= ignored || merit == Merit::WORST {
                let placements = place_all(&self.traced, &self.arcs, &self.lagrangian.weights);
                self.jump_prices.follow(&self.solver, placements);
                return Ok(merit != Merit::WORST);
            }
            if self.solver.problem.columns().len() > limit || watch.stopped() {
                break;
            }
            while let Some((_, place)) = self.entrants.pop() {
                let column = self.waiting.swap_remove(place);
                self.admit(column)?;
            }
        }
        Ok(false)
    }

    /// The bound from the last solve's prices.
    pub fn line(&mut self) -> Line {
        let region =
            Region { masks: &self.masks, counts: self.counts, count_prices: &self.count_prices };
        self.lagrangian.bound(|asset| self.split[asset], region)
    }

    /// By how much the last solve's value is above its `line`, beyond rounding.
    pub fn duality_gap(&self, line: Line) -> f64 {
        let (point, tier) = (self.solver.last.point, self.solver.last.merit.tier);
        let rounding = SAME_VALUE * (point.gross_risk + point.trade_off * point.gross_reward);
        let value = point.risk - point.trade_off * point.reward;
        if tier < Merit::BREAKS_ROWS {
            (value - line.value - rounding).max(0.0)
        } else {
            f64::INFINITY
        }
    }

    /// Where the last solve's weights lie. An asset that is left out is absent.
    pub fn placements(&self) -> impl Iterator<Item = Placement> + Clone + '_ {
        place_all(&self.traced, &self.arcs, &self.lagrangian.weights)
    }

    /// The asset's part of D, or 0 if that is negative.
    #[inline]
    pub fn curvature(&self, asset: usize) -> f64 {
        self.split[asset].max(0.0)
    }

    /// The price of a state's counts and jumps.
    #[inline]
    pub fn charge(&self, state: State) -> f64 {
        *self.charges.get(state).unwrap_or(&self.count_charges[state])
    }

    /// Sets the charges, and forgets the envelopes. Returns whether any charge is negative.
    fn begin_tracing(&mut self, trade_off: Option<f64>) -> Result<bool> {
        let (program, limits) = (self.program, &self.program.count_limits);
        self.count_charges.fill(self.count_prices[limits.len()]);
        for (limit, &price) in
            limits.iter().zip(&self.count_prices).filter(|(_, price)| **price != 0.0)
        {
            program.model.kernels.combine(&mut self.count_charges, &[price], &limit.members, 0);
        }
        if program.has_jumps {
            let prices = self.solver.problem.prices;
            let of_return = -trade_off.unwrap_or(prices.trade_off) / prices.scale();
            let rows = program
                .rows
                .iter()
                .map(|row| &row.measure)
                .zip(self.jump_prices.beside(self.count_prices[limits.len()]));
            self.charges.copy_from_slice(&self.count_charges);
            for (measure, price) in
                rows.chain([(&program.reward, of_return)]).filter(|it| !it.0.jump.is_empty())
            {
                program.model.kernels.combine(&mut self.charges, &[price], &measure.jump, 0);
            }
        }

        self.traced.drain(..).for_each(|traced| self.is_traced[traced.asset] = false);
        self.arcs.clear();
        self.waiting.clear();
        let ranges = self.count_prices.iter().zip(program.count_ranges(self.counts));
        let limit = ranges
            .map(|(&price, range)| price * if price > 0.0 { range.upper } else { range.lower });
        let constants = &mut self.solver.problem.constants;
        (constants.risk, constants.reward) = (-limit.sum::<f64>(), 0.0);
        constants.rows.clear();
        memory::grow(
            &mut constants.rows,
            if program.has_jumps { program.rows.len() } else { 0 },
            0.0,
        )?;
        let is_signed = |(k, price): (usize, &f64)| {
            *price < 0.0 || *price > 0.0 && limits.get(k).is_some_and(|it| it.offset > 0)
        };
        Ok(program.has_jumps || self.count_prices.iter().enumerate().any(is_signed))
    }

    /// Brings the QP into line with the masks and the prices.
    fn reshape(&mut self, trade_off: Option<f64>) -> Result<()> {
        let has_negative_charge = self.begin_tracing(trade_off)?;
        let columns = self.solver.problem.columns().len();
        self.is_current.clear();
        memory::grow(&mut self.is_current, columns, false)?;
        for k in 0..columns {
            self.trace(self.solver.problem.columns()[k].asset, false)?;
        }
        for asset in 0..self.masks.len() {
            if !self.masks[asset].meets(Mask::ABSENT)
                || has_negative_charge && self.may_shun_absence(asset)
            {
                self.trace(asset, false)?;
            }
        }
        (0..columns).filter(|&k| !self.is_current[k]).for_each(|k| self.solver.problem.shut(k));
        Ok(())
    }

    /// Whether the envelope could pass below absence, at a weight of 0.
    fn may_shun_absence(&self, asset: usize) -> bool {
        let states = &self.program.states;
        let segments = states.segments_in(asset, self.masks[asset]);
        let weights = segments.clone().map(|segment| states.segments[segment].weights);
        weights.reduce(|a, b| a.hull(b)).is_some_and(|all| all.contains(0.0))
            && segments.into_iter().any(|segment| self.charge(segment) < 0.0)
    }

    /// Traces an asset's envelope, unless that is done. Its columns in the QP get their new terms.
    /// The others join if they must, or if `all` says so, and otherwise wait.
    fn trace(&mut self, asset: usize, all: bool) -> Result<()> {
        let (program, mask, d) = (self.program, self.masks[asset], self.curvature(asset));
        if self.is_traced[asset] || mask == Mask::ABSENT {
            return Ok(());
        }
        let first = self.arcs.len();
        self.is_traced[asset] = true;
        if self.is_in_or_out && mask.is_open() && self.count_charges[asset] >= 0.0 {
            let charge = self.count_charges[asset];
            for column in envelope::trace_in_or_out(program, asset, d, charge, &mut self.arcs)? {
                if column.bounds.upper > 0.0 {
                    self.take(column, all)?;
                }
            }
        } else {
            let charges = if program.has_jumps { &self.charges } else { &self.count_charges };
            envelope::trace(program, asset, mask, d, charges, &mut self.arcs)?;
            self.add_constants(&envelope::place(&self.arcs[first..], asset, 0.0));
            self.cut.clear();
            envelope::columns(
                program,
                asset,
                &self.arcs[first..],
                d,
                &self.count_charges,
                &mut self.cut,
            )?;
            for k in 0..self.cut.len() {
                self.take(self.cut[k], all || !mask.is_open())?;
            }
        }
        memory::push(&mut self.traced, Traced { asset, arcs: first..self.arcs.len() })
    }

    #[inline(always)]
    fn take(&mut self, column: Column, must_join: bool) -> Result<()> {
        let place = self.places[column.segment][slot(column.role)];
        if place != NO_COLUMN {
            self.is_current[place as usize] = true;
            self.solver.problem.replace(place as usize, column);
            Ok(())
        } else if (must_join || !column.bounds.contains(0.0)) && !self.solver.problem.is_abandoned()
        {
            self.admit(column)
        } else {
            memory::push(&mut self.waiting, column)
        }
    }

    /// Adds what an asset brings when all its columns are 0.
    #[inline]
    fn add_constants(&mut self, origin: &Placement) {
        if origin.mix.from.is_none() && origin.mix.to.is_none() {
            return;
        }
        let (program, constants) = (self.program, &mut self.solver.problem.constants);
        constants.risk += origin
            .blend(|state| state.map_or(0.0, |state| self.count_charges[state]))
            + self.split[origin.asset].max(0.0) * origin.gain_from_split();
        constants.reward += origin.blend(|state| program.reward.jump_of(state));
        for (constant, row) in constants.rows.iter_mut().zip(&program.rows) {
            *constant += origin.blend(|state| row.measure.jump_of(state));
        }
    }

    fn admit(&mut self, column: Column) -> Result<()> {
        let problem = &mut self.solver.problem;
        if problem.is_abandoned() {
            return Ok(());
        }
        self.places[column.segment][slot(column.role)] = problem.columns().len() as u32;
        problem.push(column)
    }

    /// Lists the waiting columns that would lower the objective. A tableau takes at most one for each
    /// asset.
    fn find_entrants(&mut self) -> Result<()> {
        let program = self.program;
        let tolerance = 2.0 * self.solver.problem.backend.dual_tolerance();
        for asset in 0..self.masks.len() {
            if !self.is_traced[asset] && self.masks[asset] != Mask::ABSENT && self.is_wanted(asset)
            {
                self.trace(asset, false)?;
            }
        }
        self.entrants.clear();
        let is_linear = self.solver.problem.backend.is_linear();
        let mut last: Option<(usize, f64)> = None;
        for (place, column) in self.waiting.iter().enumerate() {
            let cost = self.reduced_cost(column);
            if cost >= -tolerance {
                continue;
            }
            // The gain from a free step goes as cost² / variance.
            let entrant = (cost / (1.0 + program.variance(column.asset)).sqrt(), place);
            match (last.filter(|_| !is_linear), self.entrants.last_mut()) {
                (Some((asset, least)), _) if asset == column.asset && least <= cost => continue,
                (Some((asset, _)), Some(other)) if asset == column.asset => *other = entrant,
                _ => memory::push(&mut self.entrants, entrant)?,
            }
            last = Some((column.asset, cost));
        }
        let batch = (self.solver.problem.columns().len() / 2).clamp(*BATCH.start(), *BATCH.end());
        if !is_linear && self.entrants.len() > batch {
            sorting::keep_least(&mut self.entrants, batch);
            sorting::sort_by_key(&mut self.entrants, |&(_, place)| place);
        }
        Ok(())
    }

    /// Whether some state of an absent asset costs less than absence.
    #[inline]
    fn is_wanted(&self, asset: usize) -> bool {
        let (d, mut segments) =
            (self.curvature(asset), self.program.states.segments_in(asset, self.masks[asset]));
        segments.any(|segment| {
            self.lagrangian.value(segment, d, 0.0) + self.count_charges[segment] < 0.0
        })
    }

    /// The cost of the first unit of a column at 0, in the direction that it can move.
    #[inline]
    fn reduced_cost(&self, column: &Column) -> f64 {
        let (lagrangian, asset) = (&self.lagrangian, column.asset);
        let impact = self.program.impact.as_ref().map(|impact| impact.slope(asset, column.origin));
        let slope = lagrangian.slope(asset, column.segment)
            - 2.0 * column.split * lagrangian.weights[asset]
            + column.surcharge
            + column.mix.slope(|state| lagrangian.jump(state))
            + impact.map_or(0.0, |slope| lagrangian.return_price() * slope);
        if column.bounds.upper > 0.0 { slope } else { -slope }
    }

    /// Drops the shut columns, and, once they are many, those at 0 that would cost something.
    fn dismiss_idle(&mut self) -> Result<()> {
        let problem = &mut self.solver.problem;
        let is_idle = |problem: &Subproblem<'_>, k: usize| {
            let bounds = problem.columns()[k].bounds;
            problem.backend.weights()[k] == 0.0
                && problem.backend.reduced_cost(k) * (bounds.lower + bounds.upper) > 0.0
        };
        let columns = problem.columns().len();
        let are_many = IDLE_SHARE * (0..columns).filter(|&k| is_idle(problem, k)).count()
            > columns + BATCH.start();
        for k in (0..columns).rev() {
            let column = problem.columns()[k];
            let is_spare = are_many && self.masks[column.asset].is_open() && is_idle(problem, k);
            if !column.is_shut && !is_spare {
                continue;
            }
            if !column.is_shut {
                memory::push(&mut self.waiting, column)?;
            }
            self.places[column.segment][slot(column.role)] = NO_COLUMN;
            problem.remove(k);
            if let Some(moved) = problem.columns().get(k) {
                self.places[moved.segment][slot(moved.role)] = k as u32;
            }
        }
        problem.backend.refresh()
    }
}
