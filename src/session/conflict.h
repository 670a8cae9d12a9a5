/* What a session does where learning cannot go on: it outvotes a glitch, notices a changed class,
 * or works out advice, and then either accepts the advice or stops for help. */
#ifndef CALLSTAR_SESSION_CONFLICT_H
#define CALLSTAR_SESSION_CONFLICT_H

#include <stdbool.h>

#include "session/core.h"

/* For the projection's clash, and for the learner's LEARNING_VARIANTS and LEARNING_COUNTING. */
void conflict_clash(struct session *session);
void conflict_variants(struct session *session);
void conflict_counting(struct session *session);

/* With `accept`, takes the suggestion that the last session stopped with, if nothing has changed
 * since. That is the one that the user saw, and it needs no second diagnosis. */
bool conflict_accept_kept(struct session *session);

#endif
