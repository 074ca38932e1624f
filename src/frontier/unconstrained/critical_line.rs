//! Markowitz's critical line method, for long-only weights.
//!
//! It follows the minimiser of ½(x − b)ᵀΣ(x − b) − t·μᵀx as t falls from infinity to 0. The
//! weights are linear in t between *corners*, at which one asset enters or leaves.
//!
//! Σ may be singular. On the budget plane, Σ + s·11ᵀ has the same minimisers, and its block for the
//! held assets is definite unless one of them is a mix of the others. Such an asset's reduced cost
//! is proportional to t, so it never has to enter. The weights are moved along each line and never
//! solved afresh, so a block that is nearly singular costs no accuracy in the variance.

use super::cholesky::Cholesky;
use crate::error::{Error, ErrorKind, Result, ensure};
use crate::market::MAX_DENSE_ASSETS;
use crate::memory;
use crate::model::Model;
use crate::watch::Watch;

/// A reduced cost or weight that would end this little below 0, relatively, causes no corner.
const ROUNDING: f64 = 1e-13;
/// Corners allowed for each asset. Real markets need fewer than two.
const CORNERS: usize = 100;

/// The held assets with their weights, at one value of t.
pub struct Corner {
    pub t: f64,
    pub positions: Vec<(usize, f64)>,
}

/// The corners from the greatest return to the least variance, or as far as time allows.
///
/// `pull` is Σb.
pub fn corners(model: &Model<'_>, pull: &[f64], watch: &mut Watch<'_>) -> Result<Vec<Corner>> {
    let (mean, n) = (model.mean, model.assets());
    let top = (0..n).fold(0, |top, asset| if mean[asset] > mean[top] { asset } else { top });
    let mut line = Line::new(model, pull, top)?;

    // If several assets share the greatest mean, the frontier starts at their least variance.
    // That is the end of a frontier of theirs alone, on which one of them is given a higher mean.
    let tied = memory::collected((0..n).filter(|&asset| mean[asset] == mean[top]))?;
    let favoured = memory::collected((0..n).map(|asset| f64::from(asset == top)))?;
    line.trace(&favoured, &tied, watch, |_| Ok(()))?;

    let unit = model.return_scale;
    let scaled = memory::collected(mean.iter().map(|value| (value - mean[top]) / unit))?;
    let mut corners = Vec::new();
    line.trace(&scaled, &memory::collected(0..n)?, watch, |line| {
        let positions = memory::collected(line.held.iter().map(|&(i, x)| (i, x.max(0.0))))?;
        memory::push(&mut corners, Corner { t: line.t / unit, positions })
    })?;
    Ok(corners)
}

/// The next corner.
#[derive(Clone, Copy)]
struct Event {
    /// The value of t there, and its distance from the present one. Each is accurate when small.
    t: f64,
    step: f64,
    /// The asset that enters or leaves; none at the end of the frontier.
    asset: Option<usize>,
}

struct Line<'a> {
    model: &'a Model<'a>,
    pull: &'a [f64],
    t: f64,
    held: Vec<(usize, f64)>,
    is_held: Vec<bool>,
    /// The asset that left at the last corner. Only rounding could bring it straight back.
    just_left: Option<usize>,
    /// Of Σ + s·11ᵀ on the held assets, where s is the typical variance.
    factor: Cholesky,
    /// dx/dt for the held assets.
    direction: Vec<f64>,
    /// Σ(x − b) and its derivative in t, for every asset.
    gradient: Vec<f64>,
    drift: Vec<f64>,
    scratch: Vec<f64>,
}

impl<'a> Line<'a> {
    fn new(model: &'a Model<'a>, pull: &'a [f64], first: usize) -> Result<Self> {
        let n = model.assets();
        let mut line = Self {
            model,
            pull,
            t: 0.0,
            held: Vec::new(),
            is_held: memory::filled(n, false)?,
            just_left: None,
            factor: Cholesky::default(),
            direction: memory::with_capacity(n)?,
            gradient: memory::zeros(n)?,
            drift: memory::zeros(n)?,
            scratch: memory::with_capacity(n)?,
        };
        line.enter(first)?;
        line.held[0].1 = 1.0;
        Ok(line)
    }

    /// Follows the frontier of the `candidates` down from the present weights, which must have the
    /// greatest `mean` and the least variance for it. `visit` sees each corner.
    fn trace(
        &mut self,
        mean: &[f64],
        candidates: &[usize],
        watch: &mut Watch<'_>,
        mut visit: impl FnMut(&Self) -> Result<()>,
    ) -> Result<()> {
        // The weights stand still until the first corner, so any t above it serves as infinity.
        self.aim(mean);
        let (top, gradient) = (self.held[0].0, &self.gradient);
        let entry = |&j: &usize| (gradient[top] - gradient[j]) / (mean[top] - mean[j]);
        let entries = candidates.iter().filter(|&&j| mean[j] < mean[top]).map(entry);
        self.t = entries.fold(0.0, f64::max).min(1e200);
        visit(self)?;
        for _ in 0..CORNERS * (candidates.len() + 10) {
            if self.t == 0.0 || watch.stopped() {
                return Ok(());
            }
            let event = self.next_event(mean, candidates);
            self.advance(event)?;
            visit(self)?;
            self.aim(mean);
        }
        Err(Error::new(ErrorKind::Internal, "the critical line method did not end"))
    }

