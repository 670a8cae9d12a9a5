/* The alphabet as a user sees it: each symbol with its variants, its keys and their values. */
#ifndef CALLSTAR_SESSION_SYMBOLS_H
#define CALLSTAR_SESSION_SYMBOLS_H

#include "session/workspace.h"

/* Fills in a snapshot's `symbols`. */
void symbols_describe(const struct workspace *workspace, struct snapshot *snapshot);

/* The callbacks that are declared or have come, by their own names. */
SymVec symbols_callbacks(const struct workspace *workspace);

#endif
