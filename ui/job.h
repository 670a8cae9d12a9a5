/* Slow work on a thread of its own, so that keys are still answered. */
#ifndef CALLSTAR_UI_JOB_H
#define CALLSTAR_UI_JOB_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* A zeroed job is idle. */
struct job {
    bool busy; /* from job_start() until job_collect() or job_wait() has seen the end */
    bool threaded;
    atomic_bool done;
    pthread_t thread;
    void (*work)(void *context);
    void *context;
};

/* The screen wakes when the work is done. */
void job_start(struct job *job, void (*work)(void *context), void *context);

/* True once, when the work is done. It does not wait. */
bool job_collect(struct job *job);
void job_wait(struct job *job);

#endif
