#include "pool/pool.h"

#include <poll.h>

#include "base/duration.h"
#include "pool/scheduler.h"

enum {
    PROGRESS_MS = 50, /* well within the 100 ms that struct link_progress promises */
    PAUSE_MS = 100,   /* a longer gap means that the session was paused, stopped or busy */
    LONGEST_SLEEP_MS = 3600000, /* poll() takes its timeout as an int */
};

struct pool {
    struct supervisor supervisor;
    struct fault_history history;
    struct scheduler scheduler;
    struct pool_stats stats;
    struct fault last_fault;
    VEC(struct pollfd) fds; /* room for poll_open() */
    int64_t listened;       /* when the workers were last advanced */
    bool room_changed, failure_reported;
};

static void count_spare(struct pool *pool, const struct run_draft *draft)
{
    pool->stats.spare_runs++;
    pool->stats.spare_steps += draft->steps.len;
    VEC_FOREACH (step, &draft->steps)
        pool->stats.spare_timeouts += step->answer == SYM_QUIET;
}

static void on_finished(struct pool *pool, struct worker *worker)
{
    struct pending_request *pending = worker->pending;
    worker->health.failed_runs = 0;
    if (pending) {
        worker->health.slow = worker->health.hangs = false;
        pending_finished(pending, worker);
        scheduler_release(&pool->scheduler, worker);
    }
    if (!pending || !pending->run) {
        count_spare(pool, &worker->protocol.draft);
        pool->room_changed = true;
    }
}

static void on_fault(struct pool *pool, struct worker *worker, int64_t now)
{
    bool was_idle = worker->protocol.stage == STAGE_IDLE;
    const char *message = worker->fault.error.message;
    error_clear(&pool->last_fault.error);
    pool->last_fault = worker->fault;
    pool->last_fault.error.message = xstrdup(message ? message : "cannot be reached");
    supervisor_faulted(&pool->supervisor, worker, now);
    struct pending_request *pending = worker->pending;
    if (pending) {
        pending_faulted(pending, worker);
        /* A proved crash or blocking is the class's doing, and not the worker's. */
        if (pending->run)
            worker->health.failed_runs = 0;
        if (pending->run && worker->fault.kind == FAULT_HUNG)
            worker->health.slow = worker->health.hangs = false;
        scheduler_release(&pool->scheduler, worker);
    } else if (was_idle && worker->health.failed_runs == 1) {
        AUTO_FREE char *what = supervisor_describe(worker);
        supervisor_tell(&pool->supervisor, "%s, between two runs; restarting it", what);
    }
    pool->room_changed |= pool->supervisor.failure.message != NULL;
}

static void advance(struct pool *pool, struct worker *worker, int64_t now)
{
    switch (worker_advance(worker, now)) {
    case WORKER_GREETED:
        supervisor_greeted(&pool->supervisor, worker);
        pool->room_changed = true;
        break;
    case WORKER_FINISHED:
        on_finished(pool, worker);
        break;
    case WORKER_FAULT:
        on_fault(pool, worker, now);
        break;
    case WORKER_NOTHING:
        break;
    }
}

static void discount_pause(struct pool *pool, int64_t from, int64_t to)
{
    if (to - from > PAUSE_MS)
        VEC_FOREACH (worker, &pool->supervisor.workers)
            worker_discount_pause(worker, from, to);
}

/* Polls the workers' descriptors, and says whether `wake_fd` is readable. Unused ones are left out,
 * since poll() refuses more entries than the limit on open files. */
static bool poll_open(struct pool *pool, int wake_fd, int timeout_ms)
{
    struct supervisor *supervisor = &pool->supervisor;
    pool->fds.len = 0;
    VEC_FOREACH (worker, &supervisor->workers)
        for (size_t i = 0; i < WORKER_FDS; i++)
            if (worker->fds[i].fd >= 0)
                VEC_PUSH(&pool->fds, worker->fds[i]);
    VEC_PUSH(&pool->fds, (struct pollfd){supervisor->wakeup.fd, POLLIN, 0});
    VEC_PUSH(&pool->fds, (struct pollfd){wake_fd, POLLIN, 0});
    if (poll(pool->fds.at, pool->fds.len, timeout_ms) <= 0)
        return false;
    const struct pollfd *polled = pool->fds.at;
    VEC_FOREACH (worker, &supervisor->workers)
        for (size_t i = 0; i < WORKER_FDS; i++)
            if (worker->fds[i].fd >= 0)
                worker->fds[i] = *polled++;
    if (polled->revents)
        wakeup_clear(&supervisor->wakeup);
    return VEC_LAST(&pool->fds).revents;
}

/* Sleeps until a worker needs attention, and gives it that. Says whether `wake_fd` is readable
 * or the time `latest` has come. */
static bool listen_once(struct pool *pool, int wake_fd, int64_t latest)
{
    struct supervisor *supervisor = &pool->supervisor;
    int64_t now = duration_now_ms();
    discount_pause(pool, pool->listened, now);
    int64_t until =
        MIN(scheduler_repeat_overdue(&pool->scheduler, now), MIN(latest, now + LONGEST_SLEEP_MS));
    VEC_FOREACH (worker, &supervisor->workers)
        until = MIN(until, worker_watch(worker));
    until = MAX(until, now);
    bool woken = poll_open(pool, wake_fd, (int)(until - now));

    pool->listened = now = duration_now_ms();
    discount_pause(pool, until, now);
    supervisor_prolong_queued(supervisor, now);
    VEC_FOREACH (worker, &supervisor->workers)
        advance(pool, worker, now);
    return woken || now >= latest;
}

