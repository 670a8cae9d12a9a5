/* The third part of a trial: which candidates become callins. It makes no run. */
#ifndef CALLSTAR_SCAFFOLD_CHOICE_H
#define CALLSTAR_SCAFFOLD_CHOICE_H

#include "scaffold/survey.h"
#include "scaffold/verdict.h"

/* Gives a verdict for each candidate, by its index. */
Verdicts choice_make(const struct trial_survey *survey);

/* Takes out of the verdicts the callbacks that came only after a callin which is left out. */
void choice_narrow_callbacks(const struct trial_survey *survey, struct method_verdict *verdicts);

#endif
