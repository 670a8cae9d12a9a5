/* A worker holds one harness: it connects, talks with deadlines, and ends it after a fault. */
#ifndef CALLSTAR_POOL_WORKER_H
#define CALLSTAR_POOL_WORKER_H

#include <poll.h>
#include <stdint.h>

#include "base/job.h"
#include "link/launch.h"
#include "pool/attempt.h"
#include "pool/blocking.h"
#include "pool/run_timing.h"
#include "pool/stderr_log.h"
#include "protocol/lines.h"

#define WORKER_NEVER INT64_MAX

enum {
    WORKER_FDS = 3
};

/* A prepared `link` line. */
struct link {
    const struct link_spec *spec;
    const struct link_kind *kind;
    void *prepared;
    size_t harness_count;
};

enum worker_state {
    WORKER_EMPTY, /* it has no harness, and starts one at its deadline */
    WORKER_CONNECTING,
    WORKER_TALKING,
    WORKER_ENDING,
};

enum worker_event {
    WORKER_NOTHING,
    WORKER_GREETED,
    WORKER_FINISHED, /* the run is in the draft of its protocol state */
    WORKER_FAULT,    /* the worker is empty; its `fault` says what happened */
};

/* The supervisor's record of a worker, which outlasts each harness. */
struct worker_health {
    bool has_served, given_up;
    bool slow;                           /* another harness was quicker at its last run */
    bool hangs;                          /* it has hung, and not finished a run since */
    unsigned failed_starts, failed_runs; /* in a row */
    int64_t down_since;
};

struct worker {
    const struct link *link;
    size_t index, number;        /* within the pool, and within its link */
    const struct wakeup *wakeup; /* for its jobs */
    struct blocking *blocking;   /* shared by the whole pool */
    uint32_t startup_ms;
    uint64_t group; /* one bit, shared by the workers that run the same harness on one machine */
    struct worker_health health;
    struct pending_request *pending; /* set by the scheduler; NULL once the request has come back */

    enum worker_state state;
    struct channel channel;
    struct pollfd fds[WORKER_FDS]; /* see worker_watch() */
    struct protocol_state protocol;
    struct attempt_run run;
    struct run_draft run_before; /* the one that this process made before the current one */
    struct strbuf stack;         /* the last that was sent for the reply that is due, decoded */
    uint32_t patience_ms;        /* for that reply */
    struct lines replies;
    bool has_unread; /* `replies` holds lines that were read with those of the run before */
    struct stderr_log log;
    struct run_timing timing;
    struct fault fault;
    int64_t since, deadline; /* of the reply that is due */
    int64_t next_exit_check; /* when to look whether a silent process still lives */
    unsigned watched_runs;   /* how many more runs end with a wait for a surplus reply */
    bool stops_at_err;       /* it has been seen to leave out the steps after an `err` */

    /* While the job is under way, it owns these, the channel and the fault. */
    struct job job;
    bool connected, local;
    int grace_ms;
    int stderr_copy; /* keeps the standard error readable after the channel is closed */
};

bool worker_is_simulated(const struct worker *worker);
bool worker_has_greeted(const struct worker *worker);
bool worker_is_idle(const struct worker *worker);

/* Whether it is empty and no start is planned. */
bool worker_is_stopped(const struct worker *worker);

/* Plans the start of an empty worker's harness. `when` may be WORKER_NEVER. */
void worker_start_at(struct worker *worker, int64_t when);

/* Starts a run on an idle worker. */
void worker_begin(struct worker *worker, const struct run_request *request, struct attempt attempt);

/* Whether the next request can be sent while this one runs. The second tries to; worker_begin()
 * then has to follow for that request once this one has finished. */
bool worker_can_send_ahead(const struct worker *worker);
void worker_send_ahead(struct worker *worker, const struct run_request *request);

/* Sets `fds` to what is to be polled, and returns the time at which worker_advance() is due in any
 * case. That then acts on the events in `fds`. */
int64_t worker_watch(struct worker *worker);
enum worker_event worker_advance(struct worker *worker, int64_t now);

/* Moves the deadline of a reply by a time in which the pool was not reading. */
void worker_discount_pause(struct worker *worker, int64_t from, int64_t to);

/* Gives a harness that is still greeting its whole time for that again. */
void worker_prolong_greeting(struct worker *worker, int64_t now);

/* Starts to end the harness, and leaves the worker empty; worker_free() waits for that.
 * A freed worker can be started again. */
void worker_dismiss(struct worker *worker);
void worker_free(struct worker *worker);

#endif
