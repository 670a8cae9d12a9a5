#include "ui/commands/command_job.h"

#include <stdlib.h>

#include "ui/term/signals.h"
#include "ui/views/pager.h"

static void work(void *context)
{
    struct command_job *job = context;
    job->ops.work(job);
}

void command_job_start(struct screen *screen, struct command_job *job, struct command_job_ops ops,
                       const char *argument)
{
    if (job->thread.busy) {
        screen_tell_error(screen, "The last command has not finished yet; try again in a moment.");
        return;
    }
    job->ops = ops;
    job->snapshot = screen->snapshot;
    job->argument = argument ? xstrdup(argument) : NULL;
    job_start(&job->thread, work, job, signals_wakeup());
}

void command_job_free(struct screen *screen, struct command_job *job)
{
    job_wait(&job->thread);
    if (job->snapshot && job->snapshot != screen->snapshot)
        snapshot_free(job->snapshot);
    free(job->argument);
    strbuf_free(&job->text);
    gitfolder_free_history(&job->history);
    error_clear(&job->error);
    *job = (struct command_job){0};
}

void command_job_show_page(struct screen *screen, struct command_job *job)
{
    pager_show(screen, job->ops.title, strbuf_text(&job->text), PAGER_PLAIN);
}

void command_job_collect(struct screen *screen, struct command_job *job)
{
    if (!job_collect(&job->thread))
        return;
    if (job->error.message) {
        screen_drop_commands(screen);
        screen_tell_error(screen, "`%s` failed.", job->ops.title);
        pager_report(screen, job->ops.title, job->error.message, true);
    } else if (job->ops.finish) {
        job->ops.finish(screen, job);
    } else {
        pager_report(screen, job->ops.title, strbuf_text(&job->text), false);
    }
    command_job_free(screen, job);
}
