/* Tabufolio: mean-variance portfolios with cardinality and buy-in limits. MIT licence.
 *
 * Conventions (docs/abi.md has them in full):
 * - The handle comes first, then inputs, then outputs. Inputs are copied.
 * - A call that fails leaves the problem as it was, and tbf_problem_error names the cause.
 * - Indices start at 0. Strings are UTF-8 and end in NUL. Matrices are row-major.
 * - Each pointer must be NULL or valid for the stated length. NULL gives TBF_NULL_POINTER,
 *   except for an array of length 0.
 * - One thread uses a problem at a time; another gets TBF_BUSY. Any thread may read a result.
 */

#ifndef TABUFOLIO_H
#define TABUFOLIO_H

/* Generated from src/ffi by cbindgen. To update it, run: make header */

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/**
 * The version of the ABI that this header describes. Later versions only add to it.
 */
#define TBF_ABI_VERSION 2

/**
 * The portfolio is proved optimal, within the option "gap".
 */
#define TBF_OUTCOME_OPTIMAL 1

/**
 * The portfolio meets every constraint, and is the best that was found.
 */
#define TBF_OUTCOME_FEASIBLE 2

/**
 * It is proved that no portfolio reaches this level.
 */
#define TBF_OUTCOME_INFEASIBLE 3

/**
 * No portfolio was found, but one may exist.
 */
#define TBF_OUTCOME_NOT_FOUND 4

/**
 * The method ran to its end.
 */
#define TBF_STOP_COMPLETED 0

/**
 * The option "time_limit" was reached.
 */
#define TBF_STOP_TIME_LIMIT 1

/**
 * The progress callback asked to stop.
 */
#define TBF_STOP_CANCELLED 2

/**
 * The exact method reached the option "node_limit" at some point.
 */
#define TBF_STOP_NODE_LIMIT 3

/**
 * A market, its constraints and the solver's options.
 */
typedef struct tbf_problem tbf_problem;

/**
 * The state of a running solve. It is valid only within the callback that receives it.
 */
typedef struct tbf_progress tbf_progress;

/**
 * One point for each level asked for, in that order. It is immutable and outlives its problem.
 */
typedef struct tbf_result tbf_result;

/**
 * Rows of numbers and texts under named columns. It is immutable and outlives its problem. Later
 * versions may add columns, at the end.
 */
typedef struct tbf_table tbf_table;

/**
 * What a call reports: TBF_OK or the class of its failure.
 */
typedef int32_t tbf_status;

/**
 * Returns 0 to go on, and anything else to stop the solve. It must return: it may not throw or
 * longjmp. Calls on the same problem from within it give TBF_BUSY.
 */
typedef int32_t (*tbf_progress_callback)(const struct tbf_progress *progress, void *user_data);

/**
 * The call succeeded.
 */
#define TBF_OK 0

/**
 * A pointer that must not be NULL is NULL.
 */
#define TBF_NULL_POINTER 1

/**
 * An input is malformed, missing or past a limit.
 */
#define TBF_INVALID_ARGUMENT 2

/**
 * The constraints are proved to contradict each other.
 */
#define TBF_INFEASIBLE 3

/**
 * The point has no portfolio.
 */
#define TBF_NO_SOLUTION 4

/**
 * An allocation failed.
 */
#define TBF_OUT_OF_MEMORY 5

/**
 * Another call is using the problem.
 */
#define TBF_BUSY 6

/**
 * A fault in the library. The host is unharmed, and the problem can still be freed.
 */
#define TBF_INTERNAL_ERROR 7

/**
 * The version of the ABI that the library offers. It serves any header whose TBF_ABI_VERSION is
 * no greater.
 */
uint32_t tbf_abi_version(void);

/**
 * The library's version, such as "0.1.0". The string is static.
 */
const char *tbf_version(void);

/**
 * The name of a status, such as "TBF_BUSY". The string is static, and never NULL.
 */
const char *tbf_status_name(tbf_status status);

/**
 * Creates a problem over 1 to 1,000,000 assets: long only, fully invested, and with no other
 * limit. Free it with tbf_problem_free. On failure, `*out` is NULL.
 */
tbf_status tbf_problem_new(size_t assets, struct tbf_problem **out);

