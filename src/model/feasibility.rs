//! The check that every returned portfolio passes. It shares no arithmetic with the solvers.

use super::{Figures, Goal, Model, Portfolio, TOLERANCE};
use crate::error::Number;

const ACCEPTED: f64 = 10.0 * TOLERANCE;

/// The constraint that is broken by most, so far.
#[derive(Default)]
struct Worst(Option<(f64, String)>);

impl Worst {
    /// Notes it if `value` is outside `range` by more than rounding, in units of `scale`.
    fn check(&mut self, value: f64, range: (f64, f64), scale: f64, what: impl Fn() -> String) {
        let (limit, side, miss) = if value < range.0 {
            (range.0, "least", (range.0 - value) / scale)
        } else {
            (range.1, "most", (value - range.1) / scale)
        };
        let miss = if value.is_nan() { f64::INFINITY } else { miss };
        if miss > self.0.as_ref().map_or(ACCEPTED, |(worst, _)| *worst) {
            let (value, limit) = (Number(value), Number(limit));
            self.0 = Some((miss, format!("{} is {value} but must be at {side} {limit}", what())));
        }
    }

    fn count(&mut self, count: usize, range: (usize, usize), what: impl Fn() -> String) {
        self.check(count as f64, (range.0 as f64, range.1 as f64), 1.0, what);
    }
}

impl Model<'_> {
    /// Describes the constraint that the portfolio breaks by most, if it breaks any.
    pub fn violation(
        &self,
        portfolio: &Portfolio,
        figures: &Figures,
        goal: Goal,
        level: f64,
    ) -> Option<String> {
        let mut worst = Worst::default();
        self.check_positions(portfolio, &mut worst);
        self.check_rows(portfolio, figures, &mut worst);
        let net_return = || "the net return".to_string();
        match goal {
            Goal::RiskAversion => {}
            Goal::TargetReturn => {
                let range = (level, f64::INFINITY);
                worst.check(figures.net_return, range, self.return_scale, net_return);
            }
            Goal::TargetRisk => {
                // Rounding is proportional to the variance's terms, so it is allowed for there.
                let noise = 1e-14 * (self.risk.typical + self.benchmark_risk_ceiling());
                if figures.variance > level * level * (1.0 + ACCEPTED) + noise {
                    let volatility = figures.variance.sqrt();
                    let scale = volatility.min((volatility - level) / (2.0 * ACCEPTED));
                    worst.check(volatility, (0.0, level), scale, || "the volatility".into());
                }
            }
            Goal::MaxSharpe if figures.net_return <= level => {
                let (found, rate) = (Number(figures.net_return), Number(level));
                let text =
                    format!("the net return {found} does not beat the risk-free rate {rate}");
                worst.0.get_or_insert((0.0, text));
            }
            Goal::MaxSharpe => {}
        }
        worst.0.map(|(_, description)| description)
    }

    /// The benchmark's variance if all of it moved together.
    fn benchmark_risk_ceiling(&self) -> f64 {
        let weights = self.mandate.benchmark.iter().flatten().zip(&self.risk.variances);
        weights.map(|(weight, variance)| weight.abs() * variance.sqrt()).sum::<f64>().powi(2)
    }

    fn check_positions(&self, portfolio: &Portfolio, worst: &mut Worst) {
        let mandate = self.mandate;
        let range = (mandate.min_held, mandate.max_held);
        worst.count(portfolio.positions.len(), range, || "the number of holdings".into());
        worst.check(portfolio.weighted_sum(|_| 1.0), (1.0, 1.0), 1.0, || "the total weight".into());
        for &(asset, weight) in &portfolio.positions {
            let label = || self.names.label(asset);
            let range = (mandate.buy_in[asset], mandate.cap[asset]);
            worst.check(weight, range, 1.0, || format!("the weight of {}", label()));
            if !mandate.allows(asset) {
                worst.0 = Some((f64::INFINITY, format!("{} is held but is excluded", label())));
            }
        }
        for asset in (0..self.assets()).filter(|&asset| mandate.required[asset]) {
            if portfolio.positions.binary_search_by_key(&asset, |position| position.0).is_err() {
                let text = format!("{} is required but is not held", self.names.label(asset));
                worst.0 = Some((f64::INFINITY, text));
            }
        }
    }

    fn check_rows(&self, portfolio: &Portfolio, figures: &Figures, worst: &mut Worst) {
        for group in &self.mandate.groups {
            let weight = portfolio.weighted_sum(|asset| f64::from(group.contains(asset)));
            let range = (group.min_weight, group.max_weight);
            worst.check(weight, range, 1.0, || format!("the weight of {}", group.label));
            let held = portfolio.assets().filter(|&asset| group.contains(asset)).count();
            let range = (group.min_held, group.max_held);
            worst.count(held, range, || format!("the number of holdings in {}", group.label));
        }
        for row in &self.mandate.linear {
            let value = portfolio.weighted_sum(|asset| row.coefficients[asset]);
            let scale = row.scale(portfolio.assets()).min(row.scale(self.mandate.allowed()));
            worst.check(value, (row.lower, row.upper), scale, || row.label.clone());
        }
        if let Some(limit) = self.mandate.turnover_limit {
            worst.check(figures.turnover, (0.0, limit), 1.0, || "the turnover".into());
        }
    }
}
