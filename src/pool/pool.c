#include "pool/pool.h"

#include <poll.h>

#include "base/duration.h"
#include "pool/scheduler.h"
#include "pool/supervisor.h"
#include "pool/task.h"

enum {
    PROGRESS_MS = 50,
    ABSENCE_MS = 100, /* a longer gap means that the session was paused, stopped or busy */
    LONGEST_SLEEP_MS = 3600000,
};

/* The polled descriptors: these, and then WORKER_FDS for each member. */
enum {
    FD_WAKE,
    FD_WAKEUP,
    FD_SEATS,
};

struct pool {
    struct supervisor roster;
    struct task_lore lore;
    struct task_list waiting, done;
    struct pool_stats stats;
    struct pollfd *fds, *open_fds;
    int64_t listened; /* when the seats were last advanced */
    bool room_changed, failure_reported;
};

/* Takes the task from the members that are still at it. They finish the `do` that is out. */
static void recall(struct pool *pool, struct task *task)
{
    VEC_FOREACH (member, &pool->roster.members) {
        if (!task->runners)
            break;
        if (member->task == task) {
            member->task = NULL;
            member->seat.dialogue.request.script = NULL;
            task->runners--;
        }
    }
}

static struct task *release(struct member *member)
{
    struct task *task = member->task;
    member->task = NULL;
    if (task)
        task->runners--;
    return task;
}

static void route(struct pool *pool, struct task *task, const struct member *by, bool done)
{
    if (done) {
        VEC_FOREACH (member, &pool->roster.members)
            if (member->task == task && member->seat.pace.began <= by->seat.pace.began)
                member->outrun = true;
        recall(pool, task);
        TAILQ_INSERT_TAIL(&pool->done, task, entry);
    } else if (!task->runners) {
        TAILQ_INSERT_HEAD(&pool->waiting, task, entry);
    }
}

static void count_spare(struct pool *pool, const struct run_draft *draft)
{
    pool->stats.spare_runs++;
    pool->stats.spare_steps += draft->steps.len;
    VEC_FOREACH (step, &draft->steps)
        pool->stats.spare_timeouts += step->answer == SYM_QUIET;
}

static void on_finished(struct pool *pool, struct member *member)
{
    struct task *task = release(member);
    member->failed_runs = 0;
    bool done = task && task_finished(task, &pool->lore, &pool->roster, member);
    if (task) {
        member->outrun = member->hangs = false;
        route(pool, task, member, done);
    }
    if (!done) {
        count_spare(pool, &member->seat.dialogue.draft);
        pool->room_changed = true;
    }
}

static void on_fault(struct pool *pool, struct member *member, int64_t now)
{
    bool was_idle = member->seat.dialogue.stage == STAGE_IDLE;
    supervisor_faulted(&pool->roster, member, now);
    struct task *task = release(member);
    if (task) {
        route(pool, task, member, task_faulted(task, &pool->lore, &pool->roster, member));
    } else if (was_idle && member->failed_runs == 1) {
        char *what = supervisor_describe(member);
        supervisor_tell(&pool->roster, "%s, between two runs; restarting it", what);
        free(what);
    }
    pool->room_changed |= pool->roster.failure.message != NULL;
}

static void advance(struct pool *pool, size_t index, int64_t now)
{
    struct member *member = &pool->roster.members.at[index];
    switch (worker_advance(&member->seat, &pool->fds[FD_SEATS + index * WORKER_FDS], now)) {
    case WORKER_GREETED:
        supervisor_greeted(&pool->roster, member);
        pool->room_changed = true;
        break;
    case WORKER_FINISHED:
        on_finished(pool, member);
        break;
    case WORKER_FAULT:
        on_fault(pool, member, now);
        break;
    case WORKER_NOTHING:
        break;
    }
}

static void excuse(struct pool *pool, int64_t from, int64_t to)
{
    if (to - from > ABSENCE_MS)
        VEC_FOREACH (member, &pool->roster.members)
            worker_excuse(&member->seat, from, to);
}

/* poll() refuses more entries than the limit on open files, even unused ones. */
static void poll_open(struct pool *pool, int timeout_ms)
{
    size_t count = FD_SEATS + pool->roster.members.len * WORKER_FDS, used = 0;
    for (size_t i = 0; i < count; i++)
        if (pool->fds[i].fd >= 0)
            pool->open_fds[used++] = pool->fds[i];
    if (poll(pool->open_fds, used, timeout_ms) <= 0)
        return;
    for (size_t i = count; i-- > 0;)
        if (pool->fds[i].fd >= 0)
            pool->fds[i] = pool->open_fds[--used];
}

/* Sleeps until a seat needs attention, and gives it that. Says whether `wake_fd` is readable. */
static bool listen_once(struct pool *pool, int wake_fd, int most_ms)
{
    struct supervisor *roster = &pool->roster;
    int64_t now = duration_now_ms();
    excuse(pool, pool->listened, now);
    int64_t until = scheduler_stragglers(roster, now);
    until = MIN(until, now + most_ms);
    pool->fds[FD_WAKE] = (struct pollfd){wake_fd, POLLIN, 0};
    pool->fds[FD_WAKEUP] = (struct pollfd){roster->wakeup.fd, POLLIN, 0};
    for (size_t i = 0; i < roster->members.len; i++) {
        int64_t due =
            worker_watch(&roster->members.at[i].seat, &pool->fds[FD_SEATS + i * WORKER_FDS]);
        until = MIN(until, due);
    }
    until = MAX(until, now);
    poll_open(pool, (int)(until - now));

    pool->listened = now = duration_now_ms();
    excuse(pool, until, now);
    if (pool->fds[FD_WAKEUP].revents)
        wakeup_clear(&roster->wakeup);
    supervisor_mind_turns(roster, now);
    for (size_t i = 0; i < roster->members.len; i++)
        advance(pool, i, now);
    return pool->fds[FD_WAKE].revents != 0;
}

