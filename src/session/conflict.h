/* What a session does where learning cannot go on: it outvotes a glitch, notices a changed class,
 * or has the symptom diagnosed, and then either accepts the advice or stops for help. */
#ifndef CALLSTAR_SESSION_CONFLICT_H
#define CALLSTAR_SESSION_CONFLICT_H

#include "session/resolver.h"

/* Deals with the projection's conflict, or with deaths of the harness. False if there is neither,
 * so that learning can go on. */
bool conflict_in_runs(struct resolver *resolver);

/* Deals with what the learner has ended on. With `accept`, that includes a callback which a
 * finished learner's runs keep outvoting. False if there is nothing; else the learner may have been
 * freed. */
bool conflict_in_learner(struct resolver *resolver, const struct learner *learner);

#endif
