//! The constraints of a problem.

use super::boundary::Fallible;
use super::handle::{tbf_problem, with_problem};
use super::library::tbf_status;
use super::pointers::{array, per_asset, text};
use crate::error::invalid;
use crate::solve::MAX_LISTED;
use std::ffi::c_char;

unsafe fn indices<'a>(assets: *const usize, count: usize) -> Fallible<&'a [usize]> {
    if count > MAX_LISTED {
        return Err(invalid(format!("a list has at most {MAX_LISTED} assets, not {count}")).into());
    }
    array(assets, count, "assets")
}

/// Holds from `min` to `max` assets. A `max` above the number of assets means all of them. A
/// `min` of 0 allows the empty portfolio.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_cardinality(
    p: *mut tbf_problem,
    min: usize,
    max: usize,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_cardinality(min, max)?))
}

/// Gives every asset the same buy-in and cap, each from 0 to 1,000. The buy-in binds only if the
/// asset is held.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_bounds(
    p: *mut tbf_problem,
    min_weight: f64,
    max_weight: f64,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_bounds(min_weight, max_weight)?))
}

/// Gives each asset its own buy-in and cap. A cap of 0 rules out a long position. `len` is the
/// number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_asset_bounds(
    p: *mut tbf_problem,
    min_weight: *const f64,
    max_weight: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        let min_weight = per_asset(problem, min_weight, len, "min_weight")?;
        let max_weight = per_asset(problem, max_weight, len, "max_weight")?;
        Ok(problem.set_asset_bounds(min_weight, max_weight)?)
    })
}

/// Adds `count` indices to the assets that must be held.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_require(
    p: *mut tbf_problem,
    assets: *const usize,
    count: usize,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.require(indices(assets, count)?)?))
}

/// Adds `count` indices to the assets that must not be held.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_exclude(
    p: *mut tbf_problem,
    assets: *const usize,
    count: usize,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.exclude(indices(assets, count)?)?))
}

/// Limits the total weight of `count` distinct assets, and how many of them are held. Groups may
/// overlap. For no limit, give an infinite weight, 0 or SIZE_MAX. A problem takes 2,000 groups and
/// linear constraints in all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_add_group(
    p: *mut tbf_problem,
    assets: *const usize,
    count: usize,
    min_weight: f64,
    max_weight: f64,
    min_held: usize,
    max_held: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        let assets = indices(assets, count)?;
        Ok(problem.add_group(assets, min_weight, max_weight, min_held, max_held)?)
    })
}

/// Adds lower <= coefficients . weights <= upper. The two may be equal, and either infinite. `len`
/// is the number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_add_linear(
    p: *mut tbf_problem,
    coefficients: *const f64,
    len: usize,
    lower: f64,
    upper: f64,
) -> tbf_status {
    with_problem(p, |problem| {
        let coefficients = per_asset(problem, coefficients, len, "coefficients")?;
        Ok(problem.add_linear(coefficients, lower, upper)?)
    })
}

/// Names the group or linear constraint that was added last, for use in messages.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_name_constraint(
    p: *mut tbf_problem,
    name: *const c_char,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.name_constraint(text(name, "name")?)?))
}

/// Measures risk against these weights, so that volatility is tracking error. `len` is the number
/// of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_benchmark(
    p: *mut tbf_problem,
    weights: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        Ok(problem.set_benchmark(per_asset(problem, weights, len, "weights")?)?)
    })
}

/// Returns one part to its default: "cardinality", "bounds", "required", "excluded", "groups",
/// "linear", "benchmark", "holdings", "turnover_limit", "trading_costs", "short_bounds", "budget",
/// "cash_return", "gross_limit", "sides", "borrow_costs", "concentration_limit", "risk_limits",
/// "trade_count_limit", "min_trades", "fixed_costs", "market_impact", "lots", "account", all of
/// those as "constraints", "start", or "scenarios".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_clear(p: *mut tbf_problem, part: *const c_char) -> tbf_status {
    with_problem(p, |problem| Ok(problem.clear(text(part, "part")?)?))
}
