/* The check of the `reenter` line: does a callin do the same inside a callback as just after it? */
#ifndef CALLSTAR_SESSION_REENTRY_H
#define CALLSTAR_SESSION_REENTRY_H

#include "learn/learner.h"
#include "session/runner.h"

/* Tests the learner's hypothesis, if the purpose has that line, and adds the findings to the
 * typestate. The tests end early when the session's time is over. False if
 * the session has a reason to stop; the stored runs then let the next check go on from there. */
bool reentry_check(struct runner *runner, const struct learner *learner,
                   struct typestate *typestate, StrVec *remarks);

#endif
