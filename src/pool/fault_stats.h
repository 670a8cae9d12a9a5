/* What a pool has seen of its harnesses, and so how often a fault must repeat to be no accident.
 *
 * An accident is a fault in a request that came back with a run all the same. With p the rate of
 * accidents at a step, n faults in a row have the chance p^n; n is chosen so that this, times the
 * steps so far, is about one in a million. Hangs are dear, and get one in ten thousand. */
#ifndef CALLSTAR_POOL_FAULT_STATS_H
#define CALLSTAR_POOL_FAULT_STATS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/hash.h"
#include "base/sym.h"
#include "model/run.h"
#include "pool/attempt.h"

/* A zeroed one has seen nothing. A reset counts as a step with the input SYM_NONE. */
struct fault_stats {
    uint64_t steps, accidents, hangs; /* in the requests that have come back */
    struct hash_map by_input;
    struct mileage endurance; /* the most that one process has lived through */
    bool callin_answered, wait_answered;
    Sym opener; /* a callin that has been answered as the first step of a run */
};

/* Notes what any try, finished or not, shows a harness to be capable of. */
void fault_stats_witness(struct fault_stats *odds, const struct run_draft *draft,
                         struct mileage mileage);

void fault_stats_count_accident(struct fault_stats *odds, Sym input, bool hang);

/* How many faults at one place are no accident. */
unsigned fault_stats_repeats(const struct fault_stats *odds, Sym input, bool hang);

/* How many faults, or how many hangs, anywhere in a run of `steps` are no accident. `own_rate` is
 * the rate of faults a step in the tries at this run. */
unsigned fault_stats_tries(const struct fault_stats *odds, size_t steps, double own_rate);
unsigned fault_stats_hangs(const struct fault_stats *odds, size_t steps);

void fault_stats_free(struct fault_stats *odds);

#endif
