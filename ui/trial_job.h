/* The scaffold's trial of a class, as a background job that can be watched and cancelled. */
#ifndef CALLSTAR_UI_TRIAL_JOB_H
#define CALLSTAR_UI_TRIAL_JOB_H

#include "base/job.h"
#include "base/sym.h"
#include "scaffold/scaffold.h"

/* A zeroed one is idle. */
struct trial_job {
    struct job thread;
    struct scaffold_request request;
    double started;
    _Atomic Sym activity; /* what the trial is doing, or SYM_NONE */
    atomic_bool cancelled;
    /* One of these is set once job_collect() has seen the end. */
    struct scaffold *scaffold;
    struct error error;
};

/* What the request points to has to stay as it is while the job or its scaffold is in use. The job
 * wakes the screen several times a second. */
void trial_job_start(struct trial_job *job, const struct scaffold_request *request);

/* Cancels a trial that is under way, and waits until it has removed its files. */
void trial_job_free(struct trial_job *job);

#endif