static bool await_greeting(struct pool *pool, struct error *error)
{
    const struct supervisor *supervisor = &pool->supervisor;
    const struct link_progress *progress = &supervisor->config.progress;
    const char *line = supervisor->simulated ? NULL : "starting the harness";
    for (; !supervisor->first && !supervisor->failure.message; line = NULL) {
        if (!progress->tell(progress->context, line))
            return error_set(error, STATUS_INTERRUPTED, "interrupted");
        listen_once(pool, -1, duration_now_ms() + PROGRESS_MS);
    }
    return !supervisor->failure.message ||
           error_set(error, supervisor->failure.status, "%s", supervisor->failure.message);
}

struct pool *pool_open(const struct pool_config *config, struct error *error)
{
    struct pool *pool = xcalloc(1, sizeof *pool);
    pool->history.supervisor = &pool->supervisor;
    scheduler_init(&pool->scheduler, &pool->supervisor);
    if (!supervisor_open(&pool->supervisor, config, error) || !await_greeting(pool, error)) {
        pool_close(pool);
        return NULL;
    }
    pool->room_changed = false;
    return pool;
}

void pool_close(struct pool *pool)
{
    if (!pool)
        return;
    scheduler_free(&pool->scheduler);
    supervisor_close(&pool->supervisor);
    fault_history_free(&pool->history);
    error_clear(&pool->last_fault.error);
    VEC_FREE(&pool->fds);
    free(pool);
}

const struct signature *pool_signature(const struct pool *pool)
{
    return &pool->supervisor.signature;
}

struct pool_stats pool_stats(const struct pool *pool)
{
    struct pool_stats stats = pool->stats;
    stats.most_steps = pool->history.most_steps;
    stats.restarts = pool->supervisor.restarts;
    VEC_FOREACH (worker, &pool->supervisor.workers) {
        bool waits_its_turn =
            worker->number && worker->link->kind->takes_turns && !worker->health.has_served;
        stats.harnesses += !worker->health.given_up && !waits_its_turn;
    }
    return stats;
}

const struct fault *pool_last_fault(const struct pool *pool)
{
    return pool->last_fault.error.message ? &pool->last_fault : NULL;
}

struct run *pool_take_death(struct pool *pool)
{
    return pool->history.deaths.len ? pool->history.deaths.at[--pool->history.deaths.len] : NULL;
}

void pool_renew(struct pool *pool)
{
    VEC_FOREACH (worker, &pool->supervisor.workers) {
        if (!worker_is_idle(worker) || worker_is_simulated(worker))
            continue;
        worker_dismiss(worker);
        worker_start_at(worker, 0);
    }
}

bool pool_is_asleep(const struct pool *pool)
{
    const struct worker *worker = pool->supervisor.workers.at;
    return worker->state == WORKER_TALKING && proc_is_asleep(worker->channel.proc.pid);
}

bool pool_has_room(const struct pool *pool)
{
    /* With no harness left, one request at a time is taken, to fail or to try them again. */
    if (pool->supervisor.failure.message)
        return TAILQ_EMPTY(&pool->scheduler.waiting) && TAILQ_EMPTY(&pool->scheduler.done);
    return scheduler_has_room(&pool->scheduler);
}

void pool_submit(struct pool *pool, const struct run_request *request)
{
    if (pool->failure_reported)
        supervisor_retry_all(&pool->supervisor);
    pool->failure_reported = false;
    scheduler_add(&pool->scheduler, pending_new(request, &pool->history));
    if (!pool->supervisor.failure.message)
        scheduler_start_waiting(&pool->scheduler);
}

static enum pool_event hand_back(struct pending_request *pending, void **data, struct run **run,
                                 struct error *error)
{
    enum pool_event event = pending->run ? POOL_RUN : POOL_FAILED;
    *data = pending->request.data;
    *run = pending->run;
    pending->run = NULL;
    if (event == POOL_FAILED)
        error_put(error, pending->error.status, "%s", pending->error.message);
    pending_free(pending);
    return event;
}

enum pool_event pool_wait(struct pool *pool, int wake_fd, int64_t until, void **data,
                          struct run **run, struct error *error)
{
    while (true) {
        if (pool->supervisor.failure.message)
            pool->failure_reported |=
                scheduler_fail_all(&pool->scheduler, &pool->supervisor.failure);
        scheduler_start_waiting(&pool->scheduler);
        if (pool->supervisor.simulated && TAILQ_EMPTY(&pool->scheduler.done))
            VEC_FOREACH (worker, &pool->supervisor.workers)
                advance(pool, worker, 0);
        struct pending_request *done = scheduler_take_done(&pool->scheduler);
        if (done)
            return hand_back(done, data, run, error);
        if (pool->room_changed) {
            pool->room_changed = false;
            return POOL_READY;
        }
        /* A finished run goes first. Otherwise its idle worker would invite the next request before
         * the answer is known, and a seed would not repeat the order of the runs. */
        if (listen_once(pool, wake_fd, until) && TAILQ_EMPTY(&pool->scheduler.done)) {
            /* A worker that has just greeted is no room for new requests while one waits. */
            scheduler_start_waiting(&pool->scheduler);
            return POOL_WOKEN;
        }
    }
}
