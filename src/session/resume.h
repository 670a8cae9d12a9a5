/* Stored runs from an earlier start of the harness: whether to use them, and whether they hold. */
#ifndef CALLSTAR_SESSION_RESUME_H
#define CALLSTAR_SESSION_RESUME_H

#include <stdbool.h>
#include <stdint.h>

#include "session/core.h"

/* After each connection. Loads or clears the journal the first time, and marks the runs so far as
 * doubtful. `old_fingerprint` is the last connection's. */
bool resume_take_stock(struct session *session, uint64_t old_fingerprint);

/* Runs some doubtful runs again: a few, or the whole table if the harness is not the same. A
 * different answer is a conflict. */
bool resume_replay(struct session *session);

/* Drops the doubtful runs, since the class no longer answers as they did. */
bool resume_forget(struct session *session);

/* Writes what the next start needs beside the runs. */
bool resume_save(struct session *session, bool finished);

/* Stores the suggestion that the session stops with. It is given back, for the caller to free, only
 * while the purpose, the harness and the runs are as they were then. */
bool resume_keep_suggestion(struct session *session, const struct suggestion *suggestion);
bool resume_kept_suggestion(struct session *session, struct suggestion *suggestion);

/* Notes the learner's table for the next learner. */
void resume_remember(struct session *session);

#endif
