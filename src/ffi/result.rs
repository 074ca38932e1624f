//! Reading a result.

use super::boundary::{Fallible, call};
use super::library::tbf_status;
use super::pointers::{Out, into_handle, reference, terminated, text};
use crate::error::invalid;
use crate::{Outcome, Point, Solution, StopReason, memory};
use std::ffi::c_char;

/// The portfolio is proved optimal, within the option "gap".
pub const TBF_OUTCOME_OPTIMAL: i32 = 1;
/// The portfolio meets every constraint, and is the best that was found.
pub const TBF_OUTCOME_FEASIBLE: i32 = 2;
/// It is proved that no portfolio reaches this level.
pub const TBF_OUTCOME_INFEASIBLE: i32 = 3;
/// No portfolio was found, but one may exist.
pub const TBF_OUTCOME_NOT_FOUND: i32 = 4;

/// The method ran to its end.
pub const TBF_STOP_COMPLETED: i32 = 0;
/// The option "time_limit" was reached.
pub const TBF_STOP_TIME_LIMIT: i32 = 1;
/// The progress callback asked to stop.
pub const TBF_STOP_CANCELLED: i32 = 2;
/// The exact method reached the option "node_limit" at some point.
pub const TBF_STOP_NODE_LIMIT: i32 = 3;

/// One point for each level asked for, in that order. It is immutable and outlives its problem.
pub struct tbf_result {
    pub(super) solution: Solution,
    assets: usize,
    messages: Vec<Vec<u8>>,
    warnings: Vec<Vec<u8>>,
}

fn all_terminated<'a>(texts: impl ExactSizeIterator<Item = &'a str>) -> Fallible<Vec<Vec<u8>>> {
    let mut all = memory::with_capacity(texts.len())?;
    for text in texts {
        all.push(terminated(text)?);
    }
    Ok(all)
}

impl tbf_result {
    pub(super) fn new(solution: Solution, assets: usize) -> Fallible<*mut Self> {
        let messages = all_terminated(solution.points().iter().map(Point::message))?;
        let warnings = all_terminated(solution.warnings().iter().map(String::as_str))?;
        into_handle(Self { solution, assets, messages, warnings })
    }
}

fn item<T>(items: &[T], index: usize) -> Fallible<&T> {
    Ok(items.get(index).ok_or_else(|| invalid(format!("there is no index {index}")))?)
}

/// Writes what `get` takes from the result.
unsafe fn read<T: Copy>(
    r: *const tbf_result,
    out: *mut T,
    get: impl FnOnce(&tbf_result) -> Fallible<T>,
) -> tbf_status {
    call(|| Out::new(out, "out")?.set(get(reference(r, "r")?)?))
}

/// Gives the number of points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_result_count(r: *const tbf_result, out: *mut usize) -> tbf_status {
    read(r, out, |result| Ok(result.solution.points().len()))
}

/// Gives the number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_result_assets(r: *const tbf_result, out: *mut usize) -> tbf_status {
    read(r, out, |result| Ok(result.assets))
}

/// Gives a point's outcome: one of the TBF_OUTCOME constants.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_result_outcome(
    r: *const tbf_result,
    point: usize,
    out: *mut i32,
) -> tbf_status {
    read(r, out, |result| {
        Ok(match item(result.solution.points(), point)?.outcome() {
            Outcome::Optimal => TBF_OUTCOME_OPTIMAL,
            Outcome::Feasible => TBF_OUTCOME_FEASIBLE,
            Outcome::Infeasible => TBF_OUTCOME_INFEASIBLE,
            Outcome::NotFound => TBF_OUTCOME_NOT_FOUND,
        })
    })
}

/// Writes a point's weights, exactly 0 where an asset is not held. `len` is the number of assets.
/// A point with no portfolio gives TBF_NO_SOLUTION and writes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_result_weights(
    r: *const tbf_result,
    point: usize,
    out: *mut f64,
    len: usize,
) -> tbf_status {
    call(|| {
        let (result, out) = (reference(r, "r")?, Out::new(out, "out")?);
        if len != result.assets {
            return Err(invalid(format!("there is room for {len} weights")).into());
        }
        out.set_all(&item(result.solution.points(), point)?.weights()?)
    })
}

/// Gives a point's figure by name.
///
/// - "level": the level that was asked for
/// - "objective": the value that the goal minimises
/// - "return": expected return, with that on cash, after trading and borrow costs
/// - "active_return": that, less the benchmark's return
/// - "variance", "volatility": risk, against the benchmark if there is one
/// - "risk": the measure that the option "risk" names: variance, CVaR or mean absolute deviation
/// - "value_at_risk": the "confidence" quantile of the loss; NaN without scenarios
/// - "held": the number of weights that are not 0
/// - "long", "short", "gross": the total size of each side, and of both
/// - "cash": 1 less the sum of the weights
/// - "turnover", "trades", "cost": buys plus sells, their number, and all that they cost
/// - "borrow_cost": what the short positions cost
/// - "bound": no portfolio has a lower objective; for a ratio, it may be minus infinity
/// - "gap": the relative distance from the objective to the bound
/// - "nodes": nodes solved by branch and bound
/// - "walks", "agreeing_walks": the search's tabu walks, and how many reached this portfolio
///
/// With no portfolio, all but "level", "bound", "nodes" and the walks give TBF_NO_SOLUTION.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_result_value(
    r: *const tbf_result,
    point: usize,
    name: *const c_char,
    out: *mut f64,
) -> tbf_status {
    read(r, out, |result| Ok(item(result.solution.points(), point)?.value(text(name, "name")?)?))
}

/// Gives the reason why a point has no portfolio, or "" if it has one. The result owns the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_result_message(
    r: *const tbf_result,
    point: usize,
    out: *mut *const c_char,
) -> tbf_status {
    read(r, out, |result| Ok(item(&result.messages, point)?.as_ptr().cast()))
}

/// Gives the reason why the solve ended: one of the TBF_STOP constants.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_result_stop_reason(r: *const tbf_result, out: *mut i32) -> tbf_status {
    read(r, out, |result| {
        Ok(match result.solution.stop_reason() {
            StopReason::Completed => TBF_STOP_COMPLETED,
            StopReason::TimeLimit => TBF_STOP_TIME_LIMIT,
            StopReason::Cancelled => TBF_STOP_CANCELLED,
            StopReason::NodeLimit => TBF_STOP_NODE_LIMIT,
        })
    })
}

/// Gives the number of warnings: notes on input that is valid but may not do what was meant.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_result_warning_count(
    r: *const tbf_result,
    out: *mut usize,
) -> tbf_status {
    read(r, out, |result| Ok(result.warnings.len()))
}

/// Gives one warning. The result owns the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_result_warning(
    r: *const tbf_result,
    index: usize,
    out: *mut *const c_char,
) -> tbf_status {
    read(r, out, |result| Ok(item(&result.warnings, index)?.as_ptr().cast()))
}

/// Frees a result. NULL is a no-op.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_result_free(r: *mut tbf_result) {
    if reference(r, "r").is_ok() {
        drop(Box::from_raw(r));
    }
}
