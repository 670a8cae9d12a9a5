/* Goes on after the calls that the class refuses, to see whether they change it all the same. */
#ifndef CALLSTAR_SESSION_REFUSALS_H
#define CALLSTAR_SESSION_REFUSALS_H

#include "learn/learner.h"
#include "session/runner.h"

/* Adds at most one finding for each callin. It takes a run for each input of each state that
 * refuses some callin, and is part of the further tests. False if the session has a reason to stop.
 */
bool refusals_check(struct runner *runner, const struct learner *learner,
                    struct typestate *typestate, StrVec *remarks);

#endif
