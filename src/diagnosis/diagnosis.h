/* Finds out by experiment what causes a symptom, and which purpose line would cure it. */
#ifndef CALLSTAR_DIAGNOSIS_DIAGNOSIS_H
#define CALLSTAR_DIAGNOSIS_DIAGNOSIS_H

#include "diagnosis/evidence.h"
#include "model/advice.h"

enum {
    DIAGNOSIS_MOST_RUNS = 1000, /* of a conflict: minutes on a device, and enough for all causes */
    DIAGNOSIS_MOST_RETRIES = 20000, /* more, for runs that a choice leads away from their word */
};

/* Returns NULL if the run source stopped it, or if the symptom was a false alarm. It also returns
 * NULL, and sets `*changed`, if the answer of a run from before a restart no longer comes. */
struct advice *diagnosis_explain(struct alphabet *alphabet, const struct evidence *evidence,
                                 const struct run_source *run_source, uint64_t seed, bool *changed);

#endif
