//! A lower bound on the price of every move, so that few need a QP.
//!
//! Keep the multipliers of the bounds and inequalities, and let the weights that stay in the set
//! move freely within the equalities. With W, b and u as in [`responses`](super::responses),
//! swapping i for j at weight a changes risk − t·return by at least
//!
//! ```text
//! slopeⱼ·a − slopeᵢ·xᵢ + (σⱼⱼ − bⱼ·u)·a² + (a·uᵢ − xᵢ)² / Wᵢᵢ
//! ```
//!
//! and by exactly that if no weight reaches or leaves a bound.

use super::pool::{Field, Pool};
use super::responses::Responses;
use super::selection::{Move, Selection};
use crate::error::Result;
use crate::kernels::{Entrants, Kernels, Leaver};
use crate::memory;
use crate::weights::Program;

/// The price of missing a quota by one holding more than need be.
const QUOTA_PRICE: f64 = 1e60;

/// Entrants' data for one straight piece of their weight.
#[derive(Default)]
struct Stretch {
    offset: Vec<f64>,
    slope: Vec<f64>,
    lower: Vec<f64>,
    upper: Vec<f64>,
}

pub struct Neighbourhood<'a> {
    kernels: Kernels,
    width: usize,
    responses: Responses<'a>,
    /// Weight bought, and weight kept.
    stretches: [Stretch; 2],
    weights: Vec<f64>,
    /// A row for each held asset's exit, and a last row for no exit. A column for each pooled
    /// asset's entry, and a last column for no entry.
    prices: Vec<f64>,
    least: Vec<f64>,
    scratch: Vec<f64>,
}

