/* What a session has to show when it stops before it has a result. */
#ifndef CALLSTAR_SESSION_UNCHECKED_H
#define CALLSTAR_SESSION_UNCHECKED_H

#include "learn/learner.h"
#include "session/workspace.h"

/* The learner's last hypothesis, or else a guess from the runs, marked as unchecked. It is NULL if
 * nothing has been run. `learner` may be NULL. The caller frees the typestate. */
struct typestate *unchecked_typestate(const struct workspace *workspace,
                                      const struct learner *learner);

#endif
