/* A host whose address space is capped. */
#include "host.h"

#include <limits.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

/* A stack that cannot grow kills the process, whatever the library does. So it is grown first. */
static void grow_stack(void) {
    volatile char room[256 * 1024];
    for (size_t i = 0; i < sizeof room; i += 1024) room[i] = 0;
}

static void set_cap(rlim_t bytes) {
    struct rlimit limit;
    CHECK(getrlimit(RLIMIT_AS, &limit) == 0);
    limit.rlim_cur = bytes < limit.rlim_max ? bytes : limit.rlim_max;
    CHECK(setrlimit(RLIMIT_AS, &limit) == 0);
}

/* Lets the process grow by this much and no more. Returns the cap. */
static size_t allow(size_t bytes) {
    char text[64] = "";
    grow_stack();
    FILE *statm = fopen("/proc/self/statm", "r");
    CHECK(statm && fgets(text, sizeof text, statm));
    fclose(statm);
    const size_t cap = strtoul(text, NULL, 10) * (size_t)sysconf(_SC_PAGESIZE) + bytes;
    set_cap(cap);
    return cap;
}

/* Takes all that malloc has left. The blocks form a list. */
static void **hoard(void) {
    void **list = NULL;
    for (size_t size = 1 << 16; size >= sizeof list; size -= size > 1024 ? size / 2 : sizeof list) {
        for (void **block; (block = malloc(size)); list = block) *block = list;
    }
    return list;
}

static void release(void **list) {
    for (void **next; list; list = next) {
        next = *list;
        free(list);
    }
}

void memory_cap_refuses_a_large_problem(void) {
    const size_t n = 2000;
    double *identity = calloc(n * n, sizeof(double));
    tbf_problem *p = NULL, *huge = NULL;
    CHECK(identity);
    for (size_t i = 0; i < n; i++) identity[i * n + i] = 1;
    OK(tbf_problem_new(n, &p));

    allow(4 << 20);
    CHECK(tbf_problem_new(1000000, &huge) == TBF_OUT_OF_MEMORY && huge == NULL);
    CHECK(tbf_problem_set_covariance(p, identity, n * n) == TBF_OUT_OF_MEMORY);
    CHECK(strstr(tbf_problem_error(p), "memory"));
    /* There is no room for a thread's stack either, so the calling thread does all the work. */
    CHECK(digest_with(4) == digest_with(1));

    set_cap(RLIM_INFINITY);
    OK(tbf_problem_set_covariance(p, identity, n * n));
    tbf_problem_free(p);
    free(identity);
}

static void leave_only(size_t room) {
#ifdef __GLIBC__
    CHECK(mallopt(M_MMAP_MAX, 0) && mallopt(M_TRIM_THRESHOLD, INT_MAX));
    void *volatile kept = malloc(room);
    allow(0);
    hoard();
    free(kept);
#else /* musl gives a freed block back to the system, so the room is in whole pages */
    const size_t cap = allow(0);
    hoard();
    set_cap(cap + room);
#endif
}

/* Runs `work` in a child that has only `room` bytes of heap, and returns its status. */
static int status_with_room(size_t room, tbf_status (*work)(void)) {
    int status = 0;
    const pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        leave_only(room);
        _exit(work());
    }
    CHECK(waitpid(child, &status, 0) == child);
    if (!WIFEXITED(status)) fprintf(stderr, "with %zu bytes:\n", room);
    CHECK(WIFEXITED(status));
    return WEXITSTATUS(status);
}

/* Gives `work` more and more room until it succeeds. Each step is 1/`fineness` of the room. */
static void sweep_caps(tbf_status (*work)(void), size_t fineness) {
    int refused = 0, solved = 0;
    for (size_t room = 16; solved < 3; room += 16 + room / fineness) {
        CHECK(room < (size_t)64 << 20);
        const int status = status_with_room(room, work);
        CHECK(status == TBF_OK || status == TBF_OUT_OF_MEMORY);
        ++*(status ? &refused : &solved);
    }
    CHECK(refused > 0);
}

