//! Turns a random problem into one under scenario risk.

use crate::brute_force::square_root;
use crate::case::{Case, FactorModel, ScenarioRisk};
use crate::common::scenarios::{Measure, Scenarios};
use crate::common::{Market, Random};
use crate::draw::weights;
use tabufolio::Goal;

/// Draws from the market, with fat tails. Its twins and its riskless assets stay so.
fn simulate(random: &mut Random, market: &Market, count: usize) -> Vec<Vec<f64>> {
    let roots = square_root(&market.covariance, market.mean.len());
    let scenario = |_| {
        let (mut returns, size) = (market.mean.clone(), if random.chance(0.1) { 2.5 } else { 0.8 });
        for root in &roots {
            let shock = size * random.normal();
            returns.iter_mut().zip(root).for_each(|(r, loading)| *r += shock * loading);
        }
        returns
    };
    (0..count).map(scenario).collect()
}

/// Equal, or given: unevenly, often with zeros, and often with a sum that is not 1.
fn probabilities(random: &mut Random, count: usize) -> Option<Vec<f64>> {
    let (density, total) = (random.pick(&[1.0, 1.0, 0.6]), random.pick(&[1.0, 1.0, 0.4, 100.0]));
    let shares = match random.int(0, 7) {
        0..=3 => return None,
        4 => (0..count).map(|age| 1e-4_f64.powf(age as f64 / count as f64)).collect(),
        _ => weights(random, count, density),
    };
    Some(shares.iter().map(|share| total * share).collect())
}

/// Scenarios that may repeat, tie, or have a riskless asset or a day on which nothing moves.
fn awkward_scenarios(random: &mut Random, market: &Market, count: usize) -> Scenarios {
    let given = probabilities(random, count);
    let mut scenarios = Scenarios { returns: simulate(random, market, count), given };
    // A few draws have means far from the market's, for which the case's levels were chosen.
    if random.chance(0.7) {
        scenarios.returns = scenarios.deviations();
        for row in &mut scenarios.returns {
            row.iter_mut().zip(&market.mean).for_each(|(r, mean)| *r += mean);
        }
    }
    let returns = &mut scenarios.returns;
    match random.int(0, 9) {
        0 | 1 => (0..count).for_each(|s| returns[s] = returns[random.int(0, s)].clone()),
        2 => (count / 2..count).for_each(|s| returns[s] = returns[s - count / 2].clone()),
        3 => returns.iter_mut().flatten().for_each(|r| *r = (*r * 50.0).round() / 50.0),
        4 => {
            let (asset, rate) = (random.int(0, market.mean.len() - 1), random.pick(&[0.0, 0.001]));
            returns.iter_mut().for_each(|row| row[asset] = rate);
        }
        5 => returns[random.int(0, count - 1)].fill(0.0),
        _ => {}
    }
    scenarios
}

fn measure(random: &mut Random) -> Measure {
    match random.int(0, 5) {
        0 | 1 => Measure::Mad,
        2 => Measure::Cvar(random.between(0.02, 0.98)),
        _ => Measure::Cvar(random.pick(&[0.5, 0.75, 0.8, 0.9, 0.95, 0.99])),
    }
}

impl Case {
    /// With a few scenarios, and often no more than there are assets.
    pub fn with_few_scenarios(self, random: &mut Random) -> Self {
        let count = match random.int(0, 4) {
            0 => random.int(1, self.assets()),
            1 => random.pick(&[4, 8, 10, 20]),
            _ => random.int(5, 24),
        };
        self.with_scenarios(random, count)
    }

    pub fn with_scenarios(mut self, random: &mut Random, count: usize) -> Self {
        let mut scenarios = awkward_scenarios(random, &self.market, count);
        // A gain in every scenario makes the CVaR negative.
        let gain = if random.chance(0.15) { random.between(0.02, 0.1) } else { 0.0 };
        scenarios.returns.iter_mut().flatten().for_each(|r| *r += gain);
        let (supplies_mean, supplies_covariance) = (random.chance(0.6), random.chance(0.6));
        if supplies_mean {
            self.market.mean = scenarios.mean();
        }
        if supplies_covariance {
            self.market.covariance = scenarios.covariance();
        } else if random.chance(0.3) {
            let n = self.assets();
            self.factors = Some(FactorModel {
                loadings: (0..n * n).map(|at| f64::from(at / n == at % n)).collect(),
                covariance: self.market.covariance.clone(),
                specific: vec![0.0; n],
            });
        }
        let measure = measure(random);
        self.scenario_risk = Some(ScenarioRisk {
            scenarios,
            measure,
            supplies_mean,
            supplies_covariance,
            copies: 1,
        });
        self.draw_level(random, f64::from(supplies_mean) * gain);
        self
    }

    /// A level that suits a risk in the units of return, and means that have risen by `gain`.
    fn draw_level(&mut self, random: &mut Random, gain: f64) {
        self.level = match self.goal {
            Goal::RiskAversion => random.pick(&[0.0, 0.03, 0.1, 0.3, 0.6, 1.0]),
            Goal::TargetRisk => {
                let risk = self.risk(&weights(random, self.assets(), 0.6));
                risk + risk.abs() * random.between(-0.3, 0.3) + 1e-4
            }
            Goal::MaxInformationRatio => self.level,
            _ => self.level + gain * self.budget.1.clamp(0.0, 1.0),
        };
    }
}
