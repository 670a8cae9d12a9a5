/* Writing the suggestions of a diagnosis. */
#ifndef CALLSTAR_DIAGNOSIS_SUGGEST_H
#define CALLSTAR_DIAGNOSIS_SUGGEST_H

#include "diagnosis/experiment.h"

/* diagnosis_suggest() for this experiment. It frees `lines`, which is NULL for mere advice. */
PRINTF_LIKE(3, 4) bool suggest(struct experiment *experiment, char *lines, const char *why, ...);

/* Appends a command, its names quoted as needed, and returns all of `lines` for suggest(). */
char *suggest_add(struct strbuf *lines, const char *verb, const Sym *names, size_t count,
                  const char *ending);
char *suggest_merge_command(const Sym *names, size_t count);

/* Suggests twice the pause after the reset that was found to be enough. */
bool suggest_settle(struct experiment *experiment, uint32_t enough_ms, const char *evidence);

#endif
