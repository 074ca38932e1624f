//! The convex relaxation of a choice of assets, by column generation: the QP holds only the assets
//! with weight, and the rest are priced.
//!
//! With Σ = Q + D and a price θ on each holding, an open asset costs d·x²/z + θ·z, where z from 0
//! to 1 is how far it is held (the perspective reformulation of Frangioni and Gentile). The least
//! of that over z is a straight *ramp* from 0 to a *knee*, where z reaches 1, and d·x² + θ beyond.
//! Each of the two is a column. With D = 0 and θ = 0 this is the plain relaxation, which drops
//! counts and buy-ins.

use super::aim::{Aim, Line, Merit};
use super::prices::{Choice, Prices};
use super::program::{Piece, Program};
use super::weigher::{Column, Weigher};
use crate::error::Result;
use crate::memory;
use crate::watch::Watch;

/// The most columns that enter in one round.
const BATCH: usize = 64;

/// How an asset's cost depends on its weight.
#[derive(Clone, Copy)]
struct Shape {
    lower: f64,
    knee: f64,
    upper: f64,
    ramp_slope: f64,
    /// d, or 0 if that is negative.
    curvature: f64,
}

/// One of an asset's four possible columns: the ramp or the curve, below or above its holding.
#[derive(Clone, Copy)]
struct Slot(u8);

impl Slot {
    /// In the order in which they fill.
    const ALL: [Self; 4] = [Self(0), Self(1), Self(2), Self(3)];

    fn of(column: &Column) -> Self {
        Self(u8::from(!column.piece.kept) + 2 * u8::from(!column.is_ramp))
    }

    fn is_kept(self) -> bool {
        self.0 & 1 == 0
    }

    fn is_ramp(self) -> bool {
        self.0 < 2
    }

    fn bit(self) -> u8 {
        1 << self.0
    }

    /// Its lower bound, upper bound and surcharge.
    #[inline]
    fn terms(self, shape: &Shape, holding: f64) -> (f64, f64, f64) {
        let (from, to, surcharge) = match self.is_ramp() {
            true => (0.0, shape.knee, shape.ramp_slope),
            false => (shape.knee, shape.upper, 2.0 * shape.curvature * shape.knee),
        };
        let (from, to) =
            if self.is_kept() { (from, to.min(holding)) } else { (from.max(holding), to) };
        let width = (to - from).max(0.0);
        ((shape.lower - from).max(0.0).min(width), width, surcharge)
    }
}

pub struct Relaxation<'a> {
    program: &'a Program<'a>,
    pub weigher: Weigher<'a>,
    /// After a solve, the prices at its solution.
    pub prices: Prices<'a>,
    pub choices: Vec<Choice>,
    /// The range of the number of holdings.
    pub counts: (usize, usize),
    /// D, scaled. After changing it, call [`reset`](Self::reset).
    pub split: Vec<f64>,
    /// The price of a holding in each quota, and last in the whole portfolio.
    pub count_prices: Vec<f64>,
    /// θ for each asset.
    charges: Vec<f64>,
    /// For each asset, the bits of its slots that are in the QP.
    present: Vec<u8>,
    entrants: Vec<(f64, usize, Slot)>,
    rates: Vec<f64>,
}

impl<'a> Relaxation<'a> {
    /// The plain relaxation of the whole problem.
    pub fn new(aim: Aim<'a>) -> Result<Self> {
        let (program, n) = (aim.program, aim.program.assets());
        Ok(Self {
            program,
            weigher: Weigher::new(aim, 32)?,
            prices: Prices::new(program)?,
            choices: memory::collected((0..n).map(|asset| program.choice(asset)))?,
            split: memory::collected((0..n).map(|asset| program.separable(asset).min(0.0)))?,
            counts: program.counts,
            count_prices: memory::zeros(program.quotas.len() + 1)?,
            charges: memory::zeros(n)?,
            present: memory::filled(n, 0)?,
            entrants: Vec::new(),
            rates: Vec::new(),
        })
    }

    /// Forgets the last solution, and puts the `first` assets in the QP.
    pub fn reset(&mut self, aim: Aim<'a>, first: impl IntoIterator<Item = usize>) -> Result<()> {
        self.weigher.reset(aim)?;
        self.present.fill(0);
        self.set_charges();
        first.into_iter().try_for_each(|asset| self.admit_all(asset))
    }

