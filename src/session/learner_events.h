/* Follows the learner's news: the limits on it, its hypotheses and counterexamples, and what to
 * say about each. */
#ifndef CALLSTAR_SESSION_LEARNER_EVENTS_H
#define CALLSTAR_SESSION_LEARNER_EVENTS_H

#include <stdbool.h>

#include "session/core.h"

/* The teacher's tell(). */
bool learner_events_tell(void *context, const struct learner_event *event);
void learner_events_free(struct session *session);

#endif
