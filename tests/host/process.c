/* The process as a whole: fork, signals and its output. */
#include "host.h"

#include <math.h>
#include <signal.h>
#include <string.h>

static uint64_t before_fork;

static void solve_again(void) { CHECK(digest_with(3) == before_fork); }

void fork_after_a_threaded_solve(void) {
    before_fork = digest_with(3);
    CHECK(settled_threads() == 1);
    CHECK(passes(solve_again));
    solve_again();
}

void signal_handlers_are_untouched(void) {
    struct sigaction before[NSIG] = {0}, after[NSIG] = {0};
    for (int number = 1; number < NSIG; number++) sigaction(number, NULL, &before[number]);
    /* Nothing happened as the library was loaded either. */
    CHECK(before[SIGSEGV].sa_handler == SIG_DFL && before[SIGBUS].sa_handler == SIG_DFL);
    digest_with(2);
    for (int number = 1; number < SIGRTMIN - 2; number++) { /* glibc keeps two for its threads */
        sigaction(number, NULL, &after[number]);
        CHECK(after[number].sa_handler == before[number].sa_handler);
    }
}

void bad_input_is_refused(void) {
    static char long_name[100000];
    const double mean[ASSETS] = {0, NAN};
    tbf_problem *p = small_problem(), *none = p;
    tbf_result *r = NULL;
    memset(long_name, 'x', sizeof long_name - 1);
    CHECK(!strcmp(tbf_problem_error(p), ""));
    CHECK(tbf_problem_new(SIZE_MAX, &none) == TBF_INVALID_ARGUMENT && none == NULL);
    CHECK(tbf_solve(NULL, 0.5, &r) == TBF_NULL_POINTER);
    CHECK(tbf_solve(p, 0.5, NULL) == TBF_NULL_POINTER && strstr(tbf_problem_error(p), "out"));
    CHECK(tbf_problem_set_returns(p, mean, ASSETS) == TBF_INVALID_ARGUMENT);
    CHECK(tbf_problem_set_covariance(p, mean, SIZE_MAX) == TBF_INVALID_ARGUMENT);
    CHECK(tbf_problem_clear(p, "\xff") == TBF_INVALID_ARGUMENT);
    CHECK(tbf_problem_clear(p, long_name) == TBF_INVALID_ARGUMENT);
    CHECK(strstr(tbf_problem_error(p), "longer than"));
    /* Only the feature force-panic adds this option. */
    CHECK(tbf_problem_set_option_int(p, "force_panic", 1) == TBF_INVALID_ARGUMENT);
    CHECK(tbf_problem_set_side(p, NULL, 0, 1, 0, 1) == TBF_NULL_POINTER);
    CHECK(tbf_problem_set_lots(p, mean, SIZE_MAX) == TBF_INVALID_ARGUMENT);
    CHECK(tbf_problem_set_account(p, mean, mean, NULL, ASSETS, 1) == TBF_NULL_POINTER);
    OK(tbf_problem_set_bounds(p, 0.5, 1));
    CHECK(tbf_solve(p, 0.5, &r) == TBF_INFEASIBLE && r == NULL);
    tbf_problem_free(p);
}

/* Each count times the assets wraps round to a few entries, which the arrays do have. */
void sizes_that_overflow_are_refused(void) {
    static const double values[4 * ASSETS] = {1};
    const size_t wrapping = SIZE_MAX / ASSETS + 3;
    tbf_problem *p = small_problem(), *huge = NULL;
    CHECK(wrapping * ASSETS <= COUNT(values));
    CHECK(tbf_problem_set_scenarios(p, values, wrapping, ASSETS, NULL) == TBF_INVALID_ARGUMENT);
    CHECK(tbf_problem_estimate_from_returns(p, values, wrapping, ASSETS) == TBF_INVALID_ARGUMENT);
    CHECK(tbf_problem_estimate_from_prices(p, values, wrapping, ASSETS) == TBF_INVALID_ARGUMENT);
    CHECK(tbf_problem_set_factor_model(p, wrapping, values, values, values) ==
          TBF_INVALID_ARGUMENT);
    tbf_problem_free(p);

    /* In 32 bits this many assets squared is 0. */
    OK(tbf_problem_new(1 << 16, &huge));
    CHECK(tbf_problem_set_covariance(huge, values, 0) == TBF_INVALID_ARGUMENT);
    tbf_problem_free(huge);

    /* These are within the library's limits, but their loadings would take 4 GiB. */
    if (SIZE_MAX > UINT32_MAX) return;
    OK(tbf_problem_new(1 << 19, &huge));
    CHECK(tbf_problem_set_factor_model(huge, 1 << 10, values, values, values) ==
          TBF_INVALID_ARGUMENT);
    CHECK(strstr(tbf_problem_error(huge), "loadings"));
    tbf_problem_free(huge);
}

void forced_panic(void) {
    tbf_problem *p = small_problem();
    tbf_result *r = NULL;
    for (int again = 0; again < 2; again++) {
        CHECK(tbf_problem_set_option_int(p, "force_panic", 1) == TBF_INTERNAL_ERROR);
        CHECK(strstr(tbf_problem_error(p), "a panic was forced"));
    }
    OK(tbf_solve(p, 0.875, &r));
    tbf_result_free(r);
    tbf_problem_free(p);
}
