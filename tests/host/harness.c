/* Runs a test in its own process, and holds it to silence. */
#include "host.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

_Noreturn void fail(const char *file, int line, const char *condition) {
    fprintf(stderr, "%s:%d: failed: %s\n", file, line, condition);
    _exit(1);
}

int passes(void (*test)(void)) {
    int ends[2], status = 0;
    fflush(stdout);
    CHECK(pipe(ends) == 0);
    const pid_t child = fork();
    CHECK(child >= 0);
    if (child == 0) {
        CHECK(dup2(ends[1], STDOUT_FILENO) >= 0 && dup2(ends[1], STDERR_FILENO) >= 0);
        alarm(600); /* so that a hang ends */
        test();
        exit(0);
    }
    close(ends[1]);
    char text[512];
    ssize_t length = 0, written = 0;
    while ((length = read(ends[0], text, sizeof text)) > 0) {
        fwrite(text, 1, (size_t)length, stdout);
        written += length;
    }
    close(ends[0]);
    CHECK(waitpid(child, &status, 0) == child);
    if (WIFSIGNALED(status)) printf("killed: %s\n", strsignal(WTERMSIG(status)));
    return status == 0 && written == 0;
}

int settled_threads(void) {
    int count = 0;
    /* Linux lists a thread for a moment after it has been joined. */
    for (int tries = 0; tries < 1000 && count != 1; tries++) {
        if (tries) usleep(1000);
        DIR *tasks = opendir("/proc/self/task");
        CHECK(tasks);
        count = -EMULATED;
        for (const struct dirent *entry; (entry = readdir(tasks));) count += *entry->d_name != '.';
        closedir(tasks);
    }
    return count;
}
