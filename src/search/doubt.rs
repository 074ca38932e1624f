//! What the bounds leave in doubt at one level, which sets the effort that it gets.

use super::selection::Selection;
use crate::error::Result;
use crate::memory;
use crate::weights::{Choice, Prices, Program, Weigher};

/// The logarithm of the number of sets in doubt from which a level gets the full effort.
const FULL_DIFFICULTY: f64 = 25.0;

pub struct Doubt {
    /// No feasible set has a lower merit. Infinity proves that none is feasible.
    pub bound: f64,
    /// The rows whose conflict proves that.
    pub conflict: Vec<usize>,
    /// Assets that are in no better set.
    pub ruled_out: Vec<bool>,
    /// How many held assets, and how many others, a better set could differ in.
    inside: usize,
    outside: usize,
}

impl Doubt {
    pub fn new(assets: usize) -> Result<Self> {
        let ruled_out = memory::filled(assets, false)?;
        Ok(Self {
            bound: f64::NEG_INFINITY,
            conflict: Vec::new(),
            ruled_out,
            inside: 0,
            outside: 0,
        })
    }

    pub fn reset(&mut self, program: &Program<'_>) {
        (self.bound, self.inside, self.outside) = (f64::NEG_INFINITY, 0, 0);
        self.conflict.clear();
        self.ruled_out
            .iter_mut()
            .enumerate()
            .for_each(|(asset, out)| *out = !program.allows(asset));
    }

    /// Takes in a bound from the weigher's multipliers.
    pub fn raise(&mut self, bound: f64, weigher: &Weigher<'_>) -> Result<()> {
        if bound == f64::INFINITY && self.bound < bound {
            self.conflict = weigher.conflict()?;
        }
        self.bound = self.bound.max(bound);
        Ok(())
    }

    /// Whether `best` is proved optimal within `gap`, or the level is proved out of reach.
    pub fn is_settled(&self, best: &Selection<'_>, gap: f64) -> bool {
        let threshold = || best.weigher.aim.proof_threshold(best.weigher.sample, gap);
        self.bound == f64::INFINITY || best.merit.is_feasible() && self.bound >= threshold()
    }

    /// Takes in the bound from `prices`, which follow `best`, and what it says of each asset.
    pub fn examine(
        &mut self,
        best: &Selection<'_>,
        prices: &mut Prices<'_>,
        gap: f64,
    ) -> Result<()> {
        let (aim, held) = (best.weigher.aim, &best.set.held);
        let program = aim.program;
        let line = prices.plain_bound(|asset| program.choice(asset));
        self.raise(aim.least_merit(line), &best.weigher)?;
        if self.is_settled(best, gap) {
            return Ok(());
        }
        let threshold = if best.merit.is_feasible() { best.merit.value } else { f64::INFINITY };
        let closes = |rise: f64| aim.least_merit(line.raised(rise)) >= threshold;
        let open = |asset: &usize| program.choice(*asset) == Choice::Open;
        for asset in (0..program.assets()).filter(open) {
            self.ruled_out[asset] = self.ruled_out[asset] || closes(prices.rises(asset).0);
        }
        let left = |asset: usize| usize::from(!self.ruled_out[asset]);
        let outside = (0..program.assets()).map(left).sum::<usize>()
            - held.iter().copied().map(left).sum::<usize>();
        let inside = held
            .iter()
            .copied()
            .filter(open)
            .filter(|&asset| !closes(prices.rises(asset).1))
            .count();
        // A spare place in the count is like an asset that could be swapped.
        self.inside = inside + (program.counts.1 - held.len()).min(2);
        self.outside = outside + (held.len() - program.counts.0).min(2);
        Ok(())
    }

    /// The most swaps by which a better set could differ.
    pub fn swaps(&self) -> usize {
        self.inside.min(self.outside)
    }

    /// From 0 to 1, by the logarithm of the number of sets in doubt.
    pub fn difficulty(&self) -> f64 {
        let larger = self.inside.max(self.outside) as f64;
        let size: f64 = (1..=self.swaps().min(40)).map(|k| (1.0 + larger / k as f64).ln()).sum();
        (size.max(1.0) / FULL_DIFFICULTY).min(1.0)
    }
}
