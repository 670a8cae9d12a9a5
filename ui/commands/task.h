/* The one slow command that is under way, such as a commit or a picture. */
#ifndef CALLSTAR_UI_COMMANDS_TASK_H
#define CALLSTAR_UI_COMMANDS_TASK_H

#include <stdbool.h>

#include "base/error.h"
#include "base/strbuf.h"
#include "store/gitfolder.h"
#include "ui/screen.h"

struct task {
    const char *title;
    /* On another thread. It fills in `text` or `error`. */
    void (*work)(struct task *task);
    /* On the screen's, if the work did not fail. NULL shows the text. */
    void (*finish)(struct screen *screen, struct task *task);

    const struct snapshot *snapshot; /* the newest when it began */
    char *argument;                  /* or NULL */
    struct strbuf text;
    GitHistory history;
    struct error error;
};

/* Give the first three fields. The argument is copied. */
void task_start(struct screen *screen, struct task task, const char *argument);
bool task_is_busy(void);

/* Finishes the task if its work is done. task_wait() waits for it, and shows nothing. */
void task_collect(struct screen *screen);
void task_wait(struct screen *screen);

#endif
