//! The calls that set scenarios and choose the risk.

use crate::Session;
use crate::abi::*;
use crate::input::Input;
use std::ptr::null;

/// What a problem has accepted.
#[derive(Default)]
pub struct Accepted {
    pub are_set: bool,
    /// Whether the option `risk` is cvar or mad.
    pub give_the_risk: bool,
}

pub unsafe fn set(s: &mut Session, input: &mut Input<'_>) {
    let count = if input.one_in(32) { 20 * input.below(256) } else { input.below(40) };
    let assets = input.len(s.n);
    let least = input.pick(&[-0.1, -0.1, -0.1, 0.01]);
    let returns = input.scaled(count * assets, least, 0.12);
    let total = input.scale();
    let given = input.one_in(2).then(|| input.sizes(count, total));
    let (returns, given) = (input.pointer(&returns), given.as_ref().map_or(null(), Vec::as_ptr));
    let status = s.check(tbf_problem_set_scenarios(s.p, returns, count, assets, given));
    s.scenarios.are_set |= status == OK;
}

pub unsafe fn choose_risk(s: &mut Session, input: &mut Input<'_>) {
    let risk = input.word("cvar cvar mad variance");
    if s.check(tbf_problem_set_option_string(s.p, c"risk".as_ptr(), risk.as_ptr())) == OK {
        s.scenarios.give_the_risk = risk.as_bytes() != b"variance";
    }
    if input.one_in(2) {
        s.check(tbf_problem_set_option_double(s.p, c"confidence".as_ptr(), input.number(1.0, 0.0)));
    }
}
