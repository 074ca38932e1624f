//! The check that every returned portfolio passes. It shares no arithmetic with the solvers.

use super::mandate::entry;
use super::{Constraint, Figures, Goal, Interval, Model, Portfolio, Side, TOLERANCE};
use crate::error::{Number, Result, headroom};
use crate::market::VARIANCE_ROUNDING;
use crate::memory;

/// How far a constraint may be missed, relative to its scale.
const ACCEPTED: f64 = 10.0 * TOLERANCE;
/// A volatility that passes its target by this share has strained it.
const STRAIN: f64 = 1e-6;
/// A weight is known to a few units in its last place.
const WEIGHT_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Where a portfolio stands against one constraint.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    pub constraint: Constraint,
    pub value: f64,
    pub range: Interval,
    /// How far outside the range the value may be, by rounding.
    pub allowance: f64,
}

impl Reading {
    /// The distance to the nearer limit; negative if that is broken by more than rounding.
    pub fn slack(&self) -> f64 {
        Some(self.range.slack(self.value)).filter(|it| it.abs() > self.allowance).unwrap_or(0.0)
    }

    /// How far it is broken, in allowances; 0 if it holds.
    fn breach(&self) -> f64 {
        match -self.range.slack(self.value) {
            _ if self.value.is_nan() => f64::INFINITY,
            miss if miss <= self.allowance => 0.0,
            miss => miss / if self.allowance > 0.0 { self.allowance } else { ACCEPTED },
        }
    }
}

