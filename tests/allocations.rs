//! The search's inner loop does not allocate: more iterations take no more allocations.

mod common;

use common::{Market, Random};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use tabufolio::Goal;

struct Counting;

thread_local!(static COUNT: Cell<usize> = const { Cell::new(0) });

// SAFETY: every call is passed on to the system's allocator.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        COUNT.set(COUNT.get() + 1);
        // SAFETY: the caller's promise.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        // SAFETY: the caller's promise.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_hundred_times_the_effort_allocates_no_more() {
    let mut problem = Market::sampled(&mut Random(2), 200, 150).problem();
    problem.set_cardinality(10, 10).unwrap();
    problem.set_bounds(0.01, 1.0).unwrap();
    let [usual, long] = [1, 100].map(|effort| {
        problem.set_option("effort", effort).unwrap();
        let before = COUNT.get();
        problem.solve(Goal::RiskAversion, &[1.0]).unwrap();
        COUNT.get() - before
    });
    // The long run makes 600 walks. A workspace may still grow once or twice to fit a larger set.
    assert!(usual > 0 && long <= usual + 10, "{usual} allocations became {long}");
}
