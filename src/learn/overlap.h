/* The restriction `overlap`, applied to the observation tree.
 *
 * Whether a callin is early depends on what a wait would have answered in its place, which only
 * another run shows. So a node is undecided until the tree has the wait's answer there and at every
 * node before it. Then its callins are either allowed or replaced by NODE_OUTSIDE. */
#ifndef CALLSTAR_LEARN_OVERLAP_H
#define CALLSTAR_LEARN_OVERLAP_H

#include "learn/tree.h"

/* Decides the nodes that a new run of this word has made decidable. */
void overlap_decide(struct tree *tree, const Letter *word, size_t len);

/* How many letters of the word come before its first callin that is not known to be allowed or
 * ruled out. A run of those and a wait decides it. The word's length if there is no such callin. */
size_t overlap_decided_len(const struct tree *tree, const Word *word);

#endif
