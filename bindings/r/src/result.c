/* Copies a result into plain R vectors. */

#include "glue.h"

static SEXP read_outcomes(const tbf_result *r, size_t points) {
    SEXP outcomes = PROTECT(Rf_allocVector(INTSXP, (R_xlen_t)points));
    for (size_t point = 0; point < points; point++) {
        int32_t outcome = 0;
        check(tbf_result_outcome(r, point, &outcome), NULL);
        INTEGER(outcomes)[point] = outcome;
    }
    UNPROTECT(1);
    return outcomes;
}

/* What a point with no portfolio lacks is NA. */
static void check_or_na(tbf_status status, double *values, size_t count) {
    if (status != TBF_NO_SOLUTION) {
        check(status, NULL);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        values[i] = NA_REAL;
    }
}

/* A column for each point. */
static SEXP read_weights(const tbf_result *r, size_t points) {
    size_t n = 0;
    check(tbf_result_assets(r, &n), NULL);
    SEXP weights = PROTECT(Rf_allocMatrix(REALSXP, (int)n, (int)points));
    for (size_t point = 0; point < points; point++) {
        double *column = REAL(weights) + point * n;
        check_or_na(tbf_result_weights(r, point, column, n), column, n);
    }
    UNPROTECT(1);
    return weights;
}

/* `names` ends with "". */
static SEXP read_figures(const tbf_result *r, size_t points, const char **names) {
    SEXP figures = PROTECT(Rf_mkNamed(VECSXP, names));
    for (int i = 0; *names[i]; i++) {
        double *values = REAL(SET_VECTOR_ELT(figures, i, Rf_allocVector(REALSXP, (int)points)));
        for (size_t point = 0; point < points; point++) {
            check_or_na(tbf_result_value(r, point, names[i], values + point), values + point, 1);
        }
    }
    UNPROTECT(1);
    return figures;
}

typedef tbf_status (*text_getter)(const tbf_result *, size_t, const char **);

static SEXP read_texts(const tbf_result *r, text_getter get, size_t count) {
    SEXP texts = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)count));
    for (size_t i = 0; i < count; i++) {
        const char *text = "";
        check(get(r, i, &text), NULL);
        SET_STRING_ELT(texts, (R_xlen_t)i, Rf_mkCharCE(text, CE_UTF8));
    }
    UNPROTECT(1);
    return texts;
}

static SEXP read_result(void *data) {
    const tbf_result *r = data;
    size_t points = 0, warnings = 0;
    int32_t stop_reason = 0;
    check(tbf_result_count(r, &points), NULL);
    check(tbf_result_warning_count(r, &warnings), NULL);
    check(tbf_result_stop_reason(r, &stop_reason), NULL);

    const char *figures[] = {"level",    "objective", "return", "variance", "volatility", "held",
                             "turnover", "cost",      "bound",  "gap",      "nodes",      ""};
    const char *details[] = {"active_return", "long",        "short", "gross",          "cash",
                             "trades",        "borrow_cost", "walks", "agreeing_walks", ""};
    const char *scenario_figures[] = {"risk", "value_at_risk", ""};
    const char *names[] = {"outcome", "weights", "figures",          "message", "warnings",
                           "stop",    "details", "scenario_figures", ""};
    SEXP list = PROTECT(Rf_mkNamed(VECSXP, names));
    SET_VECTOR_ELT(list, 0, read_outcomes(r, points));
    SET_VECTOR_ELT(list, 1, read_weights(r, points));
    SET_VECTOR_ELT(list, 2, read_figures(r, points, figures));
    SET_VECTOR_ELT(list, 3, read_texts(r, tbf_result_message, points));
    SET_VECTOR_ELT(list, 4, read_texts(r, tbf_result_warning, warnings));
    SET_VECTOR_ELT(list, 5, Rf_ScalarInteger(stop_reason));
    SET_VECTOR_ELT(list, 6, read_figures(r, points, details));
    SET_VECTOR_ELT(list, 7, read_figures(r, points, scenario_figures));
    UNPROTECT(1);
    return list;
}

static void free_result(void *result) {
    tbf_result_free(result);
}

SEXP take_result(tbf_result *result) {
    return R_ExecWithCleanup(read_result, result, free_result, result);
}
