/* Finds out by experiment why the same inputs gave two answers, and what would cure it. */
#ifndef CALLSTAR_DIAGNOSIS_DIAGNOSIS_H
#define CALLSTAR_DIAGNOSIS_DIAGNOSIS_H

#include "diagnosis/run_source.h"
#include "purpose/alphabet.h"

/* Makes at most DIAGNOSIS_MOST_RUNS runs, and DIAGNOSIS_MOST_RETRIES more that a choice leads
 * elsewhere. Returns NULL if the run source stopped it. It also
 * returns NULL, and sets `*changed`, if the answer of a run from before a restart no longer comes.
 */
struct advice *diagnosis_explain(struct alphabet *alphabet, const struct conflict *conflict,
                                 const struct run_source *run_source, uint64_t seed, bool *changed);

enum {
    DIAGNOSIS_MOST_RUNS = 1000,
    DIAGNOSIS_MOST_RETRIES = 20000,
    /* An outcome that comes 1 time in 50 fails to come in so many runs 1 time in 400. */
    DIAGNOSIS_RARE_BRANCH_RUNS = 300,
};

#endif
