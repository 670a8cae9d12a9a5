/* Writing the suggestions of a diagnosis. */
#ifndef CALLSTAR_DIAGNOSIS_SUGGEST_H
#define CALLSTAR_DIAGNOSIS_SUGGEST_H

#include "diagnosis/experiment.h"

PRINTF_LIKE(3, 4)
void suggest_summary(struct experiment *experiment, enum advice_kind kind, const char *format, ...);

/* Appends a suggestion if the purpose would take it. `lines` has a command a line, or is NULL for
 * mere advice. It is freed. */
PRINTF_LIKE(3, 4) bool suggest(struct experiment *experiment, char *lines, const char *why, ...);

/* Appends a command, its names quoted as needed, and returns all of `lines` for suggest(). */
char *suggest_add(struct strbuf *lines, const char *verb, const Sym *names, size_t count,
                  const char *ending);
char *suggest_line(const char *verb, const Sym *names, size_t count);
char *suggest_merge_command(const Sym *names, size_t count);

#endif
