/* The answers that come as tables: the explanation of a portfolio, and its orders. */

#include "glue.h"

/* A figure that a row does not have is NA. */
static SEXP read_column(const tbf_table *t, size_t rows, const char *name, int32_t is_text) {
    SEXP column = PROTECT(Rf_allocVector(is_text ? STRSXP : REALSXP, (R_xlen_t)rows));
    for (size_t row = 0; row < rows; row++) {
        if (is_text) {
            const char *text = "";
            check(tbf_table_text(t, row, name, &text), NULL);
            SET_STRING_ELT(column, (R_xlen_t)row, Rf_mkCharCE(text, CE_UTF8));
        } else {
            double number = NA_REAL;
            check(tbf_table_number(t, row, name, &number), NULL);
            REAL(column)[row] = ISNAN(number) ? NA_REAL : number;
        }
    }
    UNPROTECT(1);
    return column;
}

static SEXP read_table(void *data) {
    const tbf_table *t = data;
    size_t rows = 0, count = 0;
    check(tbf_table_size(t, &rows, &count), NULL);
    SEXP columns = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)count));
    SEXP names = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)count));
    for (size_t i = 0; i < count; i++) {
        const char *name = "";
        int32_t is_text = 0;
        check(tbf_table_column(t, i, &name, &is_text), NULL);
        SET_STRING_ELT(names, (R_xlen_t)i, Rf_mkChar(name));
        SET_VECTOR_ELT(columns, (R_xlen_t)i, read_column(t, rows, name, is_text));
    }
    Rf_setAttrib(columns, R_NamesSymbol, names);
    UNPROTECT(2);
    return columns;
}

static void free_table(void *table) {
    tbf_table_free(table);
}

/* Converts a table to a named list of columns and frees it, even if R runs out of memory. */
static SEXP take_table(tbf_table *table) {
    return R_ExecWithCleanup(read_table, table, free_table, table);
}

typedef tbf_status (*risk_explainer)(const tbf_problem *, const double *, size_t, tbf_table **);

static SEXP explain_risk(risk_explainer explain, SEXP handle, SEXP weights) {
    tbf_problem *p = problem_of(handle);
    tbf_table *table = NULL;
    check(explain(p, REAL_RO(weights), length_of(weights), &table), p);
    return take_table(table);
}

SEXP r_explain_assets(SEXP handle, SEXP weights) {
    return explain_risk(tbf_explain_assets, handle, weights);
}

SEXP r_explain_factors(SEXP handle, SEXP weights) {
    return explain_risk(tbf_explain_factors, handle, weights);
}

SEXP r_explain_constraints(SEXP handle, SEXP weights, SEXP goal, SEXP level) {
    tbf_problem *p = problem_of(handle);
    tbf_table *table = NULL;
    check(tbf_explain_constraints(p, REAL_RO(weights), length_of(weights), text_of(goal),
                                  Rf_asReal(level), &table),
          p);
    return take_table(table);
}

SEXP r_orders(SEXP handle, SEXP weights) {
    tbf_problem *p = problem_of(handle);
    SEXP list = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"table", "cash_left", ""}));
    tbf_table *table = NULL;
    double cash_left = NA_REAL;
    check(tbf_orders(p, REAL_RO(weights), length_of(weights), &cash_left, &table), p);
    SET_VECTOR_ELT(list, 0, take_table(table));
    SET_VECTOR_ELT(list, 1, Rf_ScalarReal(cash_left));
    UNPROTECT(1);
    return list;
}
