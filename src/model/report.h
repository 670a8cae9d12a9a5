/* How a session went. */
#ifndef CALLSTAR_MODEL_REPORT_H
#define CALLSTAR_MODEL_REPORT_H

#include <stdint.h>

#include "model/advice.h"
#include "model/typestate.h"

enum result {
    RESULT_INTERRUPTED, /* also while the session is still going */
    RESULT_LEARNED,
    RESULT_NONDETERMINISTIC,
    RESULT_NOT_REGULAR,
    RESULT_LIMIT,
    RESULT_LINK_FAILED,
    RESULT_BAD_INPUT, /* a bad purpose, model or journal */
};

struct report {
    enum result result;
    uint64_t states; /* of the typestate, or else of the last hypothesis */
    uint64_t queries, runs, steps, timeouts, equivalence_queries;
    uint64_t reused;   /* stored runs that the session began with */
    uint64_t outvoted; /* answers that `tolerate` set aside */
    uint64_t probes, crashes, restarts;
    uint32_t bound, bound_needed;
    uint32_t timeout_ms, slowest_callback_ms;
    double seconds;
    const struct advice *advice;     /* where it stopped for help, or NULL */
    const struct advice *hint;       /* advice that was no reason to stop, or NULL */
    const struct typestate *learned; /* or NULL */
};

#endif
