/* Turns R vectors into the arguments of the library. */

#include "glue.h"

size_t length_of(SEXP vector) {
    return (size_t)XLENGTH(vector);
}

const char *text_of(SEXP string) {
    return Rf_translateCharUTF8(STRING_ELT(string, 0));
}

size_t count_of(SEXP number) {
    double count = Rf_asReal(number);
    return count >= 0 && count < (double)SIZE_MAX ? (size_t)count : SIZE_MAX;
}

const double *numbers_of(SEXP vector, size_t length) {
    if (length_of(vector) != length) {
        Rf_error("a vector has %.0f numbers in place of %.0f", (double)length_of(vector),
                 (double)length);
    }
    return REAL_RO(vector);
}

SEXP set_vector(vector_setter set, SEXP handle, SEXP values) {
    tbf_problem *p = problem_of(handle);
    return check(set(p, REAL_RO(values), length_of(values)), p);
}

SEXP set_number(number_setter set, SEXP handle, SEXP value) {
    tbf_problem *p = problem_of(handle);
    return check(set(p, Rf_asReal(value)), p);
}

SEXP set_vectors(vectors_setter set, SEXP handle, SEXP first, SEXP second) {
    tbf_problem *p = problem_of(handle);
    size_t n = length_of(first);
    return check(set(p, REAL_RO(first), numbers_of(second, n), n), p);
}
