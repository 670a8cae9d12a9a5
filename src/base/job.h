/* A background job: slow work on a thread of its own, so that the caller's loop goes on. */
#ifndef CALLSTAR_BASE_JOB_H
#define CALLSTAR_BASE_JOB_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

#include "base/wakeup.h"

/* A zeroed job is idle. */
struct job {
    bool busy; /* from job_start() until job_collect() or job_wait() has seen the end */
    bool threaded;
    atomic_bool done;
    pthread_t thread;
    void (*work)(void *context);
    void *context;
    const struct wakeup *wakeup;
};

/* Signals `wakeup` when the work is done. If no thread can be made, the work is done at once. */
void job_start(struct job *job, void (*work)(void *context), void *context,
               const struct wakeup *wakeup);

/* True once, when the work is done and what it wrote may be read. It does not wait. */
bool job_collect(struct job *job);
void job_wait(struct job *job);

#endif
