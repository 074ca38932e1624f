/* A problem's lifetime: an external pointer owns it, and the garbage collector frees it. */

#include "glue.h"

tbf_problem *problem_of(SEXP handle) {
    if (TYPEOF(handle) != EXTPTRSXP || R_ExternalPtrTag(handle) != Rf_install("tbf_problem")) {
        Rf_error("the problem has lost its handle; make it again with tbf_problem()");
    }
    return R_ExternalPtrAddr(handle);
}

static void release(SEXP handle) {
    tbf_problem_free(R_ExternalPtrAddr(handle));
    R_ClearExternalPtr(handle);
}

static SEXP empty_handle(void) {
    SEXP handle = PROTECT(R_MakeExternalPtr(NULL, Rf_install("tbf_problem"), R_NilValue));
    R_RegisterCFinalizerEx(handle, release, TRUE);
    UNPROTECT(1);
    return handle;
}

SEXP r_problem_new(SEXP assets) {
    SEXP handle = PROTECT(empty_handle());
    size_t n = length_of(assets);
    const char **names = (const char **)R_alloc(n, sizeof *names);
    for (size_t i = 0; i < n; i++) {
        names[i] = Rf_translateCharUTF8(STRING_ELT(assets, (R_xlen_t)i));
    }
    tbf_problem *p = NULL;
    check(tbf_problem_new(n, &p), NULL);
    R_SetExternalPtrAddr(handle, p);
    check(tbf_problem_set_asset_names(p, names, n), p);
    UNPROTECT(1);
    return handle;
}

SEXP r_problem_clone(SEXP original) {
    SEXP handle = PROTECT(empty_handle());
    tbf_problem *p = NULL;
    check(tbf_problem_clone(problem_of(original), &p), NULL);
    R_SetExternalPtrAddr(handle, p);
    UNPROTECT(1);
    return handle;
}

SEXP r_problem_free(SEXP handle) {
    problem_of(handle);
    release(handle);
    return R_NilValue;
}

SEXP r_problem_is_live(SEXP handle) {
    return Rf_ScalarLogical(problem_of(handle) != NULL);
}

/* Revives a handle that came through unserialize(), which keeps neither address nor finalizer. */
SEXP r_problem_move(SEXP from, SEXP to) {
    tbf_problem *p = problem_of(from);
    r_problem_free(to);
    R_RegisterCFinalizerEx(to, release, TRUE);
    R_SetExternalPtrAddr(to, p);
    R_ClearExternalPtr(from);
    return R_NilValue;
}
