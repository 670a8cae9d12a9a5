/* The full-screen frontend of callstar. */
#ifndef CALLSTAR_UI_UI_H
#define CALLSTAR_UI_UI_H

#include "base/error.h"
#include "purpose/location.h"
#include "session/session.h"
#include "session/snapshot.h"

/* The session that was on the screen last. Both are NULL if none was opened. The caller takes what
 * it needs from the snapshot, then calls snapshot_free() and session_close(). */
struct ui_outcome {
    struct session *session;
    struct snapshot *snapshot;
};

/* Shows a session of `location`, or first the list of purposes if that is NULL, until the user
 * leaves. It handles SIGINT, SIGTERM and SIGHUP meanwhile, and gives the terminal back before it
 * returns. Returns the exit status; where that is not STATUS_OK, `error` has the message to print.
 * With no terminal the message points to `callstar learn`. `outcome` is filled in whatever the
 * status. */
enum status ui_run(const struct location *location, const struct session_options *options,
                   struct ui_outcome *outcome, struct error *error);

#endif