static int threads;
static uint64_t expected;

static tbf_status repeat_workload(void) {
    uint64_t digest = 0;
    const tbf_status status = workload(threads, NULL, &digest);
    CHECK(status || digest == expected);
    return status;
}

void every_memory_cap_is_survived(void) {
#ifdef __GLIBC__
    CHECK(mallopt(M_ARENA_MAX, 1)); /* so that every thread draws on the same room */
#endif
    for (threads = 1; threads <= 2; threads++) {
        /* glibc keeps the stacks of this run, so the children can start their threads. */
        expected = digest_with(threads);
        sweep_caps(repeat_workload, 64);
    }
}

static tbf_problem *subject;
static Task *task;

static tbf_status repeat_task(void) {
    uint64_t digest = 0;
    const tbf_status status = task(subject, &digest);
    CHECK(status || digest == expected);
    return status;
}

/* In the workload, a task runs short only if it needs more than all before it. So each runs alone.
 */
void every_task_survives_every_memory_cap(void) {
    Task *const others[] = {estimate_with_gaps, track_an_index};
    for (size_t t = 0; t < TASKS + COUNT(others); t++) {
        task = t < TASKS ? all_tasks[t] : others[t - TASKS];
        subject = small_problem();
        expected = 0;
        OK(task(subject, &expected));
        sweep_caps(repeat_task, 128);
        tbf_problem_free(subject);
    }
}

static tbf_problem *overreaching;

/* Each level gets a message, so these take memory in many small pieces. */
static tbf_status solve_unreachable_levels(void) {
    static double targets[2000];
    tbf_result *r = NULL;
    for (size_t i = 0; i < COUNT(targets); i++) targets[i] = (double)(i + 1);
    return tbf_solve_target_return(overreaching, targets, COUNT(targets), &r);
}

void many_messages_under_a_memory_cap(void) {
    overreaching = small_problem();
    sweep_caps(solve_unreachable_levels, 32);
    OK(tbf_problem_set_option_double(overreaching, "time_limit", 0));
    sweep_caps(solve_unreachable_levels, 32);
    tbf_problem_free(overreaching);
}

static tbf_status clone_subject(void) {
    tbf_problem *clone = NULL;
    return tbf_problem_clone(subject, &clone);
}

/* Together these names are longer than the room that a call makes sure of as it begins. */
void many_long_names_under_a_memory_cap(void) {
    static const double ones[ASSETS] = {1};
    char name[1000] = "";
    memset(name, 'x', sizeof name - 1);
    subject = small_problem();
    for (int row = 0; row < 400; row++) {
        OK(tbf_problem_add_linear(subject, ones, ASSETS, 0, 1));
        OK(tbf_problem_name_constraint(subject, name));
    }
    sweep_caps(clone_subject, 32);
    tbf_problem_free(subject);
}

void no_memory_at_all(void) {
    tbf_problem *p = small_problem(), *other = NULL;
    tbf_result *r = NULL, *second = NULL;
    double value = 0;
    OK(tbf_solve(p, 0.875, &r));

    allow(0);
    void **all = hoard();
    CHECK(tbf_problem_new(1, &other) == TBF_OUT_OF_MEMORY);
    CHECK(tbf_problem_clone(p, &other) == TBF_OUT_OF_MEMORY);
    CHECK(tbf_solve(p, 0.875, &second) == TBF_OUT_OF_MEMORY);
    /* Even the messages of these would need memory. */
    CHECK(tbf_problem_set_bounds(p, 2, 1) == TBF_OUT_OF_MEMORY);
    CHECK(tbf_result_value(r, 0, "unknown", &value) == TBF_OUT_OF_MEMORY);
    CHECK(strstr(tbf_problem_error(p), "memory"));
    release(all);

    set_cap(RLIM_INFINITY);
    OK(tbf_solve(p, 0.875, &second));
    tbf_result_free(second);
    tbf_result_free(r);
    tbf_problem_free(p);
}
