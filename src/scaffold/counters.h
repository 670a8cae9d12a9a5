/* The last part of a trial: which of the chosen callins the class counts, as no automaton can. */
#ifndef CALLSTAR_SCAFFOLD_COUNTERS_H
#define CALLSTAR_SCAFFOLD_COUNTERS_H

#include "scaffold/survey.h"
#include "scaffold/verdict.h"

/* Sets `counts` and `until` in the verdicts, which are by candidate. */
void counters_find(const struct trial_survey *survey, struct method_verdict *verdicts);

#endif