/**
 * Creates an independent copy that shares the memory of the market data. The progress callback
 * is not copied. On failure, `*out` is NULL.
 */
tbf_status tbf_problem_clone(const struct tbf_problem *p, struct tbf_problem **out);

/**
 * Frees a problem. NULL is a no-op. From within its own callback, it is freed as the solve returns.
 */
void tbf_problem_free(struct tbf_problem *p);

/**
 * The text of the last failure on this problem, or "" if there was none. Never NULL. The text
 * stays valid until another call on the problem fails, or the problem is freed.
 */
const char *tbf_problem_error(const struct tbf_problem *p);

/**
 * Gives the number of assets.
 */
tbf_status tbf_problem_assets(const struct tbf_problem *p, size_t *out);

/**
 * Gives each asset a distinct name, which messages then use in place of its index. `len` is the
 * number of assets.
 */
tbf_status tbf_problem_set_asset_names(struct tbf_problem *p, const char *const *names, size_t len);

/**
 * Sets the expected returns. `len` is the number of assets.
 */
tbf_status tbf_problem_set_returns(struct tbf_problem *p, const double *mean, size_t len);

/**
 * Sets the covariance, in place of any earlier risk model. `len` is n * n, and n is at most 20,000.
 *
 * It must be symmetric and positive semidefinite, up to rounding. It is validated here, once; to
 * skip the check of definiteness, set the option "check_definiteness" to 0 beforehand.
 */
tbf_status tbf_problem_set_covariance(struct tbf_problem *p, const double *covariance, size_t len);

/**
 * Sets the covariance to B F B' + D without ever forming it, in place of any earlier risk model.
 *
 * `loadings` (B) is n x factors, `factor_covariance` (F) is factors x factors, and
 * `specific_variance` (D) has n entries. There may be 0 to 2,000 factors.
 */
tbf_status tbf_problem_set_factor_model(struct tbf_problem *p,
                                        size_t factors,
                                        const double *loadings,
                                        const double *factor_covariance,
                                        const double *specific_variance);

/**
 * Sets scenarios of returns. `returns` is scenarios x assets, and `assets` is the number of assets.
 * There may be up to 5,000,000 scenarios, with up to 250,000,000 returns in all.
 *
 * `probabilities` has one for each scenario, and is scaled to sum to 1; NULL makes them equal. The
 * scenarios supply the expected returns and the covariance, unless those are set.
 *
 * With the option "risk" at "cvar" or "mad", every goal takes that risk in place of variance and of
 * volatility. CVaR is the mean loss over the worst 1 - "confidence" of the probability.
 */
tbf_status tbf_problem_set_scenarios(struct tbf_problem *p,
                                     const double *returns,
                                     size_t scenarios,
                                     size_t assets,
                                     const double *probabilities);

/**
 * Has the search begin from the assets that these weights hold, such as the last solve's. They
 * need not meet the constraints. `len` is the number of assets.
 *
 * At a single level, the search ends early if little changes from the start. That is much faster,
 * but can give a slightly worse portfolio than no start. An "effort" above 1 searches in full.
 */
tbf_status tbf_problem_set_start(struct tbf_problem *p, const double *weights, size_t len);

/**
 * Sets an integer option, such as "seed" or "threads", or a switch (0 or 1). docs/options.md
 * lists them all.
 */
tbf_status tbf_problem_set_option_int(struct tbf_problem *p, const char *name, int64_t value);

/**
 * Sets a real option, such as "time_limit" (seconds), "effort" or "gap". A whole number also
 * serves for an integer option.
 */
tbf_status tbf_problem_set_option_double(struct tbf_problem *p, const char *name, double value);

/**
 * Sets an option with named choices, such as "method": "hybrid", "token-ring" or "exact".
 */
tbf_status tbf_problem_set_option_string(struct tbf_problem *p,
                                         const char *name,
                                         const char *value);

/**
 * Holds from `min` to `max` assets. A `max` above the number of assets means all of them. A
 * `min` of 0 allows the empty portfolio.
 */
tbf_status tbf_problem_set_cardinality(struct tbf_problem *p, size_t min, size_t max);

