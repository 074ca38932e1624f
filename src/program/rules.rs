//! What each rule of the mandate adds to the return, to a row or to a count, segment by segment.

use super::cuts::Kind;
use super::measure::{Measure, Term};
use super::states::{Mask, State, States};
use crate::error::Result;
use crate::kernels::padded;
use crate::memory;
use crate::model::mandate::entry;
use crate::model::{Constraint, CountRange, Interval, Model, Side};

/// A constraint on weights, scaled so that its greatest slope is about 1.
pub struct Row {
    pub constraint: Constraint,
    pub measure: Measure,
    /// For the sum over assets, without the measure's offset.
    pub range: Interval,
    /// One of the row's units, in the caller's.
    pub unit: f64,
}

/// A limit on the number of assets that are in certain states.
pub struct CountLimit {
    pub range: CountRange,
    /// For each asset, the states that count.
    pub counted: Vec<Mask>,
    /// The count when every asset is absent.
    pub offset: usize,
    /// For each segment, what its state adds to that: 1, 0 or −1. Padded.
    pub members: Vec<f64>,
}

impl CountLimit {
    /// What a state, or absence, adds to the count.
    #[inline]
    pub fn member(&self, state: Option<State>) -> f64 {
        state.map_or(0.0, |state| self.members[state])
    }
}

pub struct Rules<'a> {
    pub model: &'a Model<'a>,
    pub states: &'a States,
    pub kinds: &'a [Kind],
}

