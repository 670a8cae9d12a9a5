/* Carries out the lines of screen_queue_command() in order. Most go to the session. One that the
 * screen handles itself waits for the changes to the purpose before it. */
#ifndef CALLSTAR_UI_COMMANDS_COMMANDS_H
#define CALLSTAR_UI_COMMANDS_COMMANDS_H

#include "purpose/command.h"
#include "ui/commands/command_job.h"

/* A line that the session has not answered yet. */
struct sent_command {
    uint64_t serial;
    enum verb verb;
    char *line;
    size_t refinements; /* how many there were before it */
};

struct commands {
    VEC(struct sent_command) sent; /* oldest first */
    struct command_job job;
};

/* Finishes and starts what it can. Call it whenever something has happened. */
void commands_proceed(struct commands *commands, struct screen *screen);

void commands_take_reply(struct commands *commands, struct screen *screen,
                         const struct reply *reply);

/* Waits for a job that is under way. */
void commands_free(struct commands *commands, struct screen *screen);

#endif
