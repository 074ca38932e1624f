/* Loads the library at run time, as a plug-in host would, and picks two of four synthetic assets.
 *
 *     cc dlopen.c $(pkg-config --cflags tabufolio) -ldl
 *     ./a.out [path of the library]
 */
#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <tabufolio.h>

static void *library;

static void *find(const char *name) {
    void *function = dlsym(library, name);
    if (!function) {
        fprintf(stderr, "%s\n", dlerror());
        exit(EXIT_FAILURE);
    }
    return function;
}

/* A function of the library, with the type that the header gives it. GCC and Clang have typeof. */
#define FIND(function) (__extension__(__typeof__(function) *) find(#function))

static tbf_status print_portfolio(void) {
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

    tbf_status status = FIND(tbf_problem_new)(4, &p);
    if (!status) status = FIND(tbf_problem_set_returns)(p, mean, 4);
    if (!status) status = FIND(tbf_problem_set_covariance)(p, covariance, 16);
    if (!status) status = FIND(tbf_problem_set_cardinality)(p, 1, 2);
    if (!status) status = FIND(tbf_solve)(p, 0.5, &r);
    if (!status) status = FIND(tbf_result_weights)(r, 0, weights, 4);

    if (status) {
        fprintf(stderr, "%s: %s\n", FIND(tbf_status_name)(status), FIND(tbf_problem_error)(p));
    } else {
        for (int i = 0; i < 4; i++) printf("asset %d: %.4f\n", i, weights[i]);
    }
    /* Handles, and the strings that the library returns, must not outlive it. */
    FIND(tbf_result_free)(r);
    FIND(tbf_problem_free)(p);
    return status;
}

int main(int argc, char **argv) {
    library = dlopen(argc > 1 ? argv[1] : "libtabufolio.so.1", RTLD_NOW);
    if (!library) {
        fprintf(stderr, "%s\n", dlerror());
        return EXIT_FAILURE;
    }
    if (FIND(tbf_abi_version)() < TBF_ABI_VERSION) {
        fprintf(stderr, "library %s is older than the header\n", FIND(tbf_version)());
        return EXIT_FAILURE;
    }
    const tbf_status status = print_portfolio();
    dlclose(library);
    return status;
}
