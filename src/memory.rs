//! Allocation that fails with an error. Whatever grows with the input is allocated here.

use crate::error::{Result, exhausted, headroom};
use std::sync::Arc;

/// The entries of a matrix whose sides no limit bounds. Where `usize` has 32 bits, their product
/// could wrap. A few of these can be added safely.
pub fn area(rows: usize, columns: usize) -> Result<usize> {
    const MOST_ENTRIES: usize = isize::MAX as usize / size_of::<f64>();
    rows.checked_mul(columns).filter(|&entries| entries <= MOST_ENTRIES).ok_or_else(exhausted)
}

// Workspaces seldom grow, and a copy of this at every call would swell the library.
#[cold]
#[inline(never)]
fn enlarge<T>(items: &mut Vec<T>, more: usize) -> bool {
    items.try_reserve(more).is_ok()
}

/// Makes room for `more` further items.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<()> {
    if items.capacity() - items.len() >= more || enlarge(items, more) {
        Ok(())
    } else {
        Err(exhausted())
    }
}

/// A value that clones of a problem can share.
pub fn shared<T>(value: T) -> Result<Arc<T>> {
    headroom().map(|()| Arc::new(value))
}

pub fn with_capacity<T>(len: usize) -> Result<Vec<T>> {
    #[inline(never)]
    fn allocate<T>(len: usize) -> Option<Vec<T>> {
        let mut items = Vec::new();
        items.try_reserve_exact(len).ok().map(|()| items)
    }
    allocate(len).ok_or_else(exhausted)
}

pub fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut items = with_capacity(len)?;
    items.resize(len, value);
    Ok(items)
}

pub fn zeros(len: usize) -> Result<Vec<f64>> {
    filled(len, 0.0)
}

pub fn copied<T: Clone>(source: &[T]) -> Result<Vec<T>> {
    let mut items = with_capacity(source.len())?;
    items.extend_from_slice(source);
    Ok(items)
}

pub fn collected<T>(source: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let source = source.into_iter();
    let mut items = with_capacity(source.size_hint().0)?;
    for item in source {
        push(&mut items, item)?;
    }
    Ok(items)
}

/// A value on the heap, so that its owner takes little of a host's stack.
pub struct Boxed<T>(Box<[T; 1]>);

impl<T> Boxed<T> {
    pub fn new(value: T) -> Result<Self> {
        let mut one = with_capacity(1)?;
        one.push(value);
        one.try_into().map(Self).map_err(|_| exhausted())
    }
}

impl<T> std::ops::Deref for Boxed<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0[0]
    }
}

impl<T> std::ops::DerefMut for Boxed<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0[0]
    }
}

#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<()> {
    // After a loop the compiler knows that there is room, and drops the growth in `Vec::push`.
    while items.len() == items.capacity() {
        if !enlarge(items, 1) {
            return Err(exhausted());
        }
    }
    items.push(item);
    Ok(())
}

/// Lengthens `items` with `value` until it holds at least `len`.
pub fn grow<T: Clone>(items: &mut Vec<T>, len: usize, value: T) -> Result<()> {
    #[inline(never)]
    fn lengthen<T: Clone>(items: &mut Vec<T>, len: usize, value: T) -> Result<()> {
        reserve(items, len - items.len())?;
        items.resize(len, value);
        Ok(())
    }
    if items.len() < len { lengthen(items, len, value) } else { Ok(()) }
}

/// Makes `items` a copy of `source`, in the memory that it already has where that is enough.
pub fn assign<T: Copy>(items: &mut Vec<T>, source: &[T]) -> Result<()> {
    items.clear();
    reserve(items, source.len())?;
    items.extend_from_slice(source);
    Ok(())
}
