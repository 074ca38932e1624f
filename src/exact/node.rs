//! An open part of the search space.

use crate::error::Result;
use crate::memory;
use crate::model::TOLERANCE;
use crate::weights::{Choice, Program};

/// How to split a node.
#[derive(Clone, Copy)]
pub enum Branch {
    /// This asset in, or out.
    Asset(usize),
    /// At most this many holdings, or more.
    Count(usize),
}

pub struct Node {
    pub choices: Vec<Choice>,
    /// The range of the number of holdings.
    pub counts: (usize, usize),
    /// Where the search for the prices of the counts begins.
    pub count_prices: Vec<f64>,
    /// No set within the node has a lower merit.
    pub bound: f64,
    pub depth: usize,
}

impl Node {
    pub fn root(program: &Program<'_>, bound: f64) -> Result<Self> {
        let choices = memory::collected((0..program.assets()).map(|asset| program.choice(asset)))?;
        Ok(Self {
            choices,
            counts: program.counts,
            count_prices: memory::zeros(program.quotas.len() + 1)?,
            bound,
            depth: 0,
        })
    }

    pub fn try_clone(&self) -> Result<Self> {
        Ok(Self {
            choices: memory::copied(&self.choices)?,
            count_prices: memory::copied(&self.count_prices)?,
            ..*self
        })
    }

    /// The assets that may still be held.
    pub fn left(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.choices.len()).filter(|&asset| self.choices[asset] != Choice::Out)
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of::<Self>() + 32 + self.choices.len() + size_of_val(self.count_prices.as_slice())
    }

    /// Splits the node in two, and returns the other half.
    pub fn split(&mut self, branch: Branch) -> Result<Self> {
        self.depth += 1;
        let mut other = self.try_clone()?;
        match branch {
            Branch::Asset(asset) => {
                (self.choices[asset], other.choices[asset]) = (Choice::In, Choice::Out)
            }
            Branch::Count(most) => (self.counts.1, other.counts.0) = (most, most + 1),
        }
        Ok(other)
    }

    /// Rules out the open assets whose buy-in is more than the held ones leave. True if it did.
    fn drop_unaffordable(&mut self, program: &Program<'_>) -> bool {
        let buy_ins = self.choices.iter().zip(&program.lower);
        let spent: f64 =
            buy_ins.filter(|(choice, _)| **choice == Choice::In).map(|(_, buy_in)| buy_in).sum();
        let mut changed = false;
        for (choice, buy_in) in self.choices.iter_mut().zip(&program.lower) {
            if *choice == Choice::Open && spent + buy_in > 1.0 + TOLERANCE {
                (*choice, changed) = (Choice::Out, true);
            }
        }
        changed
    }

    /// Makes the choices that the counts and the budget force. False if no set is left.
    pub fn propagate(&mut self, program: &Program<'_>) -> bool {
        loop {
            let mut changed = self.drop_unaffordable(program);
            for (k, (least, most)) in program.count_ranges(self.counts).enumerate() {
                let counted = |asset: usize| {
                    program.quotas.get(k).is_none_or(|quota| quota.members[asset] == 1.0)
                };
                let (mut held, mut open) = (0, 0);
                for (asset, &choice) in self.choices.iter().enumerate() {
                    held += usize::from(choice == Choice::In && counted(asset));
                    open += usize::from(choice == Choice::Open && counted(asset));
                }
                if held > most || held + open < least {
                    return false;
                }
                if open > 0 && (held == most || held + open == least) {
                    let forced = if held == most { Choice::Out } else { Choice::In };
                    for (asset, choice) in self.choices.iter_mut().enumerate() {
                        if *choice == Choice::Open && counted(asset) {
                            *choice = forced;
                        }
                    }
                    changed = true;
                }
            }
            if !changed {
                return true;
            }
        }
    }
}
