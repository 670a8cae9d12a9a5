/* The runs after the bound check, which look for what its assumptions hide. */
#ifndef CALLSTAR_LEARN_PROBE_H
#define CALLSTAR_LEARN_PROBE_H

#include <stdbool.h>
#include <stdint.h>

#include "learn/proof.h"
#include "learn/teacher.h"

enum {
    PROBE_DEFAULT = -1
};

/* Makes `count` probes of a hypothesis whose proof is complete: loops repeated and then drained,
 * second waits where time alone changes the state, and random walks. By default their number
 * follows from the cost of the check, and answers that rest on too few runs are asked again. */
bool probe_hypothesis(const struct teacher *teacher, const struct proof *proof, int64_t count,
                      uint64_t seed, Word *counterexample);

#endif
