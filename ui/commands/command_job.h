/* A command that runs as a background job, such as a commit or an export. One runs at a time. */
#ifndef CALLSTAR_UI_COMMANDS_COMMAND_JOB_H
#define CALLSTAR_UI_COMMANDS_COMMAND_JOB_H

#include "base/job.h"
#include "store/gitfolder.h"
#include "ui/screen.h"

struct command_job;

struct command_job_ops {
    const char *title;
    /* Runs on another thread, and fills in `text`, `history` or `error`. */
    void (*work)(struct command_job *job);
    /* Runs on the screen's thread, unless the work failed. If it is NULL, the text is shown. */
    void (*finish)(struct screen *screen, struct command_job *job);
};

/* A zeroed one is idle. */
struct command_job {
    struct job thread;
    struct command_job_ops ops;
    struct snapshot *snapshot; /* the newest at the start; the job frees it if a newer one came */
    char *argument;            /* or NULL */
    struct strbuf text;
    GitHistory history;
    struct error error;
};

/* The argument is copied. */
void command_job_start(struct screen *screen, struct command_job *job, struct command_job_ops ops,
                       const char *argument);

/* A `finish` that shows the text in the pager, however short it is. */
void command_job_show_page(struct screen *screen, struct command_job *job);

/* Finishes the job if its work is done. command_job_free() waits for it, and shows nothing. */
void command_job_collect(struct screen *screen, struct command_job *job);
void command_job_free(struct screen *screen, struct command_job *job);

#endif
