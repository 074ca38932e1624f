//! The holdings, and the rules and costs of trading.

use super::handle::{tbf_problem, with_problem};
use super::library::tbf_status;
use super::pointers::per_asset;

/// Sets the weights held now, from which trades are counted. They need not meet the constraints,
/// and are negative where short. Without them, all is bought from cash. `len` is the number of
/// assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_holdings(
    p: *mut tbf_problem,
    weights: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        Ok(problem.set_holdings(per_asset(problem, weights, len, "weights")?)?)
    })
}

/// Limits buys plus sells: the sum of |weight - holding|. Infinity lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_turnover_limit(
    p: *mut tbf_problem,
    limit: f64,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_turnover_limit(limit)?))
}

/// Sets what it costs to buy and to sell one unit of each asset. Costs come off the return. `len`
/// is the number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_trading_costs(
    p: *mut tbf_problem,
    buy: *const f64,
    sell: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| {
        let buy = per_asset(problem, buy, len, "buy")?;
        let sell = per_asset(problem, sell, len, "sell")?;
        Ok(problem.set_trading_costs(buy, sell)?)
    })
}

/// Limits the number of assets whose weight differs from their holding. SIZE_MAX lifts the limit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_trade_count_limit(
    p: *mut tbf_problem,
    max: usize,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_trade_count_limit(max)?))
}

/// Sets the least size of a trade in each asset. A trade that closes a position may be smaller.
/// `len` is the number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_min_trades(
    p: *mut tbf_problem,
    sizes: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_min_trades(per_asset(problem, sizes, len, "sizes")?)?))
}

/// Sets what any trade in each asset costs, whatever its size, as a share of the portfolio. `len` is
/// the number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_fixed_costs(
    p: *mut tbf_problem,
    costs: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(
        p,
        |problem| Ok(problem.set_fixed_costs(per_asset(problem, costs, len, "costs")?)?),
    )
}

/// Has a trade of size t cost coefficient * t^exponent, beside any other cost. The exponent is above
/// 1 and at most 2. `len` is the number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_market_impact(
    p: *mut tbf_problem,
    coefficients: *const f64,
    len: usize,
    exponent: f64,
) -> tbf_status {
    with_problem(p, |problem| {
        let coefficients = per_asset(problem, coefficients, len, "coefficients")?;
        Ok(problem.set_market_impact(coefficients, exponent)?)
    })
}

/// Has each trade be a whole number of lots, unless it closes the position. A lot is given as a
/// weight, and 0 leaves the asset divisible. Whole lots need a budget with room for some cash. `len`
/// is the number of assets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_lots(
    p: *mut tbf_problem,
    weights: *const f64,
    len: usize,
) -> tbf_status {
    with_problem(p, |problem| Ok(problem.set_lots(per_asset(problem, weights, len, "weights")?)?))
}

/// Gives the holdings and the lots in shares, so that a result can become orders. `len` is the number
/// of assets.
///
/// The account is worth its `shares` at their `prices`, plus `cash`. Add a deposit to the cash, or
/// take a withdrawal from it, even below 0. Each trade is a whole number of `lot_sizes` shares; 0
/// allows fractions.
///
/// Trades and their costs are paid from the cash, which then stays at 0 or more unless the budget
/// passes 1. While no budget is set, it is 0.99 to 1. This takes the place of any holdings and lots,
/// and setting or clearing either ends the account.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn tbf_problem_set_account(
    p: *mut tbf_problem,
    prices: *const f64,
    shares: *const f64,
    lot_sizes: *const f64,
    len: usize,
    cash: f64,
) -> tbf_status {
    with_problem(p, |problem| {
        let prices = per_asset(problem, prices, len, "prices")?;
        let shares = per_asset(problem, shares, len, "shares")?;
        let lot_sizes = per_asset(problem, lot_sizes, len, "lot_sizes")?;
        Ok(problem.set_account(prices, shares, lot_sizes, cash)?)
    })
}
