/* How long a harness takes over a run, to tell a slow harness from a run that is merely long. */
#ifndef CALLSTAR_POOL_RUN_TIMING_H
#define CALLSTAR_POOL_RUN_TIMING_H

#include <stdbool.h>

#include "protocol/run_request.h"

/* `work_ms` and `wait_saved` are the worst of the recent runs. A zeroed one has seen no run. */
struct run_timing {
    bool known;
    double work_ms;    /* the longest time of a run outside its waits */
    double wait_saved; /* the least share of the timeout that a wait did not take */
    int64_t began, waited_ms, longest_wait_ms; /* of the current run; -1 before any wait */
};

void run_timing_begin(struct run_timing *timing, int64_t now);
void run_timing_waited(struct run_timing *timing, int64_t ms);
void run_timing_finish(struct run_timing *timing, const struct run_request *request, int64_t now);

/* The time after which this harness would surely have finished a run with so many waits. */
int64_t run_timing_allowance(const struct run_timing *timing, const struct run_request *request,
                             size_t waits);

#endif
