/* The session's part of `callstar check`: it holds the class against a saved typestate.
 *
 * A fresh session can miss a state that the saved one found. So each word on which the two differ
 * is run, and where the class refutes the fresh result, learning goes on. The missed state then
 * enters the table, and is tested like any other. */
#ifndef CALLSTAR_SESSION_SAVED_CHECK_H
#define CALLSTAR_SESSION_SAVED_CHECK_H

#include "learn/learner.h"
#include "session/runner.h"

/* These do nothing, and return true, in a session that has no `options.saved`. */

/* Adds the callbacks that the purpose names and the saved typestate knew to a greeting that no
 * longer has them, so that the purpose can still be read. */
void saved_check_declare(struct workspace *workspace);

/* Runs the differences, and lists what has vanished. False if the result does not stand: a run has
 * refuted the hypothesis, or there is a reason to stop. */
bool saved_check_confirm(struct runner *runner, const struct learner *learner,
                         const struct typestate *learned);

#endif
