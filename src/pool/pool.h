/* The harnesses of one session, kept busy and kept alive. One thread uses a pool.
 *
 * The pool hides faults: it restarts a harness that dies, hangs or breaks the protocol and runs
 * the request again, turns a crash or a blocked callin that comes at the same step every time into
 * an `err`, and gives a slow harness's request to an idle one as well. Each request comes back
 * exactly once. */
#ifndef CALLSTAR_POOL_POOL_H
#define CALLSTAR_POOL_POOL_H

#include "model/signature.h"
#include "pool/attempt.h"
#include "pool/config.h"
#include "protocol/run_request.h"

struct pool_stats {
    size_t harnesses; /* alive or starting */
    uint64_t restarts;
    /* Finished runs that were not handed back, because another harness was quicker. */
    uint64_t spare_runs, spare_steps, spare_timeouts;
    /* Set when a request fails because the harness dies after so many steps, whichever they are.
     * Runs up to this length still work. It is 0 until then, and afterwards only falls. */
    size_t most_steps;
};

enum pool_event {
    POOL_RUN,    /* a request came back with its run */
    POOL_FAILED, /* a request came back with an error; the pool is still fit for another try */
    POOL_READY,  /* a harness joined or was restarted, so pool_has_room() may have changed */
    POOL_WOKEN,  /* `wake_fd` is readable, or the time `until` has come */
};

struct pool;

/* Prepares the links, starts the harnesses, and returns once the first has greeted. The others
 * join as they become ready. The configuration is copied, but not what it points to. */
struct pool *pool_open(const struct pool_config *config, struct error *error);

/* Ends every harness. Requests that are still out are dropped. */
void pool_close(struct pool *pool);

const struct signature *pool_signature(const struct pool *pool);
struct pool_stats pool_stats(const struct pool *pool);

/* The latest fault of any harness, or NULL if there has been none. */
const struct fault *pool_last_fault(const struct pool *pool);

/* A run in which a harness died, though not every time, or after which it died in the reset; NULL
 * if there is no more. One of the first kind ends in a crash. The caller frees it. */
struct run *pool_take_death(struct pool *pool);

/* Starts the idle harnesses anew, since the runs so far may have damaged their processes. */
void pool_renew(struct pool *pool);

/* Whether the first harness is a local process in which no thread runs, or waits for a processor.
 */
bool pool_is_asleep(const struct pool *pool);

/* Whether a request would be sent at once. With one harness and no fault this depends only on the
 * requests that are out, and never on time, so that a seed repeats a session. */
bool pool_has_room(const struct pool *pool);

/* Copies the request. Without room it waits its turn. */
void pool_submit(struct pool *pool, const struct run_request *request);

#define POOL_NEVER INT64_MAX

/* Sleeps until something happens, or duration_now_ms() reaches `until`, which may be POOL_NEVER.
 * `wake_fd` may be -1, and is not read. With POOL_RUN and
 * POOL_FAILED, `*data` is the request's. With POOL_RUN the caller owns `*run`, which has all but
 * its id and reason filled in. An in-process model answers without any system call. */
enum pool_event pool_wait(struct pool *pool, int wake_fd, int64_t until, void **data,
                          struct run **run, struct error *error);

#endif
