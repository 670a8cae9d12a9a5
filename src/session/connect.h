/* Starts and ends a session's harnesses. */
#ifndef CALLSTAR_SESSION_CONNECT_H
#define CALLSTAR_SESSION_CONNECT_H

#include <stdbool.h>

#include "session/core.h"

/* Opens the pool, and takes the signature and the fingerprint of what it has started. */
bool connect_open(struct session *session);
void connect_close(struct session *session);

#endif
