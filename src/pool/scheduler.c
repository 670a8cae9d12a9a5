#include "pool/scheduler.h"

enum {
    /* Two more workers may take over an overdue request, since the first of them can stall too. */
    MOST_RUNNERS = 3,
    /* One or two faults are usually chance. More of them point to a broken link. */
    MANY_FAULTS = 3,
};

void scheduler_init(struct scheduler *scheduler, struct supervisor *supervisor)
{
    scheduler->supervisor = supervisor;
    TAILQ_INIT(&scheduler->waiting);
    TAILQ_INIT(&scheduler->done);
}

void scheduler_add(struct scheduler *scheduler, struct pending_request *pending)
{
    TAILQ_INSERT_TAIL(&scheduler->waiting, pending, entry);
}

struct pending_request *scheduler_take_done(struct scheduler *scheduler)
{
    struct pending_request *pending = TAILQ_FIRST(&scheduler->done);
    if (pending)
        TAILQ_REMOVE(&scheduler->done, pending, entry);
    return pending;
}

/* Whether a request that has failed in other groups should wait for this worker. After many faults
 * even a worker that is slow, or is still starting, is the better hope. */
static bool is_worth_waiting_for(const struct worker *worker, bool many_faults)
{
    const struct worker_health *health = &worker->health;
    if (health->hangs)
        return false;
    if (worker_has_greeted(worker))
        return many_faults || !health->slow;
    bool is_starting = !worker_is_stopped(worker) && !health->given_up && !health->failed_starts;
    return many_faults && is_starting && health->failed_runs < MANY_FAULTS;
}

/* A request is kept from the groups in which it has failed, so that one broken link neither fails
 * it nor passes for a crash of the class. Once no other group is left, all are tried again. */
static uint64_t groups_to_avoid(const struct supervisor *supervisor,
                                struct pending_request *pending)
{
    bool many_faults = pending->triage.faults >= MANY_FAULTS;
    /* Any idle worker may help with a run that is overdue. */
    if (!pending->failed_groups || (pending->runners && !many_faults))
        return 0;
    VEC_FOREACH (worker, &supervisor->workers)
        if (!(worker->group & pending->failed_groups) && is_worth_waiting_for(worker, many_faults))
            return pending->failed_groups;
    pending->failed_groups = 0;
    return 0;
}

static bool is_healthier(const struct worker_health *one, const struct worker_health *other)
{
    if (one->slow != other->slow)
        return other->slow;
    return one->failed_runs < other->failed_runs;
}

/* Whether it is serving, or can be expected back at once. */
static bool is_alive(const struct worker *worker)
{
    return worker_has_greeted(worker) ||
           (worker->health.has_served && !worker->health.given_up &&
            !worker->health.failed_starts && !worker->link->kind->takes_turns);
}

/* The idle worker that should run the request, or NULL if the request has to wait. */
static struct worker *choose(const struct supervisor *supervisor, struct pending_request *pending)
{
    int wanted = pending->request.harness;
    bool is_pinned = wanted >= 0 && (size_t)wanted < supervisor->workers.len;
    struct worker *pinned = is_pinned ? &supervisor->workers.at[wanted] : NULL;
    if (pinned && is_alive(pinned))
        return worker_is_idle(pinned) ? pinned : NULL;
    uint64_t avoided = groups_to_avoid(supervisor, pending);
    struct worker *best = NULL;
    VEC_FOREACH (worker, &supervisor->workers)
        if (worker_is_idle(worker) && !(worker->group & avoided) &&
            (!best || is_healthier(&worker->health, &best->health)))
            best = worker;
    return best;
}

static void assign(const struct supervisor *supervisor, struct worker *worker,
                   struct pending_request *pending)
{
    worker->pending = pending;
    pending->runners++;
    /* Where there has been one fault there may be more, and each has to be seen at its own step. */
    pending->request.may_batch &= !supervisor->restarts;
    worker_begin(worker, &pending->request, pending->triage.next);
}

/* Only a lone harness is sent a run ahead. Several already work while callstar does, and a run that
 * waited behind a straggler could not go to another. */
static bool can_send_ahead(const struct supervisor *supervisor)
{
    return supervisor->workers.len == 1 && worker_can_send_ahead(supervisor->workers.at);
}

bool scheduler_has_room(const struct scheduler *scheduler)
{
    return supervisor_has_idle(scheduler->supervisor) ||
           (TAILQ_EMPTY(&scheduler->waiting) && can_send_ahead(scheduler->supervisor));
}

