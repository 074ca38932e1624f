/* What the host tests share. Each test runs in a process of its own. */
#ifndef HOST_H
#define HOST_H

#include <stdint.h>
#include <tabufolio.h>

/* Set to 1 for QEMU, which ignores a cap on memory and runs a thread of its own. */
#ifndef EMULATED
#define EMULATED 0
#endif

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define OK(call) CHECK((call) == TBF_OK)
#define COUNT(array) (sizeof(array) / sizeof *(array))

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const tbf_status status_ = (call);                                                         \
        if (status_) return status_;                                                               \
    } while (0)

_Noreturn void fail(const char *file, int line, const char *condition);

/* Runs `test` in a child process. Returns whether it ended well and wrote nothing. */
int passes(void (*test)(void));

/* Multiples of 1/1024, from -48 to 79 of them. */
void fill(double *values, size_t count, uint32_t seed);

/* A small synthetic market with a limit on the holdings. */
enum { ASSETS = 12 };
tbf_problem *small_problem(void);

/* Replaces the risk by a factor model. */
tbf_status set_factors(tbf_problem *p);

/* Adds bytes to a hash. */
void mix(uint64_t *digest, const void *bytes, size_t count);

/* Adds a result's weights to a hash, and frees the result. */
tbf_status absorb(tbf_result *r, uint64_t *digest);

/* Work on a small problem. It stops at the first failure, and adds its answers to a hash. */
typedef tbf_status Task(tbf_problem *p, uint64_t *digest);

/* An estimate that needs repair. */
Task estimate_with_gaps;

/* Many holdings, and a rugged problem, on a market of its own. */
Task track_an_index;

/* Shorts, trading rules, an infeasible mandate, explanations, orders and scenario risk. Each sets
 * its own mandate. */
enum { TASKS = 7 };
extern Task *const all_tasks[TASKS];

/* Goes through every estimator, method and goal, with and without a full mandate, and every task.
 * Stops at the first failure and returns it. `digest` gets a hash of every bit of the answers. */
tbf_status workload(int threads, tbf_progress_callback callback, uint64_t *digest);

/* The digest of a workload that must succeed. */
uint64_t digest_with(int threads);

/* The number of threads in this process, once those that are ending have gone. */
int settled_threads(void);

void many_threads_with_a_handle_each(void);
void two_threads_on_one_handle(void);
void callbacks_stay_on_the_calling_thread(void);
void free_during_a_solve(void);
void fork_after_a_threaded_solve(void);
void small_thread_stack(void);
void signal_handlers_are_untouched(void);
void floating_point_traps(void);
void memory_cap_refuses_a_large_problem(void);
void every_memory_cap_is_survived(void);
void every_task_survives_every_memory_cap(void);
void many_messages_under_a_memory_cap(void);
void many_long_names_under_a_memory_cap(void);
void no_memory_at_all(void);
void bad_input_is_refused(void);
void sizes_that_overflow_are_refused(void);
void forced_panic(void);

#endif
