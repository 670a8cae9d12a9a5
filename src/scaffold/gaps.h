/* What a draft lacks: callbacks that did not come, and methods that had to stay out. */
#ifndef CALLSTAR_SCAFFOLD_GAPS_H
#define CALLSTAR_SCAFFOLD_GAPS_H

#include "scaffold/inventory.h"
#include "scaffold/verdict.h"

/* Appends a sentence or two on each gap, with its likely reason, and marks its place in the cut.
 * `heard` are the callbacks that the chosen callins bring. */
void gaps_find(const struct trial_result *result, const SymVec *heard, struct inventory_cut *cut,
               StrVec *gaps);

#endif
