//! A set of assets with its best weights, and the moves that change it.

use crate::error::Result;
use crate::memory;
use crate::model::TOLERANCE;
use crate::random::mix;
use crate::weights::{Aim, Merit, Weigher};

/// A swap, an addition or a removal.
#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub leaver: Option<usize>,
    pub entrant: Option<usize>,
}

/// The assets alone.
#[derive(Default)]
pub struct Set {
    pub held: Vec<usize>,
    /// The same for the same assets, in any order.
    pub hash: u64,
    /// How many of the assets each quota counts.
    pub counts: Vec<usize>,
}

pub struct Selection<'a> {
    pub set: Set,
    pub weigher: Weigher<'a>,
    pub merit: Merit,
}

impl<'a> Selection<'a> {
    pub fn new(aim: Aim<'a>, room: usize) -> Result<Self> {
        let counts = memory::filled(aim.program.quotas.len(), 0)?;
        let set = Set { held: memory::with_capacity(room)?, hash: 0, counts };
        Ok(Self { set, weigher: Weigher::new(aim, room)?, merit: Merit::WORST })
    }

    /// Holds just these assets, and solves for their weights.
    pub fn load(&mut self, aim: Aim<'a>, assets: &[usize]) -> Result<()> {
        self.weigher.reset(aim)?;
        self.set.held.clear();
        self.set.counts.fill(0);
        self.set.hash = 0;
        for &asset in assets {
            if self.weigher.is_abandoned() {
                break;
            }
            self.apply(Move { leaver: None, entrant: Some(asset) })?;
        }
        self.solve(Merit::WORST)
    }

    pub fn copy_from(&mut self, other: &Self) -> Result<()> {
        memory::assign(&mut self.set.held, &other.set.held)?;
        self.set.counts.copy_from_slice(&other.set.counts);
        (self.set.hash, self.merit) = (other.set.hash, other.merit);
        self.weigher.copy_from(&other.weigher)
    }

    /// The hash of the set that a move leads to.
    pub fn hash_after(&self, step: Move) -> u64 {
        let key = |asset: Option<usize>| asset.map_or(0, |asset| mix(asset as u64));
        self.set.hash ^ key(step.leaver) ^ key(step.entrant)
    }

    /// The test of whether a move leads to buy-ins and caps that cannot make up the budget.
    pub fn budget_test(&self) -> impl Fn(Move) -> bool + use<'a> {
        let program = self.weigher.aim.program;
        let total = |limits: &[f64]| self.set.held.iter().map(|&asset| limits[asset]).sum::<f64>();
        let (floor, ceiling) = (total(&program.lower), total(&program.upper));
        move |step: Move| {
            let of =
                |asset: Option<usize>, limits: &[f64]| asset.map_or(0.0, |asset| limits[asset]);
            let change = |limits: &[f64]| of(step.entrant, limits) - of(step.leaver, limits);
            floor + change(&program.lower) > 1.0 + TOLERANCE
                || ceiling + change(&program.upper) < 1.0 - TOLERANCE
        }
    }

    /// Changes the set. An entrant takes its leaver's place in the list.
    pub fn apply(&mut self, step: Move) -> Result<()> {
        let program = self.weigher.aim.program;
        self.set.hash = self.hash_after(step);
        for (count, quota) in self.set.counts.iter_mut().zip(&program.quotas) {
            let counted =
                |asset: Option<usize>| asset.map_or(0, |asset| quota.members[asset] as usize);
            *count = *count + counted(step.entrant) - counted(step.leaver);
        }
        if let Some(entrant) = step.entrant {
            memory::push(&mut self.set.held, entrant)?;
            self.weigher.add(entrant)?;
        }
        if let Some(place) = self.set.held.iter().position(|&asset| Some(asset) == step.leaver) {
            self.weigher.shut(self.set.held.swap_remove(place));
        }
        Ok(())
    }

    /// Solves for the weights. At or past `cutoff`, the merit may be only a lower bound.
    pub fn solve(&mut self, cutoff: Merit) -> Result<()> {
        self.merit = self.weigher.solve(cutoff)?;
        let missed = self.missed_quotas();
        if missed > 0 && self.merit != Merit::WORST {
            self.merit.tier += (Merit::BREAKS_ROWS + 1) * missed;
        }
        Ok(())
    }

    /// The number of holdings by which the quotas are missed.
    pub fn missed_quotas(&self) -> usize {
        let quotas = &self.weigher.aim.program.quotas;
        quotas.iter().zip(&self.set.counts).map(|(quota, &count)| quota.miss(count)).sum()
    }
}
