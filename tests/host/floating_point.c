/* A host that traps floating-point exceptions, rounds its own way, and reads the flags. */
#include "host.h"

#include <fenv.h>
#include <limits.h> /* for __GLIBC__ */

/* The register that governs vector arithmetic. The C library does not show all of it. */
#if defined(__x86_64__) || defined(__i386__)
enum { FLUSH_SUBNORMALS = 0x8040, TRAPS_MASKED = 0x1f80 };

static uintptr_t control(void) {
    uint32_t mxcsr = 0;
    __asm__ volatile("stmxcsr %0" : "=m"(mxcsr));
    return mxcsr;
}

static void trap_and_flush(void) {
    const uint32_t mxcsr = (uint32_t)(control() & ~(uintptr_t)TRAPS_MASKED) | FLUSH_SUBNORMALS;
    __asm__ volatile("ldmxcsr %0" : : "m"(mxcsr));
}
#else
/* Most AArch64 processors cannot trap, and ignore those bits. */
enum { FLUSH_SUBNORMALS = 1 << 24, TRAPS_ENABLED = 0x1f00 };

static uintptr_t control(void) {
    uintptr_t fpcr = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(fpcr));
    return fpcr;
}

static void trap_and_flush(void) {
    __asm__ volatile("msr fpcr, %0" : : "r"(control() | TRAPS_ENABLED | FLUSH_SUBNORMALS));
}
#endif

/* On x86 these reach the x87 unit too. musl has neither. */
#ifndef __GLIBC__
static int fegetexcept(void) { return 0; }
static int feenableexcept(int exceptions) { return (void)exceptions, -1; }
#endif

/* 32-bit code passes a number through the x87 unit, where a signalling NaN would trap the host. */
#ifdef __i386__
#define BAD_NUMBER __builtin_nan("")
#else
#define BAD_NUMBER __builtin_nans("")
#endif

struct state {
    int traps, rounding, flags;
    uintptr_t control;
};

static struct state current(void) {
    return (struct state){fegetexcept(), fegetround(), fetestexcept(FE_ALL_EXCEPT), control()};
}

static struct state host;

static void expect_host_state(void) {
    const struct state now = current();
    CHECK(now.traps == host.traps && now.rounding == host.rounding);
    CHECK(now.flags == host.flags && now.control == host.control);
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
    CHECK(tbf_problem_set_bounds(p, BAD_NUMBER, 1) == TBF_INVALID_ARGUMENT);
    tbf_problem_free(p);
    expect_host_state();
}

void floating_point_traps(void) {
    const uint64_t expected = digest_with(1);

    feclearexcept(FE_ALL_EXCEPT);
    feenableexcept(FE_ALL_EXCEPT);
    trap_and_flush();
    CHECK(fesetround(FE_UPWARD) == 0 && (control() & FLUSH_SUBNORMALS));
    work_unmoved(expected);

    fesetenv(FE_DFL_ENV);
    feraiseexcept(FE_DIVBYZERO | FE_UNDERFLOW);
    work_unmoved(expected);
}
