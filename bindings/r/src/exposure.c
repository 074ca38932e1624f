/* The setters of shorts, cash, leverage, concentration and risk limits. */

#include "glue.h"

SEXP r_set_short_bounds(SEXP handle, SEXP min, SEXP max) {
    return set_vectors(tbf_problem_set_short_bounds, handle, min, max);
}

SEXP r_set_budget(SEXP handle, SEXP min, SEXP max) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_set_budget(p, Rf_asReal(min), Rf_asReal(max)), p);
}

SEXP r_set_cash_return(SEXP handle, SEXP rate) {
    return set_number(tbf_problem_set_cash_return, handle, rate);
}

SEXP r_set_gross_limit(SEXP handle, SEXP limit) {
    return set_number(tbf_problem_set_gross_limit, handle, limit);
}

SEXP r_set_side(SEXP handle, SEXP side, SEXP min_weight, SEXP max_weight, SEXP min_held,
                SEXP max_held) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_set_side(p, text_of(side), Rf_asReal(min_weight),
                                      Rf_asReal(max_weight), count_of(min_held),
                                      count_of(max_held)),
                 p);
}

SEXP r_set_borrow_costs(SEXP handle, SEXP rates) {
    return set_vector(tbf_problem_set_borrow_costs, handle, rates);
}

SEXP r_set_concentration_limit(SEXP handle, SEXP threshold, SEXP limit) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_set_concentration_limit(p, Rf_asReal(threshold), Rf_asReal(limit)), p);
}

SEXP r_add_risk_limit(SEXP handle, SEXP benchmark, SEXP volatility) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_add_risk_limit(p, REAL_RO(benchmark), length_of(benchmark),
                                            Rf_asReal(volatility)),
                 p);
}
