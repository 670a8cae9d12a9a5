#include "session/runner.h"

#include <poll.h>
#include <string.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/text.h"
#include "purpose/script.h"
#include "session/loop.h"
#include "session/progress.h"

/* A question that this many runs leave open hangs on an outcome that hardly ever comes. */
enum {
    MOST_TRIES = 5000
};

struct open_query {
    struct script script; /* of its next run */
    Word goal;
    struct conditions conditions;
    enum run_reason reason;
    unsigned votes, tries;
    bool once, running;
    double started;
    const struct run **result; /* for runner_once() */
    Letter letters[];          /* of the goal */
};

static void next_steps(void *data, const struct run_draft *so_far, SymVec *steps)
{
    script_next(&((struct open_query *)data)->script, so_far, steps);
}

static struct open_query *add_job(struct session *session, const struct query *query)
{
    const struct purpose *purpose = session->purpose;
    size_t len = query->word->len;
    struct open_query *job = xmalloc(sizeof *job + len * sizeof(Letter));
    *job = (struct open_query){
        .script = {.alphabet = session->alphabet, .literal = query->mode == ASK_LITERALLY},
        .goal = {job->letters, len, len},
        .conditions = {purpose->timeout_ms, purpose->settle_ms, POOL_ANY_HARNESS},
        .reason = query->reason,
        .votes = query->votes,
        .once = query->mode != ASK_UNTIL_KNOWN,
    };
    if (len)
        memcpy(job->letters, query->word->at, len * sizeof(Letter));
    VEC_PUSH(&session->jobs, job);
    return job;
}

static void drop_job(struct session *session, size_t at)
{
    struct open_query *job = session->jobs.at[at];
    session->running -= job->running;
    free(job);
    memmove(session->jobs.at + at, session->jobs.at + at + 1,
            (--session->jobs.len - at) * sizeof *session->jobs.at);
    session->jobs_done++;
}

/* How much of its goal the job's next run is, or 0 if it needs none. */
static size_t next_run_len(struct session *session, const struct open_query *job)
{
    if (job->once)
        return job->tries ? 0 : job->goal.len;
    struct tree *tree = &session->projection.tree;
    const struct letters *letters = tree->letters;
    Node node = NODE_ROOT;
    size_t known = tree_follow(tree, &node, job->goal.at, job->goal.len);
    if (known == job->goal.len)
        return tree->nodes.at[node].votes < job->votes ? known : 0;
    const struct letter *open = &letters->at[job->goal.at[known]];
    if (open->expects && tree->nodes.at[tree_child(tree, node, open->base)].answer == SYM_CHOICE &&
        tree->nodes.at[tree_child(tree, node, open->base)].votes >= session->alphabet->repeats) {
        tree_attach(tree, node, job->goal.at[known], NODE_GIVEN_UP);
        return 0;
    }
    if (!session->alphabet->has_errors)
        return job->goal.len;
    /* Each callin has to be drained by itself, for an error callback to be pinned on it. */
    while (++known < job->goal.len && letters_is_wait(letters, job->goal.at[known]))
        continue;
    return known;
}

static bool submit(struct session *session, struct open_query *job, size_t len)
{
    uint64_t most = session->options.max_runs;
    if (most && session->report.runs + session->running >= most) {
        error_put(&session->error, STATUS_LIMIT,
                  "stopped at the limit of %ju run%s; raise --max-runs to go on", (uintmax_t)most,
                  text_plural(most));
        return core_fail(session);
    }
    if (job->tries == MOST_TRIES) {
        char *word = letters_spell(&session->alphabet->letters, job->goal.at, job->goal.len);
        error_put(&session->error, STATUS_LIMIT,
                  "%d runs did not get through `%s`; merge or ignore its rarest outcome",
                  MOST_TRIES, word);
        free(word);
        return core_fail(session);
    }
    job->script.word = (Word){job->goal.at, len, len};
    job->script.timeout_ms = job->conditions.timeout_ms;
    job->running = true;
    job->started = session->location.model ? 0 : duration_now();
    session->running++;
    session->report.queries += job->tries++ > 0;
    pool_submit(session->pool,
                &(struct run_request){next_steps, job, job->conditions.timeout_ms,
                                      job->conditions.settle_ms, session->purpose->patience_ms,
                                      job->conditions.harness});
    if (job->reason != RUN_USER)
        loop_stepped(session, STEP_RUN);
    return true;
}

/* Drops the jobs that are done and starts those that can start. Counts the rest in `*waiting`. */
static bool dispatch(struct session *session, size_t *waiting)
{
    *waiting = 0;
    for (size_t at = 0; at < session->jobs.len;) {
        struct open_query *job = session->jobs.at[at];
        size_t len = job->running ? 0 : next_run_len(session, job);
        if (!job->running && !len) {
            drop_job(session, at);
            continue;
        }
        at++;
        if (job->running)
            continue;
        if ((session->paused && job->reason != RUN_USER) || !pool_has_room(session->pool))
            ++*waiting;
        else if (!submit(session, job, len))
            return false;
    }
    return true;
}

