/* The setters of holdings and accounts, and of the rules and costs of trading. */

#include "glue.h"

SEXP r_set_holdings(SEXP handle, SEXP weights) {
    return set_vector(tbf_problem_set_holdings, handle, weights);
}

SEXP r_set_turnover_limit(SEXP handle, SEXP limit) {
    return set_number(tbf_problem_set_turnover_limit, handle, limit);
}

SEXP r_set_trading_costs(SEXP handle, SEXP buy, SEXP sell) {
    return set_vectors(tbf_problem_set_trading_costs, handle, buy, sell);
}

SEXP r_set_trade_count_limit(SEXP handle, SEXP max) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_set_trade_count_limit(p, count_of(max)), p);
}

SEXP r_set_min_trades(SEXP handle, SEXP sizes) {
    return set_vector(tbf_problem_set_min_trades, handle, sizes);
}

SEXP r_set_fixed_costs(SEXP handle, SEXP costs) {
    return set_vector(tbf_problem_set_fixed_costs, handle, costs);
}

SEXP r_set_market_impact(SEXP handle, SEXP coefficients, SEXP exponent) {
    tbf_problem *p = problem_of(handle);
    return check(tbf_problem_set_market_impact(p, REAL_RO(coefficients), length_of(coefficients),
                                               Rf_asReal(exponent)),
                 p);
}

SEXP r_set_lots(SEXP handle, SEXP weights) {
    return set_vector(tbf_problem_set_lots, handle, weights);
}

SEXP r_set_account(SEXP handle, SEXP prices, SEXP shares, SEXP lot_sizes, SEXP cash) {
    tbf_problem *p = problem_of(handle);
    size_t n = length_of(prices);
    return check(tbf_problem_set_account(p, REAL_RO(prices), numbers_of(shares, n),
                                         numbers_of(lot_sizes, n), n, Rf_asReal(cash)),
                 p);
}
