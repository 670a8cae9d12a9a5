/* Ranks the candidates by what they were seen to do, and by their names. It makes no run. */
#ifndef CALLSTAR_SCAFFOLD_RANKING_H
#define CALLSTAR_SCAFFOLD_RANKING_H

#include "scaffold/effects.h"
#include "scaffold/verdict.h"

/* Fills a zeroed result, with a verdict for each method. It points into the inventory. */
void ranking_make(const struct effects *effects, struct trial_result *result);
void ranking_free(struct trial_result *result);

#endif