static void count(struct report *report, const struct run *run)
{
    report->runs++;
    report->steps += run->len;
    report->probes += run->reason == RUN_PROBE;
    for (size_t i = 0; i < run->len; i++)
        report->timeouts += run->steps[i].answer == SYM_QUIET;
    report->crashes += run->len && run->steps[run->len - 1].answer == SYM_ERR &&
                       text_starts_with(run_detail(run, run->len - 1), RUN_CRASH);
}

static void store(struct session *session, struct open_query *job, struct run *run)
{
    struct projection *projection = &session->projection;
    run->reason = (uint8_t)job->reason;
    uint64_t timeouts = session->report.timeouts;
    count(&session->report, run);
    if (session->report.timeouts > timeouts && job->started > 0 &&
        (duration_now() - job->started) * 1000 < run->timeout_ms / 2.0)
        session->waits_are_free = true;
    if (job->result)
        *job->result = run;
    if (!run_store_add(&session->run_store, run, &session->error))
        core_fail(session);
    projection_add_newest(projection);
    progress_run(session, run);
    if (projection->reading.end == READING_ENDLESS) {
        error_put(&session->error, STATUS_LIMIT,
                  "more than %d ignored callbacks, such as %s, came within one timeout; make the "
                  "harness leave them out",
                  CAP_ENDLESS_CALLBACKS, sym_name(run->steps[run->len - 1].answer));
        core_fail(session);
    }
    if (!job->result && (projection->clash.len || projection->revived))
        core_stop(session, STOP_AGAIN);
}

/* Chains and probes need not be long, so a harness that wears out may do for shorter ones. */
static bool can_go_on_shorter(struct session *session)
{
    size_t most = pool_stats(session->pool).most_steps;
    if (!most || (session->most_steps && session->most_steps <= most))
        return most && session->stop == STOP_AGAIN;
    session->most_steps = most;
    progress_notice(session, "The harness dies after %zu steps, so runs are now kept short.", most);
    return true;
}

void runner_sleep(struct session *session)
{
    progress_before_sleep(session);
    if (!session->pool) {
        poll(&(struct pollfd){session->mailbox.wake_fd, POLLIN, 0}, 1, -1);
        progress_after_sleep(session);
        return;
    }
    void *data = NULL;
    struct run *run = NULL;
    struct error error = {0};
    enum pool_event event = pool_wait(session->pool, session->mailbox.wake_fd, &data, &run, &error);
    progress_after_sleep(session);
    if (event == POOL_RUN || event == POOL_FAILED) {
        ((struct open_query *)data)->running = false;
        session->running--;
    }
    if (event == POOL_RUN) {
        store(session, data, run);
    } else if (event == POOL_FAILED && can_go_on_shorter(session)) {
        core_stop(session, STOP_AGAIN);
    } else if (event == POOL_FAILED && session->stop < STOP_FAILED) {
        error_put(&session->error, error.status, "%s", error.message);
        core_fail(session);
    }
    error_clear(&error);
}

bool runner_pass(struct session *session)
{
    while (loop_serve(session) && session->paused)
        runner_sleep(session);
    return !session->stop;
}

static bool is_covered(const struct session *session, const struct query *query)
{
    const Word *word = query->word;
    for (size_t at = 0; query->votes <= 1 && at < session->jobs.len; at++) {
        const struct open_query *job = session->jobs.at[at];
        if (!job->once && job->goal.len >= word->len &&
            memcmp(job->goal.at, word->at, word->len * sizeof *word->at) == 0)
            return true;
    }
    return false;
}

bool runner_post(void *context, const struct query *query)
{
    struct session *session = context;
    session->report.queries++;
    if (query->mode != ASK_UNTIL_KNOWN || !is_covered(session, query))
        add_job(session, query);
    for (size_t waiting; loop_serve(session) && dispatch(session, &waiting);) {
        if (!waiting && (!session->running || pool_has_room(session->pool)))
            return true;
        runner_sleep(session);
    }
    return false;
}

bool runner_await(void *context, bool *idle)
{
    struct session *session = context;
    uint64_t done = session->jobs_done;
    *idle = !session->jobs.len;
    for (size_t waiting; loop_serve(session) && dispatch(session, &waiting);) {
        if (*idle || session->jobs_done > done)
            return true;
        runner_sleep(session);
    }
    return false;
}

const struct run *runner_once(struct session *session, const Word *word,
                              const struct conditions *conditions, enum run_reason reason)
{
    const struct run *run = NULL;
    struct open_query *job = add_job(session, &(struct query){word, reason, .mode = ASK_LITERALLY});
    job->result = &run;
    if (conditions)
        job->conditions = *conditions;
    session->report.queries++;
    for (bool idle = false; !run && !idle && runner_await(session, &idle);)
        continue;
    VEC_FOREACH (left, &session->jobs)
        (*left)->result = NULL;
    return session->stop ? NULL : run;
}

void runner_settle(struct session *session)
{
    for (;;) {
        for (size_t at = session->jobs.len; at--;)
            if (!session->jobs.at[at]->running)
                drop_job(session, at);
        loop_serve(session);
        if (!session->running || session->stop == STOP_INTERRUPTED)
            return;
        runner_sleep(session);
    }
}

void runner_abandon(struct session *session)
{
    while (session->jobs.len)
        drop_job(session, session->jobs.len - 1);
}
