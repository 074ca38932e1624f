//! An open part of the search space.

use crate::error::Result;
use crate::memory;
use crate::model::{CountRange, TOLERANCE};
use crate::program::{Mask, Program};
use crate::weights::Region;

/// What a node's two vectors take beyond their contents.
const ALLOCATOR_BYTES: usize = 32;

/// How to split a node.
#[derive(Clone, Copy)]
pub enum Branch {
    /// The asset in one of these states, which is tried first, or in one of the others.
    States(usize, Mask),
    /// At most this many holdings, or more.
    Count(usize),
}

pub struct Node {
    /// The states that each asset may take.
    pub masks: Vec<Mask>,
    /// The range of the number of holdings.
    pub counts: CountRange,
    /// Where the search for the prices of the counts begins.
    pub count_prices: Vec<f64>,
    /// Nothing within the node has a lower merit.
    pub bound: f64,
    pub depth: usize,
}

impl Node {
    pub fn root(program: &Program<'_>, bound: f64) -> Result<Self> {
        Ok(Self {
            masks: memory::copied(&program.states.allowed)?,
            counts: program.counts,
            count_prices: memory::zeros(program.count_limits.len() + 1)?,
            bound,
            depth: 0,
        })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            masks: memory::copied(&self.masks)?,
            count_prices: memory::copied(&self.count_prices)?,
            ..*self
        })
    }

    /// The node with no price on its counts.
    pub fn region(&self) -> Region<'_> {
        Region { masks: &self.masks, counts: self.counts, count_prices: &[] }
    }

    /// The assets that may still be held.
    pub fn left(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.masks.len()).filter(|&asset| self.masks[asset] != Mask::ABSENT)
    }

    /// Whether every asset's state is settled.
    pub fn is_leaf(&self) -> bool {
        !self.masks.iter().any(|mask| mask.is_open())
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        let contents =
            size_of_val(self.masks.as_slice()) + size_of_val(self.count_prices.as_slice());
        size_of::<Self>() + ALLOCATOR_BYTES + contents
    }

    /// Splits the node in two, and returns the other half.
    pub fn split(&mut self, branch: Branch) -> Result<Self> {
        self.depth += 1;
        let mut other = self.try_clone()?;
        match branch {
            Branch::States(asset, states) => {
                let mask = self.masks[asset];
                (self.masks[asset], other.masks[asset]) = (mask & states, mask & !states);
            }
            Branch::Count(most) => (self.counts.most, other.counts.least) = (most, most + 1),
        }
        Ok(other)
    }

    /// Rules out what the counts and the budget forbid. False if nothing is left.
    pub fn propagate(&mut self, program: &Program<'_>) -> bool {
        loop {
            let mut changed = self.drop_unaffordable(program);
            let limits =
                program.count_limits.iter().map(|limit| (limit.range, Some(&limit.counted)));
            for (range, counted) in limits.chain([(self.counts, None)]) {
                let outcome = match counted {
                    Some(counted) => self.enforce(range, |asset| counted[asset]),
                    None => self.enforce(range, |_| Mask::HELD),
                };
                let Some(has_changed) = outcome else {
                    return false;
                };
                changed |= has_changed;
            }
            if !changed {
                return true;
            }
        }
    }

    /// Settles the assets that a full or a short count leaves no choice. Returns whether there were
    /// any, or `None` if the count cannot be met.
    #[inline]
    fn enforce(&mut self, range: CountRange, counted: impl Fn(usize) -> Mask) -> Option<bool> {
        let (mut sure, mut possible) = (0, 0);
        for (asset, &mask) in self.masks.iter().enumerate() {
            sure += usize::from(!mask.meets(!counted(asset)));
            possible += usize::from(mask.meets(counted(asset)));
        }
        if sure > range.most || possible < range.least {
            return None;
        }
        let is_forced = sure < possible && (sure == range.most || possible == range.least);
        for (asset, mask) in self.masks.iter_mut().enumerate().filter(|_| is_forced) {
            let kept = *mask & if sure == range.most { !counted(asset) } else { counted(asset) };
            *mask = if kept == Mask::NONE { *mask } else { kept };
        }
        Some(is_forced)
    }

    /// Rules out the assets whose buy-in is more than the held ones leave of the gross exposure.
    fn drop_unaffordable(&mut self, program: &Program<'_>) -> bool {
        let (least_sizes, mut changed) = (&program.states.least_sizes, false);
        let held = self.masks.iter().zip(least_sizes).filter(|(mask, _)| !mask.meets(Mask::ABSENT));
        let left = program.model.reach.gross + TOLERANCE - held.map(|(_, size)| size).sum::<f64>();
        for (mask, &size) in self.masks.iter_mut().zip(least_sizes) {
            if size > left && mask.is_open() && mask.meets(Mask::ABSENT) {
                (*mask, changed) = (Mask::ABSENT, true);
            }
        }
        changed
    }
}
