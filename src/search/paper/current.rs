//! The current solution, with the sums from which a neighbour's objective follows.
//!
//! Rescale is affine, so a neighbour of x is offset·1 + scale·x + s, where 1 marks the held assets
//! and s is 0 but for the moved and the capped ones. Given Σx and Σ1, its variance needs only the
//! covariances within s.

use super::rescale::{Affine, rescale};
use super::{Holdings, Instance, Kind, Move};
use crate::error::Result;
use crate::memory;
use crate::model::Model;

/// Sums over the held assets: the terms of a neighbour's return and variance.
#[derive(Default)]
struct Sums {
    /// μᵀx and μᵀ1.
    mean: [f64; 2],
    /// xᵀΣx, 1ᵀΣx and 1ᵀΣ1.
    variance: [f64; 3],
}

pub struct Current<'a> {
    pub instance: Instance<'a>,
    pub holdings: Holdings,
    /// The assets that may be held and are not.
    pub outside: Vec<usize>,
    /// The slot with the least weight.
    pub lightest: usize,
    sums: Sums,
    /// Σx and Σ1, for every asset.
    gradient: Vec<f64>,
    row_sums: Vec<f64>,
    /// Room for a neighbour's weights, its s, and a row of Σ.
    trial: Vec<f64>,
    sparse: Vec<(usize, f64)>,
    row: Vec<f64>,
}

impl<'a> Current<'a> {
    pub fn new(instance: Instance<'a>, start: &Holdings) -> Result<Self> {
        let (n, k) = (instance.model.assets(), start.assets.len());
        let mut current = Self {
            instance,
            holdings: Holdings { assets: memory::filled(k, 0)?, weights: memory::zeros(k)? },
            outside: memory::with_capacity(n)?,
            lightest: 0,
            sums: Sums::default(),
            gradient: memory::zeros(n)?,
            row_sums: memory::zeros(n)?,
            trial: memory::zeros(k)?,
            sparse: memory::with_capacity(k + 1)?,
            row: memory::zeros(n)?,
        };
        current.reset(start);
        Ok(current)
    }

    pub fn reset(&mut self, holdings: &Holdings) {
        let Model { kernels, risk, mandate, .. } = self.instance.model;
        self.holdings.copy_from(holdings);
        self.row.fill(0.0);
        holdings.assets.iter().for_each(|&asset| self.row[asset] = 1.0);
        self.outside.clear();
        self.outside.extend(mandate.allowed().filter(|&asset| self.row[asset] == 0.0));
        self.row_sums.fill(0.0);
        let ones = holdings.assets.iter().map(|&asset| (asset, 1.0));
        risk.add_product(kernels, ones, &mut self.row_sums);
        self.refresh();
    }

    pub fn position(&self, slot: usize) -> (usize, f64) {
        (self.holdings.assets[slot], self.holdings.weights[slot])
    }

    pub fn objective(&self) -> f64 {
        self.instance.objective(self.sums.variance[0], self.sums.mean[0])
    }

    /// The size that a difference in the objective is relative to.
    pub fn scale(&self) -> f64 {
        self.instance.objective(self.sums.variance[0].abs(), -self.sums.mean[0].abs())
    }

    /// The objective after an Increase or a Decrease.
    pub fn evaluate(&mut self, change: Move) -> f64 {
        let Instance { model: Model { kernels, risk, mean, .. }, bounds, .. } = self.instance;
        self.trial.copy_from_slice(&self.holdings.weights);
        self.trial[change.slot] = change.weight;
        let Affine { offset, scale } = rescale(&mut self.trial, bounds);

        self.sparse.clear();
        for (slot, ((asset, old), &new)) in self.holdings.positions().zip(&self.trial).enumerate() {
            if slot == change.slot && asset != change.asset {
                self.sparse.extend([(asset, -offset - scale * old), (change.asset, new)]);
            } else if slot == change.slot || new == bounds.cap {
                self.sparse.push((asset, new - offset - scale * old));
            }
        }
        let Sums { mean: [of_x, of_ones], variance: [xx, ones_x, ones_ones] } = self.sums;
        let mut reward = scale * of_x + offset * of_ones;
        let mut variance =
            scale * (scale * xx + 2.0 * offset * ones_x) + offset * offset * ones_ones;
        for (at, &(i, s)) in self.sparse.iter().enumerate() {
            let within: f64 =
                self.sparse[..at].iter().map(|&(j, t)| t * risk.entry(kernels, i, j)).sum();
            let across = scale * self.gradient[i] + offset * self.row_sums[i];
            variance += s * (2.0 * (across + within) + s * risk.variances[i]);
            reward += s * mean[i];
        }
        self.instance.objective(variance, reward)
    }

