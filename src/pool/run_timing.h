/* How long a harness takes over a run, to tell a straggler from a run that is merely long. */
#ifndef CALLSTAR_POOL_RUN_TIMING_H
#define CALLSTAR_POOL_RUN_TIMING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "pool/pool.h"

/* The peaks fade with each run. A zeroed pace knows nothing. */
struct run_timing {
    bool known;
    double work_ms;    /* the peak time of a run outside its waits */
    double wait_saved; /* the least share of the timeout that a wait did not take */
    int64_t began, waited_ms, longest_wait_ms; /* of the run that is out; the last may be -1 */
};

void run_timing_begin(struct run_timing *pace, int64_t now);
void run_timing_waited(struct run_timing *pace, int64_t ms);
void run_timing_finish(struct run_timing *pace, const struct run_request *request, int64_t now);

/* After how long a harness of this pace would surely have finished a run with so many waits. */
int64_t run_timing_allowance(const struct run_timing *pace, const struct run_request *request,
                             size_t waits);

#endif
