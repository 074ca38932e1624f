//! The solves, and what must hold of their results.

use crate::Session;
use crate::abi::*;
use crate::goal::Goal;
use crate::input::Input;
use crate::limits::Limits;
use crate::setters::listed;
use crate::tables::{self, Totals};
use std::ffi::{CStr, CString, c_void};
use std::ptr::{null, null_mut};

/// Seconds of processor time that a solve may take beyond its limit, under instrumentation.
const SLACK: f64 = 2.0;
/// How far one method's objective may be below another's bound, relative to 1 + its size.
const AGREEMENT: f64 = 1e-4;

/// The time that all threads have worked. Unlike the wall clock, it ignores a busy machine.
unsafe fn processor_seconds() -> f64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut time);
    time.tv_sec as f64 + time.tv_nsec as f64 * 1e-9
}

struct Listener {
    p: *mut Problem,
    reports_left: usize,
}

unsafe extern "C" fn listen(progress: *const c_void, user_data: *mut c_void) -> i32 {
    let (listener, mut fraction) = (&mut *user_data.cast::<Listener>(), f64::NAN);
    assert_eq!(tbf_progress_value(progress, c"fraction".as_ptr(), &mut fraction), OK);
    assert!((0.0..=1.0).contains(&fraction), "the fraction is {fraction}");
    assert_eq!(tbf_problem_set_cardinality(listener.p, 1, 1), BUSY);
    listener.reports_left = listener.reports_left.saturating_sub(1);
    i32::from(listener.reports_left == 0)
}

/// One solve, to be repeated with another method.
struct Request {
    goal: Goal,
    levels: Vec<f64>,
    time_limit: f64,
    wild: bool,
}

/// What a point claims: that a portfolio reaches `objective`, and that none is below `bound`.
#[derive(Clone, Copy, Debug)]
struct Claim {
    objective: f64,
    bound: f64,
}

unsafe fn check_point(s: &Session, r: *const Answer, point: usize, request: &Request) -> Claim {
    let (mut outcome, mut message, mut weights) = (0, null(), vec![f64::NAN; s.n]);
    assert_eq!(tbf_result_outcome(r, point, &mut outcome), OK);
    assert_eq!(tbf_result_message(r, point, &mut message), OK);
    let found = matches!(outcome, 1 | 2);
    assert_eq!(CStr::from_ptr(message).to_str().unwrap().is_empty(), found);
    let status = tbf_result_weights(r, point, weights.as_mut_ptr(), s.n);
    assert_eq!(status, if found { OK } else { NO_SOLUTION });

    let value = |name: &str| {
        let mut value = f64::INFINITY;
        let status = tbf_result_value(r, point, CString::new(name).unwrap().as_ptr(), &mut value);
        assert!(status == OK || (status == NO_SOLUTION && !found), "{name} gave {status}");
        let is_absent = name == "value_at_risk" && !s.scenarios.are_set;
        assert!(!found || value.is_nan() == is_absent, "{name} is {value}");
        value
    };
    for name in listed("result value") {
        value(name);
    }
    let claim = Claim { objective: value("objective"), bound: value("bound") };
    if found {
        assert!(claim.bound <= claim.objective, "{claim:?}");
        if request.goal == Goal::Unconstrained {
            Limits::new(s.n).check(&weights);
        } else {
            s.limits.check(&weights);
            let risk = value(if s.scenarios.give_the_risk { "risk" } else { "volatility" });
            let totals = Totals { of_assets: risk, of_factors: value("volatility") };
            let solved = (!request.wild).then_some(totals);
            tables::check_all(s, &weights, request.goal.name(), value("level"), solved);
        }
    }
    claim
}

/// Checks and frees a result.
unsafe fn check_result(s: &Session, r: *mut Answer, request: &Request) -> Vec<Claim> {
    let (mut points, mut assets, mut warnings, mut text) = (0, 0, 0, null());
    assert_eq!(tbf_result_count(r, &mut points), OK);
    assert_eq!((tbf_result_assets(r, &mut assets), assets), (OK, s.n));
    assert_eq!(tbf_result_stop_reason(r, &mut 0), OK);
    assert_ne!(tbf_result_outcome(r, points, &mut 0), OK);
    assert_eq!(tbf_result_warning_count(r, &mut warnings), OK);
    for index in 0..=warnings {
        assert_eq!(tbf_result_warning(r, index, &mut text) == OK, index < warnings);
    }
    let claims = (0..points).map(|point| check_point(s, r, point, request)).collect();
    tbf_result_free(r);
    claims
}

/// Returns a claim for each level, or none if the solve was refused.
unsafe fn run(s: &Session, request: &Request) -> Vec<Claim> {
    let Request { goal, ref levels, time_limit, .. } = *request;
    let (p, count, mut r) = (s.p, levels.len(), null_mut());
    assert_eq!(tbf_problem_set_option_double(p, c"time_limit".as_ptr(), time_limit), OK);
    let start = processor_seconds();
    let status = s.check(match (goal, &levels[..]) {
        (Goal::Lambda, &[lambda]) => tbf_solve(p, lambda, &mut r),
        (Goal::TargetReturn, _) => tbf_solve_target_return(p, levels.as_ptr(), count, &mut r),
        (Goal::TargetRisk, _) => tbf_solve_target_risk(p, levels.as_ptr(), count, &mut r),
        (Goal::Sharpe, &[rate, ..]) => tbf_solve_max_sharpe(p, rate, &mut r),
        (Goal::Information, &[hurdle, ..]) => tbf_solve_max_information_ratio(p, hurdle, &mut r),
        (Goal::Unconstrained, _) => tbf_solve_unconstrained_frontier(p, count, &mut r),
        _ => tbf_solve_frontier(p, levels.as_ptr(), count, &mut r),
    });
    let spent = processor_seconds() - start;
    assert!(spent < time_limit + SLACK, "{spent} s with a limit of {time_limit} s");
    assert_eq!(r.is_null(), status != OK);
    match status {
        OK => check_result(s, r, request),
        INFEASIBLE => vec![Claim { objective: f64::INFINITY, bound: f64::INFINITY }; count],
        _ => Vec::new(),
    }
}

pub unsafe fn solve(s: &mut Session, input: &mut Input<'_>) {
    let (goal, count) = (input.pick(&Goal::ALL), input.pick(&[1, 1, 1, 2, 3, 9, 0]));
    let levels = goal.levels(input, count);
    let time_limit = input.pick(&[0.03, 0.03, 0.001, 0.0]);
    let request = &Request { goal, levels, time_limit, wild: input.wild };

    let mut listener = Listener { p: s.p, reports_left: input.below(256) };
    let callback = input.one_in(4).then_some(listen as Callback);
    assert_eq!(tbf_problem_set_progress_callback(s.p, callback, (&raw mut listener).cast()), OK);
    let first = run(s, request);
    assert_eq!(tbf_problem_set_progress_callback(s.p, None, null_mut()), OK);

    // No method may find a portfolio below a bound that another has proved.
    if !input.wild && goal != Goal::Unconstrained {
        let method = input.word("exact hybrid token-ring");
        s.check(tbf_problem_set_option_string(s.p, c"method".as_ptr(), method.as_ptr()));
        for (a, b) in first.iter().zip(&run(s, request)) {
            let (bound, objective) = (a.bound.max(b.bound), a.objective.min(b.objective));
            let holds =
                bound <= objective || bound - objective <= AGREEMENT * (1.0 + objective.abs());
            assert!(holds, "{goal:?} at {:?}: {a:?} contradicts {b:?}", request.levels);
        }
    }
}
