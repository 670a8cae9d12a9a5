/* Writing the suggestions of a diagnosis. */
#ifndef CALLSTAR_DIAGNOSIS_SUGGEST_H
#define CALLSTAR_DIAGNOSIS_SUGGEST_H

#include "diagnosis/experiment.h"

/* diagnosis_suggest() for this experiment. It frees `lines`, which is NULL for mere advice. */
PRINTF_LIKE(3, 4) bool suggest(struct experiment *experiment, char *lines, const char *why, ...);

/* These return a command with a line break, its names quoted as needed, for the caller to free. */
char *suggest_command(const char *verb, const Sym *names, size_t count, const char *ending);
char *suggest_merge_command(const Sym *names, size_t count);

/* Suggests twice the pause after the reset that was found to be enough. */
bool suggest_settle(struct experiment *experiment, uint32_t enough_ms, const char *evidence);

#endif
