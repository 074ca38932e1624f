//! What a search remembers: the tabu list, and the sets that it has weighed.

use super::selection::Move;
use crate::error::Result;
use crate::memory;
use crate::weights::Merit;

/// Slots in the table of sets. A newer set overwrites an older one.
const SLOTS: usize = 1 << 12;

#[derive(Clone, Copy)]
pub struct Record {
    key: u64,
    pub merit: Merit,
    /// Whether a runner has stood on the set, and not only weighed it.
    pub visited: bool,
}

pub struct Memory {
    records: Vec<Record>,
    /// Mixed into every key. Changing it forgets all records without clearing them.
    salt: u64,
    /// For each asset, the iteration from which it may be moved again.
    free_at: Vec<u64>,
    iteration: u64,
    /// The iteration from which nothing is tabu.
    all_free_at: u64,
}

impl Memory {
    pub fn new(assets: usize) -> Result<Self> {
        let empty = Record { key: 0, merit: Merit::WORST, visited: false };
        let (records, free_at) = (memory::filled(SLOTS, empty)?, memory::filled(assets, 0)?);
        Ok(Self { records, salt: 0, free_at, iteration: 0, all_free_at: 0 })
    }

    pub fn forget_sets(&mut self) {
        // The complement keeps the salt apart from the hashes, which are made of the same function.
        self.salt = crate::random::mix(!self.salt);
    }

    pub fn recall(&self, hash: u64) -> Option<Record> {
        Some(self.records[hash as usize % SLOTS]).filter(|record| record.key == hash ^ self.salt)
    }

    pub fn record(&mut self, hash: u64, merit: Merit, visited: bool) {
        self.records[hash as usize % SLOTS] = Record { key: hash ^ self.salt, merit, visited };
    }

    pub fn clear_tabu(&mut self) {
        self.iteration = self.all_free_at.max(self.iteration);
    }

    pub fn tick(&mut self) {
        self.iteration += 1;
    }

    /// Forbids undoing a move: its entrant must stay, and its leaver stay out, for these tenures.
    pub fn forbid_reversal(&mut self, step: Move, stay_in: usize, stay_out: usize) {
        for (asset, tenure) in [(step.entrant, stay_in), (step.leaver, stay_out)] {
            if let Some(asset) = asset {
                self.free_at[asset] = self.iteration + tenure as u64;
                self.all_free_at = self.all_free_at.max(self.free_at[asset]);
            }
        }
    }

    pub fn is_tabu(&self, asset: usize) -> bool {
        self.free_at[asset] > self.iteration
    }
}
