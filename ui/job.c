#include "ui/job.h"

#include "ui/term/terminal.h"

static void *run(void *context)
{
    struct job *job = context;
    job->work(job->context);
    job->done = true;
    terminal_wake();
    return NULL;
}

void job_start(struct job *job, void (*work)(void *context), void *context)
{
    job->busy = true;
    job->done = false;
    job->work = work;
    job->context = context;
    job->threaded = pthread_create(&job->thread, NULL, run, job) == 0;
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
