/* Keeps a restriction from hiding an error that the stored runs have shown. */
#ifndef CALLSTAR_SESSION_HIDDEN_ERRORS_H
#define CALLSTAR_SESSION_HIDDEN_ERRORS_H

#include "model/mealy.h"
#include "session/workspace.h"

/* A callin that is outside the purpose in a state counts as not allowed there, if some run saw it
 * fail in that state and none saw it succeed. Such a run is from before the restriction, or came by
 * a way on which the restriction did not apply. `renumbered` leads from the hypothesis's states to
 * the typestate's. Returns a remark for the caller to free, or NULL if nothing has changed. */
char *hidden_errors_reveal(const struct workspace *workspace, const struct mealy *hypothesis,
                           const uint32_t *renumbered, struct typestate *typestate);

#endif