/**
 * Gives every asset the same buy-in and cap, each from 0 to 1,000. The buy-in binds only if the
 * asset is held.
 */
tbf_status tbf_problem_set_bounds(struct tbf_problem *p, double min_weight, double max_weight);

/**
 * Gives each asset its own buy-in and cap. A cap of 0 rules out a long position. `len` is the
 * number of assets.
 */
tbf_status tbf_problem_set_asset_bounds(struct tbf_problem *p,
                                        const double *min_weight,
                                        const double *max_weight,
                                        size_t len);

/**
 * Adds `count` indices to the assets that must be held.
 */
tbf_status tbf_problem_require(struct tbf_problem *p, const size_t *assets, size_t count);

/**
 * Adds `count` indices to the assets that must not be held.
 */
tbf_status tbf_problem_exclude(struct tbf_problem *p, const size_t *assets, size_t count);

/**
 * Limits the total weight of `count` distinct assets, and how many of them are held. Groups may
 * overlap. For no limit, give an infinite weight, 0 or SIZE_MAX. A problem takes 2,000 groups and
 * linear constraints in all.
 */
tbf_status tbf_problem_add_group(struct tbf_problem *p,
                                 const size_t *assets,
                                 size_t count,
                                 double min_weight,
                                 double max_weight,
                                 size_t min_held,
                                 size_t max_held);

/**
 * Adds lower <= coefficients . weights <= upper. The two may be equal, and either infinite. `len`
 * is the number of assets.
 */
tbf_status tbf_problem_add_linear(struct tbf_problem *p,
                                  const double *coefficients,
                                  size_t len,
                                  double lower,
                                  double upper);

/**
 * Names the group or linear constraint that was added last, for use in messages.
 */
tbf_status tbf_problem_name_constraint(struct tbf_problem *p, const char *name);

/**
 * Measures risk against these weights, so that volatility is tracking error. `len` is the number
 * of assets.
 */
tbf_status tbf_problem_set_benchmark(struct tbf_problem *p, const double *weights, size_t len);

/**
 * Returns one part to its default: "cardinality", "bounds", "required", "excluded", "groups",
 * "linear", "benchmark", "holdings", "turnover_limit", "trading_costs", "short_bounds", "budget",
 * "cash_return", "gross_limit", "sides", "borrow_costs", "concentration_limit", "risk_limits",
 * "trade_count_limit", "min_trades", "fixed_costs", "market_impact", "lots", "account", all of
 * those as "constraints", "start", or "scenarios".
 */
tbf_status tbf_problem_clear(struct tbf_problem *p, const char *part);

/**
 * Allows short positions, with a buy-in and a cap on the size of each. Sizes are from 0 to 1,000.
 * A cap of 0 says that the asset cannot be borrowed. `len` is the number of assets.
 */
tbf_status tbf_problem_set_short_bounds(struct tbf_problem *p,
                                        const double *min_size,
                                        const double *max_size,
                                        size_t len);

/**
 * Keeps the sum of the weights from `min` to `max`, either of which may be infinite. The rest is
 * cash, lent or borrowed. The default is exactly 1.
 */
tbf_status tbf_problem_set_budget(struct tbf_problem *p, double min, double max);

/**
 * Sets the rate that cash earns, and that borrowed cash costs. Cash is 1 less the sum of the
 * weights.
 */
tbf_status tbf_problem_set_cash_return(struct tbf_problem *p, double rate);

/**
 * Limits the gross exposure: the sum of |weight|. Infinity lifts the limit.
 */
tbf_status tbf_problem_set_gross_limit(struct tbf_problem *p, double limit);

/**
 * Limits the total size of the "long" or the "short" side, and the number of its holdings. Sizes
 * are not negative, on either side. For no limit, give 0, an infinite size or SIZE_MAX.
 */
tbf_status tbf_problem_set_side(struct tbf_problem *p,
                                const char *side,
                                double min_weight,
                                double max_weight,
                                size_t min_held,
                                size_t max_held);

/**
 * Sets what it costs to be short one unit of each asset. It comes off the return. `len` is the
 * number of assets.
 */
tbf_status tbf_problem_set_borrow_costs(struct tbf_problem *p, const double *rates, size_t len);

