/* Estimates, covariance repair, reading market data back, and the error measures. */

#include "glue.h"

#include <string.h>

SEXP r_estimate(SEXP handle, SEXP kind, SEXP table) {
    tbf_problem *p = problem_of(handle);
    size_t n = assets_of(p), periods = length_of(table) / n;
    return check(strcmp(text_of(kind), "prices") == 0
                     ? tbf_problem_estimate_from_prices(p, REAL_RO(table), periods, n)
                     : tbf_problem_estimate_from_returns(p, REAL_RO(table), periods, n),
                 p);
}

SEXP r_estimate_value(SEXP handle, SEXP name) {
    tbf_problem *p = problem_of(handle);
    double value = NA_REAL;
    check(tbf_problem_estimate_value(p, text_of(name), &value), p);
    return Rf_ScalarReal(value);
}

SEXP r_set_repaired_covariance(SEXP handle, SEXP covariance) {
    tbf_problem *p = problem_of(handle);
    double change = NA_REAL;
    size_t len = length_of(covariance);
    check(tbf_problem_set_repaired_covariance(p, REAL_RO(covariance), len, &change), p);
    return Rf_ScalarReal(change);
}

SEXP r_returns(SEXP handle) {
    tbf_problem *p = problem_of(handle);
    SEXP mean = PROTECT(Rf_allocVector(REALSXP, (R_xlen_t)assets_of(p)));
    check(tbf_problem_returns(p, REAL(mean), length_of(mean)), p);
    UNPROTECT(1);
    return mean;
}

/* The matrix is symmetric, so its rows serve as columns. */
SEXP r_covariance(SEXP handle) {
    tbf_problem *p = problem_of(handle);
    int n = (int)assets_of(p);
    SEXP covariance = PROTECT(Rf_allocMatrix(REALSXP, n, n));
    check(tbf_problem_covariance(p, REAL(covariance), length_of(covariance)), p);
    UNPROTECT(1);
    return covariance;
}

/* `points` and `reference` each hold their returns, and then as many variances. */
SEXP r_frontier_error(SEXP handle, SEXP measure, SEXP axis, SEXP points, SEXP reference) {
    tbf_problem *p = problem_of(handle);
    const double *own = REAL_RO(points), *other = REAL_RO(reference);
    size_t count = length_of(points) / 2, reference_count = length_of(reference) / 2;
    double percent = NA_REAL;
    check(tbf_frontier_error(p, text_of(measure), text_of(axis), own, own + count, count, other,
                             other + reference_count, reference_count, &percent),
          p);
    return Rf_ScalarReal(percent);
}
