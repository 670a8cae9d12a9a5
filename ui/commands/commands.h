/* The lines that the user gives, at the prompt or by a key. They are carried out in order: most go
 * to the session, and one that is the screen's own waits for the changes before it. */
#ifndef CALLSTAR_UI_COMMANDS_COMMANDS_H
#define CALLSTAR_UI_COMMANDS_COMMANDS_H

#include "ui/screen.h"

void commands_give(struct screen *screen, const char *line);

/* Ahead of those that wait: for a command that needs another one first. */
void commands_give_first(struct screen *screen, const char *line);

/* After a failure, so that `quit` does not follow a `save` that saved nothing. */
void commands_drop_waiting(void);

/* Finishes and starts what it can. Call it whenever something has happened. */
void commands_proceed(struct screen *screen);

void commands_take_reply(struct screen *screen, const struct reply *reply);

/* Waits for a task that is under way. */
void commands_free(struct screen *screen);

#endif