    /// Solves for the goal, or at a fixed `trade_off`, from the last solution. Returns false if it
    /// was stopped, failed, or needed more than `limit` columns.
    pub fn solve(
        &mut self,
        trade_off: Option<f64>,
        limit: usize,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        self.reshape()?;
        let mut best = Merit::WORST;
        // Each round adds a column, and columns leave only after a gain, so this is far from reached.
        for _ in 0..16 * self.choices.len() + 100 {
            let merit = match trade_off {
                Some(trade_off) => self.weigher.solve_for_trade_off(trade_off)?,
                None => self.weigher.solve(Merit::WORST)?,
            };
            self.prices.follow(&self.weigher);
            self.find_entrants()?;
            if merit.beats(best) {
                best = merit;
                self.dismiss_idle()?;
            }
            if self.entrants.is_empty() {
                return Ok(merit != Merit::WORST);
            }
            if self.weigher.columns().len() > limit || watch.stopped() {
                break;
            }
            for k in 0..self.entrants.len() {
                self.admit(self.entrants[k].1, self.entrants[k].2)?;
            }
        }
        Ok(false)
    }

    /// The bound from the last solve's prices.
    pub fn line(&mut self) -> Line {
        self.prices.bound(
            |asset| self.split[asset],
            |asset| self.choices[asset],
            self.counts,
            &self.count_prices,
        )
    }

    /// The least and greatest z that go with the asset's weight.
    #[inline]
    pub fn held_share(&self, asset: usize) -> (f64, f64) {
        let (weight, buy_in, charge) =
            (self.prices.weights[asset], self.program.lower[asset], self.charges[asset]);
        match self.choices[asset] {
            Choice::In => (1.0, 1.0),
            Choice::Out => (0.0, 0.0),
            Choice::Open if buy_in == 0.0 && charge < 0.0 => (1.0, 1.0),
            Choice::Open if weight <= 1e-10 => (0.0, f64::from(buy_in == 0.0 && charge == 0.0)),
            Choice::Open => {
                let shape = self.shape(asset);
                let share = (weight / shape.knee).min(1.0);
                let indifferent = shape.curvature == 0.0 && charge == 0.0;
                (share, if indifferent { (weight / buy_in).min(1.0) } else { share })
            }
        }
    }

    /// How fast the relaxed counts fall as their prices move along `direction`, while the active
    /// set stays as it is. This is minus the second derivative of the bound.
    pub fn count_response(&mut self, direction: &[f64]) -> Result<f64> {
        let (quotas, mut direct) = (&self.program.quotas, 0.0);
        self.rates.clear();
        for (column, (asset, weight)) in self.weigher.columns().iter().zip(self.weigher.positions())
        {
            let (knee, curvature) = (self.shape(asset).knee, self.split[asset]);
            let pull = quotas
                .iter()
                .zip(direction)
                .fold(direction[quotas.len()], |pull, (quota, step)| {
                    pull + step * quota.members[asset]
                });
            let on_ramp = column.is_ramp && self.prices.weights[asset] < knee * (1.0 - 1e-9);
            memory::push(&mut self.rates, if on_ramp { pull / knee } else { 0.0 })?;
            // A knee between the bounds is √(θ/d), and so moves with the price.
            if on_ramp && self.program.lower[asset] < knee && knee < self.program.upper[asset] {
                direct += 0.5 * pull * pull * weight / (curvature * knee.powi(3));
            }
        }
        Ok(direct + self.weigher.sensitivity(&self.rates))
    }

    #[inline]
    fn shape(&self, asset: usize) -> Shape {
        let (buy_in, upper) = (self.program.lower[asset], self.program.upper[asset]);
        let (curvature, charge) = (self.split[asset].max(0.0), self.charges[asset]);
        let held = Shape { lower: buy_in, knee: 0.0, upper, ramp_slope: 0.0, curvature };
        match self.choices[asset] {
            Choice::In => held,
            Choice::Out => Shape { lower: 0.0, upper: 0.0, ..held },
            Choice::Open => {
                let knee = match charge {
                    _ if charge >= curvature * upper * upper => upper,
                    _ if charge <= curvature * buy_in * buy_in => buy_in,
                    _ => (charge / curvature).sqrt(),
                };
                let ramp_slope = if knee > 0.0 { curvature * knee + charge / knee } else { 0.0 };
                Shape { lower: 0.0, knee, ramp_slope, ..held }
            }
        }
    }

    fn set_charges(&mut self) {
        let (program, quotas) = (self.program, self.program.quotas.len());
        self.charges.fill(self.count_prices[quotas]);
        for (quota, &price) in
            program.quotas.iter().zip(&self.count_prices).filter(|(_, price)| **price != 0.0)
        {
            program.model.kernels.combine(&mut self.charges, &[price], &quota.members, 0);
        }
    }

