/* From the last hypothesis to the typestate that the user gets, and the remarks on it. */
#ifndef CALLSTAR_SESSION_RESULT_H
#define CALLSTAR_SESSION_RESULT_H

#include "session/core.h"

/* Sets the session's `learned`, `remarks` and the report's figures about them. */
void result_conclude(struct session *session);

/* Names the states as the `state` lines say. Adds a remark for each line that reaches none, if
 * `remarks` is not NULL. */
void result_name_states(const struct session *session, struct typestate *typestate,
                        StrVec *remarks);

#endif
