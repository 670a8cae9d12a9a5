/* Keeps a restriction from hiding an error that the stored runs have shown. */
#ifndef CALLSTAR_SESSION_HIDDEN_ERRORS_H
#define CALLSTAR_SESSION_HIDDEN_ERRORS_H

#include "model/mealy.h"
#include "session/workspace.h"

/* Adds a remark with the shortest stored run that fails in a callin which the purpose rules out.
 * The typestate does not change, since other ways to the same state may allow that callin. */
void hidden_errors_remark(const struct workspace *workspace, const struct mealy *hypothesis,
                          StrVec *remarks);

#endif
