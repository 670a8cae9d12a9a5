/* Packs the unseen tests of a bound check into few runs. Soundness does not rest on this: the tests
 * are counted again from the tree afterwards. */
#ifndef CALLSTAR_LEARN_PLANNER_H
#define CALLSTAR_LEARN_PLANNER_H

#include <stdbool.h>

#include "learn/bound_check.h"

struct planner;

/* A word gets a further test only if it then has at most `longest` letters. */
struct planner *planner_new(struct bound_check *check, size_t longest);
void planner_free(struct planner *planner);

/* Gives the next word, and counts its tests as seen. False once none is left. */
bool planner_next(struct planner *planner, Word *word);

#endif
