/* The setters of market data, constraints and options. */

#include "glue.h"

/* A whole number from 0, or Inf. */
static size_t count_of(SEXP number) {
    double count = Rf_asReal(number);
    return count >= 0 && count < (double)SIZE_MAX ? (size_t)count : SIZE_MAX;
}

/* R frees the array when the routine returns. */
static const size_t *indices_of(SEXP positions) {
    size_t *indices = (size_t *)R_alloc(length_of(positions), sizeof *indices);
    for (size_t i = 0; i < length_of(positions); i++) {
        indices[i] = (size_t)INTEGER_RO(positions)[i] - 1;
    }
    return indices;
}

/* For the arrays whose length the library takes on trust. */
static const double *numbers_of(SEXP vector, size_t length) {
    if (length_of(vector) != length) {
        Rf_error("a vector has %.0f numbers in place of %.0f", (double)length_of(vector),
                 (double)length);
    }
    return REAL_RO(vector);
}

typedef tbf_status (*vector_setter)(tbf_problem *, const double *, size_t);

static SEXP set_vector(vector_setter set, SEXP handle, SEXP values) {
    tbf_problem *p = problem_of(handle);
    return check(set(p, REAL_RO(values), length_of(values)), p);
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

SEXP r_set_holdings(SEXP handle, SEXP weights) {
    return set_vector(tbf_problem_set_holdings, handle, weights);
}

SEXP r_set_factor_model(SEXP handle, SEXP factors, SEXP loadings, SEXP covariance, SEXP specific) {
    tbf_problem *p = problem_of(handle);
    size_t n = assets_of(p), k = count_of(factors);
    return check(tbf_problem_set_factor_model(p, k, numbers_of(loadings, n * k),
                                              numbers_of(covariance, k * k),
                                              numbers_of(specific, n)),
                 p);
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

SEXP r_set_turnover_limit(SEXP handle, SEXP limit) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_set_turnover_limit(p, Rf_asReal(limit)), p);
}

SEXP r_set_trading_costs(SEXP handle, SEXP buy, SEXP sell) {
    tbf_problem *p = problem_of(handle);
    size_t n = length_of(buy);
    return check(tbf_problem_set_trading_costs(p, REAL_RO(buy), numbers_of(sell, n), n), p);
}

SEXP r_clear(SEXP handle, SEXP part) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_clear(p, text_of(part)), p);
}
