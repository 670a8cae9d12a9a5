/* How long a harness takes over a run, to tell a straggler from a run that is merely long. */
#ifndef CALLSTAR_LINK_PACE_H
#define CALLSTAR_LINK_PACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "link/pool.h"

/* The peaks fade with each run. A zeroed pace knows nothing. */
struct pace {
    bool known;
    double work_ms;    /* the peak time of a run outside its waits */
    double wait_saved; /* the least share of the timeout that a wait did not take */
    int64_t began, waited_ms, longest_wait_ms; /* of the run that is out; the last may be -1 */
};

void pace_begin(struct pace *pace, int64_t now);
void pace_waited(struct pace *pace, int64_t ms);
void pace_finish(struct pace *pace, const struct request *request, int64_t now);

/* After how long a harness of this pace would surely have finished a run with so many waits. */
int64_t pace_allowance(const struct pace *pace, const struct request *request, size_t waits);

#endif