    /// Brings the QP into line with the choices and the count prices.
    fn reshape(&mut self) -> Result<()> {
        let program = self.program;
        self.set_charges();
        let limit = |(&price, (least, most)): (&f64, (usize, usize))| {
            price * if price > 0.0 { most } else { least } as f64
        };
        let mut shift = -self
            .count_prices
            .iter()
            .zip(program.count_ranges(self.counts))
            .map(limit)
            .sum::<f64>();
        for asset in 0..self.choices.len() {
            let (choice, charge) = (self.choices[asset], self.charges[asset]);
            if choice == Choice::In {
                self.admit_all(asset)?;
            }
            if choice == Choice::In
                || choice == Choice::Open && charge < 0.0 && program.lower[asset] == 0.0
            {
                shift += charge;
            }
        }
        self.weigher.risk_shift = shift;
        for k in 0..self.weigher.columns().len() {
            let column = self.weigher.columns()[k];
            let asset = column.piece.asset;
            let (lower, upper, surcharge) =
                Slot::of(&column).terms(&self.shape(asset), program.holdings[asset]);
            self.weigher.reshape(k, lower, upper, surcharge);
        }
        Ok(())
    }

    fn admit_all(&mut self, asset: usize) -> Result<()> {
        Slot::ALL.into_iter().try_for_each(|slot| self.admit(asset, slot))
    }

    /// Puts a column in the QP, unless it is there or is empty.
    #[inline]
    fn admit(&mut self, asset: usize, slot: Slot) -> Result<()> {
        let shape = self.shape(asset);
        let (lower, upper, surcharge) = slot.terms(&shape, self.program.holdings[asset]);
        if upper == 0.0 || self.present[asset] & slot.bit() != 0 || self.weigher.is_abandoned() {
            return Ok(());
        }
        self.present[asset] |= slot.bit();
        let (piece, is_ramp) = (Piece { asset, kept: slot.is_kept() }, slot.is_ramp());
        self.weigher.push(Column { piece, is_ramp, surcharge }, shape.curvature, lower, upper)
    }

    /// Lists the absent columns that would lower the objective, at most one for each asset.
    fn find_entrants(&mut self) -> Result<()> {
        let (program, prices) = (self.program, &self.prices);
        let tolerance = 2.0 * self.weigher.price_tolerance();
        self.entrants.clear();
        for asset in (0..self.choices.len()).filter(|&asset| self.choices[asset] == Choice::Open) {
            let (weight, holding) = (prices.weights[asset], program.holdings[asset]);
            let slope = prices.slope[asset] - 2.0 * self.split[asset].max(0.0) * weight;
            if slope >= 0.0 && self.charges[asset] >= 0.0 && holding == 0.0 {
                continue;
            }
            let shape = self.shape(asset);
            for slot in Slot::ALL.into_iter().filter(|slot| self.present[asset] & slot.bit() == 0) {
                let (_, upper, surcharge) = slot.terms(&shape, holding);
                let kink = if slot.is_kept() { prices.kink(asset) } else { 0.0 };
                let bend = if slot.is_ramp() {
                    0.0
                } else {
                    2.0 * shape.curvature * (weight - shape.knee).max(0.0)
                };
                let price = slope + kink + surcharge + bend;
                if upper > 0.0 && price < -tolerance {
                    // The gain from a free step goes as price² / variance.
                    memory::push(
                        &mut self.entrants,
                        (price / (1.0 + program.variance(asset)).sqrt(), asset, slot),
                    )?;
                    break;
                }
            }
        }
        let batch = (self.weigher.columns().len() / 2).clamp(8, BATCH);
        if self.entrants.len() > batch {
            self.entrants.select_nth_unstable_by(batch, |a, b| a.0.total_cmp(&b.0));
            self.entrants.truncate(batch);
        }
        Ok(())
    }

    /// Drops the empty columns, and, once they are many, those at 0 that would cost something.
    fn dismiss_idle(&mut self) -> Result<()> {
        let columns = self.weigher.columns().len();
        let idle = (0..columns).filter(|&k| self.weigher.is_idle(k)).count();
        for k in (0..columns).rev() {
            let column = self.weigher.columns()[k];
            let spare = 4 * idle > columns + 8 && self.choices[column.piece.asset] == Choice::Open;
            if self.weigher.is_shut(k) || spare && self.weigher.is_idle(k) {
                self.present[column.piece.asset] &= !Slot::of(&column).bit();
                self.weigher.remove(k);
            }
        }
        self.weigher.tidy()
    }
}
