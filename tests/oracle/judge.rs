//! What each rule means: a judge of portfolios that uses nothing of the library.

use crate::case::{Case, INFINITY, LONG, SHORT, SIGNS};
use crate::common::dot;
use crate::states::{State, any_combination};
use tabufolio::Goal;

/// By how much a portfolio may pass a limit.
pub const FEASIBILITY: f64 = 1e-8;
/// Clarabel's errors are absolute, so an objective that it found is taken to be at least this large.
const LEAST_VARIANCE: f64 = 1e-5;
const LEAST_RETURN: f64 = 1e-4;
const LEAST_RATIO: f64 = 0.01;

pub fn active(x: &[f64], benchmark: &[f64]) -> Vec<f64> {
    x.iter().zip(benchmark).map(|(x, b)| x - b).collect()
}

impl Case {
    pub fn variance_against(&self, x: &[f64], benchmark: &[f64]) -> f64 {
        let active = active(x, benchmark);
        let rows = self.market.covariance.chunks(self.assets());
        rows.zip(&active).map(|(row, weight)| weight * dot(row, &active)).sum::<f64>().max(0.0)
    }

    pub fn trading_cost(&self, x: &[f64]) -> f64 {
        let cost = |i: usize| {
            let trade = x[i] - self.holdings[i];
            (self.buy[i] * trade).max(-self.sell[i] * trade)
                + self.fixed[i] * f64::from(trade != 0.0)
                + self.impact[i] * trade.abs().powf(self.exponent)
        };
        (0..x.len()).map(cost).sum()
    }

    /// The return on the assets and on the cash, before any cost.
    fn earned(&self, x: &[f64]) -> f64 {
        dot(&self.market.mean, x) + self.cash_return * (1.0 - x.iter().sum::<f64>())
    }

    /// Net return and variance.
    pub fn figures(&self, x: &[f64]) -> (f64, f64) {
        let borrowing: f64 = x.iter().zip(&self.borrow).map(|(x, rate)| rate * (-x).max(0.0)).sum();
        (
            self.earned(x) - borrowing - self.trading_cost(x),
            self.variance_against(x, &self.benchmark),
        )
    }

    /// The variance, CVaR or MAD.
    pub fn risk(&self, x: &[f64]) -> f64 {
        match &self.scenario_risk {
            Some(risk) => risk.scenarios.risk(risk.measure, &active(x, &self.benchmark)),
            None => self.variance_against(x, &self.benchmark),
        }
    }

    /// Risk in the units of return, as a target risk and a ratio use it.
    fn deviation(&self, x: &[f64]) -> f64 {
        if self.scenario_risk.is_some() { self.risk(x) } else { self.risk(x).sqrt() }
    }

    /// The return that a ratio is measured above. A benchmark earns on its own cash too.
    pub fn rate(&self) -> f64 {
        match self.goal {
            Goal::MaxInformationRatio => self.level + self.earned(&self.benchmark),
            _ => self.level,
        }
    }

    /// The objective, and the size that a difference from Clarabel's is relative to.
    pub fn objective(&self, x: &[f64]) -> (f64, f64) {
        let (reward, risk, level) = (self.figures(x).0, self.risk(x), self.level);
        let least_risk = if self.scenario_risk.is_some() { LEAST_RETURN } else { LEAST_VARIANCE };
        let risk_size = risk.abs().max(least_risk);
        let reward_size = reward.abs().max(LEAST_RETURN);
        match self.goal {
            Goal::RiskAversion => (
                level * risk - (1.0 - level) * reward,
                level * risk_size + (1.0 - level) * reward_size,
            ),
            Goal::TargetReturn => (risk, risk_size),
            Goal::TargetRisk => (-reward, reward_size),
            _ => {
                let ratio = (reward - self.rate()) / self.deviation(x).max(0.0);
                (-ratio, ratio.max(LEAST_RATIO))
            }
        }
    }

