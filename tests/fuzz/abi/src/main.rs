//! Fuzzes sequences of calls to the C ABI. docs/c.md says how to run it.
//!
//! Every pointer is NULL or valid for its stated length. Anything else about a call may be wrong.
#![no_main]
#![allow(unsafe_op_in_unsafe_fn)]

mod abi;
mod goal;
mod input;
mod limits;
mod rules;
mod scenarios;
mod setters;
mod solves;
mod tables;

use abi::*;
use input::Input;
use limits::Limits;
use std::ffi::CStr;
use std::ptr::null_mut;

const MAX_CALLS: usize = 40;
const MAX_SOLVES: usize = 3;

/// A problem, and the limits that it has accepted.
pub struct Session {
    p: *mut Problem,
    n: usize,
    limits: Limits,
    scenarios: scenarios::Accepted,
}

impl Session {
    /// Passes a status on, if it is one that a call may give.
    unsafe fn check(&self, status: i32) -> i32 {
        let message = CStr::from_ptr(tbf_problem_error(self.p)).to_str().unwrap();
        let name = CStr::from_ptr(tbf_status_name(status));
        assert!(status != INTERNAL_ERROR && status != BUSY, "{name:?}: {message}");
        assert!(status == OK || !message.is_empty(), "{name:?} has no message");
        status
    }

    unsafe fn go_on_with_a_clone(&mut self) {
        let mut clone = null_mut();
        assert_eq!(tbf_problem_clone(self.p, &mut clone), OK);
        tbf_problem_free(std::mem::replace(&mut self.p, clone));
    }
}

unsafe fn run(input: &mut Input<'_>) {
    assert!(tbf_abi_version() > 0 && !CStr::from_ptr(tbf_version()).is_empty());
    let most = if input.one_in(8) { 60 } else { 12 };
    let (mut p, mut n) = (null_mut(), input.below(most + 1));
    if tbf_problem_new(n, &mut p) != OK {
        return assert!(n == 0 && p.is_null());
    }
    assert_eq!(tbf_problem_assets(p, &mut n), OK);
    let session = &mut Session { p, n, limits: Limits::new(n), scenarios: Default::default() };
    if !input.one_in(32) {
        setters::market(session, input);
    }
    if input.one_in(3) {
        scenarios::set(session, input);
        scenarios::choose_risk(session, input);
    }

    let mut solves = 1;
    for _ in 0..MAX_CALLS {
        match input.below(26) {
            _ if input.is_empty() => break,
            0..=7 => setters::mandate(session, input),
            8..=11 => rules::exposure(session, input),
            12..=15 => rules::trading(session, input),
            16..=18 => setters::option(session, input),
            19 => setters::market(session, input),
            20 => setters::read_back(session, input),
            21 => tables::of_any_weights(session, input),
            22 => session.go_on_with_a_clone(),
            23 => scenarios::set(session, input),
            24 => scenarios::choose_risk(session, input),
            _ if solves < MAX_SOLVES => {
                solves += 1;
                solves::solve(session, input);
            }
            _ => break,
        }
    }
    solves::solve(session, input);
    tbf_problem_free(session.p);
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| unsafe { run(&mut Input::new(bytes)) });
