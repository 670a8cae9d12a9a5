/* Changes to a session's purpose. Each is checked first, and either happens whole or not at all. */
#ifndef CALLSTAR_SESSION_REFINE_H
#define CALLSTAR_SESSION_REFINE_H

#include <stdbool.h>

#include "diagnosis/diagnosis.h"
#include "session/core.h"

/* Reads purpose.conf, and applies the options' overrides. */
bool refine_read(struct session *session, struct error *error);

/* Makes the alphabet for the harness that has greeted. */
bool refine_bind(struct session *session, struct error *error);

/* Checks the lines again, now that the runs have shown the callbacks and their keys. */
bool refine_recheck(const struct session *session, struct error *error);

/* `commands` are purpose lines, `undo LINE` and `discard RUN`. */
bool refine_assess(struct session *session, const StrVec *commands, struct assessment *assessment,
                   struct error *error);
bool refine_apply(struct session *session, const StrVec *commands, const char *why,
                  struct error *error);

/* Takes back the last refine_apply(). */
bool refine_undo(struct session *session, struct error *error);

/* Goes on in a copy of the purpose; see location_adopt(). */
bool refine_move(struct session *session, const char *repository, struct error *error);

void refine_free(struct session *session);

#endif
