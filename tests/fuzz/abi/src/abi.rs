//! The functions of `tabufolio.h`, declared as a caller outside the crate must.

use std::ffi::{c_char, c_void};
use tabufolio as _;

pub const OK: i32 = 0;
pub const INVALID_ARGUMENT: i32 = 2;
pub const INFEASIBLE: i32 = 3;
pub const NO_SOLUTION: i32 = 4;
pub const BUSY: i32 = 6;
pub const INTERNAL_ERROR: i32 = 7;

#[repr(C)]
pub struct Problem([u8; 0]);
#[repr(C)]
pub struct Answer([u8; 0]);
#[repr(C)]
pub struct Table([u8; 0]);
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
    pub fn tbf_problem_set_scenarios(
        p: *mut Problem,
        returns: *const f64,
        scenarios: usize,
        assets: usize,
        probabilities: *const f64,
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
    pub fn tbf_abi_version() -> u32;
    pub fn tbf_version() -> *const c_char;
    pub fn tbf_status_name(status: i32) -> *const c_char;
    pub fn tbf_problem_set_short_bounds(
        p: *mut Problem,
        min_size: *const f64,
        max_size: *const f64,
        len: usize,
    ) -> i32;
    pub fn tbf_problem_set_budget(p: *mut Problem, min: f64, max: f64) -> i32;
    pub fn tbf_problem_set_cash_return(p: *mut Problem, rate: f64) -> i32;
    pub fn tbf_problem_set_gross_limit(p: *mut Problem, limit: f64) -> i32;
    pub fn tbf_problem_set_side(
        p: *mut Problem,
        side: *const c_char,
        min_weight: f64,
        max_weight: f64,
        min_held: usize,
        max_held: usize,
    ) -> i32;
    pub fn tbf_problem_set_borrow_costs(p: *mut Problem, rates: *const f64, len: usize) -> i32;
    pub fn tbf_problem_set_concentration_limit(p: *mut Problem, threshold: f64, limit: f64) -> i32;
    pub fn tbf_problem_add_risk_limit(
        p: *mut Problem,
        benchmark: *const f64,
        len: usize,
        volatility: f64,
    ) -> i32;
    pub fn tbf_problem_set_trade_count_limit(p: *mut Problem, max: usize) -> i32;
    pub fn tbf_problem_set_min_trades(p: *mut Problem, sizes: *const f64, len: usize) -> i32;
    pub fn tbf_problem_set_fixed_costs(p: *mut Problem, costs: *const f64, len: usize) -> i32;
    pub fn tbf_problem_set_market_impact(
        p: *mut Problem,
        coefficients: *const f64,
        len: usize,
        exponent: f64,
    ) -> i32;
    pub fn tbf_problem_set_lots(p: *mut Problem, weights: *const f64, len: usize) -> i32;
    pub fn tbf_problem_set_account(
        p: *mut Problem,
        prices: *const f64,
        shares: *const f64,
        lot_sizes: *const f64,
        len: usize,
        cash: f64,
    ) -> i32;
    pub fn tbf_solve_max_information_ratio(
        p: *mut Problem,
        hurdle: f64,
        out: *mut *mut Answer,
    ) -> i32;
    pub fn tbf_table_size(t: *const Table, rows: *mut usize, columns: *mut usize) -> i32;
    pub fn tbf_table_column(
        t: *const Table,
        column: usize,
        name: *mut *const c_char,
        is_text: *mut i32,
    ) -> i32;
    pub fn tbf_table_number(
        t: *const Table,
        row: usize,
        column: *const c_char,
        out: *mut f64,
    ) -> i32;
    pub fn tbf_table_text(
        t: *const Table,
        row: usize,
        column: *const c_char,
        out: *mut *const c_char,
    ) -> i32;
    pub fn tbf_table_free(t: *mut Table);
    pub fn tbf_explain_assets(
        p: *const Problem,
        weights: *const f64,
        len: usize,
        out: *mut *mut Table,
    ) -> i32;
    pub fn tbf_explain_factors(
        p: *const Problem,
        weights: *const f64,
        len: usize,
        out: *mut *mut Table,
    ) -> i32;
    pub fn tbf_explain_constraints(
        p: *const Problem,
        weights: *const f64,
        len: usize,
        goal: *const c_char,
        level: f64,
        out: *mut *mut Table,
    ) -> i32;
    pub fn tbf_orders(
        p: *const Problem,
        weights: *const f64,
        len: usize,
        cash_left: *mut f64,
        out: *mut *mut Table,
    ) -> i32;
}
