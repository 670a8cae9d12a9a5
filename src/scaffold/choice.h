/* The third part of a trial: which candidates become callins. It makes no run. */
#ifndef CALLSTAR_SCAFFOLD_CHOICE_H
#define CALLSTAR_SCAFFOLD_CHOICE_H

#include "scaffold/survey.h"
#include "scaffold/verdict.h"

/* Gives a verdict for each candidate, by its index. */
Verdicts choice_make(const struct trial_survey *survey);

#endif
