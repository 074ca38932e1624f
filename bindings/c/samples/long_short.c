/* Builds a 130/30 book of five positions, and explains it. The market is synthetic.
 *
 *     cc long_short.c $(pkg-config --cflags --libs tabufolio)
 */
#include <stdio.h>
#include <tabufolio.h>

enum { ASSETS = 6 };

static const char *const names[ASSETS] = {"OIL", "GAS", "BANK", "FOOD", "CHIP", "SHIP"};
static const double lambda = 0.4;

static tbf_status describe(tbf_problem *p) {
    const double mean[ASSETS] = {0.09, 0.03, 0.08, 0.06, 0.13, 0.02};
    const double beta[ASSETS] = {1.0, 1.1, 1.2, 0.5, 1.5, 1.3}, market_variance = 0.0225;
    const double specific[ASSETS] = {0.03, 0.04, 0.02, 0.01, 0.06, 0.05};
    const double min_short[ASSETS] = {0.05, 0.05, 0.05, 0.05, 0.05, 0.05};
    const double max_short[ASSETS] = {0.20, 0.20, 0.20, 0.20, 0.20, 0.20};
    const double borrow[ASSETS] = {0.003, 0.003, 0.003, 0.003, 0.003, 0.010};

    tbf_status status = tbf_problem_set_asset_names(p, names, ASSETS);
    if (!status) status = tbf_problem_set_returns(p, mean, ASSETS);
    if (!status) status = tbf_problem_set_factor_model(p, 1, beta, &market_variance, specific);
    if (!status) status = tbf_problem_set_cardinality(p, 1, 5);
    if (!status) status = tbf_problem_set_bounds(p, 0.05, 0.50);
    if (!status) status = tbf_problem_set_short_bounds(p, min_short, max_short, ASSETS);
    if (!status) status = tbf_problem_set_borrow_costs(p, borrow, ASSETS);
    /* The weights sum to 1, so this allows 130 % long and 30 % short. */
    if (!status) status = tbf_problem_set_gross_limit(p, 1.6);
    return status;
}

/* Prints each row's name and three of its numbers, and frees the table. */
static tbf_status print(tbf_table *t, const char *a, const char *b, const char *c) {
    const char *const columns[] = {a, b, c};
    size_t rows = 0, width = 0;
    tbf_status status = tbf_table_size(t, &rows, &width);
    printf("\n%-34s%13s%13s%13s\n", "", a, b, c);
    for (size_t row = 0; !status && row < rows; row++) {
        const char *name = "";
        status = tbf_table_text(t, row, "name", &name);
        printf("%-34s", name);
        for (int column = 0; !status && column < 3; column++) {
            double number = 0;
            status = tbf_table_number(t, row, columns[column], &number);
            printf("%13.4f", number);
        }
        printf("\n");
    }
    tbf_table_free(t);
    return status;
}

static tbf_status explain(const tbf_problem *p, const tbf_result *r) {
    double weights[ASSETS], long_size = 0, short_size = 0;
    tbf_table *t = NULL;
    tbf_status status = tbf_result_weights(r, 0, weights, ASSETS);
    if (!status) status = tbf_result_value(r, 0, "long", &long_size);
    if (!status) status = tbf_result_value(r, 0, "short", &short_size);
    if (!status) printf("long %.2f, short %.2f\n", long_size, short_size);
    if (!status) status = tbf_explain_assets(p, weights, ASSETS, &t);
    if (!status) status = print(t, "weight", "risk", "risk_share");
    if (!status) status = tbf_explain_constraints(p, weights, ASSETS, "lambda", lambda, &t);
    if (!status) status = print(t, "value", "slack", "shadow_price");
    return status;
}

int main(void) {
    tbf_problem *p = NULL;
    tbf_result *r = NULL;
    tbf_status status = tbf_problem_new(ASSETS, &p);
    if (!status) status = describe(p);
    if (!status) status = tbf_solve(p, lambda, &r);
    if (!status) status = explain(p, r);
    if (status) fprintf(stderr, "%s: %s\n", tbf_status_name(status), tbf_problem_error(p));
    tbf_result_free(r);
    tbf_problem_free(p);
    return status;
}
