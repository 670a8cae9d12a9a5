/* Carries out the commands in a session's mailbox, in order, and replies to each. */
#ifndef CALLSTAR_SESSION_PROMPT_H
#define CALLSTAR_SESSION_PROMPT_H

#include "session/core.h"

/* In the middle of other work: stops with STOP_COMMAND at the first one that would disturb it. */
void prompt_in_passing(struct session *session);

/* Between two pieces of work: all of them. */
void prompt_at_rest(struct session *session);

#endif
