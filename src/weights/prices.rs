//! What every asset is worth at given weights and multipliers, and the lower bound that follows.
//!
//! Split Σ = Q + D, with D diagonal and Q semidefinite. Replacing xᵀQx by its tangent and moving
//! the rows into the objective leaves a problem that falls apart by asset:
//!
//! ```text
//! risk − t·return ≥ constant + Σ over held assets of (slope·a + kink·min(a, holding) + d·a²)
//! ```
//!
//! This holds for any weights and any multipliers, so an inexact QP can weaken a bound but cannot
//! make it false.

use super::aim::{Aim, Line, RATE_ROUNDING};
use super::program::Program;
use super::weigher::Weigher;
use crate::error::Result;
use crate::memory;
use crate::model::{Goal, TOLERANCE};

/// Whether an asset is held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Choice {
    Open,
    In,
    Out,
}

impl Program<'_> {
    /// What the mandate itself settles.
    pub fn choice(&self, asset: usize) -> Choice {
        match self.required[asset] {
            true => Choice::In,
            false if self.allows(asset) => Choice::Open,
            false => Choice::Out,
        }
    }
}

pub struct Prices<'a> {
    program: &'a Program<'a>,
    /// The reduced gradient of bought weight, with all of Σ. Padded.
    pub slope: Vec<f64>,
    /// The weights. Padded.
    pub weights: Vec<f64>,
    /// For each asset, what holding it adds to the bound. Set by [`bound`](Self::bound).
    pub values: Vec<f64>,
    kink_rates: (f64, f64),
    trade_off: f64,
    constant: f64,
    /// The sum of the magnitudes in the constant, which rounding is proportional to.
    magnitude: f64,
    open: Vec<f64>,
    /// The bound's best set holds the open assets with values up to `.0`, and none from `.1` on.
    margin: (f64, f64),
    /// Whether that set could take one asset more, and one fewer.
    elastic: (bool, bool),
}

impl<'a> Prices<'a> {
    pub fn new(program: &'a Program<'a>) -> Result<Self> {
        let array = || memory::zeros(program.lower.len());
        Ok(Self {
            program,
            slope: array()?,
            weights: array()?,
            values: array()?,
            kink_rates: (0.0, 0.0),
            trade_off: 0.0,
            constant: 0.0,
            magnitude: 0.0,
            open: array()?,
            margin: (0.0, 0.0),
            elastic: (false, false),
        })
    }

    /// Prices every asset at a weigher's solution.
    pub fn follow(&mut self, weigher: &Weigher<'_>) {
        self.update(
            &weigher.aim,
            weigher.positions(),
            weigher.sample.trade_off,
            weigher.multipliers(),
        );
    }

    /// Prices every asset. `multipliers` starts with one for each row of the program.
    pub fn update(
        &mut self,
        aim: &Aim<'_>,
        positions: impl Iterator<Item = (usize, f64)> + Clone,
        trade_off: f64,
        multipliers: &[f64],
    ) {
        let (program, kernels) = (self.program, self.program.model.kernels);
        let width = self.slope.len();
        self.weights.fill(0.0);
        positions.clone().for_each(|(asset, weight)| self.weights[asset] += weight);
        self.slope.fill(0.0);
        let scale = 2.0 / program.risk_unit;
        program.model.risk.add_product(
            kernels,
            positions.map(|(asset, x)| (asset, scale * x)),
            &mut self.slope,
        );
        let risk = 0.5 * kernels.dot(&self.weights, &self.slope);
        self.constant = program.risk_offset - risk - trade_off * program.return_offset;
        self.magnitude = program.risk_offset + risk.abs() + trade_off * program.return_ceiling;
        kernels.combine(&mut self.slope, &[1.0], &program.anchor, width);
        kernels.combine(&mut self.slope, &[-trade_off], &program.reward, width);
        for (row, ((lower, upper), &multiplier)) in aim.ranges().zip(multipliers).enumerate() {
            // A multiplier of the wrong sign, by rounding, would meet an infinite limit.
            let limit = if multiplier > 0.0 { upper } else { lower };
            if multiplier != 0.0 && limit.is_finite() {
                kernels.combine(
                    &mut self.slope,
                    &[multiplier],
                    &program.coefficients[row * width..],
                    width,
                );
                // A portfolio may miss the row by the tolerance and still count as feasible.
                self.constant -= multiplier * limit + multiplier.abs() * TOLERANCE;
                self.magnitude += multiplier.abs();
            }
        }
        (self.trade_off, self.kink_rates) = (trade_off, program.kink_rates(trade_off, multipliers));
    }

    /// How much more a kept unit of the asset costs than a bought one. It is at most 0.
    #[inline]
    pub fn kink(&self, asset: usize) -> f64 {
        self.kink_rates.0 * self.program.spread[asset] + self.kink_rates.1
    }

    /// The price of the first unit of the asset.
    pub fn first_slope(&self, asset: usize) -> f64 {
        self.slope[asset] + if self.program.holdings[asset] > 0.0 { self.kink(asset) } else { 0.0 }
    }

    /// The first-order price of holding this weight of the asset.
    pub fn linear_value(&self, asset: usize, weight: f64) -> f64 {
        self.slope[asset] * weight + self.kink(asset) * weight.min(self.program.holdings[asset])
    }

