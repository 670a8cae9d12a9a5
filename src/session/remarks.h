/* The notes that follow a typestate: what it leaves out, and what looks like a mistake. */
#ifndef CALLSTAR_SESSION_REMARKS_H
#define CALLSTAR_SESSION_REMARKS_H

#include "learn/learner.h"
#include "session/runner.h"

/* Appends the notes on the typestate that was made of the learner's hypothesis. */
void remarks_make(const struct runner *runner, const struct learner *learner,
                  const struct typestate *learned, StrVec *remarks);

#endif
