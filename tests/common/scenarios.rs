//! Scenarios as plain data, and their figures straight from the definitions.

use super::dot;
use tabufolio::{Problem, Result};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Measure {
    /// With its confidence.
    Cvar(f64),
    Mad,
}

impl Measure {
    /// The level of the value at risk.
    pub fn confidence(self) -> f64 {
        match self {
            Self::Cvar(confidence) => confidence,
            Self::Mad => 0.95,
        }
    }

    pub fn choose(self, problem: &mut Problem) -> Result<()> {
        let Self::Cvar(confidence) = self else { return problem.set_option("risk", "mad") };
        problem.set_option("risk", "cvar")?;
        problem.set_option("confidence", confidence)
    }
}

#[derive(Clone, Debug)]
pub struct Scenarios {
    /// A row for each scenario.
    pub returns: Vec<Vec<f64>>,
    /// As the library is given them, so they need not sum to 1.
    pub given: Option<Vec<f64>>,
}

impl Scenarios {
    pub fn probabilities(&self) -> Vec<f64> {
        let given = self.given.clone().unwrap_or_else(|| vec![1.0; self.returns.len()]);
        let total: f64 = given.iter().sum();
        given.iter().map(|probability| probability / total).collect()
    }

    pub fn mean(&self) -> Vec<f64> {
        let probabilities = self.probabilities();
        let of = |i: usize| self.returns.iter().zip(&probabilities).map(|(r, p)| p * r[i]).sum();
        (0..self.returns[0].len()).map(of).collect()
    }

    /// Each scenario's returns less the means.
    pub fn deviations(&self) -> Vec<Vec<f64>> {
        let mean = self.mean();
        let centred = |row: &Vec<f64>| row.iter().zip(&mean).map(|(r, mean)| r - mean).collect();
        self.returns.iter().map(centred).collect()
    }

    /// With the divisor 1 − Σp². One certain scenario has none but 0.
    pub fn covariance(&self) -> Vec<f64> {
        let (probabilities, deviations) = (self.probabilities(), self.deviations());
        let (n, divisor) = (deviations[0].len(), 1.0 - dot(&probabilities, &probabilities));
        let entry = |at: usize| {
            let terms = deviations.iter().zip(&probabilities);
            let sum: f64 = terms.map(|(d, p)| p * (d[at / n] * d[at % n])).sum();
            if divisor > 0.0 { sum / divisor } else { 0.0 }
        };
        (0..n * n).map(entry).collect()
    }

    /// The loss and probability of each scenario that can happen, worst first.
    fn losses(&self, active: &[f64]) -> Vec<(f64, f64)> {
        let all = self.returns.iter().map(|row| -dot(row, active)).zip(self.probabilities());
        let mut losses: Vec<(f64, f64)> = all.filter(|it| it.1 > 0.0).collect();
        losses.sort_by(|a, b| b.0.total_cmp(&a.0));
        losses
    }

    pub fn risk(&self, measure: Measure, active: &[f64]) -> f64 {
        let losses = self.losses(active);
        let Measure::Cvar(confidence) = measure else {
            let mean: f64 = losses.iter().map(|(loss, probability)| loss * probability).sum();
            return losses.iter().map(|(loss, p)| p * (loss - mean).abs()).sum();
        };
        let (mut left, mut total) = (1.0 - confidence, 0.0);
        for (loss, probability) in losses {
            total += loss * probability.min(left);
            left -= probability.min(left);
        }
        total / (1.0 - confidence)
    }

    /// The least loss that is passed with a probability of at most 1 − `confidence`.
    pub fn quantile(&self, confidence: f64, active: &[f64]) -> f64 {
        let (losses, mut passed) = (self.losses(active), 0.0);
        let found = losses.iter().find(|(_, probability)| {
            passed += probability;
            passed > 1.0 - confidence
        });
        found.or(losses.last()).unwrap().0
    }
}
