//! The solves.

use super::boundary::Fallible;
use super::floating_point::HostState;
use super::handle::{Inner, tbf_problem, with_handle};
use super::library::tbf_status;
use super::pointers::{array, handle_out};
use super::result::tbf_result;
use crate::watch::Callback;
use crate::{Goal, Problem, Result, Solution};

/// The result of a solve: `reporting` if the handle has a callback, and `silent` if not.
pub(super) unsafe fn answer(
    Inner { problem, listener, .. }: &Inner,
    host: &HostState,
    silent: impl FnOnce(&Problem) -> Result<Solution>,
    reporting: impl FnOnce(&Problem, &mut Callback<'_>) -> Result<Solution>,
) -> Fallible<*mut tbf_result> {
    let solution = match listener {
        Some(listener) => reporting(problem, &mut |now| listener.tell(now, host)),
        None => silent(problem),
    }?;
    tbf_result::new(solution, problem.assets())
}

unsafe fn solve(
    p: *mut tbf_problem,
    goal: Goal,
    levels: *const f64,
    count: usize,
    out: *mut *mut tbf_result,
) -> tbf_status {
    let out = handle_out(out);
    with_handle(p, |inner, host| {
        let out = out?;
        Problem::check_level_count(count)?;
        // Copied, because the callback is free to change the caller's array.
        let levels = crate::memory::copied(array(levels, count, "levels")?)?;
        out.set(answer(
            inner,
            host,
            |problem| problem.solve(goal, &levels),
            |problem, progress| problem.solve_with_progress(goal, &levels, progress),
        )?)
    })
}

/// Minimises lambda * variance - (1 - lambda) * return, for a lambda from 0 to 1.
///
/// This holds for every solve: free the result with tbf_result_free; on failure, `*out` is NULL.
/// Constraints proved to contradict each other give TBF_INFEASIBLE. A level that cannot be reached
/// only leaves its own point empty. A solve that is stopped still gives TBF_OK and a result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_solve(
    p: *mut tbf_problem,
    lambda: f64,
    out: *mut *mut tbf_result,
) -> tbf_status {
    solve(p, Goal::RiskAversion, &lambda, 1, out)
}

/// Does tbf_solve for each of 1 to 100,000 lambdas, in any order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_solve_frontier(
    p: *mut tbf_problem,
    lambdas: *const f64,
    count: usize,
    out: *mut *mut tbf_result,
) -> tbf_status {
    solve(p, Goal::RiskAversion, lambdas, count, out)
}

/// For each of `count` targets, minimises variance with a net return of at least the target.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_solve_target_return(
    p: *mut tbf_problem,
    targets: *const f64,
    count: usize,
    out: *mut *mut tbf_result,
) -> tbf_status {
    solve(p, Goal::TargetReturn, targets, count, out)
}

/// For each of `count` volatilities, maximises net return with at most that volatility. The
/// objective is minus the return.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_solve_target_risk(
    p: *mut tbf_problem,
    volatilities: *const f64,
    count: usize,
    out: *mut *mut tbf_result,
) -> tbf_status {
    solve(p, Goal::TargetRisk, volatilities, count, out)
}

/// Maximises (net return - risk_free) / volatility. The objective is minus that ratio. If no
/// portfolio beats the rate, the point is empty and its message says so.
///
/// With a benchmark the volatility is tracking error, and any rate but the benchmark's return gets a
/// warning: see tbf_solve_max_information_ratio.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_solve_max_sharpe(
    p: *mut tbf_problem,
    risk_free: f64,
    out: *mut *mut tbf_result,
) -> tbf_status {
    solve(p, Goal::MaxSharpe, &risk_free, 1, out)
}

/// Maximises (net return - the benchmark's return - hurdle) / tracking error. The objective is minus
/// that ratio. The hurdle is usually 0. It needs a benchmark. If no portfolio beats that, the point
/// is empty and its message says so.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_solve_max_information_ratio(
    p: *mut tbf_problem,
    hurdle: f64,
    out: *mut *mut tbf_result,
) -> tbf_status {
    solve(p, Goal::MaxInformationRatio, &hurdle, 1, out)
}
