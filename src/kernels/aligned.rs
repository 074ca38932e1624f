//! Numbers that begin on a vector's boundary, so that no padded row straddles cache lines needlessly.

use super::LANES;
use crate::error::Result;
use crate::memory;
use std::ops::{Deref, DerefMut};
use std::slice::{from_raw_parts, from_raw_parts_mut};

#[derive(Clone, Copy)]
#[repr(C, align(32))]
struct Block([f64; LANES]);

const _: () = assert!(size_of::<Block>() == LANES * size_of::<f64>());

/// Its length is padded.
#[derive(Default)]
pub struct Aligned(Vec<Block>);

impl Aligned {
    /// Lengthens it with zeros until it holds at least `len` numbers.
    pub fn grow(&mut self, len: usize) -> Result<()> {
        memory::grow(&mut self.0, len.div_ceil(LANES), Block([0.0; LANES]))
    }
}

impl Deref for Aligned {
    type Target = [f64];

    #[inline]
    fn deref(&self) -> &[f64] {
        // SAFETY: each block is `LANES` numbers with no padding, as asserted above.
        unsafe { from_raw_parts(self.0.as_ptr().cast(), self.0.len() * LANES) }
    }
}

impl DerefMut for Aligned {
    #[inline]
    fn deref_mut(&mut self) -> &mut [f64] {
        // SAFETY: as in `deref`, and the borrow is exclusive.
        unsafe { from_raw_parts_mut(self.0.as_mut_ptr().cast(), self.0.len() * LANES) }
    }
}
