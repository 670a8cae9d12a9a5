/* The parts of the system that were not the real thing, as the stored runs tell them. */
#ifndef CALLSTAR_SESSION_STAND_INS_H
#define CALLSTAR_SESSION_STAND_INS_H

#include "session/run_store.h"

/* The harness's `system` text, followed by those parts, to free. NULL if `system` is. */
char *stand_ins_describe(const char *system, const struct run_store *run_store);

#endif
