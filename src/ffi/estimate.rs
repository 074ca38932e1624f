//! Estimating market data, repairing it and reading it back.

use super::boundary::Fallible;
use super::handle::{tbf_problem, with_problem};
use super::library::tbf_status;
use super::pointers::{Out, array, text};
use crate::Problem;
use std::ffi::c_char;

unsafe fn table<'a>(
    problem: &Problem,
    pointer: *const f64,
    periods: usize,
    assets: usize,
    name: &'static str,
) -> Fallible<&'a [f64]> {
    problem.check_len(&format!("rows of {name}"), assets)?;
    array(pointer, periods.saturating_mul(assets), name)
}

/// Sets the expected returns and the covariance from past returns. `returns` is periods x assets,
/// oldest row first, and `assets` is the number of assets. NaN marks a missing value.
///
/// Set these options beforehand; docs/estimators.md has the formulas.
///
/// - "estimator": "sample" (the default), "ledoit-wolf" or "exponential"
/// - "half_life": periods over which the exponential weight halves (60)
/// - "periods_per_year": multiplies the means and the covariance (1)
/// - "missing": "refuse" (the default), "drop" such periods, estimate "pairwise", or keep the
///   "common" dates, on which every asset has a price
/// - "risk": with "cvar" or "mad", the periods also become the scenarios
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_estimate_from_returns(
    p: *mut tbf_problem,
    returns: *const f64,
    periods: usize,
    assets: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        Ok(problem.estimate_from_returns(table(problem, returns, periods, assets, "returns")?)?)
    })
}

/// Like tbf_problem_estimate_from_returns, on the simple returns of positive prices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_estimate_from_prices(
    p: *mut tbf_problem,
    prices: *const f64,
    periods: usize,
    assets: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        Ok(problem.estimate_from_prices(table(problem, prices, periods, assets, "prices")?)?)
    })
}

/// Gives a figure of the estimate by name. Fails unless the covariance was estimated.
///
/// - "periods": the number of periods of returns that were used
/// - "shrinkage": the weight of the "ledoit-wolf" target, from 0 to 1; otherwise 0
/// - "repair": the relative change that made a "pairwise" matrix valid; otherwise 0
/// - "lost_moves": the gaps between an asset's prices that "drop" or "pairwise" took no return across
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_estimate_value(
    p: *const tbf_problem,
    name: *const c_char,
    out: *mut f64,
) -> tbf_status {
    with_problem(p, |problem| {
        Out::new(out, "out")?.set(problem.estimate_value(text(name, "name")?)?)
    })
}

/// Like tbf_problem_set_covariance, but a symmetric matrix that is not positive semidefinite is
/// repaired, for up to 3,000 assets. Its variances are kept.
///
/// `*change` is |repaired - given| / |given| in the Frobenius norm: 0 if no repair was needed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_repaired_covariance(
    p: *mut tbf_problem,
    covariance: *const f64,
    len: usize,
    change: *mut f64,
) -> tbf_status {
    with_problem(p, |problem| {
        let change = Out::new(change, "change")?;
        problem.check_matrix_len(len)?;
        change.set(problem.set_repaired_covariance(array(covariance, len, "covariance")?)?)
    })
}

/// Writes the expected returns, as set, estimated or supplied by the scenarios. `len` is the number
/// of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_returns(
    p: *const tbf_problem,
    out: *mut f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        let out = Out::new(out, "out")?;
        problem.check_len("array out", len)?;
        out.set_all(&problem.returns()?)
    })
}

/// Writes the covariance, as set, estimated, repaired or supplied by the scenarios. A factor model is
/// multiplied out. `len` is n * n.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_covariance(
    p: *const tbf_problem,
    out: *mut f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        let out = Out::new(out, "out")?;
        problem.check_matrix_len(len)?;
        out.set_all(&problem.covariance()?)
    })
}
