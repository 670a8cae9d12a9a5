/* The harnesses of one session, kept busy and kept alive. One thread uses a pool.
 *
 * The pool hides faults: it restarts a harness that dies, hangs or breaks the protocol and runs
 * the request again, turns a crash that comes at the same step every time into an `err`, and gives
 * a straggler's request to an idle harness as well. Each request comes back exactly once. */
#ifndef CALLSTAR_POOL_POOL_H
#define CALLSTAR_POOL_POOL_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/sym.h"
#include "link/launch.h"
#include "model/run.h"
#include "model/signature.h"

enum {
    POOL_ANY_HARNESS = -1
};

struct run_request {
    /* Appends to the empty `steps` the next `do`, given the run so far, which is empty at first.
     * Adding none ends the run, and so does an `err`. It depends on its arguments alone, since a
     * run may be started over. It is not called once the request has come back. */
    void (*script)(void *data, const struct run_draft *so_far, SymVec *steps);
    void *data;
    uint32_t timeout_ms, settle_ms, patience_ms;
    int harness; /* the one that has to run it, while that one lives; or POOL_ANY_HARNESS */
};

struct pool_config {
    const struct link_spec *links;
    size_t link_count;
    size_t jobs; /* every link gets a harness; those that can start more fill up to this number */
    uint32_t patience_ms;
    struct link_progress progress;
    /* A line of a harness's standard error, or a `log` line. Not cleaned. */
    void (*on_output)(void *context, size_t harness, const char *line);
    /* A sentence for the user about a fault that the pool dealt with. */
    void (*on_fault)(void *context, const char *sentence);
    void *context;
};

struct pool_stats {
    size_t harnesses; /* alive or starting */
    uint64_t restarts;
    /* Finished runs that were not handed back, because another harness was quicker. */
    uint64_t spare_runs, spare_steps, spare_timeouts;
    /* Set when a request fails because the harness dies after so many steps, whichever they are.
     * Runs that are no longer still work. 0 until then; it only ever falls. */
    size_t most_steps;
};

enum pool_event {
    POOL_RUN,    /* a request came back with its run */
    POOL_FAILED, /* a request came back with an error; the pool is still fit for another try */
    POOL_READY,  /* a harness joined or was restarted, so pool_has_room() may have changed */
    POOL_WOKEN,  /* `wake_fd` is readable */
};

struct pool;

/* Prepares the links, starts the harnesses, and returns once the first has greeted. The others
 * join as they become ready. The configuration is copied, but not what it points to. */
struct pool *pool_open(const struct pool_config *config, struct error *error);

/* Ends every harness. Requests that are still out are dropped. */
void pool_close(struct pool *pool);

const struct signature *pool_signature(const struct pool *pool);
struct pool_stats pool_stats(const struct pool *pool);

/* Whether a request would start at once. */
bool pool_has_room(const struct pool *pool);

/* Copies the request. Without room it waits its turn. */
void pool_submit(struct pool *pool, const struct run_request *request);

/* Sleeps until something happens. `wake_fd` may be -1, and is not read. With POOL_RUN and
 * POOL_FAILED, `*data` is the request's. With POOL_RUN the caller owns `*run`, which has all but
 * its id and reason filled in. An in-process model answers without any system call. */
enum pool_event pool_wait(struct pool *pool, int wake_fd, void **data, struct run **run,
                          struct error *error);

#endif
