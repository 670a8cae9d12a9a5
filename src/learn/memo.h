/* The shape of a table as text: its columns and the words of its states. With it a new learner
 * asks what the old one asked, and finds the answers in the tree. A wrong or stale memo can cost
 * runs, but cannot change the result. */
#ifndef CALLSTAR_LEARN_MEMO_H
#define CALLSTAR_LEARN_MEMO_H

#include <stdbool.h>

#include "learn/table.h"

/* `proved` adds the transitions, for a hypothesis that has passed the bound check. */
char *memo_write(const struct table *table, bool proved);

/* Rebuilds a new table. Unless the memo was written for the `same_words` (the same letters, ruled
 * out in the same places), only the parts that cannot be wasteful are used.
 *
 * A proved table keeps its states even where a merge has made their rows equal: the proof in the
 * stored runs is about those states, and the typestate is minimised afterwards anyway. */
bool memo_restore(struct table *table, const char *memo, bool same_words);

#endif
