#include "base/job.h"

#include <signal.h>

enum {
    STACK_BYTES = 512 << 10 /* many at the default size would not fit under a cap on memory */
};

static void *run(void *context)
{
    struct job *job = context;
    job->work(job->context);
    job->done = true;
    wakeup_signal(job->wakeup);
    return NULL;
}

void job_start(struct job *job, void (*work)(void *context), void *context,
               const struct wakeup *wakeup)
{
    *job = (struct job){.busy = true, .work = work, .context = context, .wakeup = wakeup};
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    /* The new thread inherits this mask, so that signals go to the thread that waits for them. */
    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    job->threaded = pthread_create(&job->thread, &attributes, run, job) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    pthread_attr_destroy(&attributes);
    if (!job->threaded)
        run(job);
}

bool job_collect(struct job *job)
{
    if (!job->busy || !job->done)
        return false;
    job_wait(job);
    return true;
}

void job_wait(struct job *job)
{
    if (job->busy && job->threaded)
        pthread_join(job->thread, NULL);
    job->busy = false;
}
