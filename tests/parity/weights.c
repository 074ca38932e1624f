/* Solves the mandate on standard input through the C ABI. README.md has the format. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <tabufolio.h>

enum { MOST = 512 };

static tbf_status print_frontier(tbf_problem *p, size_t n, const double *lambdas, size_t count) {
    double weights[MOST];
    tbf_result *r = NULL;
    tbf_status status = tbf_solve_frontier(p, lambdas, count, &r);
    for (size_t point = 0; !status && point < count; point++) {
        status = tbf_result_weights(r, point, weights, n);
        for (size_t i = 0; !status && i < n; i++) {
            printf("%.17f%c", weights[i], i + 1 < n ? ' ' : '\n');
        }
    }
    tbf_result_free(r);
    return status;
}

/* `whole` holds the `len` numbers of `v` as indices. */
static tbf_status apply(tbf_problem *p, const char *key, const double *v, const size_t *whole,
                        size_t len) {
    size_t n = 0;
    tbf_problem_assets(p, &n);
    if (!strcmp(key, "returns")) return tbf_problem_set_returns(p, v, len);
    if (!strcmp(key, "factor_model")) {
        const size_t f = whole[0];
        return tbf_problem_set_factor_model(p, f, v + 1, v + 1 + n * f, v + 1 + (n + f) * f);
    }
    if (!strcmp(key, "cardinality")) return tbf_problem_set_cardinality(p, whole[0], whole[1]);
    if (!strcmp(key, "bounds")) return tbf_problem_set_bounds(p, v[0], v[1]);
    if (!strcmp(key, "require")) return tbf_problem_require(p, whole, len);
    if (!strcmp(key, "exclude")) return tbf_problem_exclude(p, whole, len);
    if (!strcmp(key, "group")) {
        return tbf_problem_add_group(p, whole + 4, len - 4, v[0], v[1], whole[2], whole[3]);
    }
    if (!strcmp(key, "linear")) return tbf_problem_add_linear(p, v + 2, len - 2, v[0], v[1]);
    if (!strcmp(key, "holdings")) return tbf_problem_set_holdings(p, v, len);
    if (!strcmp(key, "turnover_limit")) return tbf_problem_set_turnover_limit(p, v[0]);
    if (!strcmp(key, "trading_costs")) return tbf_problem_set_trading_costs(p, v, v + n, n);
    if (!strcmp(key, "short_bounds")) return tbf_problem_set_short_bounds(p, v, v + n, n);
    if (!strcmp(key, "budget")) return tbf_problem_set_budget(p, v[0], v[1]);
    if (!strcmp(key, "gross_limit")) return tbf_problem_set_gross_limit(p, v[0]);
    if (!strcmp(key, "borrow_costs")) return tbf_problem_set_borrow_costs(p, v, len);
    if (!strcmp(key, "trade_count_limit")) return tbf_problem_set_trade_count_limit(p, whole[0]);
    if (!strcmp(key, "fixed_costs")) return tbf_problem_set_fixed_costs(p, v, len);
    if (!strcmp(key, "seed")) return tbf_problem_set_option_int(p, "seed", (int64_t)v[0]);
    if (!strcmp(key, "frontier")) return print_frontier(p, n, v, len);
    return TBF_INVALID_ARGUMENT;
}

int main(void) {
    char line[16 * MOST];
    tbf_problem *p = NULL;
    tbf_status status = TBF_OK;
    while (!status && fgets(line, sizeof line, stdin)) {
        double v[MOST] = {0};
        size_t whole[MOST] = {0}, len = 0;
        const char *key = strtok(line, " \n"), *word = NULL;
        for (; len < MOST && (word = strtok(NULL, " \n")); len++) {
            v[len] = strtod(word, NULL);
            whole[len] = v[len] > 0 ? (size_t)v[len] : 0;
        }
        status = p ? apply(p, key, v, whole, len) : tbf_problem_new(whole[0], &p);
        if (status)
            fprintf(stderr, "%s: %s %s\n", key, tbf_status_name(status), tbf_problem_error(p));
    }
    tbf_problem_free(p);
    return status;
}
