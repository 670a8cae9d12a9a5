/* The order in which the bound check proves transitions. Any order is sound; a good one lets a run
 * go on from one test into many others. */
#ifndef CALLSTAR_LEARN_RANKING_H
#define CALLSTAR_LEARN_RANKING_H

#include <stdint.h>

#include "model/mealy.h"

/* A rank for each transition, for the caller to free. It is 0 for those that need no proof: the
 * last of a state's word, one that ends the run, a neutral one, and the wait of a state whose word
 * ends quietly.
 */
uint32_t *ranking_of(const struct mealy *mealy);

#endif
