/* The runs after the bound check, which look for what its assumptions hide. */
#ifndef CALLSTAR_LEARN_PROBE_H
#define CALLSTAR_LEARN_PROBE_H

#include <stdbool.h>
#include <stdint.h>

#include "learn/bound_check.h"
#include "learn/teacher.h"

enum {
    PROBE_DEFAULT = -1
};

struct probe_config {
    int64_t count; /* or PROBE_DEFAULT */
    uint64_t seed;
    size_t callbacks; /* how many different ones the harness has promised */
};

/* Makes the probes of a hypothesis that has passed the bound check: loops repeated and then
 * drained, more waits after a quiet, and random walks. By default their number follows from the
 * cost of the check, and answers that rest on too few runs are asked again. */
bool probe_hypothesis(const struct teacher *teacher, const struct bound_check *check,
                      const struct probe_config *config, Word *counterexample);

#endif
