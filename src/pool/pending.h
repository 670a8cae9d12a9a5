/* A run request on its way through the pool, from its first attempt to its run or its error. */
#ifndef CALLSTAR_POOL_PENDING_H
#define CALLSTAR_POOL_PENDING_H

#include <sys/queue.h>

#include "pool/crash_triage.h"
#include "pool/supervisor.h"

struct pending_request {
    TAILQ_ENTRY(pending_request) entry;
    struct run_request request;
    struct fault_history *history;
    unsigned runners;       /* how many workers are running it */
    uint64_t failed_groups; /* the groups where it failed since it was last tried in all */
    struct crash_triage triage;
    SymVec query;      /* the longest that a failed attempt had, for messages */
    char *first_fault; /* the message about it, held back in case the class crashes or blocks */
    struct run *death; /* the first attempt that died in a step, up to that step */

    /* The outcome: one of these. */
    struct run *run;
    struct error error;
};

TAILQ_HEAD(pending_list, pending_request);

/* What a pool remembers from the faults of all its requests. */
struct fault_history {
    const struct supervisor *supervisor; /* through which the user is told */
    struct fault_stats stats;
    SymVec told; /* each step with its crash or its blocking, once the user has heard of that */
    VEC(struct run *) deaths; /* see pool_take_death() */
    unsigned told_restarts;
    size_t most_steps; /* see struct pool_stats */
};

void fault_history_free(struct fault_history *history);

struct pending_request *pending_new(const struct run_request *request,
                                    struct fault_history *history);
void pending_free(struct pending_request *pending);

/* These take the event of a worker that ran the request, and may give it its outcome. */
void pending_finished(struct pending_request *pending, const struct worker *worker);
void pending_faulted(struct pending_request *pending, struct worker *worker);

/* Fails the request because no harness is left for it. */
void pending_abandon(struct pending_request *pending, const struct error *failure);

#endif