    /// The least of slope·a + kink·min(a, holding) + curvature·a² within the asset's bounds.
    #[inline]
    pub fn entry_value(&self, asset: usize, slope: f64, curvature: f64) -> f64 {
        let program = self.program;
        let least = |slope: f64, lower: f64, upper: f64| {
            let weight = match slope + 2.0 * curvature * lower {
                rising if rising >= 0.0 => lower,
                _ => (-0.5 * slope / curvature).min(upper),
            };
            weight * (slope + curvature * weight)
        };
        let (lower, upper, holding) =
            (program.lower[asset], program.upper[asset], program.holdings[asset]);
        if holding == 0.0 {
            return least(slope, lower, upper);
        }
        let kink = self.kink(asset);
        let below = if lower <= holding {
            least(slope + kink, lower, upper.min(holding))
        } else {
            f64::INFINITY
        };
        let above = if holding <= upper {
            kink * holding + least(slope, lower.max(holding), upper)
        } else {
            f64::INFINITY
        };
        below.min(above)
    }

    /// The bound over all sets that agree with `choice` and have from `least` to `most` assets.
    ///
    /// `split` gives D. `quota_prices` starts with a multiplier for each quota, or is empty.
    pub fn bound(
        &mut self,
        split: impl Fn(usize) -> f64,
        choice: impl Fn(usize) -> Choice,
        (least, most): (usize, usize),
        quota_prices: &[f64],
    ) -> Line {
        let program = self.program;
        let (mut total, mut magnitude) = (self.constant, self.magnitude);
        self.values.fill(0.0);
        for (quota, &price) in
            program.quotas.iter().zip(quota_prices).filter(|(_, price)| **price != 0.0)
        {
            program.model.kernels.combine(&mut self.values, &[price], &quota.members, 0);
            total -= price * if price > 0.0 { quota.most } else { quota.least } as f64;
        }
        // A negative d·a² is replaced by its secant, which would make every held asset look a little
        // too cheap. Raising the budget's multiplier by the most that this takes off undoes that.
        let held = (0..program.assets()).filter(|&asset| self.weights[asset] != 0.0);
        let lift = held.map(|asset| -split(asset) * program.upper[asset]).fold(0.0, f64::max);
        total -= lift;

        let mut chosen = 0;
        self.open.clear();
        for asset in 0..program.assets() {
            let (d, x, choice) = (split(asset), self.weights[asset], choice(asset));
            total += d * x * x;
            if choice == Choice::Out {
                continue;
            }
            let slope = self.slope[asset] + lift - 2.0 * d * x + d.min(0.0) * program.upper[asset];
            self.values[asset] += self.entry_value(asset, slope, if d > 0.0 { d } else { 0.0 });
            if choice == Choice::In {
                (total, magnitude, chosen) =
                    (total + self.values[asset], magnitude + self.values[asset].abs(), chosen + 1);
            } else {
                self.open.push(self.values[asset]);
            }
        }

        if chosen > most || chosen + self.open.len() < least {
            return Line { trade_off: self.trade_off, value: f64::INFINITY };
        }
        let best = self.choose_open(least.saturating_sub(chosen), most - chosen);
        let value = total + best - 1e-14 * (magnitude + best.abs());
        Line {
            trade_off: self.trade_off,
            value: if value.is_finite() { value } else { f64::NEG_INFINITY },
        }
    }

    /// The least sum of `least` to `most` of the open values.
    fn choose_open(&mut self, least: usize, most: usize) -> f64 {
        let count = self.open.iter().filter(|&&value| value < 0.0).count().clamp(least, most);
        let first_left = match count < self.open.len() {
            true => *self.open.select_nth_unstable_by(count, f64::total_cmp).1,
            false => f64::INFINITY,
        };
        let taken = self.open[..count].iter().copied();
        self.margin = (taken.clone().fold(f64::NEG_INFINITY, f64::max), first_left);
        self.elastic = (count < most, count > least);
        taken.sum()
    }

    /// By how much the last bound rises if this open asset is (held, not held).
    #[inline]
    pub fn rises(&self, asset: usize) -> (f64, f64) {
        let (value, (last_taken, first_left)) = (self.values[asset], self.margin);
        let displaced = if self.elastic.0 { last_taken.max(0.0) } else { last_taken };
        let substitute = if self.elastic.1 { first_left.min(0.0) } else { first_left };
        ((value - displaced).max(0.0), (substitute - value).max(0.0))
    }

    /// The bound with the diagonal that the risk model itself supplies.
    pub fn plain_bound(&mut self, choice: impl Fn(usize) -> Choice) -> Line {
        let program = self.program;
        self.bound(|asset| program.separable(asset), choice, program.counts, &[])
    }

    /// A lower bound on feasible merit for any goal, from the weigher that the prices follow.
    ///
    /// For the Sharpe ratio, the tangent of risk at weights with volatility σ gives, by Cauchy and
    /// Schwarz, t·(return′ − rate) ≤ 2σσ′ + slack for every other portfolio. So where the slack is
    /// only rounding, no ratio passes 2σ/t.
    pub fn least_merit(&mut self, weigher: &Weigher<'_>, choice: impl Fn(usize) -> Choice) -> f64 {
        let (program, aim, sample) = (self.program, weigher.aim, weigher.sample);
        if program.goal != Goal::MaxSharpe {
            return aim.least_merit(self.plain_bound(choice));
        }
        let line =
            self.bound(|asset| program.separable(asset).min(0.0), choice, program.counts, &[]);
        let slack = -(line.value + sample.risk + sample.trade_off * aim.target);
        match aim.is_impossible(line) {
            true => f64::INFINITY,
            false if slack <= RATE_ROUNDING * sample.trade_off => {
                -2.0 * sample.risk.max(0.0).sqrt() / sample.trade_off
            }
            false => f64::NEG_INFINITY,
        }
    }
}
