/* A stand-in for R.dll, with as much of R's API as a solve uses. It never frees memory. */

#define R_DLL_BUILD
#include "stand_in.h"

#include <math.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct SEXPREC {
    SEXPTYPE type;
    R_xlen_t length;
    void *data;
    SEXP tag;
};

static struct SEXPREC nil;
SEXP R_NilValue = &nil;
double R_NaReal = NAN;

static const R_CallMethodDef *registered;
static int interrupt_pending;

/* Every function of R that is not in this file leads here. */
void not_in_stand_in(void) {
    fputs("the package called a function that the stand-in for R lacks\n", stderr);
    exit(1);
}

DL_FUNC registered_routine(const char *name) {
    for (const R_CallMethodDef *routine = registered; routine && routine->name; routine++) {
        if (strcmp(routine->name, name) == 0) {
            return routine->fun;
        }
    }
    return NULL;
}

int R_registerRoutines(DllInfo *info, const R_CMethodDef *const c,
                       const R_CallMethodDef *const call, const R_FortranMethodDef *const fortran,
                       const R_ExternalMethodDef *const external) {
    registered = call;
    return 1;
}

Rboolean R_useDynamicSymbols(DllInfo *info, Rboolean value) {
    return TRUE;
}
Rboolean R_forceSymbols(DllInfo *info, Rboolean value) {
    return TRUE;
}

/* Vectors. No element is larger than a double. */

char *R_alloc(size_t count, int size) {
    return calloc(count + 1, (size_t)size);
}

SEXP Rf_allocVector(SEXPTYPE type, R_xlen_t length) {
    SEXP vector = malloc(sizeof *vector);
    *vector = (struct SEXPREC){type, length, R_alloc((size_t)length, sizeof(double)), R_NilValue};
    return vector;
}

SEXP Rf_allocMatrix(SEXPTYPE type, int rows, int columns) {
    return Rf_allocVector(type, rows * columns);
}

SEXP Rf_mkNamed(SEXPTYPE type, const char **names) {
    R_xlen_t length = 0;
    while (*names[length]) {
        length++;
    }
    return Rf_allocVector(type, length);
}

SEXP Rf_mkCharCE(const char *text, cetype_t encoding) {
    SEXP string = Rf_allocVector(CHARSXP, (R_xlen_t)strlen(text));
    strcpy(string->data, text);
    return string;
}

SEXP Rf_ScalarInteger(int value) {
    SEXP scalar = Rf_allocVector(INTSXP, 1);
    *INTEGER(scalar) = value;
    return scalar;
}

SEXP Rf_protect(SEXP value) {
    return value;
}
void Rf_unprotect(int count) {
}
int TYPEOF(SEXP value) {
    return (int)value->type;
}
R_xlen_t XLENGTH(SEXP vector) {
    return vector->length;
}
int *INTEGER(SEXP vector) {
    return vector->data;
}
double *REAL(SEXP vector) {
    return vector->data;
}
const double *REAL_RO(SEXP vector) {
    return vector->data;
}
int Rf_asInteger(SEXP scalar) {
    return *INTEGER(scalar);
}
double Rf_asReal(SEXP scalar) {
    return *REAL(scalar);
}
SEXP VECTOR_ELT(SEXP list, R_xlen_t i) {
    return ((SEXP *)list->data)[i];
}
SEXP SET_VECTOR_ELT(SEXP list, R_xlen_t i, SEXP value) {
    return ((SEXP *)list->data)[i] = value;
}
SEXP STRING_ELT(SEXP strings, R_xlen_t i) {
    return VECTOR_ELT(strings, i);
}
void SET_STRING_ELT(SEXP strings, R_xlen_t i, SEXP value) {
    SET_VECTOR_ELT(strings, i, value);
}
const char *Rf_translateCharUTF8(SEXP string) {
    return string->data;
}

/* Handles. Their tag is the only symbol that a solve needs. */

SEXP Rf_install(const char *name) {
    static struct SEXPREC symbol = {.type = SYMSXP};
    return &symbol;
}

SEXP R_MakeExternalPtr(void *address, SEXP tag, SEXP kept) {
    SEXP handle = malloc(sizeof *handle);
    *handle = (struct SEXPREC){EXTPTRSXP, 1, address, tag};
    return handle;
}

void *R_ExternalPtrAddr(SEXP handle) {
    return handle->data;
}
SEXP R_ExternalPtrTag(SEXP handle) {
    return handle->tag;
}
void R_SetExternalPtrAddr(SEXP handle, void *address) {
    handle->data = address;
}
void R_ClearExternalPtr(SEXP handle) {
    handle->data = NULL;
}
void R_RegisterCFinalizerEx(SEXP handle, R_CFinalizer_t finalizer, Rboolean at_exit) {
}

/* Jumps. An interrupt goes to the innermost R_UnwindProtect, and from there to the top level. */

static jmp_buf protected_call, top_level;

int is_interrupted(void (*action)(void)) {
    if (setjmp(top_level)) {
        return 1;
    }
    interrupt_pending = 1;
    action();
    return 0;
}

void R_CheckUserInterrupt(void) {
    if (interrupt_pending) {
        interrupt_pending = 0;
        longjmp(protected_call, 1);
    }
}

SEXP R_MakeUnwindCont(void) {
    return R_NilValue;
}
void R_ContinueUnwind(SEXP jump) {
    longjmp(top_level, 1);
}

SEXP R_UnwindProtect(SEXP (*body)(void *), void *data, void (*clean)(void *, Rboolean),
                     void *clean_data, SEXP jump) {
    if (setjmp(protected_call)) {
        clean(clean_data, TRUE);
        not_in_stand_in(); /* The package must catch the jump, which would cross Rust's frames. */
    }
    SEXP value = body(data);
    clean(clean_data, FALSE);
    return value;
}

SEXP R_ExecWithCleanup(SEXP (*body)(void *), void *data, void (*clean)(void *), void *clean_data) {
    SEXP value = body(data);
    clean(clean_data);
    return value;
}
