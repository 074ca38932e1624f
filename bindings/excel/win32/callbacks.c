#include "callbacks.h"

#include <stdlib.h>
#include <windows.h>

/* VBA's callback for the problem at one address. It lasts until the DLL is unloaded, since a solve
 * can outlive the call that frees its problem. A later problem at that address takes it over. */
struct listener {
    const tbf_problem *problem;
    vba_progress_callback callback;
    void *user_data;
    struct listener *next;
};

static SRWLOCK lock = SRWLOCK_INIT;
static struct listener *listeners = NULL;

/* NULL if there is no memory. */
static struct listener *listener_of(const tbf_problem *p) {
    AcquireSRWLockExclusive(&lock);
    struct listener **link = &listeners;
    while (*link != NULL && (*link)->problem != p) link = &(*link)->next;
    if (*link == NULL) {
        *link = malloc(sizeof **link);
        if (*link != NULL) **link = (struct listener){.problem = p};
    }
    struct listener *found = *link;
    ReleaseSRWLockExclusive(&lock);
    return found;
}

__attribute__((destructor)) static void free_listeners(void) {
    while (listeners != NULL) {
        struct listener *first = listeners;
        listeners = first->next;
        free(first);
    }
}

static int32_t relay(const tbf_progress *progress, void *data) {
    const struct listener *listener = data;
    return listener->callback(progress, listener->user_data);
}

tbf_status adapted_tbf_problem_set_progress_callback(tbf_problem *p, vba_progress_callback callback,
                                                     void *user_data) {
    if (p == NULL || callback == NULL) return tbf_problem_set_progress_callback(p, NULL, NULL);
    struct listener *listener = listener_of(p);
    if (listener == NULL) return TBF_OUT_OF_MEMORY;
    const tbf_status status = tbf_problem_set_progress_callback(p, relay, listener);
    if (status == TBF_OK) {
        listener->callback = callback;
        listener->user_data = user_data;
    }
    return status;
}