/**
 * The positions whose size is above `threshold` may sum to at most `limit`. With a cap of 0.1,
 * (0.05, 0.4) is the UCITS rule. An infinite limit lifts it.
 */
tbf_status tbf_problem_set_concentration_limit(struct tbf_problem *p,
                                               double threshold,
                                               double limit);

/**
 * Limits the volatility of the weights less `benchmark`, beside any goal. Zeros limit total risk.
 * `len` is the number of assets. A problem takes up to 8 such limits.
 */
tbf_status tbf_problem_add_risk_limit(struct tbf_problem *p,
                                      const double *benchmark,
                                      size_t len,
                                      double volatility);

/**
 * Sets the weights held now, from which trades are counted. They need not meet the constraints,
 * and are negative where short. Without them, all is bought from cash. `len` is the number of
 * assets.
 */
tbf_status tbf_problem_set_holdings(struct tbf_problem *p, const double *weights, size_t len);

/**
 * Limits buys plus sells: the sum of |weight - holding|. Infinity lifts the limit.
 */
tbf_status tbf_problem_set_turnover_limit(struct tbf_problem *p, double limit);

/**
 * Sets what it costs to buy and to sell one unit of each asset. Costs come off the return. `len`
 * is the number of assets.
 */
tbf_status tbf_problem_set_trading_costs(struct tbf_problem *p,
                                         const double *buy,
                                         const double *sell,
                                         size_t len);

/**
 * Limits the number of assets whose weight differs from their holding. SIZE_MAX lifts the limit.
 */
tbf_status tbf_problem_set_trade_count_limit(struct tbf_problem *p, size_t max);

/**
 * Sets the least size of a trade in each asset. A trade that closes a position may be smaller.
 * `len` is the number of assets.
 */
tbf_status tbf_problem_set_min_trades(struct tbf_problem *p, const double *sizes, size_t len);

/**
 * Sets what any trade in each asset costs, whatever its size, as a share of the portfolio. `len` is
 * the number of assets.
 */
tbf_status tbf_problem_set_fixed_costs(struct tbf_problem *p, const double *costs, size_t len);

/**
 * Has a trade of size t cost coefficient * t^exponent, beside any other cost. The exponent is above
 * 1 and at most 2. `len` is the number of assets.
 */
tbf_status tbf_problem_set_market_impact(struct tbf_problem *p,
                                         const double *coefficients,
                                         size_t len,
                                         double exponent);

/**
 * Has each trade be a whole number of lots, unless it closes the position. A lot is given as a
 * weight, and 0 leaves the asset divisible. Whole lots need a budget with room for some cash. `len`
 * is the number of assets.
 */
tbf_status tbf_problem_set_lots(struct tbf_problem *p, const double *weights, size_t len);

/**
 * Gives the holdings and the lots in shares, so that a result can become orders. `len` is the number
 * of assets.
 *
 * The account is worth its `shares` at their `prices`, plus `cash`. Add a deposit to the cash, or
 * take a withdrawal from it, even below 0. Each trade is a whole number of `lot_sizes` shares; 0
 * allows fractions.
 *
 * Trades and their costs are paid from the cash, which then stays at 0 or more unless the budget
 * passes 1. While no budget is set, it is 0.99 to 1. This takes the place of any holdings and lots,
 * and setting or clearing either ends the account.
 */
tbf_status tbf_problem_set_account(struct tbf_problem *p,
                                   const double *prices,
                                   const double *shares,
                                   const double *lot_sizes,
                                   size_t len,
                                   double cash);

/**
 * Sets the callback for later solves; NULL removes it. It is called with `user_data`, on the
 * solve's calling thread only: at the start, as points finish, and about every 20 ms.
 */
tbf_status tbf_problem_set_progress_callback(struct tbf_problem *p,
                                             tbf_progress_callback callback,
                                             void *user_data);

/**
 * Gives a figure by name: "fraction" of the work done, seconds "elapsed", or the "objective",
 * "bound" and "gap" at the point that the exact method is proving, which are otherwise NaN.
 */
tbf_status tbf_progress_value(const struct tbf_progress *progress, const char *name, double *out);

