/* A real session on the drafted purpose, whose widening decides which of the ranked callins stay
 * and which restrictions they need. */
#ifndef CALLSTAR_SCAFFOLD_FIRST_SESSION_H
#define CALLSTAR_SCAFFOLD_FIRST_SESSION_H

#include "scaffold/verdict.h"

/* The folder has the draft of this result. Changes the verdicts, and fills in the result's last
 * fields. It fails only if it is interrupted. */
bool first_session_run(const char *folder, struct trial_result *result, struct error *error);

#endif
