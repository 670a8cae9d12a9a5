/* The alphabet as a user sees it: each symbol with its variants, its keys and their values. */
#ifndef CALLSTAR_SESSION_SYMBOLS_H
#define CALLSTAR_SESSION_SYMBOLS_H

#include "session/core.h"

/* These fill in and free a snapshot's `symbols`. */
void symbols_describe(const struct session *session, struct snapshot *snapshot);
void symbols_free(struct snapshot *snapshot);

/* The callbacks that are declared or have come, by their own names. */
SymVec symbols_callbacks(const struct session *session);

#endif
