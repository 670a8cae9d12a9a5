/* Decides the purpose's `expect` lines, and runs what is to be reported on the class first. */
#ifndef CALLSTAR_SESSION_VERDICTS_H
#define CALLSTAR_SESSION_VERDICTS_H

#include "learn/learner.h"
#include "session/runner.h"

/* Fills in the `expectations` of the typestate that was made of the learner's hypothesis, and makes
 * sure that the class has given the trace of each broken line and of each finding. False if the
 * typestate does not stand: a run has refuted it, or there is a reason to stop. */
bool verdicts_add(struct runner *runner, const struct learner *learner,
                  struct typestate *typestate);

#endif
