//! An open part of the search space.

use crate::error::Result;
use crate::memory;
use crate::weights::{Choice, Program};

pub struct Node {
    pub choices: Vec<Choice>,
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

    /// Makes the choices that the counts force. False if no set within the node meets them.
    pub fn propagate(&mut self, program: &Program<'_>) -> bool {
        loop {
            let mut changed = false;
            for (k, (least, most)) in program.count_ranges().enumerate() {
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