    /// Finds the direction of the line, and the gradient on it.
    fn aim(&mut self, mean: &[f64]) {
        let Model { kernels, risk, .. } = *self.model;
        let (direction, ones) = (&mut self.direction, &mut self.scratch);
        direction.clear();
        direction.extend(self.held.iter().map(|&(i, _)| mean[i] - mean[self.held[0].0]));
        ones.clear();
        ones.resize(self.held.len(), 1.0);
        self.factor.forward(kernels, direction);
        self.factor.forward(kernels, ones);
        let budget_price = kernels.dot(ones, direction) / kernels.dot(ones, ones);
        kernels.combine(direction, &[-budget_price], ones, 0);
        self.factor.backward(kernels, direction);

        self.gradient.iter_mut().zip(self.pull).for_each(|(entry, pull)| *entry = -pull);
        risk.add_product(kernels, self.held.iter().copied(), &mut self.gradient);
        self.drift.fill(0.0);
        let moves = self.held.iter().zip(&self.direction).map(|(&(i, _), &rate)| (i, rate));
        risk.add_product(kernels, moves, &mut self.drift);
    }

    /// The first weight or reduced cost to reach 0. Among ties it is the least asset, which rules
    /// out cycling.
    fn next_event(&self, mean: &[f64], candidates: &[usize]) -> Event {
        let t = self.t;
        let mut next = Event { t: 0.0, step: t, asset: None };
        // The quantity is `now` at t, falls at `rate`, and would be `end` at 0.
        let mut consider = |asset: usize, now: f64, rate: f64, end: f64| {
            let step = if now > 0.0 { (now / rate).min(t) } else { 0.0 };
            let (at, step) =
                if step < 0.5 * t { (t - step, step) } else { (-end / rate, t + end / rate) };
            if rate > 0.0 && (-at, step, Some(asset)) < (-next.t, next.step, next.asset) {
                next = Event { t: at, step, asset: Some(asset) };
            }
        };
        for (&(asset, weight), &rate) in self.held.iter().zip(&self.direction) {
            if weight - t * rate < -ROUNDING {
                consider(asset, weight, rate, weight - t * rate);
            }
        }
        // Reduced costs are taken against the calmest holding, whose gradient has least rounding.
        let risk = self.model.risk;
        let calmer = |a: usize, b: usize| if risk.variances[b] < risk.variances[a] { b } else { a };
        let base = self.held.iter().map(|&(asset, _)| asset).fold(self.held[0].0, calmer);
        let (gradient, drift) = (&self.gradient, &self.drift);
        // What is summed into the gradient at 0, per unit of deviation: the scale of its rounding.
        let terms = self.held.iter().zip(&self.direction);
        let reach: f64 =
            terms.map(|(&(i, x), rate)| (x + t * rate.abs()) * risk.variances[i].sqrt()).sum();
        let size = risk.typical + gradient[base].abs() + reach * risk.typical.sqrt();
        for &j in candidates.iter().filter(|&&j| !self.is_held[j] && Some(j) != self.just_left) {
            let (cost, growth) = (gradient[j] - gradient[base], drift[j] - drift[base]);
            let (gain, end) = (mean[j] - mean[base], cost - t * growth);
            if end.max(t * (gain - growth)) < -ROUNDING * size {
                consider(j, cost - t * gain, growth - gain, end);
            }
        }
        next
    }

    fn advance(&mut self, event: Event) -> Result<()> {
        (self.t, self.just_left) = (event.t, None);
        self.held.iter_mut().zip(&self.direction).for_each(|(x, rate)| x.1 -= event.step * rate);
        let Some(asset) = event.asset else {
            return Ok(());
        };
        match self.held.iter().position(|&(held, _)| held == asset) {
            Some(at) => {
                self.held.remove(at);
                self.factor.remove(at);
                (self.is_held[asset], self.just_left) = (false, Some(asset));
                Ok(())
            }
            None => self.enter(asset),
        }
    }

    fn enter(&mut self, asset: usize) -> Result<()> {
        ensure!(
            self.held.len() < MAX_DENSE_ASSETS,
            "the unconstrained frontier holds more than {MAX_DENSE_ASSETS} assets at once, which is its limit"
        );
        let Model { kernels, risk, .. } = *self.model;
        let entry = |other: usize| risk.entry(kernels, asset, other) + risk.typical;
        self.scratch.clear();
        self.scratch.extend(self.held.iter().map(|&(other, _)| entry(other)));
        self.factor.push(kernels, &mut self.scratch, entry(asset))?;
        self.is_held[asset] = true;
        memory::push(&mut self.held, (asset, 0.0))
    }
}
