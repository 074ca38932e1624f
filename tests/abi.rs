//! The C ABI's conventions, through its symbols. `tests/host` tests it from real C programs.

use std::ffi::{CStr, c_char, c_void};
use std::ptr::{null, null_mut};
use tabufolio as _;

type Handle = *mut c_void;
type Callback = unsafe extern "C" fn(*const c_void, *mut c_void) -> i32;

const OK: i32 = 0;
const NULL_POINTER: i32 = 1;
const INVALID_ARGUMENT: i32 = 2;
const INFEASIBLE: i32 = 3;
const NO_SOLUTION: i32 = 4;
const BUSY: i32 = 6;

unsafe extern "C" {
    fn tbf_problem_new(assets: usize, out: *mut Handle) -> i32;
    fn tbf_problem_free(p: Handle);
    fn tbf_problem_error(p: Handle) -> *const c_char;
    fn tbf_problem_set_returns(p: Handle, mean: *const f64, len: usize) -> i32;
    fn tbf_problem_set_covariance(p: Handle, covariance: *const f64, len: usize) -> i32;
    fn tbf_problem_set_bounds(p: Handle, min: f64, max: f64) -> i32;
    fn tbf_problem_require(p: Handle, assets: *const usize, count: usize) -> i32;
    fn tbf_problem_set_option_string(p: Handle, name: *const c_char, value: *const c_char) -> i32;
    fn tbf_problem_set_progress_callback(
        p: Handle,
        callback: Option<Callback>,
        data: *mut c_void,
    ) -> i32;
    fn tbf_solve(p: Handle, lambda: f64, out: *mut Handle) -> i32;
    fn tbf_solve_target_return(
        p: Handle,
        targets: *const f64,
        count: usize,
        out: *mut Handle,
    ) -> i32;
    fn tbf_result_outcome(r: Handle, point: usize, out: *mut i32) -> i32;
    fn tbf_result_weights(r: Handle, point: usize, out: *mut f64, len: usize) -> i32;
    fn tbf_result_value(r: Handle, point: usize, name: *const c_char, out: *mut f64) -> i32;
    fn tbf_result_free(r: Handle);
    fn tbf_explain_assets(p: Handle, weights: *const f64, len: usize, out: *mut Handle) -> i32;
    fn tbf_orders(
        p: Handle,
        weights: *const f64,
        len: usize,
        cash_left: *mut f64,
        out: *mut Handle,
    ) -> i32;
    fn tbf_table_size(t: Handle, rows: *mut usize, columns: *mut usize) -> i32;
    fn tbf_table_number(t: Handle, row: usize, column: *const c_char, out: *mut f64) -> i32;
    fn tbf_table_free(t: Handle);
}

/// Two uncorrelated assets with variances 1 and 3.
fn two_assets() -> Handle {
    let mut p = null_mut();
    // SAFETY: every pointer is valid for its length.
    unsafe {
        assert_eq!(tbf_problem_new(2, &mut p), OK);
        assert_eq!(tbf_problem_set_returns(p, [0.1, 0.2].as_ptr(), 2), OK);
        assert_eq!(tbf_problem_set_covariance(p, [1.0, 0.0, 0.0, 3.0].as_ptr(), 4), OK);
    }
    p
}

#[test]
fn bad_pointers_and_lengths_are_refused_before_anything_is_read() {
    let (p, two) = (two_assets(), [0.0; 2]);
    // SAFETY: each pointer is null or valid, and each false length is one that must be refused.
    unsafe {
        let error = || CStr::from_ptr(tbf_problem_error(p)).to_str().unwrap();
        assert_eq!(error(), "");
        assert_eq!(tbf_problem_set_returns(p, null(), 2), NULL_POINTER);
        assert_eq!(error(), "the argument mean is NULL");
        assert_eq!(tbf_problem_set_returns(p, two.as_ptr(), usize::MAX), INVALID_ARGUMENT);
        assert!(error().ends_with("the problem has 2 assets"));
        assert_eq!(tbf_problem_set_covariance(p, two.as_ptr(), 2), INVALID_ARGUMENT);
        assert_eq!(tbf_problem_require(p, [0].as_ptr(), usize::MAX), INVALID_ARGUMENT);
        assert_eq!(tbf_problem_require(p, null(), 0), OK);
        assert_eq!(tbf_problem_set_option_string(p, c"method".as_ptr(), null()), NULL_POINTER);
        assert_eq!(
            tbf_problem_set_option_string(p, c"\xff".as_ptr(), c"".as_ptr()),
            INVALID_ARGUMENT
        );
        assert_eq!(tbf_solve(p, 0.5, null_mut()), NULL_POINTER);

        let mut out = p;
        assert_eq!(tbf_solve(null_mut(), 0.5, &mut out), NULL_POINTER);
        assert!(out.is_null() && !tbf_problem_error(null_mut()).is_null());
        assert_eq!(tbf_problem_new(usize::MAX, &mut out), INVALID_ARGUMENT);
        assert_eq!(
            tbf_solve_target_return(p, two.as_ptr(), usize::MAX, &mut out),
            INVALID_ARGUMENT
        );
        assert_eq!(tbf_problem_set_bounds(p, 0.0, 0.4), OK);
        assert_eq!(tbf_solve(p, 0.5, &mut out), INFEASIBLE);
        tbf_problem_free(p);
        tbf_problem_free(null_mut());
        tbf_result_free(null_mut());
    }
}

