//! The functions of `tabufolio.h`, declared as a caller outside the crate must.

use std::ffi::{c_char, c_void};
use tabufolio as _;

pub const OK: i32 = 0;
pub const INFEASIBLE: i32 = 3;
pub const NO_SOLUTION: i32 = 4;
pub const BUSY: i32 = 6;
pub const INTERNAL_ERROR: i32 = 7;

#[repr(C)]
pub struct Problem([u8; 0]);
#[repr(C)]
pub struct Answer([u8; 0]);
pub type Callback = unsafe extern "C" fn(*const c_void, *mut c_void) -> i32;

unsafe extern "C" {
    pub fn tbf_problem_new(assets: usize, out: *mut *mut Problem) -> i32;
    pub fn tbf_problem_clone(p: *const Problem, out: *mut *mut Problem) -> i32;
    pub fn tbf_problem_free(p: *mut Problem);
    pub fn tbf_problem_error(p: *const Problem) -> *const c_char;
    pub fn tbf_problem_assets(p: *const Problem, out: *mut usize) -> i32;
    pub fn tbf_problem_set_asset_names(
        p: *mut Problem,
        names: *const *const c_char,
        len: usize,
    ) -> i32;
    pub fn tbf_problem_set_returns(p: *mut Problem, mean: *const f64, len: usize) -> i32;
    pub fn tbf_problem_set_covariance(p: *mut Problem, covariance: *const f64, len: usize) -> i32;
    pub fn tbf_problem_set_factor_model(
        p: *mut Problem,
        factors: usize,
        loadings: *const f64,
        factor_covariance: *const f64,
        specific_variance: *const f64,
    ) -> i32;
    pub fn tbf_problem_set_start(p: *mut Problem, weights: *const f64, len: usize) -> i32;
    pub fn tbf_problem_set_option_int(p: *mut Problem, name: *const c_char, value: i64) -> i32;
    pub fn tbf_problem_set_option_double(p: *mut Problem, name: *const c_char, value: f64) -> i32;
    pub fn tbf_problem_set_option_string(
        p: *mut Problem,
        name: *const c_char,
        value: *const c_char,
    ) -> i32;
    pub fn tbf_problem_set_cardinality(p: *mut Problem, min: usize, max: usize) -> i32;
    pub fn tbf_problem_set_bounds(p: *mut Problem, min_weight: f64, max_weight: f64) -> i32;
    pub fn tbf_problem_set_asset_bounds(
        p: *mut Problem,
        min_weight: *const f64,
        max_weight: *const f64,
        len: usize,
    ) -> i32;
    pub fn tbf_problem_require(p: *mut Problem, assets: *const usize, count: usize) -> i32;
    pub fn tbf_problem_exclude(p: *mut Problem, assets: *const usize, count: usize) -> i32;
    pub fn tbf_problem_add_group(
        p: *mut Problem,
        assets: *const usize,
        count: usize,
        min_weight: f64,
        max_weight: f64,
        min_held: usize,
        max_held: usize,
    ) -> i32;
    pub fn tbf_problem_add_linear(
        p: *mut Problem,
        coefficients: *const f64,
        len: usize,
        lower: f64,
        upper: f64,
    ) -> i32;
    pub fn tbf_problem_name_constraint(p: *mut Problem, name: *const c_char) -> i32;
    pub fn tbf_problem_set_benchmark(p: *mut Problem, weights: *const f64, len: usize) -> i32;
    pub fn tbf_problem_set_holdings(p: *mut Problem, weights: *const f64, len: usize) -> i32;
    pub fn tbf_problem_set_turnover_limit(p: *mut Problem, limit: f64) -> i32;
    pub fn tbf_problem_set_trading_costs(
        p: *mut Problem,
        buy: *const f64,
        sell: *const f64,
        len: usize,
    ) -> i32;
    pub fn tbf_problem_clear(p: *mut Problem, part: *const c_char) -> i32;
    pub fn tbf_problem_set_progress_callback(
        p: *mut Problem,
        callback: Option<Callback>,
        user_data: *mut c_void,
    ) -> i32;
    pub fn tbf_progress_value(progress: *const c_void, name: *const c_char, out: *mut f64) -> i32;
    pub fn tbf_solve(p: *mut Problem, lambda: f64, out: *mut *mut Answer) -> i32;
    pub fn tbf_solve_frontier(
        p: *mut Problem,
        lambdas: *const f64,
        count: usize,
        out: *mut *mut Answer,
    ) -> i32;
    pub fn tbf_solve_target_return(
        p: *mut Problem,
        targets: *const f64,
        count: usize,
        out: *mut *mut Answer,
    ) -> i32;
    pub fn tbf_solve_target_risk(
        p: *mut Problem,
        volatilities: *const f64,
        count: usize,
        out: *mut *mut Answer,
    ) -> i32;
    pub fn tbf_solve_max_sharpe(p: *mut Problem, risk_free: f64, out: *mut *mut Answer) -> i32;
    pub fn tbf_result_count(r: *const Answer, out: *mut usize) -> i32;
    pub fn tbf_result_assets(r: *const Answer, out: *mut usize) -> i32;
    pub fn tbf_result_outcome(r: *const Answer, point: usize, out: *mut i32) -> i32;
    pub fn tbf_result_weights(r: *const Answer, point: usize, out: *mut f64, len: usize) -> i32;
    pub fn tbf_result_value(
        r: *const Answer,
        point: usize,
        name: *const c_char,
        out: *mut f64,
    ) -> i32;
    pub fn tbf_result_message(r: *const Answer, point: usize, out: *mut *const c_char) -> i32;
    pub fn tbf_result_stop_reason(r: *const Answer, out: *mut i32) -> i32;
    pub fn tbf_result_warning_count(r: *const Answer, out: *mut usize) -> i32;
    pub fn tbf_result_warning(r: *const Answer, index: usize, out: *mut *const c_char) -> i32;
    pub fn tbf_result_free(r: *mut Answer);
    pub fn tbf_problem_estimate_from_returns(
        p: *mut Problem,
        returns: *const f64,
        periods: usize,
        assets: usize,
    ) -> i32;
    pub fn tbf_problem_estimate_from_prices(
        p: *mut Problem,
        prices: *const f64,
        periods: usize,
        assets: usize,
    ) -> i32;
    pub fn tbf_problem_estimate_value(p: *const Problem, name: *const c_char, out: *mut f64)
    -> i32;
    pub fn tbf_problem_set_repaired_covariance(
        p: *mut Problem,
        covariance: *const f64,
        len: usize,
        change: *mut f64,
    ) -> i32;
    pub fn tbf_problem_returns(p: *const Problem, out: *mut f64, len: usize) -> i32;
    pub fn tbf_problem_covariance(p: *const Problem, out: *mut f64, len: usize) -> i32;
    pub fn tbf_solve_unconstrained_frontier(
        p: *mut Problem,
        count: usize,
        out: *mut *mut Answer,
    ) -> i32;
    pub fn tbf_frontier_error(
        p: *const Problem,
        measure: *const c_char,
        axis: *const c_char,
        returns: *const f64,
        variances: *const f64,
        count: usize,
        reference_returns: *const f64,
        reference_variances: *const f64,
        reference_count: usize,
        out: *mut f64,
    ) -> i32;
}
