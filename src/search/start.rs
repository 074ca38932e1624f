//! Sets to start from.

use crate::error::Result;
use crate::memory;
use crate::model::Portfolio;
use crate::weights::Program;

pub struct Starts<'a> {
    program: &'a Program<'a>,
    /// The allowed assets by falling Sharpe ratio.
    ranking: Vec<usize>,
    taken: Vec<bool>,
    counts: Vec<usize>,
    weights: Vec<(usize, f64)>,
    /// The set built last.
    pub set: Vec<usize>,
}

impl<'a> Starts<'a> {
    pub fn new(program: &'a Program<'a>) -> Result<Self> {
        let sharpe =
            |asset: usize| program.reward[asset] / (program.variance(asset) + 1e-12).sqrt();
        let mut ratios =
            memory::collected(program.model.mandate.allowed().map(|asset| (sharpe(asset), asset)))?;
        ratios.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        Ok(Self {
            program,
            ranking: memory::collected(ratios.into_iter().map(|(_, asset)| asset))?,
            taken: memory::filled(program.assets(), false)?,
            counts: memory::filled(program.quotas.len(), 0)?,
            weights: Vec::new(),
            set: memory::with_capacity(program.counts.1)?,
        })
    }

    /// Builds a set with an allowed count from the required assets, then the greatest of these
    /// (asset, weight) positions, then the best Sharpe ratios. It follows the quotas where it can.
    pub fn round(&mut self, positions: impl Iterator<Item = (usize, f64)>) -> Result<&[usize]> {
        let program = self.program;
        let mut weights = std::mem::take(&mut self.weights);
        weights.clear();
        for (asset, weight) in
            positions.filter(|&(asset, weight)| weight > 0.0 && program.allows(asset))
        {
            memory::push(&mut weights, (asset, weight))?;
        }
        weights.sort_unstable_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));

        self.begin();
        for &(asset, weight) in &weights {
            let wanted = self.set.len() < program.counts.0 || weight >= 0.5 * program.lower[asset];
            if wanted && self.has_room(asset) {
                self.take(asset);
            }
        }
        self.weights = weights;
        self.complete(|_| true);
        for k in 0..self.ranking.len() {
            if self.set.len() < program.counts.0 {
                self.take(self.ranking[k]);
            }
        }
        Ok(&self.set)
    }

    /// The portfolio with its zeros dropped, then with assets that have no buy-in chosen at weight
    /// 0 where a least count needs them.
    pub fn padded(&mut self, portfolio: &Portfolio) -> Result<Portfolio> {
        let program = self.program;
        let held = portfolio.positions.iter().copied().filter(|&(_, weight)| weight != 0.0);
        if held.clone().count() > program.counts.1 {
            return Portfolio::new(held);
        }
        self.begin();
        held.clone().for_each(|(asset, _)| self.take(asset));
        self.complete(|asset| program.lower[asset] == 0.0);
        Portfolio::new(held.chain(self.set.iter().map(|&asset| (asset, 0.0))))
    }

    /// Whether the set built last meets every quota.
    pub fn meets_quotas(&self) -> bool {
        self.program.quotas.iter().zip(&self.counts).all(|(quota, &count)| quota.miss(count) == 0)
    }

    fn begin(&mut self) {
        let program = self.program;
        self.set.drain(..).for_each(|asset| self.taken[asset] = false);
        self.counts.fill(0);
        (0..program.assets())
            .filter(|&asset| program.required[asset])
            .for_each(|asset| self.take(asset));
    }

    /// Adds `usable` assets by Sharpe ratio: those that a quota lacks, then any up to the least count.
    fn complete(&mut self, usable: impl Fn(usize) -> bool) {
        let program = self.program;
        for for_quotas in [true, false] {
            for k in 0..self.ranking.len() {
                let asset = self.ranking[k];
                let mut short = program
                    .quotas
                    .iter()
                    .zip(&self.counts)
                    .filter(|(quota, count)| **count < quota.least);
                let (needed, helps) = match for_quotas {
                    true => (
                        short.clone().next().is_some(),
                        short.any(|(quota, _)| quota.members[asset] == 1.0),
                    ),
                    false => (self.set.len() < program.counts.0, true),
                };
                if !needed {
                    break;
                }
                if helps && usable(asset) && self.has_room(asset) {
                    self.take(asset);
                }
            }
        }
    }

    fn has_room(&self, asset: usize) -> bool {
        let mut quotas = self.program.quotas.iter().zip(&self.counts);
        self.set.len() < self.program.counts.1
            && quotas.all(|(quota, &count)| quota.members[asset] == 0.0 || count < quota.most)
    }

    fn take(&mut self, asset: usize) {
        if !std::mem::replace(&mut self.taken[asset], true) {
            self.set.push(asset);
            let quotas = self.program.quotas.iter().zip(&mut self.counts);
            quotas.for_each(|(quota, count)| *count += quota.members[asset] as usize);
        }
    }
}
