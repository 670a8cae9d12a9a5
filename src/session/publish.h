/* Copies a session into a snapshot. */
#ifndef CALLSTAR_SESSION_PUBLISH_H
#define CALLSTAR_SESSION_PUBLISH_H

#include "session/core.h"

/* The snapshot takes the replies that have piled up. */
struct snapshot *publish_snapshot(struct session *session);

#endif
