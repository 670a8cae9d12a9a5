/* Carries out the commands in the mailbox, in order, and replies to each. */
#ifndef CALLSTAR_SESSION_PROMPT_H
#define CALLSTAR_SESSION_PROMPT_H

#include "session/loop.h"

/* During work on the loop `context`: it stops with STOP_COMMAND at a command that would disturb the
 * work. */
void prompt_while_busy(void *context);

/* Between two turns of the loop, when any command can be carried out. */
void prompt_between_turns(struct loop *loop);

#endif
