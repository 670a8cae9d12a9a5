/* Runs a way through a typestate on the class, before anything is said about that way. */
#ifndef CALLSTAR_SESSION_CONFIRM_H
#define CALLSTAR_SESSION_CONFIRM_H

#include "learn/learner.h"
#include "model/compare.h"
#include "session/runner.h"

/* Both return false if there is a reason to stop, or a new run has refuted the hypothesis. If only
 * old runs disagree with it, another learner would come to the same result, so that stands. */

/* Asks for the path and then `last_input`, unless that is SYM_NONE, until `votes` runs have given
 * the last answer; with 0, the tree's answer will do. `labels` gets the word's, and may be NULL. */
bool confirm_path(struct runner *runner, const struct learner *learner, const Path *path,
                  Sym last_input, unsigned votes, SymVec *labels);

/* Asks for a difference between two typestates, and for each answer that either has there. */
bool confirm_difference(struct runner *runner, const struct learner *learner,
                        const struct comparison *comparison, const struct difference *difference);

#endif
