/* Work for the library. Nothing here does floating-point arithmetic that could round or trap. */
#include "host.h"

#include <math.h>

enum { PERIODS = 30, FACTORS = 2 };

void fill(double *values, size_t count, uint32_t seed) {
    for (size_t i = 0; i < count; i++) {
        seed = seed * 1664525 + 1013904223;
        values[i] = ((int)(seed >> 25) - 48) / 1024.0;
    }
}

static tbf_status set_market(tbf_problem *p) {
    double returns[PERIODS * ASSETS];
    fill(returns, COUNT(returns), 1);
    TRY(tbf_problem_estimate_from_returns(p, returns, PERIODS, ASSETS));
    TRY(tbf_problem_set_cardinality(p, 4, 4));
    return tbf_problem_set_bounds(p, 0.0625, 0.5);
}

tbf_problem *small_problem(void) {
    tbf_problem *p = NULL;
    OK(tbf_problem_new(ASSETS, &p));
    OK(set_market(p));
    return p;
}

void mix(uint64_t *digest, const void *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) {
        *digest = (*digest ^ ((const unsigned char *)bytes)[i]) * 0x100000001b3 + 1;
    }
}

tbf_status absorb(tbf_result *r, uint64_t *digest) {
    size_t count = 0;
    tbf_status status = tbf_result_count(r, &count);
    for (size_t point = 0; !status && point < count; point++) {
        double weights[ASSETS] = {0};
        status = tbf_result_weights(r, point, weights, ASSETS);
        mix(digest, weights, sizeof weights);
    }
    tbf_result_free(r);
    return status;
}

static tbf_status frontier(tbf_problem *p, const char *method, uint64_t *digest) {
    static const double lambdas[] = {0, 0.25, 0.5, 0.75, 0.875, 0.9375, 0.96875, 1};
    tbf_result *r = NULL;
    TRY(tbf_problem_set_option_string(p, "method", method));
    TRY(tbf_solve_frontier(p, lambdas, COUNT(lambdas), &r));
    return absorb(r, digest);
}

static tbf_status other_goals(tbf_problem *p, uint64_t *digest) {
    static const double targets[] = {0, 0.0078125}, volatilities[] = {0.25, 0.5};
    tbf_result *r = NULL;
    TRY(tbf_solve_target_return(p, targets, COUNT(targets), &r));
    TRY(absorb(r, digest));
    TRY(tbf_solve_target_risk(p, volatilities, COUNT(volatilities), &r));
    TRY(absorb(r, digest));
    TRY(tbf_solve_max_sharpe(p, 0, &r));
    return absorb(r, digest);
}

static void fill_small(double *values) {
    for (size_t i = 0; i < ASSETS; i++) values[i] = (double)(i + 1) / 8192;
}

tbf_status set_factors(tbf_problem *p) {
    static const double covariance[] = {1, 0.25, 0.25, 2};
    double loadings[ASSETS * FACTORS], specific[ASSETS];
    fill(loadings, COUNT(loadings), 2);
    fill_small(specific);
    return tbf_problem_set_factor_model(p, FACTORS, loadings, covariance, specific);
}

static tbf_status set_mandate(tbf_problem *p) {
    static const size_t group[] = {0, 1, 2, 3, 4};
    static const double holdings[ASSETS] = {0.5, 0, 0.25, 0.25};
    double small[ASSETS];
    fill_small(small);
    TRY(set_factors(p));
    TRY(tbf_problem_set_cardinality(p, 3, 6));
    TRY(tbf_problem_add_group(p, group, COUNT(group), 0.25, 0.75, 1, 3));
    TRY(tbf_problem_name_constraint(p, "first five"));
    TRY(tbf_problem_add_linear(p, small, ASSETS, -INFINITY, 1.0 / 1024));
    TRY(tbf_problem_set_holdings(p, holdings, ASSETS));
    TRY(tbf_problem_set_turnover_limit(p, 1.5));
    return tbf_problem_set_trading_costs(p, small, small, ASSETS);
}

tbf_status estimate_with_gaps(tbf_problem *p, uint64_t *digest) {
    double returns[6 * ASSETS], change = 0;
    fill(returns, COUNT(returns), 3);
    for (size_t i = 0; i < COUNT(returns); i += 13) returns[i] = NAN;
    TRY(tbf_problem_set_option_string(p, "missing", "pairwise"));
    TRY(tbf_problem_estimate_from_returns(p, returns, 6, ASSETS));
    TRY(tbf_problem_estimate_value(p, "repair", &change));
    CHECK(change > 0);
    mix(digest, &change, sizeof change);
    return TBF_OK;
}

static tbf_status work_on(tbf_problem *p, uint64_t *digest) {
    static const char *const estimators[] = {"exponential", "ledoit-wolf"};
    tbf_result *r = NULL;
    for (size_t e = 0; e < COUNT(estimators); e++) {
        TRY(tbf_problem_set_option_string(p, "estimator", estimators[e]));
        TRY(set_market(p));
        TRY(tbf_solve_unconstrained_frontier(p, 5, &r));
        TRY(absorb(r, digest));
    }
    TRY(frontier(p, "token-ring", digest));
    for (int with_mandate = 0; with_mandate < 2; with_mandate++) {
        if (with_mandate) TRY(set_mandate(p));
        TRY(frontier(p, "exact", digest));
        TRY(frontier(p, "hybrid", digest));
        TRY(other_goals(p, digest));
    }
    for (size_t t = 0; t < TASKS; t++) TRY(all_tasks[t](p, digest));
    TRY(tbf_problem_set_option_string(p, "estimator", "sample"));
    return estimate_with_gaps(p, digest);
}

tbf_status workload(int threads, tbf_progress_callback callback, uint64_t *digest) {
    tbf_problem *p = NULL;
    *digest = 0;
    tbf_status status = tbf_problem_new(ASSETS, &p);
    if (!status) status = tbf_problem_set_option_int(p, "threads", threads);
    if (!status) status = tbf_problem_set_progress_callback(p, callback, NULL);
    if (!status) status = work_on(p, digest);
    tbf_problem_free(p);
    return status;
}

uint64_t digest_with(int threads) {
    uint64_t digest = 0;
    OK(workload(threads, NULL, &digest));
    return digest;
}