/**
 * Minimises lambda * variance - (1 - lambda) * return, for a lambda from 0 to 1.
 *
 * This holds for every solve: free the result with tbf_result_free; on failure, `*out` is NULL.
 * Constraints proved to contradict each other give TBF_INFEASIBLE. A level that cannot be reached
 * only leaves its own point empty. A solve that is stopped still gives TBF_OK and a result.
 */
tbf_status tbf_solve(struct tbf_problem *p, double lambda, struct tbf_result **out);

/**
 * Does tbf_solve for each of 1 to 100,000 lambdas, in any order.
 */
tbf_status tbf_solve_frontier(struct tbf_problem *p,
                              const double *lambdas,
                              size_t count,
                              struct tbf_result **out);

/**
 * For each of `count` targets, minimises variance with a net return of at least the target.
 */
tbf_status tbf_solve_target_return(struct tbf_problem *p,
                                   const double *targets,
                                   size_t count,
                                   struct tbf_result **out);

/**
 * For each of `count` volatilities, maximises net return with at most that volatility. The
 * objective is minus the return.
 */
tbf_status tbf_solve_target_risk(struct tbf_problem *p,
                                 const double *volatilities,
                                 size_t count,
                                 struct tbf_result **out);

/**
 * Maximises (net return - risk_free) / volatility. The objective is minus that ratio. If no
 * portfolio beats the rate, the point is empty and its message says so.
 *
 * With a benchmark the volatility is tracking error, and any rate but the benchmark's return gets a
 * warning: see tbf_solve_max_information_ratio.
 */
tbf_status tbf_solve_max_sharpe(struct tbf_problem *p, double risk_free, struct tbf_result **out);

/**
 * Maximises (net return - the benchmark's return - hurdle) / tracking error. The objective is minus
 * that ratio. The hurdle is usually 0. It needs a benchmark. If no portfolio beats that, the point
 * is empty and its message says so.
 */
tbf_status tbf_solve_max_information_ratio(struct tbf_problem *p,
                                           double hurdle,
                                           struct tbf_result **out);

/**
 * Gives the number of points.
 */
tbf_status tbf_result_count(const struct tbf_result *r, size_t *out);

/**
 * Gives the number of assets.
 */
tbf_status tbf_result_assets(const struct tbf_result *r, size_t *out);

/**
 * Gives a point's outcome: one of the TBF_OUTCOME constants.
 */
tbf_status tbf_result_outcome(const struct tbf_result *r, size_t point, int32_t *out);

/**
 * Writes a point's weights, exactly 0 where an asset is not held. `len` is the number of assets.
 * A point with no portfolio gives TBF_NO_SOLUTION and writes nothing.
 */
tbf_status tbf_result_weights(const struct tbf_result *r, size_t point, double *out, size_t len);

/**
 * Gives a point's figure by name.
 *
 * - "level": the level that was asked for
 * - "objective": the value that the goal minimises
 * - "return": expected return, with that on cash, after trading and borrow costs
 * - "active_return": that, less the benchmark's return
 * - "variance", "volatility": risk, against the benchmark if there is one
 * - "risk": the measure that the option "risk" names: variance, CVaR or mean absolute deviation
 * - "value_at_risk": the "confidence" quantile of the loss; NaN without scenarios
 * - "held": the number of weights that are not 0
 * - "long", "short", "gross": the total size of each side, and of both
 * - "cash": 1 less the sum of the weights
 * - "turnover", "trades", "cost": buys plus sells, their number, and all that they cost
 * - "borrow_cost": what the short positions cost
 * - "bound": no portfolio has a lower objective; for a ratio, it may be minus infinity
 * - "gap": the relative distance from the objective to the bound
 * - "nodes": nodes solved by branch and bound
 * - "walks", "agreeing_walks": the search's tabu walks, and how many reached this portfolio
 *
 * With no portfolio, all but "level", "bound", "nodes" and the walks give TBF_NO_SOLUTION.
 */
tbf_status tbf_result_value(const struct tbf_result *r,
                            size_t point,
                            const char *name,
                            double *out);

/**
 * Gives the reason why a point has no portfolio, or "" if it has one. The result owns the text.
 */
tbf_status tbf_result_message(const struct tbf_result *r, size_t point, const char **out);

/**
 * Gives the reason why the solve ended: one of the TBF_STOP constants.
 */