#[test]
fn a_result_outlives_its_problem_and_may_have_an_empty_point() {
    let (p, mut r) = (two_assets(), null_mut());
    let (mut weights, mut outcome, mut value) = ([9.0; 2], 0, 0.0);
    // SAFETY: every pointer is valid for its length.
    unsafe {
        assert_eq!(tbf_solve_target_return(p, [0.3, 0.0].as_ptr(), 2, &mut r), OK);
        tbf_problem_free(p);
        assert_eq!((tbf_result_outcome(r, 0, &mut outcome), outcome), (OK, 3));
        assert_eq!(
            (tbf_result_weights(r, 0, weights.as_mut_ptr(), 2), weights),
            (NO_SOLUTION, [9.0; 2])
        );
        assert_eq!(tbf_result_weights(r, 1, weights.as_mut_ptr(), 1), INVALID_ARGUMENT);
        assert_eq!(tbf_result_weights(r, 2, weights.as_mut_ptr(), 2), INVALID_ARGUMENT);
        assert_eq!(tbf_result_value(r, 1, c"beta".as_ptr(), &mut value), INVALID_ARGUMENT);
        assert_eq!(tbf_result_weights(r, 1, weights.as_mut_ptr(), 2), OK);
        assert_eq!(tbf_result_value(r, 1, c"variance".as_ptr(), &mut value), OK);
        tbf_result_free(r);
    }
    assert!((weights[0] - 0.75).abs() < 1e-12 && (value - 0.75).abs() < 1e-12);
}

#[test]
fn a_table_outlives_its_problem_and_a_failure_writes_nothing() {
    let (p, weights) = (two_assets(), [0.5, 0.5]);
    let (mut t, mut rows, mut value) = (p, 9, 9.0);
    // SAFETY: each pointer is null or valid, and each false length is one that must be refused.
    unsafe {
        assert_eq!(tbf_explain_assets(p, weights.as_ptr(), usize::MAX, &mut t), INVALID_ARGUMENT);
        assert!(t.is_null());
        assert_eq!(tbf_explain_assets(p, null(), 2, &mut t), NULL_POINTER);
        assert_eq!(tbf_orders(p, weights.as_ptr(), 2, &mut value, &mut t), INVALID_ARGUMENT);
        assert_eq!(tbf_explain_assets(p, weights.as_ptr(), 2, &mut t), OK);
        tbf_problem_free(p);
        assert_eq!((tbf_table_size(t, &mut rows, null_mut()), rows), (NULL_POINTER, 9));
        assert_eq!(tbf_table_number(t, usize::MAX, c"risk".as_ptr(), &mut value), INVALID_ARGUMENT);
        assert_eq!(tbf_table_number(t, 0, c"name".as_ptr(), &mut value), INVALID_ARGUMENT);
        assert_eq!((tbf_table_number(t, 0, null(), &mut value), value), (NULL_POINTER, 9.0));
        assert_eq!(tbf_table_number(t, 1, c"risk_share".as_ptr(), &mut value), OK);
        tbf_table_free(t);
        tbf_table_free(null_mut());
    }
    assert!((value - 0.75).abs() < 1e-12);
}

#[test]
fn a_callback_that_re_enters_is_told_busy() {
    unsafe extern "C" fn re_enter(_: *const c_void, data: *mut c_void) -> i32 {
        // SAFETY: the test passes a pointer to this pair.
        let (p, status) = unsafe { &mut *data.cast::<(Handle, i32)>() };
        // SAFETY: the handle is live.
        *status = unsafe { tbf_problem_set_bounds(*p, 0.0, 1.0) };
        0
    }
    let (p, mut r) = (two_assets(), null_mut());
    let mut data = (p, OK);
    // SAFETY: `data` outlives the solve.
    unsafe {
        assert_eq!(
            tbf_problem_set_progress_callback(p, Some(re_enter), (&raw mut data).cast()),
            OK
        );
        assert_eq!(tbf_solve(p, 0.5, &mut r), OK);
        tbf_result_free(r);
        tbf_problem_free(p);
    }
    assert_eq!(data.1, BUSY);
}
