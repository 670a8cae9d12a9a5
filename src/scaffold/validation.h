/* The last part of a trial: a real session on the drafted purpose. If that does not end soon and
 * with few states, the callins are put in one at a time, and those that spoil it stay out. */
#ifndef CALLSTAR_SCAFFOLD_VALIDATION_H
#define CALLSTAR_SCAFFOLD_VALIDATION_H

#include "link/launch.h"
#include "scaffold/verdict.h"

/* The folder has the draft of this result. Changes the verdicts, and fills in the result's last
 * fields. It fails only if it is interrupted. */
bool validation_run(const char *folder, bool has_overlap, const struct link_progress *progress,
                    struct trial_result *result, struct error *error);

#endif
