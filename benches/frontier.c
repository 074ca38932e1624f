/* What a C caller does for a frontier, from a new handle to the last weights read. */
#include <tabufolio.h>

tbf_status frontier(size_t assets, const double *mean, const double *covariance, size_t held,
                    double buy_in, const double *lambdas, size_t points, double *weights) {
    tbf_problem *p = NULL;
    tbf_result *r = NULL;
    tbf_status status = tbf_problem_new(assets, &p);
    if (!status) status = tbf_problem_set_returns(p, mean, assets);
    if (!status) status = tbf_problem_set_covariance(p, covariance, assets * assets);
    if (!status) status = tbf_problem_set_cardinality(p, held, held);
    if (!status) status = tbf_problem_set_bounds(p, buy_in, 1);
    if (!status) status = tbf_solve_frontier(p, lambdas, points, &r);
    for (size_t point = 0; !status && point < points; point++) {
        status = tbf_result_weights(r, point, weights + point * assets, assets);
    }
    tbf_result_free(r);
    tbf_problem_free(p);
    return status;
}
