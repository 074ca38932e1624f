/* A host that traps floating-point exceptions, rounds its own way, and reads the flags. */
#include "host.h"

#include <fenv.h>
#ifdef __SSE2__
#include <xmmintrin.h>
enum { FLUSH_SUBNORMALS = 0x8040 };
#endif

struct state {
    int traps, rounding, flags;
    unsigned mxcsr;
};

/* On x86, glibc reads the traps and the rounding from the x87 unit, so MXCSR is read as well. */
static struct state current(void) {
    struct state now = {fegetexcept(), fegetround(), fetestexcept(FE_ALL_EXCEPT), 0};
#ifdef __SSE2__
    now.mxcsr = _mm_getcsr();
#endif
    return now;
}

static struct state host;

static void expect_host_state(void) {
    const struct state now = current();
    CHECK(now.traps == host.traps && now.rounding == host.rounding);
    CHECK(now.flags == host.flags && now.mxcsr == host.mxcsr);
}

static int32_t in_host_state(const tbf_progress *progress, void *unused) {
    static const char *const names[] = {"fraction", "elapsed", "objective", "bound", "gap"};
    double value = 0;
    (void)unused;
    for (size_t i = 0; i < COUNT(names); i++) OK(tbf_progress_value(progress, names[i], &value));
    expect_host_state();
    return 0;
}

static void work_unmoved(uint64_t expected) {
    uint64_t digest = 0;
    host = current();
    OK(workload(2, in_host_state, &digest));
    CHECK(digest == expected);

    tbf_problem *p = small_problem();
    CHECK(tbf_problem_set_bounds(p, __builtin_nans(""), 1) == TBF_INVALID_ARGUMENT);
    tbf_problem_free(p);
    expect_host_state();
}

void floating_point_traps(void) {
    const uint64_t expected = digest_with(1);

    feclearexcept(FE_ALL_EXCEPT);
    CHECK(feenableexcept(FE_ALL_EXCEPT) != -1 && fesetround(FE_UPWARD) == 0);
#ifdef __SSE2__
    _mm_setcsr(_mm_getcsr() | FLUSH_SUBNORMALS);
#endif
    work_unmoved(expected);

    fesetenv(FE_DFL_ENV);
    feraiseexcept(FE_DIVBYZERO | FE_UNDERFLOW);
    work_unmoved(expected);
}
