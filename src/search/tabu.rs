//! What a search remembers: the tabu list, and the selections that it has solved.

use crate::error::Result;
use crate::memory;
use crate::weights::Merit;

/// Slots in the table of selections. A newer one overwrites an older one.
const SLOTS: usize = 1 << 12;

#[derive(Clone, Copy)]
pub struct Record {
    key: u64,
    pub merit: Merit,
    /// Whether a runner has stood on the selection, and not only tried it.
    pub visited: bool,
}

pub struct TabuMemory {
    records: Vec<Record>,
    /// Mixed into every key. Changing it forgets all records without clearing them.
    salt: u64,
    /// For each asset, the iteration from which it may be moved again.
    free_at: Vec<u64>,
    iteration: u64,
    /// The iteration from which nothing is tabu.
    all_free_at: u64,
}

impl TabuMemory {
    pub fn new(assets: usize) -> Result<Self> {
        let empty = Record { key: 0, merit: Merit::WORST, visited: false };
        let (records, free_at) = (memory::filled(SLOTS, empty)?, memory::filled(assets, 0)?);
        Ok(Self { records, salt: 0, free_at, iteration: 0, all_free_at: 0 })
    }

    pub fn forget_selections(&mut self) {
        // The complement keeps the salt apart from the signatures, which are made of the same function.
        self.salt = crate::random::mix(!self.salt);
    }

    pub fn recall(&self, signature: u64) -> Option<Record> {
        Some(self.records[signature as usize % SLOTS])
            .filter(|record| record.key == signature ^ self.salt)
    }

    pub fn record(&mut self, signature: u64, merit: Merit, visited: bool) {
        self.records[signature as usize % SLOTS] =
            Record { key: signature ^ self.salt, merit, visited };
    }

    pub fn clear_tabu(&mut self) {
        self.iteration = self.all_free_at.max(self.iteration);
    }

    pub fn tick(&mut self) {
        self.iteration += 1;
    }

    /// Keeps an asset as it is for this many iterations.
    pub fn forbid(&mut self, asset: usize, tenure: usize) {
        self.free_at[asset] = self.iteration + tenure as u64;
        self.all_free_at = self.all_free_at.max(self.free_at[asset]);
    }

    pub fn is_tabu(&self, asset: usize) -> bool {
        self.free_at[asset] > self.iteration
    }
}
