/* Keeps a restriction from hiding an error that the stored runs have shown. */
#ifndef CALLSTAR_SESSION_HIDDEN_ERRORS_H
#define CALLSTAR_SESSION_HIDDEN_ERRORS_H

#include "model/mealy.h"
#include "session/workspace.h"

/* A callin that is outside the purpose in a state may have failed there in a run from before the
 * restriction. It then counts as not allowed, or joins the state's `fails` if another run saw it
 * succeed. The typestate has the hypothesis's states, not yet joined. Returns a remark for the
 * caller to free, or NULL if nothing has changed. */
char *hidden_errors_reveal(const struct workspace *workspace, const struct mealy *hypothesis,
                           struct typestate *typestate);

#endif
