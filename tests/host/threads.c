/* The host's threads, and the library's. */
#include "host.h"

#include <pthread.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

static void *solve_alone(void *digest) {
    *(uint64_t *)digest = digest_with(2);
    return NULL;
}

/* Solves a clone, which shares its market data with the other threads' clones. */
static void *solve_clone(void *p) {
    tbf_result *r = NULL;
    OK(tbf_solve(p, 0.875, &r));
    tbf_problem_free(p);
    return r;
}

void many_threads_with_a_handle_each(void) {
    enum { THREADS = 8 };
    pthread_t alone[THREADS], sharing[THREADS];
    uint64_t digests[THREADS];
    tbf_problem *p = small_problem();
    for (int t = 0; t < THREADS; t++) {
        tbf_problem *clone = NULL;
        OK(tbf_problem_clone(p, &clone));
        CHECK(pthread_create(&sharing[t], NULL, solve_clone, clone) == 0);
        CHECK(pthread_create(&alone[t], NULL, solve_alone, &digests[t]) == 0);
    }
    double expected[ASSETS], found[ASSETS];
    void *r = solve_clone(p);
    OK(tbf_result_weights(r, 0, expected, ASSETS));
    tbf_result_free(r);
    const uint64_t digest = digest_with(1);
    for (int t = 0; t < THREADS; t++) {
        CHECK(pthread_join(alone[t], NULL) == 0 && digests[t] == digest);
        CHECK(pthread_join(sharing[t], &r) == 0);
        OK(tbf_result_weights(r, 0, found, ASSETS));
        for (int i = 0; i < ASSETS; i++) CHECK(found[i] == expected[i]);
        tbf_result_free(r);
    }
}

static void *on_another_thread(void *(*body)(void *), void *argument) {
    pthread_t thread;
    void *answer = NULL;
    CHECK(pthread_create(&thread, NULL, body, argument) == 0 && pthread_join(thread, &answer) == 0);
    return answer;
}

static void *expect_busy(void *p) {
    tbf_problem *clone = p;
    tbf_result *r = p;
    CHECK(tbf_problem_set_cardinality(p, 1, 1) == TBF_BUSY);
    CHECK(tbf_problem_clone(p, &clone) == TBF_BUSY && clone == NULL);
    CHECK(tbf_solve(p, 0.5, &r) == TBF_BUSY && r == NULL);
    CHECK(strstr(tbf_problem_error(p), "another call"));
    return NULL;
}

static int32_t intrude(const tbf_progress *progress, void *p) {
    (void)progress;
    expect_busy(p);
    on_another_thread(expect_busy, p);
    return 1;
}

/* Solves 20 times, asking again whenever the other thread has the handle. */
static void *compete(void *p) {
    for (int solved = 0; solved < 20; sched_yield()) {
        tbf_result *r = NULL;
        double held = 0;
        const tbf_status status = tbf_solve(p, 0.875, &r);
        if (status == TBF_BUSY) continue;
        OK(status);
        OK(tbf_result_value(r, 0, "held", &held));
        CHECK(held == 4);
        tbf_result_free(r);
        solved++;
    }
    return NULL;
}

void two_threads_on_one_handle(void) {
    tbf_problem *p = small_problem();
    tbf_result *r = NULL;
    int32_t reason = 0;
    OK(tbf_problem_set_progress_callback(p, intrude, p));
    OK(tbf_solve(p, 0.875, &r));
    OK(tbf_result_stop_reason(r, &reason));
    CHECK(reason == TBF_STOP_CANCELLED);
    tbf_result_free(r);

    pthread_t rival;
    OK(tbf_problem_set_progress_callback(p, NULL, NULL));
    CHECK(pthread_create(&rival, NULL, compete, p) == 0);
    compete(p);
    CHECK(pthread_join(rival, NULL) == 0);
    tbf_problem_free(p);
}

static _Thread_local int is_caller, reports;

static int32_t expect_caller(const tbf_progress *progress, void *unused) {
    (void)progress, (void)unused;
    CHECK(is_caller);
    reports++;
    return 0;
}

void callbacks_stay_on_the_calling_thread(void) {
    uint64_t digest = 0;
    is_caller = 1;
    OK(workload(4, expect_caller, &digest));
    CHECK(reports > 0 && digest == digest_with(0));
    CHECK(settled_threads() == 1);
}

static void *free_problem(void *p) {
    tbf_problem_free(p);
    return NULL;
}

struct doom {
    tbf_problem *p;
    int from_another_thread;
};

static int32_t free_once(const tbf_progress *progress, void *user_data) {
    struct doom *doom = user_data;
    (void)progress;
    doom->from_another_thread ? on_another_thread(free_problem, doom->p) : free_problem(doom->p);
    doom->p = NULL;
    return 0;
}

/* Valgrind sees whether the problem is freed once, and not too soon. */
void free_during_a_solve(void) {
    for (int from_another_thread = 0; from_another_thread < 2; from_another_thread++) {
        struct doom doom = {small_problem(), from_another_thread};
        tbf_result *r = NULL;
        double weights[ASSETS];
        OK(tbf_problem_set_progress_callback(doom.p, free_once, &doom));
        OK(tbf_solve(doom.p, 0.875, &r));
        CHECK(doom.p == NULL);
        OK(tbf_result_weights(r, 0, weights, ASSETS));
        tbf_result_free(r);
    }
}

static void *solve_and_track(void *digest) {
    uint64_t tracked = 0;
    OK(track_an_index(NULL, &tracked));
    return solve_alone(digest);
}

void small_thread_stack(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    uint64_t digest = 0;
    const long small = 64L * 1024, least = sysconf(_SC_THREAD_STACK_MIN);
    CHECK(pthread_attr_init(&attributes) == 0);
    CHECK(pthread_attr_setstacksize(&attributes, (size_t)(least > small ? least : small)) == 0);
    CHECK(pthread_create(&thread, &attributes, solve_and_track, &digest) == 0);
    CHECK(pthread_join(thread, NULL) == 0 && digest == digest_with(1));
    pthread_attr_destroy(&attributes);
}
