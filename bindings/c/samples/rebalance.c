/* Rebalances a portfolio for three target returns: estimates from prices, a sector limit, turnover,
 * costs, and a solve that Ctrl-C stops. The prices are synthetic.
 *
 *     cc rebalance.c $(pkg-config --cflags --libs tabufolio)
 */
#include <signal.h>
#include <stdio.h>
#include <tabufolio.h>

enum { ASSETS = 5, MONTHS = 7, TARGETS = 3 };

static const char *const names[ASSETS] = {"OIL", "GAS", "BANK", "FOOD", "CHIP"};
static const double prices[MONTHS * ASSETS] = {
    50.0, 20.0, 80.0, 30.0, 100.0, /**/
    52.0, 20.5, 79.0, 30.3, 106.0, /**/
    50.5, 20.1, 81.5, 30.2, 101.0, /**/
    53.0, 21.0, 80.5, 30.6, 104.0, /**/
    51.5, 20.7, 83.0, 30.5, 111.0, /**/
    54.0, 20.6, 82.0, 30.9, 107.0, /**/
    53.5, 21.2, 83.5, 30.8, 112.0,
};

static volatile sig_atomic_t interrupted;

static void on_interrupt(int number) { interrupted = number; }

static int32_t on_progress(const tbf_progress *progress, void *user_data) {
    (void)progress, (void)user_data;
    return interrupted;
}

static tbf_status describe(tbf_problem *p) {
    const size_t energy[] = {0, 1};
    const double holdings[ASSETS] = {0.4, 0.3, 0.3, 0, 0};
    const double costs[ASSETS] = {0.001, 0.001, 0.001, 0.001, 0.002};

    tbf_status status = tbf_problem_set_asset_names(p, names, ASSETS);
    if (!status) status = tbf_problem_set_option_string(p, "estimator", "ledoit-wolf");
    if (!status) status = tbf_problem_set_option_double(p, "periods_per_year", 12);
    if (!status) status = tbf_problem_estimate_from_prices(p, prices, MONTHS, ASSETS);
    if (!status) status = tbf_problem_set_cardinality(p, 2, 3);
    if (!status) status = tbf_problem_set_bounds(p, 0.10, 0.60);
    if (!status) status = tbf_problem_add_group(p, energy, 2, 0, 0.35, 0, SIZE_MAX);
    if (!status) status = tbf_problem_name_constraint(p, "energy");
    if (!status) status = tbf_problem_set_holdings(p, holdings, ASSETS);
    if (!status) status = tbf_problem_set_turnover_limit(p, 1.0);
    if (!status) status = tbf_problem_set_trading_costs(p, costs, costs, ASSETS);
    if (!status) status = tbf_problem_set_progress_callback(p, on_progress, NULL);
    return status;
}

static void print_point(const tbf_result *r, size_t point) {
    double weights[ASSETS], volatility = 0;
    const char *reason = "";
    if (tbf_result_weights(r, point, weights, ASSETS) != TBF_OK) {
        tbf_result_message(r, point, &reason);
        printf("none: %s\n", reason);
        return;
    }
    tbf_result_value(r, point, "volatility", &volatility);
    printf("volatility %.4f", volatility);
    for (int i = 0; i < ASSETS; i++) {
        if (weights[i] > 0) printf(", %s %.4f", names[i], weights[i]);
    }
    printf("\n");
}

int main(void) {
    const double targets[TARGETS] = {0.10, 0.15, 0.50}; /* the last is out of reach */
    tbf_problem *p = NULL;
    tbf_result *r = NULL;
    signal(SIGINT, on_interrupt);

    tbf_status status = tbf_problem_new(ASSETS, &p);
    if (!status) status = describe(p);
    if (!status) status = tbf_solve_target_return(p, targets, TARGETS, &r);
    if (status) fprintf(stderr, "%s: %s\n", tbf_status_name(status), tbf_problem_error(p));
    tbf_problem_free(p);

    for (size_t point = 0; !status && point < TARGETS; point++) {
        printf("return %.2f: ", targets[point]);
        print_point(r, point);
    }
    tbf_result_free(r);
    return status;
}
