/* What the host tests share. Each test runs in a process of its own. */
#ifndef HOST_H
#define HOST_H

#include <stdint.h>
#include <tabufolio.h>

#define CHECK(condition) ((condition) ? (void)0 : fail(__FILE__, __LINE__, #condition))
#define OK(call) CHECK((call) == TBF_OK)
#define COUNT(array) (sizeof(array) / sizeof *(array))

_Noreturn void fail(const char *file, int line, const char *condition);

/* Runs `test` in a child process. Returns whether it ended well and wrote nothing. */
int passes(void (*test)(void));

/* A small synthetic market with a limit on the holdings. */
enum { ASSETS = 12 };
tbf_problem *small_problem(void);

/* Goes through every estimator, method and goal, with and without a full mandate. Stops at the
 * first failure and returns it. `digest` gets a hash of every bit of the weights. */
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
void many_messages_under_a_memory_cap(void);
void no_memory_at_all(void);
void bad_input_is_refused(void);
void forced_panic(void);

#endif
