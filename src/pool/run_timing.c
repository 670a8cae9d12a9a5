#include "pool/run_timing.h"

#include <math.h>

enum {
    MARGIN = 2,     /* runs differ in length, and a needless second run costs a harness its time */
    SLACK_MS = 200, /* a busy machine stalls any process for a while */
    UNKNOWN_WORK_MS = 500, /* a first run also loads the class */
};

/* With this, one slow run is forgotten after a few dozen others. */
static const double DECAY = 0.9;

void run_timing_begin(struct run_timing *timing, int64_t now)
{
    timing->began = now;
    timing->waited_ms = 0;
    timing->longest_wait_ms = -1;
}

void run_timing_waited(struct run_timing *timing, int64_t ms)
{
    timing->waited_ms += ms;
    timing->longest_wait_ms = MAX(timing->longest_wait_ms, ms);
}

void run_timing_finish(struct run_timing *timing, const struct run_request *request, int64_t now)
{
    double work_ms = (double)(now - timing->began - timing->waited_ms - request->settle_ms);
    timing->work_ms = fmax(work_ms, timing->work_ms * DECAY);
    timing->known = true;
    if (timing->longest_wait_ms >= 0 && request->timeout_ms) {
        double share = (double)timing->longest_wait_ms / request->timeout_ms;
        timing->wait_saved = 1 - fmin(1, fmax(share, (1 - timing->wait_saved) * DECAY));
    }
}

int64_t run_timing_allowance(const struct run_timing *timing, const struct run_request *request,
                             size_t waits)
{
    double work_ms = timing->known ? timing->work_ms : UNKNOWN_WORK_MS;
    double wait_ms = (double)waits * request->timeout_ms * (1 - timing->wait_saved);
    return (int64_t)(MARGIN * (work_ms + wait_ms)) + request->settle_ms + SLACK_MS;
}
