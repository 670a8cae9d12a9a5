/* What a pool has seen of its harnesses, and so how often a fault must repeat to be no accident.
 *
 * An accident is a fault in a request that came back with a run all the same. With p the rate of
 * accidents at a step, n faults in a row have the chance p^n; n is chosen so that this, times the
 * steps so far, is about one in a million. Hangs take long, so for them it is one in 10,000. */
#ifndef CALLSTAR_POOL_FAULT_STATS_H
#define CALLSTAR_POOL_FAULT_STATS_H

#include "base/hash.h"
#include "protocol/protocol_state.h"

/* A zeroed one has seen nothing. A reset counts as a step with the input SYM_NONE. */
struct fault_stats {
    uint64_t steps, accidents, hangs; /* in the requests that have come back */
    struct hash_map by_input;
    struct work_done most_work; /* the most that one process has answered */
    bool callin_answered, wait_answered;
    Sym safe_callin; /* a callin that has been answered as the first step of a run */
};

/* Records what a harness answered in an attempt, whether or not it finished. */
void fault_stats_observe(struct fault_stats *stats, const struct run_draft *draft,
                         struct work_done work_done);

void fault_stats_count_accident(struct fault_stats *stats, Sym input, bool hang);

/* How often a fault must repeat at one position to be no accident. */
unsigned fault_stats_repeats(const struct fault_stats *stats, Sym input, bool hang);

/* How many faults, or how many hangs, anywhere in a run of `steps` are no accident. `own_rate` is
 * the rate of faults a step in the attempts at this run. */
unsigned fault_stats_tries(const struct fault_stats *stats, size_t steps, double own_rate);
unsigned fault_stats_hangs(const struct fault_stats *stats, size_t steps);

void fault_stats_free(struct fault_stats *stats);

#endif