tbf_status tbf_result_stop_reason(const struct tbf_result *r, int32_t *out);

/**
 * Gives the number of warnings: notes on input that is valid but may not do what was meant.
 */
tbf_status tbf_result_warning_count(const struct tbf_result *r, size_t *out);

/**
 * Gives one warning. The result owns the text.
 */
tbf_status tbf_result_warning(const struct tbf_result *r, size_t index, const char **out);

/**
 * Frees a result. NULL is a no-op.
 */
void tbf_result_free(struct tbf_result *r);

/**
 * Gives the number of rows and of columns.
 */
tbf_status tbf_table_size(const struct tbf_table *t, size_t *rows, size_t *columns);

/**
 * Gives a column's name, and 1 if it holds text or 0 if it holds numbers. The table owns the name.
 */
tbf_status tbf_table_column(const struct tbf_table *t,
                            size_t column,
                            const char **name,
                            int32_t *is_text);

/**
 * Gives the number in a row and in the column of this name. NaN stands for a figure that the row
 * does not have.
 */
tbf_status tbf_table_number(const struct tbf_table *t, size_t row, const char *column, double *out);

/**
 * Gives the text in a row and in the column of this name. The table owns the text.
 */
tbf_status tbf_table_text(const struct tbf_table *t,
                          size_t row,
                          const char *column,
                          const char **out);

/**
 * Frees a table. NULL is a no-op.
 */
void tbf_table_free(struct tbf_table *t);

/**
 * Gives each asset's part in the risk of any portfolio: a row for each asset in the portfolio or in
 * the benchmark.
 *
 * - "name" (text), "asset": its name, which is "" if none were given, and its index
 * - "weight", "active_weight": its weight, and that less the benchmark's
 * - "marginal_risk": the rise in volatility for each unit of its weight
 * - "risk": active weight times marginal risk; these sum to the volatility
 * - "risk_share": the same as a share of the volatility; 0 if there is none
 *
 * This holds for every function that makes a table: `len` is the number of assets; free the table
 * with tbf_table_free; on failure, `*out` is NULL.
 */
tbf_status tbf_explain_assets(const struct tbf_problem *p,
                              const double *weights,
                              size_t len,
                              struct tbf_table **out);

/**
 * Gives each factor's part in the risk of any portfolio, and in a last row that of specific risk.
 * It fails unless the risk is a factor model.
 *
 * - "name" (text), "factor": "factor 0" and 0, and so on; in the last row, "specific" and NaN
 * - "exposure": the sum of loading times active weight
 * - "risk", "risk_share": as for assets
 */
tbf_status tbf_explain_factors(const struct tbf_problem *p,
                               const double *weights,
                               size_t len,
                               struct tbf_table **out);

/**
 * Gives every constraint's value, slack and shadow price at any portfolio. `goal` is "lambda",
 * "target_return", "target_risk", "max_sharpe" or "max_information_ratio", and `level` is the number
 * that its solve takes.
 *
 * - "name" (text): what is limited, in words
 * - "kind" (text), "index": such as "group_weight", and which group, asset or limit; or NaN
 * - "value", "lower", "upper": the portfolio's value and its limits, which may be infinite
 * - "slack": the distance to the nearer limit; negative if that is broken
 * - "shadow_price": the change in the objective for each unit by which the binding limit rises
 *
 * Shadow prices are those of the best weights for the same holdings: no asset enters, leaves,
 * changes side or starts to trade. A count has none, which reads NaN. Nor has any constraint, if
 * those holdings cannot meet them all. docs/explain.md lists the kinds.
 */
tbf_status tbf_explain_constraints(const struct tbf_problem *p,
                                   const double *weights,
                                   size_t len,
                                   const char *goal,
                                   double level,
                                   struct tbf_table **out);

/**
 * Gives the orders that take the account to these weights, sales first, and the cash left after
 * them. It fails if a trade is not in whole lots, or if the orders would spend more than there is.
 *
 * - "name" (text), "asset": the asset's name, which is "" if none were given, and its index
 * - "side" (text): "buy" or "sell"
 * - "shares", "price", "value": how many, at what price, and the product; all are positive
 * - "cost": the linear and fixed costs and the market impact, in money
 * - "cash": the balance after this order
 */
