/* Follows the learner's news: the limits on it, its hypotheses and counterexamples, and what to
 * say about each. */
#ifndef CALLSTAR_SESSION_LESSONS_H
#define CALLSTAR_SESSION_LESSONS_H

#include <stdbool.h>

#include "session/core.h"

/* The teacher's tell(). */
bool lessons_tell(void *context, const struct news *news);
void lessons_free(struct session *session);

#endif
