/* Runs the named host tests, or all that need no special build of the library. */
#include "host.h"

#include <stdio.h>
#include <string.h>

#define TEST(function, by_default)                                                                 \
    { #function, function, by_default }

static const struct {
    const char *name;
    void (*run)(void);
    int by_default;
} tests[] = {
    TEST(many_threads_with_a_handle_each, 1),
    TEST(two_threads_on_one_handle, 1),
    TEST(callbacks_stay_on_the_calling_thread, 1),
    TEST(free_during_a_solve, 1),
    TEST(fork_after_a_threaded_solve, 1),
    TEST(small_thread_stack, 1),
    TEST(signal_handlers_are_untouched, 1),
    TEST(floating_point_traps, 1),
    TEST(memory_cap_refuses_a_large_problem, !EMULATED),
    TEST(every_memory_cap_is_survived, !EMULATED),
    TEST(every_task_survives_every_memory_cap, !EMULATED),
    TEST(many_messages_under_a_memory_cap, !EMULATED),
    TEST(many_long_names_under_a_memory_cap, !EMULATED),
    TEST(no_memory_at_all, !EMULATED),
    TEST(bad_input_is_refused, 1),
    TEST(sizes_that_overflow_are_refused, 1),
    TEST(forced_panic, 0),
};

int main(int argc, char **argv) {
    int passed = 0, failed = 0;
    for (size_t t = 0; t < COUNT(tests); t++) {
        int chosen = argc == 1 && tests[t].by_default;
        for (int a = 1; a < argc; a++) chosen |= !strcmp(argv[a], tests[t].name);
        if (!chosen) continue;
        const int ok = passes(tests[t].run);
        printf("%s ... %s\n", tests[t].name, ok ? "ok" : "FAILED");
        ++*(ok ? &passed : &failed);
    }
    printf("host: %d passed, %d failed\n", passed, failed);
    return failed > 0 || passed < argc - 1;
}