impl Rules<'_> {
    fn measure(&self, offset: f64, term: impl Fn(usize, Kind) -> Term) -> Result<Measure> {
        let segments = &self.states.segments;
        Measure::new(segments.len(), offset, |index| term(segments[index].asset, self.kinds[index]))
    }

    fn sum_over_assets(&self, value: impl Fn(usize, f64) -> f64) -> f64 {
        let holdings = self.model.mandate.trading.holdings.iter().flat_map(|all| all.iter());
        holdings.enumerate().map(|(asset, &holding)| value(asset, holding)).sum()
    }

    /// rate·|x − holding|, where the rate may differ between purchases and sales.
    fn traded(&self, asset: usize, kind: Kind, rate: impl Fn(bool) -> f64) -> Term {
        let holding = self.model.mandate.trading.holding(asset);
        let slope = if kind.is_purchase { rate(true) } else { -rate(false) };
        let to_close = rate(holding < 0.0) * holding.abs();
        Term { slope, intercept: -slope * holding - to_close, jump: 0.0 }
    }

    /// The linear and fixed costs of trading.
    fn cost(&self, asset: usize, kind: Kind) -> Term {
        let trading = &self.model.mandate.trading;
        if !trading.has_costs() {
            return Term::default();
        }
        let more_trades = f64::from(kind.is_traded) - f64::from(trading.holding(asset) != 0.0);
        let jump = more_trades * entry(&trading.fixed_costs, asset);
        Term { jump, ..self.traded(asset, kind, |is_purchase| trading.rate(asset, is_purchase)) }
    }

    /// The net return in units of `unit`, but for market impact, of which it has only the offset.
    pub fn net_return(&self, unit: f64) -> Result<Measure> {
        let Model { mean, mandate, .. } = *self.model;
        let (exposure, trading) = (&mandate.exposure, &mandate.trading);
        let to_close = self.sum_over_assets(|asset, holding| trading.cost(asset, -holding));
        self.measure((exposure.cash_return - to_close) / unit, |asset, kind| {
            let is_short = kind.side == Side::Short;
            let borrow = if is_short { entry(&exposure.borrow_costs, asset) } else { 0.0 };
            let earned = mean[asset] - exposure.cash_return + borrow;
            self.cost(asset, kind).times(-1.0).plus_slope(earned).times(1.0 / unit)
        })
    }

    /// The row of a constraint; `None` if it is no row, or if no portfolio could break it.
    pub fn row(&self, constraint: Constraint) -> Result<Option<Row>> {
        let Model { mandate, reach, .. } = *self.model;
        let (trading, mut unit) = (&mandate.trading, 1.0);
        let linear = |slope: &dyn Fn(usize, Kind) -> f64| {
            self.measure(0.0, |asset, kind| Term::linear(slope(asset, kind)))
        };
        let measure = match constraint {
            Constraint::Budget => linear(&|_, _| 1.0)?,
            Constraint::Gross => linear(&|_, kind| kind.side.sign())?,
            Constraint::SideSize(side) => {
                linear(&|_, kind| if kind.side == side { side.sign() } else { 0.0 })?
            }
            Constraint::GroupWeight(k) => {
                let mut measure = linear(&|_, _| 0.0)?;
                for &asset in mandate.groups[k].assets.iter() {
                    measure.slope[self.states.of_asset(asset)].fill(1.0);
                }
                measure
            }
            Constraint::Linear(k) => {
                unit = mandate.linear[k].scale(mandate.allowed());
                linear(&|asset, _| mandate.linear[k].coefficients[asset] / unit)?
            }
            Constraint::Turnover => {
                let to_close = self.sum_over_assets(|_, holding| holding.abs());
                self.measure(to_close, |asset, kind| self.traded(asset, kind, |_| 1.0))?
            }
            Constraint::Funds => {
                let to_close = self.sum_over_assets(|asset, holding| {
                    trading.cost(asset, -holding) - trading.impact_of(asset, holding)
                });
                self.measure(to_close + trading.reserve, |asset, kind| {
                    self.cost(asset, kind).plus_slope(1.0)
                })?
            }
            Constraint::Concentration => {
                // A large size is the threshold, as a jump, plus the part beyond it.
                let threshold = mandate.exposure.concentration.map_or(0.0, |it| it.threshold);
                self.measure(0.0, |_, kind| {
                    let slope = kind.side.sign();
                    Term { slope, intercept: -threshold, jump: threshold }
                        .times(kind.is_large.into())
                })?
            }
            _ => return Ok(None),
        };
        // The reach rests on the budget, the gross limit and the sides, so it cannot excuse them.
        let slopes = measure.slope[..self.kinds.len()].iter().map(|&slope| Interval::point(slope));
        let attainable = match constraint {
            Constraint::GroupWeight(_) | Constraint::Linear(_) => {
                reach.weighted_sum(slopes.fold(Interval::EMPTY, Interval::hull))
            }
            Constraint::Turnover => Interval::new(-reach.gross, reach.gross),
            _ => Interval::ALL,
        };
        let range = mandate.range(constraint).times(1.0 / unit).shifted(-measure.offset);
        Ok(binding_part(range, attainable).map(|range| Row { constraint, measure, range, unit }))
    }

    /// The count limit of a constraint; `None` if it is none, or if no portfolio with a count
    /// within `whole` could break it.
    pub fn count_limit(
        &self,
        constraint: Constraint,
        whole: CountRange,
    ) -> Result<Option<CountLimit>> {
        let (mandate, segments) = (self.model.mandate, &self.states.segments);
        let Some(range) = mandate.count_range(constraint) else {
            return Ok(None);
        };
        let counts = |asset: usize, kind: Option<Kind>| match (constraint, kind) {
            (Constraint::TradeCount, None) => mandate.trading.holding(asset) != 0.0,
            (Constraint::TradeCount, Some(kind)) => kind.is_traded,
            (Constraint::SideCount(side), Some(kind)) => kind.side == side,
            (Constraint::GroupCount(k), Some(_)) => mandate.groups[k].contains(asset),
            _ => false,
        };
        let assets = self.model.assets();
        let offset = (0..assets).filter(|&asset| counts(asset, None)).count();
        if constraint == Constraint::Count || !range.can_bind(offset + whole.most) {
            return Ok(None);
        }
        let absent = |asset: usize| if counts(asset, None) { Mask::ABSENT } else { Mask::NONE };
        let mut counted = memory::collected((0..assets).map(absent))?;
        let mut members = memory::zeros(padded(segments.len()))?;
        for ((segment, &kind), member) in segments.iter().zip(self.kinds).zip(&mut members) {
            let (asset, is_counted) = (segment.asset, counts(segment.asset, Some(kind)));
            *member = f64::from(is_counted) - f64::from(counts(asset, None));
            counted[asset] = counted[asset] | if is_counted { segment.bit } else { Mask::NONE };
        }
        let greatest = counted.iter().filter(|&&mask| mask != Mask::NONE).count();
        let can_bind = range.can_bind(greatest);
        let range = CountRange { most: range.most.min(offset + whole.most), ..range };
        Ok(can_bind.then_some(CountLimit { range, counted, offset, members }))
    }
}

/// The ends of a range that some attainable value would pass; `None` if neither is. An end that is
/// far out of reach is brought nearer, which keeps the numbers small.
fn binding_part(range: Interval, attainable: Interval) -> Option<Interval> {
    let near = Interval::new(attainable.lower - 1.0, attainable.upper + 1.0);
    let binds = [range.lower > attainable.lower, range.upper < attainable.upper];
    let lower =
        if binds[0] || range.is_point() { near.clamp(range.lower) } else { f64::NEG_INFINITY };
    let upper = if binds[1] || range.is_point() { near.clamp(range.upper) } else { f64::INFINITY };
    binds.contains(&true).then_some(Interval::new(lower, upper))
}
