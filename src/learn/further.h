/* Further tests of a hypothesis that has passed its probes, for where runs are cheap or the user
 * has time: more loops, random words, and higher bounds. */
#ifndef CALLSTAR_LEARN_FURTHER_H
#define CALLSTAR_LEARN_FURTHER_H

#include "learn/table.h"

struct further_config {
    struct budget budget;
    bool spend_all;        /* even on a hypothesis so small that less would do */
    uint32_t bound_needed; /* is checked before any other, if that fits the budget */
    uint64_t seed;
};

/* `*checked` is the bound that the hypothesis has passed. It rises to `bound_needed` if that passes
 * too. Other bounds are only evidence, so that a result does not vary with the budget. */
bool further_test(const struct table *table, const struct mealy *hypothesis,
                  const struct further_config *config, uint32_t *checked, Word *counterexample);

#endif
