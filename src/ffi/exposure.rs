//! Shorts, cash, leverage, concentration and risk limits.

use super::handle::{tbf_problem, with_problem};
use super::library::tbf_status;
use super::pointers::{per_asset, text};
use crate::Side;
use crate::error::choose;
use std::ffi::c_char;

/// Allows short positions, with a buy-in and a cap on the size of each. Sizes are from 0 to 1,000.
/// A cap of 0 says that the asset cannot be borrowed. `len` is the number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_short_bounds(
    p: *mut tbf_problem,
    min_size: *const f64,
    max_size: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        let min_size = per_asset(problem, min_size, len, "min_size")?;
        let max_size = per_asset(problem, max_size, len, "max_size")?;
        Ok(problem.set_short_bounds(min_size, max_size)?)
    })
}

/// Keeps the sum of the weights from `min` to `max`, either of which may be infinite. The rest is
/// cash, lent or borrowed. The default is exactly 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_budget(
    p: *mut tbf_problem,
    min: f64,
    max: f64,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_budget(min, max)?))
}

/// Sets the rate that cash earns, and that borrowed cash costs. Cash is 1 less the sum of the
/// weights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_cash_return(p: *mut tbf_problem, rate: f64) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_cash_return(rate)?))
}

/// Limits the gross exposure: the sum of |weight|. Infinity lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_gross_limit(
    p: *mut tbf_problem,
    limit: f64,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_gross_limit(limit)?))
}

/// Limits the total size of the "long" or the "short" side, and the number of its holdings. Sizes
/// are not negative, on either side. For no limit, give 0, an infinite size or SIZE_MAX.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_side(
    p: *mut tbf_problem,
    side: *const c_char,
    min_weight: f64,
    max_weight: f64,
    min_held: usize,
    max_held: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        let side = choose("side", text(side, "side")?, &Side::BOTH.map(|it| (it.name(), it)))?;
        Ok(problem.set_side(side, min_weight, max_weight, min_held, max_held)?)
    })
}

/// Sets what it costs to be short one unit of each asset. It comes off the return. `len` is the
/// number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_borrow_costs(
    p: *mut tbf_problem,
    rates: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        Ok(problem.set_borrow_costs(per_asset(problem, rates, len, "rates")?)?)
    })
}

/// The positions whose size is above `threshold` may sum to at most `limit`. With a cap of 0.1,
/// (0.05, 0.4) is the UCITS rule. An infinite limit lifts it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_concentration_limit(
    p: *mut tbf_problem,
    threshold: f64,
    limit: f64,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_concentration_limit(threshold, limit)?))
}

/// Limits the volatility of the weights less `benchmark`, beside any goal. Zeros limit total risk.
/// `len` is the number of assets. A problem takes up to 8 such limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_add_risk_limit(
    p: *mut tbf_problem,
    benchmark: *const f64,
    len: usize,
    volatility: f64,
) -> tbf_status {
    with_problem(p, |problem| {
        Ok(problem.add_risk_limit(per_asset(problem, benchmark, len, "benchmark")?, volatility)?)
    })
}