tbf_status tbf_orders(const struct tbf_problem *p,
                      const double *weights,
                      size_t len,
                      double *cash_left,
                      struct tbf_table **out);

/**
 * Sets the expected returns and the covariance from past returns. `returns` is periods x assets,
 * oldest row first, and `assets` is the number of assets. NaN marks a missing value.
 *
 * Set these options beforehand; docs/estimators.md has the formulas.
 *
 * - "estimator": "sample" (the default), "ledoit-wolf" or "exponential"
 * - "half_life": periods over which the exponential weight halves (60)
 * - "periods_per_year": multiplies the means and the covariance (1)
 * - "missing": "refuse" (the default), "drop" such periods, estimate "pairwise", or keep the
 *   "common" dates, on which every asset has a price
 * - "risk": with "cvar" or "mad", the periods also become the scenarios
 */
tbf_status tbf_problem_estimate_from_returns(struct tbf_problem *p,
                                             const double *returns,
                                             size_t periods,
                                             size_t assets);

/**
 * Like tbf_problem_estimate_from_returns, on the simple returns of positive prices.
 */
tbf_status tbf_problem_estimate_from_prices(struct tbf_problem *p,
                                            const double *prices,
                                            size_t periods,
                                            size_t assets);

/**
 * Gives a figure of the estimate by name. Fails unless the covariance was estimated.
 *
 * - "periods": the number of periods of returns that were used
 * - "shrinkage": the weight of the "ledoit-wolf" target, from 0 to 1; otherwise 0
 * - "repair": the relative change that made a "pairwise" matrix valid; otherwise 0
 * - "lost_moves": the gaps between an asset's prices that "drop" or "pairwise" took no return across
 */
tbf_status tbf_problem_estimate_value(const struct tbf_problem *p,
                                      const char *name,
                                      double *out);

/**
 * Like tbf_problem_set_covariance, but a symmetric matrix that is not positive semidefinite is
 * repaired, for up to 3,000 assets. Its variances are kept.
 *
 * `*change` is |repaired - given| / |given| in the Frobenius norm: 0 if no repair was needed.
 */
tbf_status tbf_problem_set_repaired_covariance(struct tbf_problem *p,
                                               const double *covariance,
                                               size_t len,
                                               double *change);

/**
 * Writes the expected returns, as set, estimated or supplied by the scenarios. `len` is the number
 * of assets.
 */
tbf_status tbf_problem_returns(const struct tbf_problem *p, double *out, size_t len);

/**
 * Writes the covariance, as set, estimated, repaired or supplied by the scenarios. A factor model is
 * multiplied out. `len` is n * n.
 */
tbf_status tbf_problem_covariance(const struct tbf_problem *p,
                                  double *out,
                                  size_t len);

/**
 * Finds 1 to 100,000 points of the long-only efficient frontier, exactly. They are evenly spaced
 * in return, which is their "level", from the least variance up to the greatest return.
 *
 * Every constraint and the trading costs are left out. A benchmark still defines the risk. If the
 * solve is stopped, the points span only the upper part that was traced.
 */
tbf_status tbf_solve_unconstrained_frontier(struct tbf_problem *p,
                                            size_t count,
                                            struct tbf_result **out);

/**
 * Gives the error, in percent, of `count` points against a reference frontier, which is linear
 * between its `reference_count` points. Both may be in any order. `p` only receives the text of a
 * failure, so any problem serves.
 *
 * `axis` is the scale of risk, "variance" or "volatility"; the arrays hold variances either way.
 * `measure` is one of:
 *
 * - "median", "mean": of each point's percentage deviation, the lesser of its two errors below
 * - "risk": the mean excess of risk over the reference's at the same return
 * - "return": the mean shortfall of return from the reference's at the same risk
 */
tbf_status tbf_frontier_error(const struct tbf_problem *p,
                              const char *measure,
                              const char *axis,
                              const double *returns,
                              const double *variances,
                              size_t count,
                              const double *reference_returns,
                              const double *reference_variances,
                              size_t reference_count,
                              double *out);

#ifdef __cplusplus
}
#endif

#endif /* TABUFOLIO_H */
