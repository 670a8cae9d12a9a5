/* What a commit of a purpose says when the user gives no message. */
#ifndef CALLSTAR_SESSION_REPO_COMMIT_MESSAGE_H
#define CALLSTAR_SESSION_REPO_COMMIT_MESSAGE_H

#include <stdbool.h>

#include "session/snapshot.h"

/* `before` and `now` are the text of purpose.conf in the last commit, or NULL, and in the folder.
 * The caller frees the message, which is clean text. */
char *commit_message_compose(const struct snapshot *snapshot, const char *before, const char *now);

/* Whether one of the session's refinements is among the lines that changed. */
bool commit_message_has_refinement(const struct snapshot *snapshot, const char *before,
                                   const char *now);

#endif
