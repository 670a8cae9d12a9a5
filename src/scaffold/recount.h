/* The last part of a trial. The survey has too many candidates to see all states, so where it
 * leaves a doubt, the resting states are counted again, with only the chosen callins. */
#ifndef CALLSTAR_SCAFFOLD_RECOUNT_H
#define CALLSTAR_SCAFFOLD_RECOUNT_H

#include "scaffold/survey.h"
#include "scaffold/verdict.h"

/* Takes callins out, the last in `priority` first, until the rest have few resting states. The
 * verdicts are by candidate. Says whether there is room for `overlap 1`, which adds states. */
bool recount_trim(const struct trial_survey *survey, struct method_verdict *verdicts);

#endif