    /// The asset whose Swap gives the least objective, with that objective.
    ///
    /// Moving the weight w from i to j adds 2w(gⱼ − gᵢ) + w²(σᵢᵢ + σⱼⱼ − 2σᵢⱼ) to the variance.
    pub fn best_swap(&mut self) -> Option<(usize, f64)> {
        let Model { kernels, risk, mean, .. } = self.instance.model;
        let ((i, w), now) = (self.position(self.lightest), self.objective());
        let row = risk.row(kernels, i, &mut self.row);
        let price = |j: usize| {
            let variance = 2.0 * self.gradient[j] + w * (risk.variances[j] - 2.0 * row[j]);
            self.instance.objective(variance, mean[j])
        };
        let prices = self.outside.iter().map(|&j| (j, price(j)));
        let (j, least) = prices.reduce(|best, next| if next.1 < best.1 { next } else { best })?;
        Some((j, now + w * (least - price(i))))
    }

    pub fn apply(&mut self, change: Move) {
        let Model { kernels, risk, .. } = self.instance.model;
        let leaver = std::mem::replace(&mut self.holdings.assets[change.slot], change.asset);
        if leaver != change.asset {
            if let Some(place) = self.outside.iter_mut().find(|asset| **asset == change.asset) {
                *place = leaver;
            }
            let exchange = [(leaver, -1.0), (change.asset, 1.0)];
            risk.add_product(kernels, exchange.into_iter(), &mut self.row_sums);
        }
        self.holdings.weights[change.slot] = change.weight;
        if change.kind != Kind::Swap {
            rescale(&mut self.holdings.weights, self.instance.bounds);
        }
        self.refresh();
    }

    /// Takes Σx afresh: updating it would multiply its rounding by the scale of each Rescale.
    fn refresh(&mut self) {
        let Model { kernels, risk, mean, .. } = self.instance.model;
        self.gradient.fill(0.0);
        risk.add_product(kernels, self.holdings.positions(), &mut self.gradient);
        (self.sums, self.lightest) = (Sums::default(), 0);
        for (slot, (asset, weight)) in self.holdings.positions().enumerate() {
            self.sums.mean[0] += weight * mean[asset];
            self.sums.mean[1] += mean[asset];
            self.sums.variance[0] += weight * self.gradient[asset];
            self.sums.variance[1] += self.gradient[asset];
            self.sums.variance[2] += self.row_sums[asset];
            if weight < self.holdings.weights[self.lightest] {
                self.lightest = slot;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::Bounds;
    use super::super::moves::{decrease_move, increase_move, swap_move};
    use super::*;
    use crate::kernels::Kernels;
    use crate::market::{Names, Risk};
    use crate::model::{Mandate, Portfolio};
    use crate::random::Random;

    #[test]
    fn a_move_is_worth_what_it_was_evaluated_at() {
        let (kernels, names, mut random) =
            (Kernels::detect(), Names::numbered("asset"), Random::new(1, 0));
        let numbers: Vec<f64> = (0..36).map(|_| random.uniform()).collect();
        let (mean, specific, loadings) = (&numbers[..9], &numbers[9..18], &numbers[18..]);
        let risk =
            Risk::factor(kernels, 2, loadings, &[1.0, 0.2, 0.2, 1.0], specific, &names).unwrap();
        let mandate = Mandate::unconstrained(9).unwrap();
        let model = Model::new(kernels, mean, &risk, &mandate, &names);
        for (buy_in, cap) in [(0.01, 1.0), (0.05, 0.3), (0.0, 0.26), (0.25, 0.25)] {
            let instance = Instance { model, bounds: Bounds { buy_in, cap }, lambda: 0.6 };
            let start = Holdings { assets: vec![7, 0, 3, 4], weights: vec![0.25; 4] };
            let mut current = Current::new(instance, &start).unwrap();
            for _ in 0..2000 {
                let (slot, q) = (random.below(4), 1.5 * random.uniform());
                let (asset, swapped) = current.best_swap().unwrap();
                let change = match random.below(3) {
                    0 => increase_move(&current, slot, q),
                    1 => decrease_move(&current, slot, q, &mut random),
                    _ => swap_move(&current, asset),
                };
                let value =
                    if change.kind == Kind::Swap { swapped } else { current.evaluate(change) };
                current.apply(change);
                let figures =
                    model.figures(&Portfolio::new(current.holdings.positions()).unwrap()).unwrap();
                let direct = 0.6 * figures.variance - 0.4 * figures.net_return;
                assert!((value - direct).abs() < 1e-12, "{change:?}: {value}, not {direct}");
            }
        }
    }
}
