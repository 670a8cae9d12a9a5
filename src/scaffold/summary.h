/* What a trial has found, and what it has missed, in a few lines for people. */
#ifndef CALLSTAR_SCAFFOLD_SUMMARY_H
#define CALLSTAR_SCAFFOLD_SUMMARY_H

#include "scaffold/verdict.h"

/* A line on each callback that did not come and each method that had to stay out, with the likely
 * reason; or "". Marks their places in the cut, whose callbacks are all that the trial has seen. */
char *summary_of_gaps(const struct trial_result *result, struct inventory_cut *cut);

/* The callins and callbacks, and the reason for each method. The last line has no line break. */
char *summary_of_choice(const struct trial_result *result);

#endif
