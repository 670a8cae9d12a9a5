#include "pool/run_timing.h"

#include <math.h>

enum {
    MARGIN = 2,
    SLACK_MS = 200, /* a busy machine stalls any process for a while */
    UNKNOWN_WORK_MS = 500,
};

static const double FADING = 0.9;

void run_timing_begin(struct run_timing *pace, int64_t now)
{
    pace->began = now;
    pace->waited_ms = 0;
    pace->longest_wait_ms = -1;
}

void run_timing_waited(struct run_timing *pace, int64_t ms)
{
    pace->waited_ms += ms;
    pace->longest_wait_ms = MAX(pace->longest_wait_ms, ms);
}

void run_timing_finish(struct run_timing *pace, const struct run_request *request, int64_t now)
{
    double work_ms = (double)(now - pace->began - pace->waited_ms - request->settle_ms);
    pace->work_ms = fmax(work_ms, pace->work_ms * FADING);
    pace->known = true;
    if (pace->longest_wait_ms >= 0 && request->timeout_ms) {
        double share = (double)pace->longest_wait_ms / request->timeout_ms;
        pace->wait_saved = 1 - fmin(1, fmax(share, (1 - pace->wait_saved) * FADING));
    }
}

int64_t run_timing_allowance(const struct run_timing *pace, const struct run_request *request,
                             size_t waits)
{
    double work_ms = pace->known ? pace->work_ms : UNKNOWN_WORK_MS;
    double wait_ms = (double)waits * request->timeout_ms * (1 - pace->wait_saved);
    return (int64_t)(MARGIN * (work_ms + wait_ms)) + request->settle_ms + SLACK_MS;
}
