/* Walks through two typestates side by side, along the edges that both have. */
#ifndef CALLSTAR_MODEL_PAIRS_H
#define CALLSTAR_MODEL_PAIRS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/vec.h"
#include "model/typestate.h"
#include "model/walk.h"

#define PAIRS_MISMATCH UINT32_MAX

struct pair {
    uint32_t state[2];
    uint32_t via; /* the step that first led here */
};

/* An edge that both sides have; or, if `to` is PAIRS_MISMATCH, an input that they answer
 * differently. Then only walk_input() of the edge counts. */
struct pair_step {
    uint32_t from, to;
    struct edge edge;
};

struct pairs {
    const struct typestate *side[2];
    uint32_t start[2];
    bool skip_outside;   /* pass over an input that either purpose rules out */
    bool first_mismatch; /* stop at the first pair that has one */

    VEC(struct pair) found;      /* nearest first */
    VEC(struct pair_step) steps; /* in the order of `from` */
    bool cut_short;              /* they differ, and not all pairs were looked at */
    bool restrictions_differ;    /* an error on one side is outside the purpose on the other */
};

/* Fills in the second half, where the first is set and the rest is zero. */
void pairs_search(struct pairs *pairs);
void pairs_free(struct pairs *pairs);

/* A shortest way to the pair. */
Path pairs_path(const struct pairs *pairs, uint32_t pair);

/* Where the state goes on an edge with the same label, or PAIRS_MISMATCH. */
uint32_t pairs_target(const struct typestate *typestate, uint32_t state, const struct edge *like);

#endif
