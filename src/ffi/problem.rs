//! The life of a problem, its market data and its options.

use super::boundary::call;
use super::handle::{self, tbf_problem, with_problem};
use super::library::tbf_status;
use super::pointers::{Out, array, handle_out, per_asset, text};
use crate::{Problem, memory};
use std::ffi::c_char;

/// Creates a problem over 1 to 1,000,000 assets: long only, fully invested, and with no other
/// limit. Free it with tbf_problem_free. On failure, `*out` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_new(assets: usize, out: *mut *mut tbf_problem) -> tbf_status {
    call(|| handle_out(out)?.set(handle::new(Problem::new(assets)?)?))
}

/// Creates an independent copy that shares the memory of the market data. The progress callback
/// is not copied. On failure, `*out` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_clone(
    p: *const tbf_problem,
    out: *mut *mut tbf_problem,
) -> tbf_status {
    let out = handle_out(out);
    with_problem(p, |problem| out?.set(handle::new(problem.try_clone()?)?))
}

/// Frees a problem. NULL is a no-op. From within its own callback, it is freed as the solve returns.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_free(p: *mut tbf_problem) {
    handle::free(p);
}

/// The text of the last failure on this problem, or "" if there was none. Never NULL. The text
/// stays valid until another call on the problem fails, or the problem is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_error(p: *const tbf_problem) -> *const c_char {
    handle::error(p)
}

/// Gives the number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_assets(p: *const tbf_problem, out: *mut usize) -> tbf_status {
    with_problem(p, |problem| Out::new(out, "out")?.set(problem.assets()))
}

/// Gives each asset a distinct name, which messages then use in place of its index. `len` is the
/// number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_asset_names(
    p: *mut tbf_problem,
    names: *const *const c_char,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        let pointers = per_asset(problem, names, len, "names")?;
        let mut texts = memory::with_capacity(len)?;
        for &name in pointers {
            texts.push(text(name, "names[i]")?);
        }
        Ok(problem.set_asset_names(&texts)?)
    })
}

/// Sets the expected returns. `len` is the number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_returns(
    p: *mut tbf_problem,
    mean: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_returns(per_asset(problem, mean, len, "mean")?)?))
}

/// Sets the covariance, in place of any earlier risk model. `len` is n * n, and n is at most 20,000.
///
/// It must be symmetric and positive semidefinite, up to rounding. It is validated here, once; to
/// skip the check of definiteness, set the option "check_definiteness" to 0 beforehand.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_covariance(
    p: *mut tbf_problem,
    covariance: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        problem.check_matrix_len(len)?;
        Ok(problem.set_covariance(array(covariance, len, "covariance")?)?)
    })
}

/// Sets the covariance to B F B' + D without ever forming it, in place of any earlier risk model.
///
/// `loadings` (B) is n x factors, `factor_covariance` (F) is factors x factors, and
/// `specific_variance` (D) has n entries. There may be 0 to 2,000 factors.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_factor_model(
    p: *mut tbf_problem,
    factors: usize,
    loadings: *const f64,
    factor_covariance: *const f64,
    specific_variance: *const f64,
) -> tbf_status {
    with_problem(p, |problem| {
        Problem::check_factors(factors)?;
        let n = problem.assets();
        let loadings = array(loadings, n * factors, "loadings")?;
        let covariance = array(factor_covariance, factors * factors, "factor_covariance")?;
        let specific = array(specific_variance, n, "specific_variance")?;
        Ok(problem.set_factor_model(factors, loadings, covariance, specific)?)
    })
}

/// Sets scenarios of returns. `returns` is scenarios x assets, and `assets` is the number of assets.
/// There may be up to 5,000,000 scenarios, with up to 250,000,000 returns in all.
///
/// `probabilities` has one for each scenario, and is scaled to sum to 1; NULL makes them equal. The
/// scenarios supply the expected returns and the covariance, unless those are set.
///
/// With the option "risk" at "cvar" or "mad", every goal takes that risk in place of variance and of
/// volatility. CVaR is the mean loss over the worst 1 - "confidence" of the probability.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_scenarios(
    p: *mut tbf_problem,
    returns: *const f64,
    scenarios: usize,
    assets: usize,
    probabilities: *const f64,
) -> tbf_status {
    with_problem(p, |problem| {
        problem.check_len("rows of returns", assets)?;
        problem.check_scenario_count(scenarios)?;
        let returns = array(returns, scenarios * assets, "returns")?;
        let given =
            (!probabilities.is_null()).then(|| array(probabilities, scenarios, "probabilities"));
        Ok(problem.set_scenarios(returns, given.transpose()?)?)
    })
}

/// Has the search begin from the assets that these weights hold, such as the last solve's. They
/// need not meet the constraints. `len` is the number of assets.
///
/// At a single level, the search ends early if little changes from the start. That is much faster,
/// but can give a slightly worse portfolio than no start. An "effort" above 1 searches in full.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_start(
    p: *mut tbf_problem,
    weights: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_start(per_asset(problem, weights, len, "weights")?)?))
}

/// Sets an integer option, such as "seed" or "threads", or a switch (0 or 1). docs/options.md
/// lists them all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_option_int(
    p: *mut tbf_problem,
    name: *const c_char,
    value: i64,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_option(text(name, "name")?, value)?))
}

/// Sets a real option, such as "time_limit" (seconds), "effort" or "gap". A whole number also
/// serves for an integer option.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_option_double(
    p: *mut tbf_problem,
    name: *const c_char,
    value: f64,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_option(text(name, "name")?, value)?))
}

/// Sets an option with named choices, such as "method": "hybrid", "token-ring" or "exact".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_option_string(
    p: *mut tbf_problem,
    name: *const c_char,
    value: *const c_char,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_option(text(name, "name")?, text(value, "value")?)?))
}