void scheduler_start_waiting(struct scheduler *scheduler)
{
    const struct supervisor *supervisor = scheduler->supervisor;
    struct pending_request *pending = TAILQ_FIRST(&scheduler->waiting), *next;
    for (; pending && supervisor_has_idle(supervisor); pending = next) {
        next = TAILQ_NEXT(pending, entry);
        struct worker *worker = choose(supervisor, pending);
        if (worker) {
            TAILQ_REMOVE(&scheduler->waiting, pending, entry);
            assign(supervisor, worker, pending);
        }
    }
    /* It stays first in the queue, so the worker that has it already is given it next. After a
     * fault it simply goes to the next harness. */
    if (pending && can_send_ahead(supervisor))
        worker_send_ahead(supervisor->workers.at, &pending->request);
}

/* The time by which each worker that runs the request will have taken longer than `spare` would
 * need. A worker that is known to be slow gets no such time, unless `spare` is slow too. */
static int64_t overdue_at(const struct supervisor *supervisor,
                          const struct pending_request *pending, const struct worker *spare)
{
    int64_t latest = 0;
    VEC_FOREACH (worker, &supervisor->workers) {
        if (worker->pending != pending || (worker->health.slow && !spare->health.slow))
            continue;
        if (worker->state != WORKER_TALKING || worker_is_simulated(worker))
            return WORKER_NEVER;
        const struct run_timing *timing = spare->timing.known ? &spare->timing : &worker->timing;
        int64_t allowance = run_timing_allowance(timing, &pending->request,
                                                 protocol_state_waits(&worker->protocol));
        latest = MAX(latest, worker->timing.began + allowance);
    }
    return latest;
}

int64_t scheduler_repeat_overdue(struct scheduler *scheduler, int64_t now)
{
    const struct supervisor *supervisor = scheduler->supervisor;
    int64_t next = WORKER_NEVER;
    if (!supervisor_has_idle(supervisor))
        return next;
    VEC_FOREACH (worker, &supervisor->workers) {
        struct pending_request *pending = worker->pending;
        if (!pending || pending->runners >= MOST_RUNNERS ||
            pending->request.harness != POOL_ANY_HARNESS)
            continue;
        struct worker *spare = choose(supervisor, pending);
        int64_t due = spare ? overdue_at(supervisor, pending, spare) : WORKER_NEVER;
        if (spare && due <= now)
            assign(supervisor, spare, pending);
        next = MIN(next, due);
    }
    return next;
}

/* Takes the request from the workers that still run it; they finish the `do` that was sent. One
 * that began before the `winner` counts as slow from now on. */
static void recall(struct scheduler *scheduler, struct pending_request *pending,
                   const struct worker *winner)
{
    for (struct worker *worker = scheduler->supervisor->workers.at; pending->runners; worker++) {
        if (worker->pending != pending)
            continue;
        worker->health.slow |= winner && worker->timing.began <= winner->timing.began;
        worker->pending = NULL;
        protocol_state_cancel(&worker->protocol);
        pending->runners--;
    }
}

void scheduler_release(struct scheduler *scheduler, struct worker *worker)
{
    struct pending_request *pending = worker->pending;
    worker->pending = NULL;
    pending->runners--;
    if (pending->run || pending->error.message) {
        recall(scheduler, pending, worker);
        TAILQ_INSERT_TAIL(&scheduler->done, pending, entry);
    } else if (!pending->runners) {
        TAILQ_INSERT_HEAD(&scheduler->waiting, pending, entry);
    }
}

static void recall_all(struct scheduler *scheduler)
{
    VEC_FOREACH (worker, &scheduler->supervisor->workers)
        if (worker->pending) {
            TAILQ_INSERT_HEAD(&scheduler->waiting, worker->pending, entry);
            recall(scheduler, worker->pending, NULL);
        }
}

bool scheduler_fail_all(struct scheduler *scheduler, const struct error *failure)
{
    recall_all(scheduler);
    struct pending_request *first = TAILQ_FIRST(&scheduler->waiting);
    for (struct pending_request *pending = first; pending; pending = TAILQ_NEXT(pending, entry))
        pending_abandon(pending, failure);
    TAILQ_CONCAT(&scheduler->done, &scheduler->waiting, entry);
    return first != NULL;
}

void scheduler_free(struct scheduler *scheduler)
{
    recall_all(scheduler);
    TAILQ_CONCAT(&scheduler->done, &scheduler->waiting, entry);
    for (struct pending_request *pending; (pending = scheduler_take_done(scheduler));)
        pending_free(pending);
}
