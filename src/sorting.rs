//! A sort for work that is done once in a solve. Each use of `sort_unstable` adds about 7 KB to the
//! library, and this far less. Like that one, it does not allocate.

use std::cmp::Ordering;

/// Heapsort. It is not stable.
pub fn sort_by<T>(items: &mut [T], order: impl Fn(&T, &T) -> Ordering) {
    let len = items.len();
    // The first steps build the heap, and the last `len` take its root away.
    for step in (0..len + len / 2).rev() {
        if step < len {
            items.swap(0, step);
        }
        let (heap, mut parent) = (&mut items[..step.min(len)], step.saturating_sub(len));
        while 2 * parent + 1 < heap.len() {
            let left = 2 * parent + 1;
            let is_right = left + 1 < heap.len() && order(&heap[left], &heap[left + 1]).is_lt();
            let child = left + usize::from(is_right);
            if order(&heap[parent], &heap[child]).is_ge() {
                break;
            }
            heap.swap(parent, child);
            parent = child;
        }
    }
}

pub fn sort_by_key<T, Key: Ord>(items: &mut [T], key: impl Fn(&T) -> Key) {
    sort_by(items, |a, b| key(a).cmp(&key(b)));
}

/// The standard sort, for many pairs or a hot loop. All its callers share this one copy.
#[inline(never)]
pub fn sort_scored(scored: &mut [(f64, usize)]) {
    scored.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
}

/// Moves the `count` pairs with the least scores to the front. There must be more than that.
#[inline(never)]
pub fn select_least(scored: &mut [(f64, usize)], count: usize) {
    scored.select_nth_unstable_by(count, |a, b| a.0.total_cmp(&b.0));
}

/// Keeps those alone, in any order.
pub fn keep_least(scored: &mut Vec<(f64, usize)>, count: usize) {
    if scored.len() > count {
        select_least(scored, count);
        scored.truncate(count);
    }
}

#[cfg(test)]
mod tests {
    use crate::random::Random;

    #[test]
    fn agrees_with_the_standard_sort() {
        let mut random = Random::new(1, 0);
        for len in 0..100 {
            let mut items: Vec<_> = (0..len).map(|_| random.below(40)).collect();
            let mut expected = items.clone();
            expected.sort_unstable();
            super::sort_by_key(&mut items, |&item| item);
            assert_eq!(items, expected);
        }
    }
}
