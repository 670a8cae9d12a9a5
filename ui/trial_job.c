#include "ui/trial_job.h"

#include "base/duration.h"
#include "ui/term/signals.h"

static bool tell(void *context, const char *line)
{
    struct trial_job *job = context;
    if (job->cancelled)
        return false;
    if (line)
        job->activity = sym_intern(line);
    wakeup_signal(job->thread.wakeup);
    return true;
}

static void work(void *context)
{
    struct trial_job *job = context;
    job->scaffold = scaffold_try(&job->request, &job->error);
}

void trial_job_start(struct trial_job *job, const struct scaffold_request *request)
{
    trial_job_free(job);
    job->request = *request;
    job->request.progress = (struct link_progress){.tell = tell, .context = job};
    job->started = duration_now();
    job_start(&job->thread, work, job, signals_wakeup());
}

void trial_job_free(struct trial_job *job)
{
    job->cancelled = true;
    job_wait(&job->thread);
    scaffold_free(job->scaffold);
    error_clear(&job->error);
    *job = (struct trial_job){0};
}
