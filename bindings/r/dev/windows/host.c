/* Loads the package's DLL as R would, and solves through its registered routines. */

#include <windows.h>
/* R has its own. */
#undef TRUE
#undef FALSE

#include "stand_in.h"

#include <math.h>
#include <stdio.h>

#define CALL(name, ...) ((SEXP(*)(SEXP, ...))registered_routine(name))(__VA_ARGS__)
#define NUMBERS(...) numbers((double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}))
#define STRINGS(...) strings((const char *[]){__VA_ARGS__}, sizeof((const char *[]){__VA_ARGS__}))

static SEXP problem;

static void expect(int holds, const char *what) {
    if (!holds) {
        fprintf(stderr, "failed: %s\n", what);
        exit(1);
    }
}

static SEXP numbers(const double *values, size_t bytes) {
    SEXP vector = Rf_allocVector(REALSXP, bytes / sizeof *values);
    memcpy(REAL(vector), values, bytes);
    return vector;
}

static SEXP strings(const char **values, size_t bytes) {
    SEXP vector = Rf_allocVector(STRSXP, bytes / sizeof *values);
    for (R_xlen_t i = 0; i < XLENGTH(vector); i++) {
        SET_STRING_ELT(vector, i, Rf_mkCharCE(values[i], CE_UTF8));
    }
    return vector;
}

/* The best return comes from c alone. The least variance of two uncorrelated assets comes from the
 * calmest two, in inverse proportion to their variances. */
static void solve_frontier(void) {
    const double expected[] = {0, 0, 1, 0.8, 0.2, 0};
    SEXP result = CALL("solve", problem, STRINGS("lambda"), NUMBERS(0, 1), R_NilValue);
    SEXP weights = VECTOR_ELT(result, 1);
    expect(XLENGTH(weights) == 6, "two portfolios of three assets");
    for (int i = 0; i < 6; i++) {
        expect(fabs(REAL(weights)[i] - expected[i]) < 1e-9, "the optimal weights");
    }
}

int main(void) {
    HMODULE package = LoadLibraryA("tabufolio.dll");
    expect(package != NULL, "the DLL loads");
    ((void (*)(DllInfo *))GetProcAddress(package, "R_init_tabufolio"))(NULL);
    expect(registered_routine("solve") != NULL, "the routines are registered");

    problem = CALL("problem_new", STRINGS("a", "b", "c"));
    CALL("set_returns", problem, NUMBERS(0.02, 0.05, 0.08));
    CALL("set_covariance", problem, NUMBERS(0.01, 0, 0, 0, 0.04, 0, 0, 0, 0.09));
    CALL("set_cardinality", problem, NUMBERS(1), NUMBERS(2));
    for (int threads = 1; threads <= 2; threads++) {
        CALL("set_option", problem, STRINGS("threads"), Rf_ScalarInteger(threads));
        expect(is_interrupted(solve_frontier), "an interrupt stops the solve, and goes on");
        solve_frontier();
    }
    CALL("problem_free", problem);
    expect(FreeLibrary(package), "the DLL unloads");
    puts("The Windows DLL solves, and survives an interrupt");
    return 0;
}