impl<'a> Neighbourhood<'a> {
    pub fn new(program: &Program<'a>) -> Self {
        Self {
            kernels: program.model.kernels,
            width: 0,
            responses: Responses::new(program),
            stretches: Default::default(),
            weights: Vec::new(),
            prices: Vec::new(),
            least: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// Prices every move from `current` within the pool that keeps to this range of `counts`. If
    /// the solve ends first, it leaves no move.
    pub fn price(
        &mut self,
        current: &Selection<'_>,
        pool: &mut Pool<'_>,
        counts: (usize, usize),
    ) -> Result<()> {
        let held = &current.set.held;
        pool.load(held)?;
        self.make_room(current, pool)?;
        if !self.responses.follow(held, pool)? {
            return Ok(());
        }
        let kink_rates = self.find_slopes(current, pool);
        self.price_moves(current, pool, kink_rates, counts);
        if !current.set.counts.is_empty() {
            self.price_quotas(current, pool);
        }
        Ok(())
    }

    fn make_room(&mut self, current: &Selection<'_>, pool: &Pool<'_>) -> Result<()> {
        let (held, width) = (current.set.held.len(), pool.width);

        self.width = width;
        for Stretch { offset, slope, lower, upper } in &mut self.stretches {
            [offset, slope, lower, upper]
                .into_iter()
                .try_for_each(|row| memory::grow(row, width, 0.0))?;
        }

        memory::grow(&mut self.weights, width, 0.0)?;
        memory::grow(&mut self.scratch, width + 1, 0.0)?;
        memory::grow(&mut self.prices, (held + 1) * (width + 1), 0.0)?;
        self.least.clear();
        memory::grow(&mut self.least, held + 1, f64::INFINITY)
    }

    /// Fills the stretches, and returns the rates of the kink between them.
    fn find_slopes(&mut self, current: &Selection<'_>, pool: &Pool<'_>) -> (f64, f64) {
        let (weigher, held, width) = (&current.weigher, &current.set.held, self.width);
        let (program, trade_off) = (weigher.aim.program, weigher.sample.trade_off);
        let weights = &mut self.weights[..width];
        held.iter().for_each(|&asset| weights[pool.place(asset)] = 0.0);
        weigher.positions().for_each(|(asset, weight)| weights[pool.place(asset)] += weight);
        let twice = &mut self.scratch[..held.len()];
        twice
            .iter_mut()
            .zip(held)
            .for_each(|(twice, &asset)| *twice = 2.0 * weights[pool.place(asset)]);

        let [bought, kept] = &mut self.stretches;
        let slope = &mut bought.slope[..width];
        slope.copy_from_slice(pool.field(Field::Anchor));
        self.kernels.combine(slope, &[-trade_off], pool.field(Field::Reward), width);
        self.kernels.combine(slope, weigher.multipliers(), pool.rows_from(0), width);
        self.kernels.combine(slope, twice, pool.rows_from(program.rows.len()), width);
        bought.lower[..width].copy_from_slice(pool.field(Field::Lower));
        bought.upper[..width].copy_from_slice(pool.field(Field::Upper));
        bought.offset[..width].fill(0.0);
        bought.offset[pool.assets.len()..width].fill(f64::INFINITY);
        held.iter().for_each(|&asset| bought.offset[pool.place(asset)] = f64::INFINITY);
        if !program.has_kinks {
            return (0.0, 0.0);
        }

        let rates = program.kink_rates(trade_off, weigher.multipliers());
        let closed_if = |closed: bool| if closed { f64::INFINITY } else { 0.0 };
        for (j, (&holding, spread)) in
            pool.field(Field::Holding).iter().zip(pool.field(Field::Spread)).enumerate()
        {
            let (kink, lower, upper) =
                (rates.0 * spread + rates.1, bought.lower[j], bought.upper[j]);
            kept.offset[j] = bought.offset[j] + closed_if(holding < lower || holding == 0.0);
            (kept.slope[j], kept.lower[j], kept.upper[j]) =
                (bought.slope[j] + kink, lower, upper.min(holding));
            bought.offset[j] += kink * holding + closed_if(holding > upper);
            bought.lower[j] = lower.max(holding);
        }
        rates
    }

    fn price_moves(
        &mut self,
        current: &Selection<'_>,
        pool: &Pool<'_>,
        kink_rates: (f64, f64),
        counts: (usize, usize),
    ) {
        let (program, held, width) = (current.weigher.aim.program, &current.set.held, self.width);
        let stretches = &self.stretches[..1 + usize::from(program.has_kinks)];
        let repairing = current.missed_quotas() > 0;
        for (k, row) in self.prices.chunks_exact_mut(width + 1).take(held.len() + 1).enumerate() {
            row.fill(f64::INFINITY);
            let (leaver, response) = match held.get(k) {
                Some(&asset) if program.required[asset] => continue,
                None if held.len() >= counts.1 => continue,
                None => (Leaver::default(), self.responses.of(0)),
                Some(&asset) => {
                    let place = pool.place(asset);
                    let (weight, kink) =
                        (self.weights[place], kink_rates.0 * program.spread[asset] + kink_rates.1);
                    let price = -stretches[0].slope[place] * weight
                        - kink * weight.min(program.holdings[asset]);
                    let leaver = Leaver { price, weight, stiffness: self.responses.stiffness(k) };
                    if held.len() > counts.0 {
                        row[width] = price + leaver.stiffness * weight * weight;
                    }
                    (leaver, self.responses.of(k))
                }
            };
            for Stretch { offset, slope, lower, upper } in stretches {
                let entrants =
                    Entrants { offset, slope, curvature: &self.responses.curvature, lower, upper };
                self.least[k] =
                    self.kernels.price_swaps(&mut row[..width], &entrants, leaver, response);
            }
            // Where nothing leaves, an entrant with no buy-in that is not wanted changes nothing.
            if leaver.weight == 0.0 && self.least[k] <= 0.0 && !repairing {
                row[..width]
                    .iter_mut()
                    .filter(|price| **price == 0.0)
                    .for_each(|price| *price = f64::INFINITY);
                self.least[k] = self.kernels.least(row);
            }
            self.least[k] = self.least[k].min(row[width]);
        }
    }

    /// Puts the moves that do best by the quotas before all others.
    fn price_quotas(&mut self, current: &Selection<'_>, pool: &Pool<'_>) {
        let (program, held, width) = (current.weigher.aim.program, &current.set.held, self.width);
        let misses = &mut self.scratch[..=width];
        let count_misses = |k: usize, misses: &mut [f64]| {
            let mut common = 0.0;
            misses.fill(0.0);
            for ((quota, &count), members) in
                program.quotas.iter().zip(&current.set.counts).zip(pool.quotas.chunks_exact(width))
            {
                let left = count - held.get(k).map_or(0, |&asset| quota.members[asset] as usize);
                let (without, with) = (quota.miss(left) as f64, quota.miss(left + 1) as f64);
                common += without;
                if with != without {
                    self.kernels.combine(&mut misses[..width], &[with - without], members, 0);
                }
            }
            misses.iter_mut().for_each(|miss| *miss += common);
        };
        let mut fewest = current.missed_quotas() as f64;
        let rows = &mut self.prices[..(held.len() + 1) * (width + 1)];
        if fewest > 0.0 {
            for (k, row) in rows.chunks_exact(width + 1).enumerate() {
                count_misses(k, misses);
                let open = misses.iter().zip(row).filter(|(_, price)| price.is_finite());
                fewest = open.fold(fewest, |fewest, (&miss, _)| fewest.min(miss));
            }
        }
        for (k, row) in rows.chunks_exact_mut(width + 1).enumerate() {
            count_misses(k, misses);
            row.iter_mut()
                .zip(&*misses)
                .for_each(|(price, miss)| *price += QUOTA_PRICE * (miss - fewest));
            self.least[k] = self.kernels.least(row);
        }
    }

    /// Takes out the cheapest move that is left, with its price.
    pub fn pop(&mut self, held: &[usize], pool: &Pool<'_>) -> Option<(Move, f64)> {
        let price = Some(self.kernels.least(&self.least)).filter(|price| price.is_finite())?;
        let k = self.least.iter().position(|&least| least == price)?;
        let row = &mut self.prices[k * (self.width + 1)..][..=self.width];
        let j = row.iter().position(|&entry| entry == price)?;
        row[j] = f64::INFINITY;
        self.least[k] = self.kernels.least(row);
        Some((Move { leaver: held.get(k).copied(), entrant: pool.assets.get(j).copied() }, price))
    }

    /// Takes out every move that involves a `barred` asset.
    pub fn bar(&mut self, held: &[usize], pool: &Pool<'_>, barred: impl Fn(usize) -> bool) {
        let (rows, stride) = (self.least.len(), self.width + 1);
        for (j, _) in pool.assets.iter().enumerate().filter(|&(_, &asset)| barred(asset)) {
            (0..rows).for_each(|k| self.prices[k * stride + j] = f64::INFINITY);
        }
        for (k, row) in self.prices.chunks_exact(stride).take(rows).enumerate() {
            let closed =
                self.least[k] == f64::INFINITY || held.get(k).is_some_and(|&asset| barred(asset));
            self.least[k] = if closed { f64::INFINITY } else { self.kernels.least(row) };
        }
    }
}
