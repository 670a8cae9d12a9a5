/* What to run on a harness, and with which time limits. */
#ifndef CALLSTAR_PROTOCOL_RUN_REQUEST_H
#define CALLSTAR_PROTOCOL_RUN_REQUEST_H

#include <stdint.h>

#include "model/run.h"

struct run_request {
    /* Appends to the empty `steps` the next `do`, given the run so far, which is empty at first.
     * Adding none ends the run. It depends on its arguments alone, since a run may be started
     * over. It is not called once the request has come back. */
    void (*script)(void *data, const struct run_draft *so_far, SymVec *steps);
    void *data;
    uint32_t timeout_ms, settle_ms, patience_ms;
    int harness; /* the one that has to run it, while that one lives; or POOL_ANY_HARNESS */
    /* A harness skips the rest of a `do` after an `err`. With this set the script is then asked for
     * another `do`; without it the run ends there. */
    bool continues_after_err;
    /* The reset and the first `do` may go as one `run`, whose replies the harness may hold back.
     * The place of the pool's first fault can then be unknown; the pool sends no `run` after it. */
    bool may_batch;
    /* The run's length if the answers cannot change it, or else 0. Once a `run` has held all these
     * steps, the next request may be sent ahead, before this one is answered. */
    size_t fixed_len;
};

#endif
