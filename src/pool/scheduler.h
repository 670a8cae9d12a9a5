/* Which worker runs which request. Only the scheduler assigns requests and takes them back. */
#ifndef CALLSTAR_POOL_SCHEDULER_H
#define CALLSTAR_POOL_SCHEDULER_H

#include "pool/pending.h"
#include "pool/supervisor.h"

/* A request is in one of these queues, or else with one or more workers. */
struct scheduler {
    struct supervisor *supervisor;
    struct pending_list waiting, done;
};

void scheduler_init(struct scheduler *scheduler, struct supervisor *supervisor);
void scheduler_free(struct scheduler *scheduler);

void scheduler_add(struct scheduler *scheduler, struct pending_request *pending);

/* The oldest request that has its outcome, for the caller to free; or NULL. */
struct pending_request *scheduler_take_done(struct scheduler *scheduler);

/* Whether a new request would be sent at once, to an idle worker or ahead to a busy one. */
bool scheduler_has_room(const struct scheduler *scheduler);

/* Starts the waiting requests, in order, as far as there are idle workers fit for them. */
void scheduler_start_waiting(struct scheduler *scheduler);

/* Gives each overdue request to an idle worker as well. Returns when to look again. */
int64_t scheduler_repeat_overdue(struct scheduler *scheduler, int64_t now);

/* The worker's attempt is over. A request with no outcome and no other worker waits again. */
void scheduler_release(struct scheduler *scheduler, struct worker *worker);

/* Ends every request that has no outcome with this error. Says whether there was any. */
bool scheduler_fail_all(struct scheduler *scheduler, const struct error *failure);

#endif
