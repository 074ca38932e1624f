/* A solve, with progress reports and interrupts.
 *
 * The callback runs R code above Rust frames, and that code can jump: on an interrupt, an error or
 * any restart. The callback catches the jump, and stops the solve by its return value. The jump is
 * taken up again once the library has returned.
 */

#include "glue.h"

#include <setjmp.h>
#include <string.h>

typedef struct {
    SEXP report; /* An R function that returns FALSE to stop, or NULL. */
    SEXP jump;   /* Where R was going when it was caught. */
    const tbf_progress *progress;
    jmp_buf landing;
    int jumped;
    int stop;
} listener;

static SEXP tell_r(void *data) {
    listener *self = data;
    R_CheckUserInterrupt();
    if (self->report == R_NilValue) {
        return R_NilValue;
    }
    const char *names[] = {"fraction", "elapsed", "objective", "bound", "gap", ""};
    SEXP state = PROTECT(Rf_mkNamed(VECSXP, names));
    for (int i = 0; *names[i]; i++) {
        double value = NA_REAL;
        tbf_progress_value(self->progress, names[i], &value);
        SET_VECTOR_ELT(state, i, Rf_ScalarReal(ISNAN(value) ? NA_REAL : value));
    }
    SEXP answer = Rf_eval(PROTECT(Rf_lang2(self->report, state)), R_GlobalEnv);
    self->stop = TYPEOF(answer) == LGLSXP && XLENGTH(answer) == 1 && LOGICAL_ELT(answer, 0) == 0;
    UNPROTECT(2);
    return R_NilValue;
}

static void catch_jump(void *data, Rboolean jumping) {
    if (jumping) {
        longjmp(((listener *)data)->landing, 1);
    }
}

static int32_t on_progress(const tbf_progress *progress, void *data) {
    listener *self = data;
    if (self->jumped) {
        return 1;
    }
    self->progress = progress;
    if (setjmp(self->landing)) {
        self->jumped = 1;
        return 1;
    }
    R_UnwindProtect(tell_r, self, catch_jump, self, self->jump);
    return self->stop;
}

/* The unconstrained frontier's one level is its number of points. */
static tbf_status solve(tbf_problem *p, const char *goal, const double *levels, size_t count,
                        tbf_result **out) {
    if (strcmp(goal, "target_return") == 0) {
        return tbf_solve_target_return(p, levels, count, out);
    }
    if (strcmp(goal, "target_risk") == 0) {
        return tbf_solve_target_risk(p, levels, count, out);
    }
    if (strcmp(goal, "max_sharpe") == 0) {
        return count == 1 ? tbf_solve_max_sharpe(p, *levels, out) : TBF_INVALID_ARGUMENT;
    }
    if (strcmp(goal, "max_information_ratio") == 0) {
        return count == 1 ? tbf_solve_max_information_ratio(p, *levels, out) : TBF_INVALID_ARGUMENT;
    }
    if (strcmp(goal, "unconstrained") == 0) {
        return count == 1 ? tbf_solve_unconstrained_frontier(p, (size_t)*levels, out)
                          : TBF_INVALID_ARGUMENT;
    }
    return count == 1 ? tbf_solve(p, *levels, out) : tbf_solve_frontier(p, levels, count, out);
}

/* The handle is this solve's own clone, and is freed afterwards with its callback. */
SEXP r_solve(SEXP handle, SEXP goal, SEXP levels, SEXP report) {
    tbf_problem *p = problem_of(handle);
    listener self = {.report = report, .jump = PROTECT(R_MakeUnwindCont())};
    check(tbf_problem_set_progress_callback(p, on_progress, &self), p);
    tbf_result *result = NULL;
    tbf_status status = solve(p, text_of(goal), REAL_RO(levels), length_of(levels), &result);
    if (self.jumped) {
        tbf_result_free(result);
        R_ContinueUnwind(self.jump);
    }
    UNPROTECT(1);
    check(status, p);
    return take_result(result);
}
