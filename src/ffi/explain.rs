//! The explanation of a portfolio, and its orders.

use super::boundary::Fallible;
use super::handle::{tbf_problem, with_problem};
use super::library::tbf_status;
use super::pointers::{Out, handle_out, per_asset, text};
use super::table::tbf_table;
use crate::error::choose;
use crate::{Goal, Problem, Table};
use std::ffi::c_char;

const GOALS: [(&str, Goal); 5] = [
    ("lambda", Goal::RiskAversion),
    ("target_return", Goal::TargetReturn),
    ("target_risk", Goal::TargetRisk),
    ("max_sharpe", Goal::MaxSharpe),
    ("max_information_ratio", Goal::MaxInformationRatio),
];

/// Hands out the table that `make` gives for the caller's weights.
unsafe fn tabulate(
    p: *const tbf_problem,
    weights: *const f64,
    len: usize,
    out: *mut *mut tbf_table,
    make: impl FnOnce(&Problem, &[f64]) -> Fallible<Table>,
) -> tbf_status {
    let out = handle_out(out);
    with_problem(p, |problem| {
        let (out, weights) = (out?, per_asset(problem, weights, len, "weights")?);
        out.set(tbf_table::new(make(problem, weights)?)?)
    })
}

/// Gives each asset's part in the risk of any portfolio: a row for each asset in the portfolio or in
/// the benchmark.
///
/// - "name" (text), "asset": its name, which is "" if none were given, and its index
/// - "weight", "active_weight": its weight, and that less the benchmark's
/// - "marginal_risk": the rise in volatility for each unit of its weight
/// - "risk": active weight times marginal risk; these sum to the volatility
/// - "risk_share": the same as a share of the volatility; 0 if there is none
///
/// This holds for every function that makes a table: `len` is the number of assets; free the table
/// with tbf_table_free; on failure, `*out` is NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_explain_assets(
    p: *const tbf_problem,
    weights: *const f64,
    len: usize,
    out: *mut *mut tbf_table,
) -> tbf_status {
    tabulate(p, weights, len, out, |problem, weights| Ok(problem.explain_assets(weights)?))
}

/// Gives each factor's part in the risk of any portfolio, and in a last row that of specific risk.
/// It fails unless the risk is a factor model.
///
/// - "name" (text), "factor": "factor 0" and 0, and so on; in the last row, "specific" and NaN
/// - "exposure": the sum of loading times active weight
/// - "risk", "risk_share": as for assets
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_explain_factors(
    p: *const tbf_problem,
    weights: *const f64,
    len: usize,
    out: *mut *mut tbf_table,
) -> tbf_status {
    tabulate(p, weights, len, out, |problem, weights| Ok(problem.explain_factors(weights)?))
}

/// Gives every constraint's value, slack and shadow price at any portfolio. `goal` is "lambda",
/// "target_return", "target_risk", "max_sharpe" or "max_information_ratio", and `level` is the number
/// that its solve takes.
///
/// - "name" (text): what is limited, in words
/// - "kind" (text), "index": such as "group_weight", and which group, asset or limit; or NaN
/// - "value", "lower", "upper": the portfolio's value and its limits, which may be infinite
/// - "slack": the distance to the nearer limit; negative if that is broken
/// - "shadow_price": the change in the objective for each unit by which the binding limit rises
///
/// Shadow prices are those of the best weights for the same holdings: no asset enters, leaves,
/// changes side or starts to trade. A count has none, which reads NaN. Nor has any constraint, if
/// those holdings cannot meet them all. docs/explain.md lists the kinds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_explain_constraints(
    p: *const tbf_problem,
    weights: *const f64,
    len: usize,
    goal: *const c_char,
    level: f64,
    out: *mut *mut tbf_table,
) -> tbf_status {
    tabulate(p, weights, len, out, |problem, weights| {
        let goal = choose("goal", text(goal, "goal")?, &GOALS)?;
        Ok(problem.explain_constraints(weights, goal, level)?)
    })
}

/// Gives the orders that take the account to these weights, sales first, and the cash left after
/// them. It fails if a trade is not in whole lots, or if the orders would spend more than there is.
///
/// - "name" (text), "asset": the asset's name, which is "" if none were given, and its index
/// - "side" (text): "buy" or "sell"
/// - "shares", "price", "value": how many, at what price, and the product; all are positive
/// - "cost": the linear and fixed costs and the market impact, in money
/// - "cash": the balance after this order
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_orders(
    p: *const tbf_problem,
    weights: *const f64,
    len: usize,
    cash_left: *mut f64,
    out: *mut *mut tbf_table,
) -> tbf_status {
    tabulate(p, weights, len, out, |problem, weights| {
        let (cash_left, orders) = (Out::new(cash_left, "cash_left")?, problem.orders(weights)?);
        cash_left.set(orders.cash_left)?;
        Ok(orders.table)
    })
}
