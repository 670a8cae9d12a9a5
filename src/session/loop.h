/* The session's loop: connect, project the stored runs, learn, and deal with what stops that. */
#ifndef CALLSTAR_SESSION_LOOP_H
#define CALLSTAR_SESSION_LOOP_H

#include <stdbool.h>

#include "session/core.h"

/* Works until the session rests or is interrupted. */
void loop_run(struct session *session);

/* Connects and projects, as far as that is not done. */
bool loop_prepare(struct session *session);

/* Ends one piece of work: stores the runs that are out, and turns STOP_FAILED into its phase. */
void loop_settle(struct session *session);

/* Answers the commands that can be answered in passing, and passes on the news. It is cheap, and
 * is called all the time. False if the session has a reason to stop. */
bool loop_serve(struct session *session);

/* Pauses if a `step` was waiting for this, or for something smaller. */
void loop_stepped(struct session *session, enum step_unit unit);

/* Drops the learner and the tree, for them to be made again from the stored runs. */
void loop_unproject(struct session *session);

/* Leaves a resting phase, and what it had arrived at. */
void loop_wake(struct session *session);

#endif
