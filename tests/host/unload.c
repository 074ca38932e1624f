/* Loads the library, solves on several threads and unloads it, again and again. This program is
 * not linked with the library; its arguments are the library's path and the count of rounds. */
#include "host.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

static const char *path;
static long rounds;

static void *find(void *library, const char *name) {
    void *function = dlsym(library, name);
    CHECK(function);
    return function;
}

#define CALL(function) (__extension__(__typeof__(function) *) find(library, #function))

static void *load_solve_unload(void *unused) {
    static const double mean[] = {1, 2, 3}, covariance[] = {1, 0, 0, 0, 2, 0, 0, 0, 3};
    double lambdas[40], weights[3];
    tbf_problem *p = NULL;
    tbf_result *r = NULL;
    for (size_t i = 0; i < COUNT(lambdas); i++) lambdas[i] = (double)i / 39;

    void *library = dlopen(path, RTLD_NOW);
    CHECK(library);
    OK(CALL(tbf_problem_new)(3, &p));
    OK(CALL(tbf_problem_set_returns)(p, mean, 3));
    OK(CALL(tbf_problem_set_covariance)(p, covariance, 9));
    OK(CALL(tbf_problem_set_cardinality)(p, 1, 1));
    OK(CALL(tbf_problem_set_option_int)(p, "threads", 3));
    OK(CALL(tbf_solve_frontier)(p, lambdas, COUNT(lambdas), &r));
    OK(CALL(tbf_result_weights)(r, 0, weights, 3));
    CHECK(weights[2] == 1);
    CHECK(CALL(tbf_problem_set_option_int)(p, "force_panic", 1) != TBF_OK);
    CALL(tbf_result_free)(r);
    CALL(tbf_problem_free)(p);
    CHECK(dlclose(library) == 0);
#ifdef __GLIBC__                                         /* musl never unloads a library */
    CHECK(dlopen(path, RTLD_NOW | RTLD_NOLOAD) == NULL); /* it is really gone */
#endif
    return unused;
}

static void repeated_dlopen_and_dlclose(void) {
    for (long round = 0; round < rounds; round++) {
        pthread_t thread; /* it ends after the library has gone */
        load_solve_unload(NULL);
        CHECK(pthread_create(&thread, NULL, load_solve_unload, NULL) == 0);
        CHECK(pthread_join(thread, NULL) == 0);
    }
    CHECK(settled_threads() == 1);
}

int main(int argc, char **argv) {
    CHECK(argc == 3);
    path = argv[1];
    rounds = strtol(argv[2], NULL, 10);
    CHECK(rounds > 0);
    const int ok = passes(repeated_dlopen_and_dlclose);
    printf("unload: %d passed, %d failed\n", ok, !ok);
    return !ok;
}
