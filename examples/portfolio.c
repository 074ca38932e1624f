/* Picks two of four assets, each at 10 % of the budget or more. The market is synthetic.
 *
 *     cc portfolio.c $(pkg-config --cflags --libs tabufolio)
 */
#include <stdio.h>
#include <tabufolio.h>

int main(void) {
    const double mean[4] = {0.08, 0.05, 0.11, 0.07};
    const double covariance[16] = {
        0.040, 0.002, 0.020, 0.010, /**/
        0.002, 0.010, 0.000, 0.004, /**/
        0.020, 0.000, 0.090, 0.015, /**/
        0.010, 0.004, 0.015, 0.030,
    };
    double weights[4];
    tbf_problem *p = NULL;
    tbf_result *r = NULL;
    int i;

    tbf_status status = tbf_problem_new(4, &p);
    if (!status) status = tbf_problem_set_returns(p, mean, 4);
    if (!status) status = tbf_problem_set_covariance(p, covariance, 16);
    if (!status) status = tbf_problem_set_cardinality(p, 2, 2);
    if (!status) status = tbf_problem_set_bounds(p, 0.10, 1.0);
    if (!status) status = tbf_solve(p, 0.5, &r); /* lambda: 0 seeks return, 1 avoids risk */
    if (!status) status = tbf_result_weights(r, 0, weights, 4);

    if (status) {
        fprintf(stderr, "%s: %s\n", tbf_status_name(status), tbf_problem_error(p));
    } else {
        for (i = 0; i < 4; i++) printf("asset %d: %.4f\n", i, weights[i]);
    }
    tbf_result_free(r);
    tbf_problem_free(p);
    return status;
}
