/* Shorts, trading rules, an infeasible mandate, explanations, orders and scenario risk. Nothing
 * here does floating-point arithmetic that could round or trap. */
#include "host.h"

#include <string.h>

#define EACH(x)                                                                                    \
    { x, x, x, x, x, x, x, x, x, x, x, x }

static const double lambda = 0.875, zeros[ASSETS] = {0}, costs[ASSETS] = EACH(1.0 / 4096);
static const double book[ASSETS] = {0.5, 0.5, 0.25, 0, -0.25};

/* Adds every cell to the digest, and frees the table. */
static tbf_status absorb_table(tbf_table *t, uint64_t *digest) {
    size_t rows = 0, columns = 0;
    tbf_status status = tbf_table_size(t, &rows, &columns);
    CHECK(status || rows > 0);
    for (size_t cell = 0; !status && cell < rows * columns; cell++) {
        const char *name = NULL, *text = "";
        int32_t is_text = 0;
        double number = 0;
        status = tbf_table_column(t, cell % columns, &name, &is_text);
        if (!status && is_text) status = tbf_table_text(t, cell / columns, name, &text);
        if (!status && !is_text) status = tbf_table_number(t, cell / columns, name, &number);
        mix(digest, text, strlen(text));
        mix(digest, &number, sizeof number);
    }
    tbf_table_free(t);
    return status;
}

static tbf_status solve_both_ways(tbf_problem *p, uint64_t *digest) {
    static const char *const methods[] = {"exact", "hybrid"};
    for (size_t m = 0; m < COUNT(methods); m++) {
        tbf_result *r = NULL;
        TRY(tbf_problem_set_option_string(p, "method", methods[m]));
        TRY(tbf_solve(p, lambda, &r));
        TRY(absorb(r, digest));
    }
    return TBF_OK;
}

static tbf_status set_long_short(tbf_problem *p) {
    static const double least[ASSETS] = EACH(0.0625), most[ASSETS] = EACH(0.25);
    TRY(tbf_problem_clear(p, "constraints"));
    TRY(set_factors(p));
    TRY(tbf_problem_set_cardinality(p, 3, 5));
    TRY(tbf_problem_set_bounds(p, 0.0625, 0.5));
    TRY(tbf_problem_set_short_bounds(p, least, most, ASSETS));
    TRY(tbf_problem_set_budget(p, 0.75, 1));
    TRY(tbf_problem_set_cash_return(p, 1.0 / 1024));
    TRY(tbf_problem_set_gross_limit(p, 1.5));
    TRY(tbf_problem_set_side(p, "short", 0.125, 0.25, 1, 2));
    TRY(tbf_problem_set_borrow_costs(p, costs, ASSETS));
    return tbf_problem_add_risk_limit(p, zeros, ASSETS, 0.125);
}

/* It is worth 8,192, and holds 1/4 of that in each of the first three assets. */
static tbf_status set_account(tbf_problem *p) {
    static const double prices[ASSETS] = EACH(64), shares[ASSETS] = {32, 32, 32};
    static const double lot_sizes[ASSETS] = EACH(4);
    TRY(tbf_problem_clear(p, "constraints"));
    TRY(tbf_problem_set_account(p, prices, shares, lot_sizes, ASSETS, 2048));
    TRY(tbf_problem_set_budget(p, 0.875, 1));
    return tbf_problem_set_fixed_costs(p, costs, ASSETS);
}

static tbf_status solve_long_short(tbf_problem *p, uint64_t *digest) {
    TRY(set_long_short(p));
    return solve_both_ways(p, digest);
}

static tbf_status solve_for_trades(tbf_problem *p, uint64_t *digest) {
    static const double least[ASSETS] = EACH(0.0625);
    TRY(set_account(p));
    TRY(tbf_problem_set_trade_count_limit(p, 3));
    TRY(tbf_problem_set_min_trades(p, least, ASSETS));
    TRY(tbf_problem_set_market_impact(p, costs, ASSETS, 1.5));
    TRY(tbf_problem_set_concentration_limit(p, 0.25, 0.5));
    return solve_both_ways(p, digest);
}

/* Holding at most two assets takes a sale of one, and then a turnover of 5/8. */
static tbf_status explain_a_conflict(tbf_problem *p, uint64_t *digest) {
    tbf_result *r = NULL;
    TRY(set_account(p));
    TRY(tbf_problem_set_cardinality(p, 1, 2));
    TRY(tbf_problem_set_turnover_limit(p, 0.5));
    const tbf_status status = tbf_solve(p, lambda, &r);
    CHECK(status != TBF_OK);
    if (status != TBF_INFEASIBLE) return status;
    /* Short of memory, the message may be lost, but not the verdict. */
    const char *message = tbf_problem_error(p);
    CHECK(strstr(message, "turnover") || strstr(message, "memory"));
    mix(digest, &status, sizeof status);
    return TBF_OK;
}

static tbf_status explain_risk(tbf_problem *p, uint64_t *digest) {
    tbf_table *t = NULL;
    TRY(set_long_short(p));
    TRY(tbf_explain_assets(p, book, ASSETS, &t));
    TRY(absorb_table(t, digest));
    TRY(tbf_explain_factors(p, book, ASSETS, &t));
    return absorb_table(t, digest);
}

static tbf_status explain_constraints(tbf_problem *p, uint64_t *digest) {
    tbf_table *t = NULL;
    TRY(set_long_short(p));
    TRY(tbf_explain_constraints(p, book, ASSETS, "lambda", lambda, &t));
    return absorb_table(t, digest);
}

static tbf_status list_orders(tbf_problem *p, uint64_t *digest) {
    static const double weights[ASSETS] = {0, 0.25, 0.125, 0.25, 0.25};
    tbf_table *t = NULL;
    double cash_left = 0;
    TRY(set_account(p));
    TRY(tbf_orders(p, weights, ASSETS, &cash_left, &t));
    CHECK(cash_left == 1024 - 4 * 2);
    return absorb_table(t, digest);
}

static tbf_status set_scenarios(tbf_problem *p) {
    enum { SCENARIOS = 32 };
    double returns[SCENARIOS * ASSETS], probabilities[SCENARIOS];
    fill(returns, COUNT(returns), 5);
    for (size_t s = 0; s < SCENARIOS; s++) probabilities[s] = (double)(s % 4) / 32;
    return tbf_problem_set_scenarios(p, returns, SCENARIOS, ASSETS, probabilities);
}

/* The probabilities include 0 and do not sum to 1, so each solve also warns. */
static tbf_status solve_scenarios(tbf_problem *p, uint64_t *digest) {
    static const char *const risks[] = {"cvar", "mad"};
    TRY(tbf_problem_clear(p, "constraints"));
    TRY(tbf_problem_set_cardinality(p, 2, 3));
    TRY(tbf_problem_set_bounds(p, 0.0625, 0.75));
    TRY(set_scenarios(p));
    TRY(tbf_problem_set_option_double(p, "confidence", 0.875));
    for (size_t k = 0; k < COUNT(risks); k++) {
        tbf_table *t = NULL;
        TRY(tbf_problem_set_option_string(p, "risk", risks[k]));
        TRY(solve_both_ways(p, digest));
        TRY(tbf_explain_assets(p, book, ASSETS, &t));
        TRY(absorb_table(t, digest));
    }
    TRY(tbf_problem_set_option_string(p, "risk", "variance"));
    return tbf_problem_clear(p, "scenarios");
}

Task *const all_tasks[TASKS] = {
    solve_long_short,    solve_for_trades, explain_a_conflict, explain_risk,
    explain_constraints, list_orders,      solve_scenarios,
};