static bool await_greeting(struct pool *pool, struct error *error)
{
    const struct supervisor *roster = &pool->roster;
    const struct link_progress *progress = &roster->config.progress;
    const char *line = roster->simulated ? NULL : "starting the harness";
    for (; !roster->first && !roster->failure.message; line = NULL) {
        if (!progress->tell(progress->context, line))
            return error_set(error, STATUS_INTERRUPTED, "interrupted");
        listen_once(pool, -1, PROGRESS_MS);
    }
    return !roster->failure.message ||
           error_set(error, roster->failure.status, "%s", roster->failure.message);
}

struct pool *pool_open(const struct pool_config *config, struct error *error)
{
    struct pool *pool = xcalloc(1, sizeof *pool);
    TAILQ_INIT(&pool->waiting);
    TAILQ_INIT(&pool->done);
    if (supervisor_open(&pool->roster, config, error)) {
        size_t count = FD_SEATS + pool->roster.members.len * WORKER_FDS;
        pool->fds = xcalloc(count, sizeof *pool->fds);
        pool->open_fds = xcalloc(count, sizeof *pool->fds);
        if (await_greeting(pool, error)) {
            pool->room_changed = false;
            return pool;
        }
    }
    pool_close(pool);
    return NULL;
}

/* Moves every task that has no outcome yet to the waiting ones. */
static void recall_all(struct pool *pool)
{
    VEC_FOREACH (member, &pool->roster.members) {
        struct task *task = member->task;
        if (task) {
            recall(pool, task);
            TAILQ_INSERT_HEAD(&pool->waiting, task, entry);
        }
    }
}

void pool_close(struct pool *pool)
{
    if (!pool)
        return;
    recall_all(pool);
    TAILQ_CONCAT(&pool->done, &pool->waiting, entry);
    for (struct task *task = TAILQ_FIRST(&pool->done), *next; task; task = next) {
        next = TAILQ_NEXT(task, entry);
        task_free(task);
    }
    supervisor_close(&pool->roster);
    fault_stats_free(&pool->lore.odds);
    VEC_FREE(&pool->lore.told_crashes);
    free(pool->fds);
    free(pool->open_fds);
    free(pool);
}

const struct signature *pool_signature(const struct pool *pool)
{
    return &pool->roster.signature;
}

struct pool_stats pool_stats(const struct pool *pool)
{
    struct pool_stats stats = pool->stats;
    stats.most_steps = pool->lore.most_steps;
    stats.restarts = pool->roster.restarts;
    VEC_FOREACH (member, &pool->roster.members) {
        const struct worker *seat = &member->seat;
        bool queues = seat->number && seat->link->kind->takes_turns && !member->has_served;
        stats.harnesses += !member->given_up && !queues;
    }
    return stats;
}

bool pool_has_room(const struct pool *pool)
{
    /* Without any harness, a request brings the failure back, or else another try. */
    if (pool->roster.failure.message)
        return TAILQ_EMPTY(&pool->waiting) && TAILQ_EMPTY(&pool->done);
    VEC_FOREACH (member, &pool->roster.members)
        if (worker_is_idle(&member->seat))
            return true;
    return false;
}

void pool_submit(struct pool *pool, const struct run_request *request)
{
    if (pool->failure_reported)
        supervisor_revive(&pool->roster);
    pool->failure_reported = false;
    struct task *task = task_new(request);
    TAILQ_INSERT_TAIL(&pool->waiting, task, entry);
    if (!pool->roster.failure.message)
        scheduler_waiting(&pool->roster, &pool->waiting);
}

static void abandon_all(struct pool *pool)
{
    struct task *task;
    recall_all(pool);
    TAILQ_FOREACH(task, &pool->waiting, entry)
    {
        task_abandon(task, &pool->roster.failure);
        pool->failure_reported = true;
    }
    TAILQ_CONCAT(&pool->done, &pool->waiting, entry);
}

static enum pool_event hand_back(struct pool *pool, void **data, struct run **run,
                                 struct error *error)
{
    struct task *task = TAILQ_FIRST(&pool->done);
    TAILQ_REMOVE(&pool->done, task, entry);
    enum pool_event event = task->run ? POOL_RUN : POOL_FAILED;
    *data = task->request.data;
    *run = task->run;
    task->run = NULL;
    if (event == POOL_FAILED)
        error_put(error, task->error.status, "%s", task->error.message);
    task_free(task);
    return event;
}

enum pool_event pool_wait(struct pool *pool, int wake_fd, void **data, struct run **run,
                          struct error *error)
{
    while (true) {
        if (pool->roster.failure.message)
            abandon_all(pool);
        scheduler_waiting(&pool->roster, &pool->waiting);
        if (pool->roster.simulated && TAILQ_EMPTY(&pool->done))
            for (size_t i = 0; i < pool->roster.members.len; i++)
                advance(pool, i, 0);
        if (!TAILQ_EMPTY(&pool->done))
            return hand_back(pool, data, run, error);
        if (pool->room_changed) {
            pool->room_changed = false;
            return POOL_READY;
        }
        if (listen_once(pool, wake_fd, LONGEST_SLEEP_MS))
            return POOL_WOKEN;
    }
}
