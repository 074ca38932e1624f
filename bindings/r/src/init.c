/* Registration, and what every routine shares. */

#include "glue.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

/* The cast through void (*)(void) is the one that compilers accept between function types. */
#define REGISTER(name, count) {#name, (DL_FUNC)(void (*)(void))r_##name, count},

attribute_visible void R_init_tabufolio(DllInfo *library) {
    static const R_CallMethodDef routines[] = {ROUTINES(REGISTER){NULL, NULL, 0}};
    R_registerRoutines(library, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
    R_forceSymbols(library, TRUE);
}

SEXP r_version(void) {
    SEXP version = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"library", "abi", ""}));
    SET_VECTOR_ELT(version, 0, Rf_mkString(tbf_version()));
    SET_VECTOR_ELT(version, 1, Rf_ScalarInteger((int)tbf_abi_version()));
    UNPROTECT(1);
    return version;
}

SEXP check(tbf_status status, const tbf_problem *p) {
    if (status != TBF_OK) {
        SEXP text = PROTECT(Rf_ScalarString(Rf_mkCharCE(p ? tbf_problem_error(p) : "", CE_UTF8)));
        SEXP name = PROTECT(Rf_mkString(tbf_status_name(status)));
        SEXP call = PROTECT(Rf_lang3(Rf_install("raise_status"), name, text));
        SEXP package = PROTECT(Rf_mkString("tabufolio"));
        Rf_eval(call, R_FindNamespace(package));
        UNPROTECT(4);
    }
    return R_NilValue;
}

size_t assets_of(const tbf_problem *p) {
    size_t n = 0;
    check(tbf_problem_assets(p, &n), p);
    return n;
}
