//! The Lagrangian's terms for each segment of the candidate list, at a selection's own multipliers.
//!
//! An asset at weight x in segment j adds at least offsetⱼ + slopeⱼ·x to the Lagrangian, but for the
//! curvature of risk. All are in the unit in which that curvature is the covariance.

use super::candidates::{Candidates, Field};
use super::selection::Selection;
use crate::error::Result;
use crate::memory;
use crate::model::Interval;
use crate::program::{Impact, Program};
use crate::weights::{Backend, Subgradient};

/// Market impact's tangent is taken at a trade of this size, if no held asset shows a better one.
const USUAL_TRADE: f64 = 0.03;

/// A held asset, as it stands.
#[derive(Clone, Copy, Default)]
pub struct Holding {
    pub weight: f64,
    /// What it adds to the Lagrangian.
    pub value: f64,
}

pub struct ReducedCosts<'a> {
    /// For each place in the list. Past its end the offset is infinite.
    pub offset: Vec<f64>,
    pub slope: Vec<f64>,
    /// For each held state.
    pub holdings: Vec<Holding>,
    scratch: Vec<f64>,
    subgradient: Option<Subgradient<'a>>,
}

impl<'a> ReducedCosts<'a> {
    pub fn new(program: &'a Program<'a>) -> Result<Self> {
        let (offset, slope, holdings, scratch) = Default::default();
        Ok(Self { offset, slope, holdings, scratch, subgradient: Subgradient::of(program)? })
    }

    /// The list must have loaded the selection.
    pub fn follow(&mut self, current: &Selection<'_>, list: &mut Candidates<'_>) -> Result<()> {
        for array in [&mut self.offset, &mut self.slope, &mut self.scratch] {
            memory::grow(array, list.width, 0.0)?;
        }
        let weights = &mut self.scratch;
        current.moving_assets().for_each(|asset| weights[list.places_of(asset).start] = 0.0);
        current
            .solver
            .problem
            .positions()
            .filter(|&(asset, _)| list.has(asset))
            .for_each(|(asset, x)| weights[list.places_of(asset).start] += x);
        self.holdings.clear();
        memory::reserve(&mut self.holdings, current.movers().len())?;
        let holding =
            |asset: usize| Holding { weight: weights[list.places_of(asset).start], value: 0.0 };
        self.holdings.extend(current.moving_assets().map(holding));

        self.set_slopes(current, list);
        self.set_offsets(current, list);
        let (program, prices) = (current.program(), current.solver.problem.prices);
        for (holding, &state) in self.holdings.iter_mut().zip(current.movers()) {
            // A state's cost is convex, so it is the greatest of its segments' lines.
            let places =
                list.place(state)..list.place(state) + program.states.of_state(state).len();
            let lines = places.map(|place| self.offset[place] + self.slope[place] * holding.weight);
            holding.value = lines.fold(f64::NEG_INFINITY, f64::max);
        }
        if let Some(impact) = &program.impact {
            self.add_impact(impact, prices.trade_off / prices.scale(), current, list);
        }
        if self.subgradient.is_some() {
            let scale = 1.0 / current.solver.problem.curvature();
            let terms = self.offset[..list.width].iter_mut().chain(&mut self.slope[..list.width]);
            terms
                .chain(self.holdings.iter_mut().map(|it| &mut it.value))
                .for_each(|it| *it *= scale);
        }
        Ok(())
    }

    fn set_slopes(&mut self, current: &Selection<'_>, list: &mut Candidates<'_>) {
        let (program, problem, width) = (current.program(), &current.solver.problem, list.width);
        let (kernels, prices, slope) =
            (program.model.kernels, problem.prices, &mut self.slope[..width]);
        let (twice, of_variance) =
            (&mut self.scratch[..self.holdings.len()], prices.variance_share());
        twice
            .iter_mut()
            .zip(&self.holdings)
            .for_each(|(twice, holding)| *twice = 2.0 * of_variance * holding.weight);
        slope.copy_from_slice(list.field(Field::BenchmarkGradient));
        if let Some((subgradient, simplex)) =
            self.subgradient.as_mut().zip(problem.backend.simplex())
        {
            simplex.touch(subgradient);
            for &asset in &list.assets {
                let own = subgradient.slope(asset);
                slope[list.places_of(asset)]
                    .iter_mut()
                    .for_each(|it| *it = of_variance * *it + own);
            }
        }
        kernels.combine(
            slope,
            &[-prices.trade_off / prices.scale()],
            list.field(Field::Reward),
            width,
        );
        kernels.combine(slope, problem.backend.multipliers(), list.rows_from(0), width);
        list.add_gradient(current, twice, slope);
        for (limit, multiplier) in program.risk_limits.iter().zip(prices.limits) {
            let (share, gradient) = (multiplier / prices.scale(), &limit.difference.gradient);
            slope
                .iter_mut()
                .zip(&list.owners)
                .for_each(|(slope, &asset)| *slope += share * gradient[asset]);
        }
    }

    fn set_offsets(&mut self, current: &Selection<'_>, list: &Candidates<'_>) {
        let (program, problem) = (current.program(), &current.solver.problem);
        let (offsets, padding) = self.offset[..list.width].split_at_mut(list.segments.len());
        offsets.fill(0.0);
        padding.fill(f64::INFINITY);
        let rows = program
            .rows
            .iter()
            .map(|row| &row.measure)
            .zip(problem.backend.multipliers().iter().copied());
        let all =
            rows.chain([(&program.reward, -problem.prices.trade_off / problem.prices.scale())]);
        for (measure, price) in
            all.filter(|&(measure, price)| measure.has_constants() && price != 0.0)
        {
            offsets
                .iter_mut()
                .zip(&list.segments)
                .for_each(|(offset, &at)| *offset += price * measure.constant(at));
        }
    }

    /// Adds the held assets' market impact, and a tangent to it for every segment.
    fn add_impact(
        &mut self,
        impact: &Impact,
        price: f64,
        current: &Selection<'_>,
        list: &Candidates<'_>,
    ) {
        let (mut turnover, mut trades) = (USUAL_TRADE, 1.0);
        for (holding, asset) in self.holdings.iter_mut().zip(current.moving_assets()) {
            holding.value += price * impact.cost(asset, holding.weight);
            let trade = (holding.weight - impact.holding(asset)).abs();
            (turnover, trades) = (turnover + trade, trades + f64::from(trade > 0.0));
        }
        let (lower, upper) = (list.field(Field::Lower), list.field(Field::Upper));
        for (place, &asset) in list.owners.iter().enumerate() {
            let (range, holding) =
                (Interval::new(lower[place], upper[place]), impact.holding(asset));
            let trade = if range.upper > holding { turnover / trades } else { -turnover / trades };
            let (slope, intercept) = impact.tangent(asset, range.clamp(holding + trade));
            self.slope[place] += price * slope;
            self.offset[place] += price * intercept;
        }
    }
}