impl Model<'_> {
    /// Puts each weight that rounding has left just outside its bounds on the bound.
    pub fn snap_to_bounds(&self, portfolio: &mut Portfolio) {
        for (asset, weight) in &mut portfolio.positions {
            let sides =
                Side::BOTH.into_iter().filter_map(|side| self.mandate.weights(*asset, side));
            let mut inside = sides.map(|bounds| bounds.clamp(*weight));
            if !inside.clone().any(|inside| inside == *weight) {
                *weight = inside.find(|it| (it - *weight).abs() <= ACCEPTED).unwrap_or(*weight);
            }
        }
    }

    /// Describes the constraint that the portfolio breaks by most, if it breaks any.
    pub fn violation(
        &self,
        portfolio: &Portfolio,
        figures: &Figures,
        goal: Goal,
        level: f64,
    ) -> Result<Option<String>> {
        if let Some(asset) = portfolio.assets().find(|&asset| !self.mandate.allows(asset)) {
            headroom()?;
            return Ok(Some(format!("{} is held but is excluded", self.names.label(asset))));
        }
        let readings = self.readings(portfolio, figures, goal, level)?;
        let broken = readings.iter().filter(|reading| reading.breach() > 0.0);
        if let Some(worst) = broken.rev().max_by(|a, b| a.breach().total_cmp(&b.breach())) {
            headroom()?;
            return Ok(Some(self.describe_breach(worst)));
        }
        let Some(rate) = goal.rate(level, self).filter(|&rate| figures.net_return <= rate) else {
            return Ok(None);
        };
        headroom()?;
        let (found, what) = (Number(figures.net_return), goal.rate_name());
        Ok(Some(format!("the net return {found} does not beat {what} {}", Number(rate))))
    }

    fn describe_breach(&self, reading: &Reading) -> String {
        let Reading { constraint, value, range, .. } = *reading;
        if let Constraint::Required(asset) = constraint {
            return format!("{} is required but is not held", self.names.label(asset));
        }
        let (side, limit) =
            if value < range.lower { ("least", range.lower) } else { ("most", range.upper) };
        let (what, value, limit) = (self.label(constraint), Number(value), Number(limit));
        format!("{what} is {value} but must be at {side} {limit}")
    }

    /// A reading for each constraint on the whole, for the goal's target, and for each rule on an
    /// asset that is held, traded or required.
    pub fn readings(
        &self,
        portfolio: &Portfolio,
        figures: &Figures,
        goal: Goal,
        level: f64,
    ) -> Result<Vec<Reading>> {
        let (mandate, trading) = (self.mandate, &self.mandate.trading);
        let mut all = memory::with_capacity(portfolio.positions.len() + 4)?;
        let mut read = |constraint: Constraint, range: Interval| {
            let (value, allowance) = self.measure(constraint, portfolio, figures, range)?;
            memory::push(&mut all, Reading { constraint, value, range, allowance })
        };
        mandate.constraints().try_for_each(|it| read(it, mandate.range(it)))?;
        match goal {
            Goal::TargetReturn => read(Constraint::TargetReturn, Interval::at_least(level))?,
            Goal::TargetRisk => read(Constraint::TargetRisk, Interval::at_most(level))?,
            _ => {}
        }
        for &(asset, weight) in &portfolio.positions {
            let is_ruled = weight != 0.0 && weight != trading.holding(asset);
            let is_unsigned = weight == 0.0 && mandate.is_free_on(asset, Side::Short);
            let side = if is_unsigned { Side::Short } else { Side::of(weight) };
            let rules = [
                (Constraint::Position(asset, side), true),
                (Constraint::MinTrade(asset), is_ruled && entry(&trading.min_trades, asset) > 0.0),
                (Constraint::Lot(asset), is_ruled && entry(&trading.lots, asset) > 0.0),
            ];
            for (rule, _) in rules.into_iter().filter(|&(_, applies)| applies) {
                read(rule, mandate.range(rule))?;
            }
        }
        let required = (0..self.assets()).filter(|&asset| mandate.required[asset]);
        required.map(Constraint::Required).try_for_each(|it| read(it, mandate.range(it)))?;
        Ok(all)
    }

    /// The value that a constraint limits, and the allowance for rounding in it.
    pub fn measure(
        &self,
        constraint: Constraint,
        portfolio: &Portfolio,
        figures: &Figures,
        range: Interval,
    ) -> Result<(f64, f64)> {
        let (mandate, trading) = (self.mandate, &self.mandate.trading);
        let weight = |asset: usize| portfolio.weight(asset).unwrap_or(0.0);
        let trade = |asset: usize| (weight(asset) - trading.holding(asset)).abs();
        let exact = |count: usize| (count as f64, 0.0);
        Ok(match constraint {
            Constraint::Budget => (figures.long - figures.short, ACCEPTED),
            Constraint::Funds => (figures.long - figures.short + figures.cost, ACCEPTED),
            Constraint::Count => exact(portfolio.positions.len()),
            Constraint::Gross => (figures.long + figures.short, ACCEPTED),
            Constraint::SideSize(side) => (figures.side(side), ACCEPTED),
            Constraint::SideCount(side) => exact(self.side_counts(portfolio)[side as usize]),
            Constraint::GroupWeight(k) => {
                let group = &mandate.groups[k];
                (portfolio.weighted_sum(|asset| f64::from(group.contains(asset))), ACCEPTED)
            }
            Constraint::GroupCount(k) => {
                exact(portfolio.assets().filter(|&asset| mandate.groups[k].contains(asset)).count())
            }
            Constraint::Linear(k) => {
                let row = &mandate.linear[k];
                let scale = row.scale(portfolio.assets()).min(row.scale(mandate.allowed()));
                (portfolio.weighted_sum(|asset| row.coefficients[asset]), ACCEPTED * scale)
            }
            Constraint::Concentration => {
                let threshold = mandate.exposure.concentration.map_or(0.0, |it| it.threshold);
                let sizes = portfolio.positions.iter().map(|&(_, weight)| weight.abs());
                let large = sizes.filter(|&size| size > threshold + ACCEPTED);
                (large.fold(0.0, |sum, size| sum + size), ACCEPTED)
            }
            Constraint::Turnover => (figures.turnover, ACCEPTED),
            Constraint::TradeCount => exact(figures.trades),
            Constraint::RiskLimit(k) => {
                let benchmark = &mandate.risk_limits[k].benchmark;
                let variance = self.variance_against(portfolio, benchmark)?;
                (variance.sqrt(), self.volatility_allowance(portfolio, benchmark, range.upper))
            }
            Constraint::Position(asset, _) => (weight(asset).abs(), 0.0),
            Constraint::Required(asset) => exact(usize::from(portfolio.weight(asset).is_some())),
            Constraint::MinTrade(asset) => (trade(asset), ACCEPTED),
            Constraint::Lot(asset) => {
                let lot = entry(&trading.lots, asset);
                ((trade(asset) - lot * (trade(asset) / lot).round()).abs(), ACCEPTED)
            }
            Constraint::TargetReturn => {
                let means = portfolio.assets().map(|asset| self.mean[asset]);
                let others = [mandate.exposure.cash_return, figures.cost, figures.borrow_cost];
                let held = means.chain(others).map(f64::abs).fold(range.lower.abs(), f64::max);
                let scale = held.max(self.least_return());
                (figures.net_return, ACCEPTED * scale.min(self.return_scale.max(figures.cost)))
            }
            Constraint::TargetRisk => {
                let allowance = match self.scenario_risk() {
                    Some(risk) => {
                        ACCEPTED
                            * (self.gross_scenario_risk(&risk, portfolio) + risk.scenarios.unit)
                    }
                    None => self.volatility_allowance(portfolio, mandate.benchmark(), range.upper),
                };
                (self.deviation(figures.risk), allowance)
            }
        })
    }

    /// Whether a portfolio meets a target risk only by the allowance for rounding. It may then earn
    /// more than any that truly meets it, so it must not be called optimal.
    pub fn strains_target(&self, portfolio: &Portfolio, figures: &Figures, target: f64) -> bool {
        if let Some(risk) = self.scenario_risk() {
            let rounding = TOLERANCE * self.gross_scenario_risk(&risk, portfolio);
            return figures.risk > target + STRAIN * target.abs() + rounding;
        }
        let benchmark = self.mandate.benchmark().iter().copied().enumerate();
        let gross = self.gross_volatility(portfolio.positions.iter().copied().chain(benchmark));
        figures.variance.sqrt() > target * (1.0 + STRAIN) + WEIGHT_ROUNDING * gross
    }

    /// Rounding is proportional to the terms of the variance, so it is allowed for there.
    fn volatility_allowance(&self, portfolio: &Portfolio, benchmark: &[f64], limit: f64) -> f64 {
        let terms =
            portfolio.positions.iter().copied().chain(benchmark.iter().copied().enumerate());
        let noise =
            10.0 * VARIANCE_ROUNDING * (self.gross_volatility(terms).powi(2) + self.risk.least);
        (limit * limit * (1.0 + ACCEPTED) + noise).sqrt() - limit
    }

    /// The holdings on each side. One at weight 0 that either side may hold goes where it is of use.
    fn side_counts(&self, portfolio: &Portfolio) -> [usize; 2] {
        let (mandate, mut counts, mut either) = (self.mandate, [0, 0], 0);
        for &(asset, weight) in &portfolio.positions {
            match Side::BOTH.map(|side| weight == 0.0 && mandate.is_free_on(asset, side)) {
                [true, true] => either += 1,
                [false, true] => counts[Side::Short as usize] += 1,
                _ => counts[Side::of(weight) as usize] += 1,
            }
        }
        let [long, short] = Side::BOTH.map(|side| mandate.side(side).held);
        let split = |longs: usize| [counts[0] + longs, counts[1] + either - longs];
        let best = (0..=either).map(split).min_by_key(|&[l, s]| long.miss(l) + short.miss(s));
        best.unwrap_or(counts)
    }
}
