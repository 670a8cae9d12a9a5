/* What a trial has found, in a few lines for people. */
#ifndef CALLSTAR_SCAFFOLD_SUMMARY_H
#define CALLSTAR_SCAFFOLD_SUMMARY_H

#include "scaffold/draft.h"

/* The last line has no line break. */
char *summary_write(const struct trial_result *result, const struct draft *draft);

#endif
