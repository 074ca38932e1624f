/* The glue between R and tabufolio.h.
 *
 * The R code checks types and matches names, so each routine here gets plain vectors, matrices in
 * row-major order, and indices from 1. R leaves a function by longjmp, which must never cross a
 * Rust frame: an error is raised only after the library's call has returned, and whatever the
 * library allocated has an owner before R is called again.
 */
#ifndef TABUFOLIO_R_GLUE_H
#define TABUFOLIO_R_GLUE_H

#define R_NO_REMAP
#define STRICT_R_HEADERS
#include <R.h>
#include <Rinternals.h>
#include <tabufolio.h>

/* The problem that a handle owns; NULL once it is freed or has been through serialize(). */
tbf_problem *problem_of(SEXP handle);

/* Raises a failure as an R condition. `p` supplies the message, and may be NULL. Returns NULL. */
SEXP check(tbf_status status, const tbf_problem *p);

/* Converts a result to an R list and frees it, even if R runs out of memory on the way. */
SEXP take_result(tbf_result *result);

size_t assets_of(const tbf_problem *p);
size_t length_of(SEXP vector);
const char *text_of(SEXP string);

/* A whole number from 0, or Inf. */
size_t count_of(SEXP number);

/* For the arrays whose length the library takes on trust. */
const double *numbers_of(SEXP vector, size_t length);

/* Each calls a setter of one shape, and raises its failure. */
typedef tbf_status (*number_setter)(tbf_problem *, double);
typedef tbf_status (*vector_setter)(tbf_problem *, const double *, size_t);
typedef tbf_status (*vectors_setter)(tbf_problem *, const double *, const double *, size_t);
SEXP set_number(number_setter set, SEXP handle, SEXP value);
SEXP set_vector(vector_setter set, SEXP handle, SEXP values);
SEXP set_vectors(vectors_setter set, SEXP handle, SEXP first, SEXP second);

/* Every routine that R calls, with the number of its arguments. */
#define ROUTINES(X)                                                                                \
    X(version, 0)                                                                                  \
    X(problem_new, 1)                                                                              \
    X(problem_clone, 1)                                                                            \
    X(problem_free, 1)                                                                             \
    X(problem_is_live, 1)                                                                          \
    X(problem_move, 2)                                                                             \
    X(set_returns, 2)                                                                              \
    X(set_covariance, 2)                                                                           \
    X(set_factor_model, 5)                                                                         \
    X(set_scenarios, 3)                                                                            \
    X(set_start, 2)                                                                                \
    X(set_option, 3)                                                                               \
    X(set_cardinality, 3)                                                                          \
    X(set_bounds, 3)                                                                               \
    X(require, 2)                                                                                  \
    X(exclude, 2)                                                                                  \
    X(add_group, 6)                                                                                \
    X(add_linear, 4)                                                                               \
    X(name_constraint, 2)                                                                          \
    X(set_benchmark, 2)                                                                            \
    X(set_short_bounds, 3)                                                                         \
    X(set_budget, 3)                                                                               \
    X(set_cash_return, 2)                                                                          \
    X(set_gross_limit, 2)                                                                          \
    X(set_side, 6)                                                                                 \
    X(set_borrow_costs, 2)                                                                         \
    X(set_concentration_limit, 3)                                                                  \
    X(add_risk_limit, 3)                                                                           \
    X(set_holdings, 2)                                                                             \
    X(set_turnover_limit, 2)                                                                       \
    X(set_trading_costs, 3)                                                                        \
    X(set_trade_count_limit, 2)                                                                    \
    X(set_min_trades, 2)                                                                           \
    X(set_fixed_costs, 2)                                                                          \
    X(set_market_impact, 3)                                                                        \
    X(set_lots, 2)                                                                                 \
    X(set_account, 5)                                                                              \
    X(clear, 2)                                                                                    \
    X(solve, 4)                                                                                    \
    X(explain_assets, 2)                                                                           \
    X(explain_factors, 2)                                                                          \
    X(explain_constraints, 4)                                                                      \
    X(orders, 2)                                                                                   \
    X(estimate, 3)                                                                                 \
    X(estimate_value, 2)                                                                           \
    X(set_repaired_covariance, 2)                                                                  \
    X(returns, 1)                                                                                  \
    X(covariance, 1)                                                                               \
    X(frontier_error, 5)

#define PARAMETERS_0 void
#define PARAMETERS_1 SEXP
#define PARAMETERS_2 SEXP, SEXP
#define PARAMETERS_3 SEXP, SEXP, SEXP
#define PARAMETERS_4 SEXP, SEXP, SEXP, SEXP
#define PARAMETERS_5 SEXP, SEXP, SEXP, SEXP, SEXP
#define PARAMETERS_6 SEXP, SEXP, SEXP, SEXP, SEXP, SEXP
#define DECLARE(name, count) SEXP r_##name(PARAMETERS_##count);
ROUTINES(DECLARE)

#endif