    /// The name of a rule that `x` breaks by more than `tolerance`.
    pub fn violation(&self, x: &[f64], tolerance: f64) -> Option<&'static str> {
        let reward = self.figures(x).0;
        let reaches_level = match self.goal {
            Goal::RiskAversion => true,
            Goal::TargetReturn => reward >= self.level - tolerance,
            Goal::TargetRisk => self.deviation(x) <= self.level + tolerance,
            _ => reward > self.rate(),
        };
        self.broken_rule(x, tolerance).or((!reaches_level).then_some("the goal's level"))
    }

    /// The same, whatever the goal.
    pub fn broken_rule(&self, x: &[f64], tolerance: f64) -> Option<&'static str> {
        let mut readings = self.position_readings(x).into_iter().chain(self.trade_readings(x));
        readings
            .find(|&(_, value, range)| {
                !(range.0 - tolerance..=range.1 + tolerance).contains(&value)
            })
            .map(|(name, ..)| name)
            .or_else(|| (!self.meets_counts(x)).then_some("a count, or a required asset"))
    }

    fn position_readings(&self, x: &[f64]) -> Vec<Reading> {
        let size = |side: usize| x.iter().map(|x| (SIGNS[side] * x).max(0.0)).sum::<f64>();
        let (threshold, limit) = self.concentration;
        let large = x.iter().map(|x| x.abs()).filter(|&size| size > threshold + FEASIBILITY);
        let mut readings = vec![
            ("the budget", x.iter().sum(), self.budget),
            ("the gross limit", size(LONG) + size(SHORT), (0.0, self.gross)),
            ("the long side", size(LONG), self.sides[LONG].weight),
            ("the short side", size(SHORT), self.sides[SHORT].weight),
            ("concentration", large.sum(), (0.0, limit)),
        ];
        for (asset, &weight) in x.iter().enumerate().filter(|it| *it.1 != 0.0) {
            let bounds = self.sizes(asset, usize::from(weight < 0.0));
            readings.push(("a buy-in or cap", weight.abs(), bounds.unwrap_or((INFINITY, 0.0))));
        }
        for group in &self.groups {
            let total = group.assets.iter().map(|&asset| x[asset]).sum();
            readings.push(("a group's weight", total, group.limits.weight));
        }
        for (row, lower, upper) in &self.linear {
            readings.push(("a linear constraint", dot(row, x), (*lower, *upper)));
        }
        for limit in &self.risk_limits {
            let volatility = self.variance_against(x, &limit.benchmark).sqrt();
            readings.push(("a risk limit", volatility, (0.0, limit.volatility)));
        }
        readings
    }

    fn trade_readings(&self, x: &[f64]) -> Vec<Reading> {
        let trades: Vec<f64> = x.iter().zip(&self.holdings).map(|(x, h)| (x - h).abs()).collect();
        let spent = x.iter().sum::<f64>() + self.trading_cost(x);
        let mut readings = vec![
            ("turnover", trades.iter().sum(), (0.0, self.turnover)),
            ("the account's funds", spent, (-INFINITY, self.funds())),
        ];
        // A trade that closes a position may have any size.
        for asset in (0..x.len()).filter(|&asset| trades[asset] != 0.0 && x[asset] != 0.0) {
            let (trade, lot) = (trades[asset], self.lots[asset]);
            readings.push(("a minimum trade", trade, (self.min_trade[asset], INFINITY)));
            if lot > 0.0 {
                readings.push(("whole lots", trade - lot * (trade / lot).round(), (0.0, 0.0)));
            }
        }
        readings
    }

    /// The buy-in and cap on one side, if the asset may be held there.
    pub fn sizes(&self, asset: usize, side: usize) -> Option<(f64, f64)> {
        Some(self.bounds[side][asset]).filter(|it| it.1 > 0.0 && !self.excluded.contains(&asset))
    }

    /// A weight of 0 counts as absent, or as held on a side whose buy-in is 0, whichever helps.
    fn meets_counts(&self, x: &[f64]) -> bool {
        let choices = |(asset, &weight): (usize, &f64)| -> Vec<State> {
            let fits = |side: &Option<usize>| match *side {
                None => weight == 0.0 && !self.required.contains(&asset),
                Some(side) if weight == 0.0 => {
                    self.sizes(asset, side).is_some_and(|it| it.0 == 0.0)
                }
                Some(side) => SIGNS[side] * weight > 0.0,
            };
            let sides = [None, Some(LONG), Some(SHORT)].into_iter().filter(fits);
            sides.map(|side| State::point(self, asset, weight, side)).collect()
        };
        let table: Vec<Vec<State>> = x.iter().enumerate().map(choices).collect();
        any_combination(self, &table, &mut |_| true)
    }
}

/// A rule's name, the portfolio's value and the range that is allowed.
type Reading = (&'static str, f64, (f64, f64));
