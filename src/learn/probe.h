/* The runs after the bound check, which look for what its assumptions hide. */
#ifndef CALLSTAR_LEARN_PROBE_H
#define CALLSTAR_LEARN_PROBE_H

#include <stdbool.h>
#include <stdint.h>

#include "learn/bound_check.h"
#include "learn/table.h"

enum {
    PROBE_DEFAULT = -1,
    PROBE_EXTRA_LAPS = 4,     /* of a loop, beyond the bound */
    PROBE_RUNS_UNCHAINED = 5, /* that a long word is taken to cost, where it takes several */
};

struct probe_config {
    int64_t count; /* or PROBE_DEFAULT */
    uint64_t seed;
    size_t callbacks; /* how many different ones the harness has promised */
};

/* Makes the probes of a hypothesis that has passed the bound check: counts, longer waits, loops
 * and random words, in that order. By default they cost a small part of what the check did, which
 * even a device can afford, and answers that rest on too few runs are asked again. */
bool probe_hypothesis(const struct table *table, const struct bound_check *check,
                      const struct probe_config *config, Word *counterexample);

#endif
