//! The convex problem that is left when counts and buy-ins are dropped, by column generation: the
//! QP holds only the assets with weight, and the rest are priced.

use super::aim::{Aim, Merit};
use super::prices::{Choice, Prices};
use super::weigher::Weigher;
use crate::error::Result;
use crate::memory;
use crate::watch::Watch;

/// The most assets that enter in one round.
const BATCH: usize = 64;

#[derive(Default)]
pub struct Convex {
    /// The assets in the QP.
    members: Vec<usize>,
    is_member: Vec<bool>,
    entrants: Vec<(f64, usize)>,
}

impl Convex {
    /// Solves the relaxation in `weigher`, starting from the `first` assets, and leaves `prices` at
    /// its solution. Gives up, returning false, if more than `limit` assets have weight.
    pub fn solve<'a>(
        &mut self,
        aim: Aim<'a>,
        (weigher, prices): (&mut Weigher<'a>, &mut Prices<'a>),
        first: &[usize],
        limit: usize,
        watch: &mut Watch<'_>,
    ) -> Result<bool> {
        let (program, n) = (aim.program, aim.program.assets());
        self.members.clear();
        self.is_member.clear();
        memory::grow(&mut self.is_member, n, false)?;
        weigher.reset(aim)?;
        for asset in (0..n).filter(|&asset| program.required[asset]).chain(first.iter().copied()) {
            self.admit(weigher, asset)?;
        }
        let mut best = Merit::WORST;
        // Each round adds an asset, and assets leave only after a gain, so this is far from reached.
        for _ in 0..4 * n + 100 {
            let merit = weigher.solve(Merit::WORST)?;
            prices.follow(weigher);
            self.find_entrants(weigher, prices)?;
            if self.entrants.is_empty() {
                if merit.tier == Merit::BREAKS_ROWS && weigher.harden() {
                    continue;
                }
                return Ok(merit != Merit::WORST);
            }
            if merit.beats(best) {
                best = merit;
                self.dismiss_idle(weigher, prices)?;
            }
            if self.members.len() > limit || watch.stopped() {
                break;
            }
            for k in 0..self.entrants.len() {
                self.admit(weigher, self.entrants[k].1)?;
            }
        }
        Ok(false)
    }

    fn admit(&mut self, weigher: &mut Weigher<'_>, asset: usize) -> Result<()> {
        let program = weigher.aim.program;
        if !std::mem::replace(&mut self.is_member[asset], true) {
            memory::push(&mut self.members, asset)?;
            weigher.add(asset, if program.required[asset] { program.lower[asset] } else { 0.0 })?;
        }
        Ok(())
    }

    fn find_entrants(&mut self, weigher: &Weigher<'_>, prices: &Prices<'_>) -> Result<()> {
        let (program, tolerance) = (weigher.aim.program, weigher.price_tolerance());
        self.entrants.clear();
        for asset in
            (0..program.assets()).filter(|&asset| !self.is_member[asset] && program.allows(asset))
        {
            let slope = prices.first_slope(asset);
            if slope < -2.0 * tolerance {
                // The gain from a free step goes as slope² / variance.
                memory::push(
                    &mut self.entrants,
                    (slope / (1.0 + program.variance(asset)).sqrt(), asset),
                )?;
            }
        }
        let batch = (self.members.len() / 2).clamp(8, BATCH);
        if self.entrants.len() > batch {
            self.entrants.select_nth_unstable_by(batch, |a, b| a.0.total_cmp(&b.0));
            self.entrants.truncate(batch);
        }
        Ok(())
    }

    /// Drops the assets that are at 0 and would cost something to hold.
    fn dismiss_idle(&mut self, weigher: &mut Weigher<'_>, prices: &Prices<'_>) -> Result<()> {
        let (program, tolerance) = (weigher.aim.program, weigher.price_tolerance());
        self.members.retain(|&asset| {
            let idle = prices.weights[asset] == 0.0 && prices.first_slope(asset) > tolerance;
            if idle && program.choice(asset) == Choice::Open {
                weigher.shut(asset);
                self.is_member[asset] = false;
            }
            self.is_member[asset]
        });
        weigher.tidy()
    }
}
