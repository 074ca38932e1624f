//! The unconstrained frontier, and the distance of points from a frontier.

use super::boundary::Fallible;
use super::handle::{tbf_problem, with_handle, with_problem};
use super::library::tbf_status;
use super::pointers::{Out, array, handle_out, text};
use super::result::tbf_result;
use super::solve::answer;
use crate::{frontier_error, memory};
use std::ffi::c_char;

/// Finds 1 to 100,000 points of the long-only efficient frontier, exactly. They are evenly spaced
/// in return, which is their "level", from the least variance up to the greatest return.
///
/// Every constraint and the trading costs are left out. A benchmark still defines the risk. If the
/// solve is stopped, the points span only the upper part that was traced.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_solve_unconstrained_frontier(
    p: *mut tbf_problem,
    count: usize,
    out: *mut *mut tbf_result,
) -> tbf_status {
    let out = handle_out(out);
    with_handle(p, |inner, host| {
        out?.set(answer(
            inner,
            host,
            |problem| problem.unconstrained_frontier(count),
            |problem, progress| problem.unconstrained_frontier_with_progress(count, progress),
        )?)
    })
}

fn pairs(returns: &[f64], variances: &[f64]) -> Fallible<Vec<(f64, f64)>> {
    Ok(memory::collected(returns.iter().copied().zip(variances.iter().copied()))?)
}

/// Gives the error, in percent, of `count` points against a reference frontier, which is linear
/// between its `reference_count` points. Both may be in any order. `p` only receives the text of a
/// failure, so any problem serves.
///
/// `axis` is the scale of risk, "variance" or "volatility"; the arrays hold variances either way.
/// `measure` is one of:
///
/// - "median", "mean": of each point's percentage deviation, the lesser of its two errors below
/// - "risk": the mean excess of risk over the reference's at the same return
/// - "return": the mean shortfall of return from the reference's at the same risk
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_frontier_error(
    p: *const tbf_problem,
    measure: *const c_char,
    axis: *const c_char,
    returns: *const f64,
    variances: *const f64,
    count: usize,
    reference_returns: *const f64,
    reference_variances: *const f64,
    reference_count: usize,
    out: *mut f64,
) -> tbf_status {
    with_problem(p, |_| {
        let (out, measure, axis) =
            (Out::new(out, "out")?, text(measure, "measure")?, text(axis, "axis")?);
        crate::frontier::deviation::check_counts(count, reference_count)?;
        let points =
            pairs(array(returns, count, "returns")?, array(variances, count, "variances")?)?;
        let reference = pairs(
            array(reference_returns, reference_count, "reference_returns")?,
            array(reference_variances, reference_count, "reference_variances")?,
        )?;
        out.set(frontier_error(measure, axis, &points, &reference)?)
    })
}
