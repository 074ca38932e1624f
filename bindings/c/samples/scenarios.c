/* A risk engine passes its simulated profits and losses, and gets the best mix of up to three desks
 * within a limit on expected shortfall (CVaR). The simulation is synthetic.
 *
 *     cc scenarios.c $(pkg-config --cflags --libs tabufolio) -lm
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tabufolio.h>

enum { DESKS = 6, SCENARIOS = 2000, TAIL = 50 };

static const char *const names[DESKS] = {"EQUITY", "CREDIT", "RATES", "FX", "SOLD PUTS", "HEDGE"};
static const double capital = 10e6, shortfall_limit = 250e3;
static const double confidence = 1 - (double)TAIL / SCENARIOS;
static const double one_cent = 0.01;

/* The engine's output: what each desk would gain in a month, in money, with all the capital. */
static double profits[SCENARIOS][DESKS];

/* Nearly normal: the sum of twelve uniform numbers, less its mean. */
static double shock(void) {
    static uint32_t state = 1;
    double sum = 0;
    for (int i = 0; i < 12; i++) {
        state = state * 1664525 + 1013904223;
        sum += (double)state / UINT32_MAX;
    }
    return sum - 6;
}

/* The last two desks hold options, whose lopsided profits a variance would not describe. */
static void simulate(void) {
    for (int s = 0; s < SCENARIOS; s++) {
        const double market = 0.04 * shock(), crash = fmax(-market - 0.05, 0);
        double *profit = profits[s];
        profit[0] = capital * (0.009 + market);
        profit[1] = capital * (0.006 + 0.2 * market - 0.5 * crash + 0.008 * shock());
        profit[2] = capital * (0.003 - 0.1 * market + 0.012 * shock());
        profit[3] = capital * (0.002 + 0.02 * shock());
        profit[4] = capital * (0.012 - 2 * crash);
        profit[5] = capital * (-0.008 + 2.5 * crash);
    }
}

/* The library takes returns on one unit of weight, so the profits are divided by the capital. */
static tbf_status describe(tbf_problem *p) {
    static double returns[SCENARIOS * DESKS];
    for (int i = 0; i < SCENARIOS * DESKS; i++)
        returns[i] = profits[i / DESKS][i % DESKS] / capital;

    tbf_status status = tbf_problem_set_asset_names(p, names, DESKS);
    /* NULL makes the scenarios equally likely. They also supply the expected returns. */
    if (!status) status = tbf_problem_set_scenarios(p, returns, SCENARIOS, DESKS, NULL);
    if (!status) status = tbf_problem_set_option_string(p, "risk", "cvar");
    if (!status) status = tbf_problem_set_option_double(p, "confidence", confidence);
    if (!status) status = tbf_problem_set_cardinality(p, 1, 3);
    if (!status) status = tbf_problem_set_bounds(p, 0.05, 0.60);
    return status;
}

static tbf_status print_figure(const tbf_result *r, const char *name, const char *label) {
    double value = 0;
    const tbf_status status = tbf_result_value(r, 0, name, &value);
    if (!status) printf("%-20s%10.0f\n", label, capital * value);
    return status;
}

/* Each desk's part of the expected shortfall. A hedge's is negative. */
static tbf_status print_desks(const tbf_problem *p, const double *weights) {
    tbf_table *t = NULL;
    size_t rows = 0, columns = 0;
    tbf_status status = tbf_explain_assets(p, weights, DESKS, &t);
    if (!status) status = tbf_table_size(t, &rows, &columns);
    if (!status) printf("\n%-10s%10s%10s\n", "", "capital", "shortfall");
    for (size_t row = 0; !status && row < rows; row++) {
        const char *name = "";
        double weight = 0, risk = 0;
        status = tbf_table_text(t, row, "name", &name);
        if (!status) status = tbf_table_number(t, row, "weight", &weight);
        if (!status) status = tbf_table_number(t, row, "risk", &risk);
        if (!status) printf("%-10s%10.0f%10.0f\n", name, capital * weight, capital * risk);
    }
    tbf_table_free(t);
    return status;
}

static int larger_first(const void *a, const void *b) {
    const double first = *(const double *)a, second = *(const double *)b;
    return (first < second) - (first > second);
}

/* The engine's own figure: the mean of the worst losses. */
static double expected_shortfall(const double *weights) {
    static double losses[SCENARIOS];
    double sum = 0;
    for (int s = 0; s < SCENARIOS; s++) {
        losses[s] = 0;
        for (int desk = 0; desk < DESKS; desk++) losses[s] -= weights[desk] * profits[s][desk];
    }
    qsort(losses, SCENARIOS, sizeof *losses, larger_first);
    for (int s = 0; s < TAIL; s++) sum += losses[s];
    return sum / TAIL;
}

int main(void) {
    const double target = shortfall_limit / capital;
    double weights[DESKS] = {0};
    tbf_problem *p = NULL;
    tbf_result *r = NULL;
    simulate();
    tbf_status status = tbf_problem_new(DESKS, &p);
    if (!status) status = describe(p);
    if (!status) status = tbf_solve_target_risk(p, &target, 1, &r);
    if (!status) status = tbf_result_weights(r, 0, weights, DESKS);
    if (!status) status = print_figure(r, "return", "expected profit");
    if (!status) status = print_figure(r, "value_at_risk", "value at risk");
    if (!status) status = print_figure(r, "risk", "expected shortfall");
    if (!status) status = print_desks(p, weights);
    if (status) fprintf(stderr, "%s: %s\n", tbf_status_name(status), tbf_problem_error(p));
    tbf_result_free(r);
    tbf_problem_free(p);
    if (status) return status;

    const double shortfall = expected_shortfall(weights);
    printf("\nThe engine finds an expected shortfall of %.0f.\n", shortfall);
    return shortfall <= shortfall_limit + one_cent ? EXIT_SUCCESS : EXIT_FAILURE;
}
