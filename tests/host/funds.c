/* A market that is large enough for the factor back end, the core, the kernel and the population.
 */
#include "host.h"

enum { STOCKS = 128, STYLES = 8 };

static tbf_status set_index(tbf_problem *p) {
    static double loadings[STOCKS * STYLES], covariance[STYLES * STYLES], values[STOCKS];
    fill(loadings, COUNT(loadings), 4);
    for (size_t k = 0; k < STYLES; k++) covariance[k * STYLES + k] = 1;
    for (size_t i = 0; i < STOCKS; i++) values[i] = (double)(1 + i % 7) / 65536;
    TRY(tbf_problem_set_factor_model(p, STYLES, loadings, covariance, values));
    TRY(tbf_problem_set_returns(p, values, STOCKS));
    for (size_t i = 0; i < STOCKS; i++) values[i] = 1.0 / STOCKS;
    TRY(tbf_problem_set_benchmark(p, values, STOCKS));
    TRY(tbf_problem_set_option_double(p, "effort", 0.0625));
    return tbf_problem_set_bounds(p, 1.0 / 512, 1);
}

static tbf_status track(tbf_problem *p, size_t held, double least_walks, uint64_t *digest) {
    tbf_result *r = NULL;
    double weights[STOCKS] = {0}, walks = 0;
    TRY(tbf_problem_set_cardinality(p, held, held));
    TRY(tbf_solve(p, 1, &r));
    tbf_status status = tbf_result_weights(r, 0, weights, STOCKS);
    if (!status) status = tbf_result_value(r, 0, "walks", &walks);
    tbf_result_free(r);
    CHECK(status || walks >= least_walks);
    mix(digest, weights, sizeof weights);
    return status;
}

tbf_status track_an_index(tbf_problem *unused, uint64_t *digest) {
    tbf_problem *p = NULL;
    (void)unused;
    tbf_status status = tbf_problem_new(STOCKS, &p);
    if (!status) status = set_index(p);
    if (!status) status = track(p, 96, 1, digest);
    if (!status) status = track(p, 8, 8, digest);
    tbf_problem_free(p);
    return status;
}
