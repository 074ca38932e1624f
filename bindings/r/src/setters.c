/* The setters of market data and options, and of the limits on which assets are held. */

#include "glue.h"

/* R frees the array when the routine returns. */
static const size_t *indices_of(SEXP positions) {
    size_t *indices = (size_t *)R_alloc(length_of(positions), sizeof *indices);
    for (size_t i = 0; i < length_of(positions); i++) {
        indices[i] = (size_t)INTEGER_RO(positions)[i] - 1;
    }
    return indices;
}

SEXP r_set_returns(SEXP handle, SEXP mean) {
    return set_vector(tbf_problem_set_returns, handle, mean);
}

SEXP r_set_covariance(SEXP handle, SEXP covariance) {
    return set_vector(tbf_problem_set_covariance, handle, covariance);
}

SEXP r_set_start(SEXP handle, SEXP weights) {
    return set_vector(tbf_problem_set_start, handle, weights);
}

SEXP r_set_benchmark(SEXP handle, SEXP weights) {
    return set_vector(tbf_problem_set_benchmark, handle, weights);
}

SEXP r_set_factor_model(SEXP handle, SEXP factors, SEXP loadings, SEXP covariance, SEXP specific) {
    tbf_problem *p = problem_of(handle);
    size_t n = assets_of(p), k = count_of(factors);
    return check(tbf_problem_set_factor_model(p, k, numbers_of(loadings, n * k),
                                              numbers_of(covariance, k * k),
                                              numbers_of(specific, n)),
                 p);
}

/* `probabilities` is NULL for equal ones. */
SEXP r_set_scenarios(SEXP handle, SEXP returns, SEXP probabilities) {
    tbf_problem *p = problem_of(handle);
    size_t n = assets_of(p), count = length_of(returns) / n;
    const double *given = Rf_isNull(probabilities) ? NULL : numbers_of(probabilities, count);
    return check(tbf_problem_set_scenarios(p, REAL_RO(returns), count, n, given), p);
}

SEXP r_set_option(SEXP handle, SEXP name, SEXP value) {
    tbf_problem *p = problem_of(handle);
    switch (TYPEOF(value)) {
    case STRSXP:
        return check(tbf_problem_set_option_string(p, text_of(name), text_of(value)), p);
    case REALSXP:
        return check(tbf_problem_set_option_double(p, text_of(name), Rf_asReal(value)), p);
    default:
        return check(tbf_problem_set_option_int(p, text_of(name), Rf_asInteger(value)), p);
    }
}

SEXP r_set_cardinality(SEXP handle, SEXP min, SEXP max) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_set_cardinality(p, count_of(min), count_of(max)), p);
}

/* One pair of bounds for all assets, or a pair for each. */
SEXP r_set_bounds(SEXP handle, SEXP min, SEXP max) {
    tbf_problem *p = problem_of(handle);
    size_t n = length_of(min);
    const double *from = REAL_RO(min), *to = numbers_of(max, n);
    return check(n == 1 ? tbf_problem_set_bounds(p, *from, *to)
                        : tbf_problem_set_asset_bounds(p, from, to, n),
                 p);
}

SEXP r_require(SEXP handle, SEXP assets) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_require(p, indices_of(assets), length_of(assets)), p);
}

SEXP r_exclude(SEXP handle, SEXP assets) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_exclude(p, indices_of(assets), length_of(assets)), p);
}

SEXP r_add_group(SEXP handle, SEXP assets, SEXP min_weight, SEXP max_weight, SEXP min_held,
                 SEXP max_held) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_add_group(p, indices_of(assets), length_of(assets),
                                       Rf_asReal(min_weight), Rf_asReal(max_weight),
                                       count_of(min_held), count_of(max_held)),
                 p);
}

SEXP r_add_linear(SEXP handle, SEXP coefficients, SEXP lower, SEXP upper) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_add_linear(p, REAL_RO(coefficients), length_of(coefficients),
                                        Rf_asReal(lower), Rf_asReal(upper)),
                 p);
}

SEXP r_name_constraint(SEXP handle, SEXP name) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_name_constraint(p, text_of(name)), p);
}

SEXP r_clear(SEXP handle, SEXP part) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_clear(p, text_of(part)), p);
}
