/* The place of one harness in a pool: its channel, its clock, and its end after a fault. */
#ifndef CALLSTAR_POOL_WORKER_H
#define CALLSTAR_POOL_WORKER_H

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/job.h"
#include "link/launch.h"
#include "pool/attempt.h"
#include "pool/run_timing.h"
#include "pool/stderr_log.h"
#include "protocol/lines.h"
#include "protocol/protocol_state.h"

#define WORKER_NEVER INT64_MAX

enum {
    WORKER_FDS = 3
};

/* A prepared `link` line. */
struct link {
    const struct link_spec *spec;
    const struct link_kind *kind;
    void *launch;
    size_t seats;
};

enum worker_state {
    WORKER_EMPTY, /* until its deadline */
    WORKER_CONNECTING,
    WORKER_TALKING,
    WORKER_ENDING,
};

enum worker_event {
    WORKER_NOTHING,
    WORKER_GREETED,
    WORKER_FINISHED, /* the run is in the dialogue's draft */
    WORKER_FAULT,    /* the seat is empty; its fault, dialogue and chatter say what happened */
};

struct worker {
    const struct link *link;
    size_t number;               /* within its link */
    const struct wakeup *wakeup; /* for its jobs */
    uint32_t startup_ms;

    enum worker_state state;
    struct channel channel;
    struct protocol_state dialogue;
    struct lines replies;
    struct stderr_log chatter;
    struct run_timing pace;
    struct fault fault;
    int64_t since, deadline; /* of the reply that is due */
    int64_t next_pulse;      /* when to look whether a silent process still lives */
    unsigned probation;      /* runs after which it is still watched for a surplus reply */
    bool stops_at_err;       /* it has been seen to leave out the steps after an `err` */

    /* While the errand is under way, it owns these, the channel and the fault. */
    struct job job;
    bool connected, local;
    int grace_ms, last_words;
};

bool worker_is_simulated(const struct worker *seat);
bool worker_has_greeted(const struct worker *seat);
bool worker_is_idle(const struct worker *seat);

/* Gives an idle seat a run. */
void worker_begin(struct worker *seat, const struct run_request *request, struct attempt attempt);

/* Says what to poll for, and returns the time at which worker_advance() is due in any case. */
int64_t worker_watch(const struct worker *seat, struct pollfd fds[WORKER_FDS]);
enum worker_event worker_advance(struct worker *seat, const struct pollfd fds[WORKER_FDS],
                                 int64_t now);

/* Time in which nobody listened is not held against the harness. */
void worker_excuse(struct worker *seat, int64_t from, int64_t to);

/* Starts to end the harness, and leaves the seat empty; worker_free() waits for that. */
void worker_dismiss(struct worker *seat);
void worker_free(struct worker *seat);

#endif
