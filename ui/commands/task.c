#include "ui/commands/task.h"

#include <stdlib.h>

#include "base/job.h"
#include "ui/commands/commands.h"
#include "ui/term/signals.h"
#include "ui/views/pager.h"

static struct job job;
static struct task current;

static void work(void *context)
{
    struct task *task = context;
    task->work(task);
}

void task_start(struct screen *screen, struct task task, const char *argument)
{
    if (job.busy) {
        screen_complain(screen, "The last command has not finished yet; try again in a moment.");
        return;
    }
    current = task;
    current.snapshot = screen->lent = screen->snapshot;
    current.argument = argument ? xstrdup(argument) : NULL;
    job_start(&job, work, &current, signals_wakeup());
}

bool task_is_busy(void)
{
    return job.busy;
}

static void release(struct screen *screen)
{
    if (screen->lent && screen->lent != screen->snapshot)
        snapshot_free(screen->lent);
    screen->lent = NULL;
    free(current.argument);
    strbuf_free(&current.text);
    gitfolder_free_history(&current.history);
    error_clear(&current.error);
    current = (struct task){0};
}

void task_collect(struct screen *screen)
{
    if (!job_collect(&job))
        return;
    if (current.error.message) {
        commands_drop_waiting();
        screen_complain(screen, "`%s` failed.", current.title);
        pager_report(screen, current.title, current.error.message, true);
    } else if (current.finish) {
        current.finish(screen, &current);
    } else {
        pager_report(screen, current.title, strbuf_text(&current.text), false);
    }
    release(screen);
}

void task_wait(struct screen *screen)
{
    job_wait(&job);
    release(screen);
}
