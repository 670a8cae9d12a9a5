#include "session/runner.h"

#include <poll.h>
#include <string.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/text.h"
#include "learn/overlap.h"
#include "purpose/script.h"

enum {
    /* A query is run until its word gets through every choice on its way. After so many tries the
     * session stops, since the rest could take hours: the first is for waits that cost time. */
    MOST_TRIES = 5000,
    MOST_FREE_TRIES = 100000,
    /* A race that is won seldom in one state and often in another is revised without end. */
    MOST_REVISIONS = 200,
    MOST_PROBE_TRIES = 100, /* after which a probe is left out, as no proof needs it */
    EXTRA_DECIDING_RUNS =
        50, /* beyond one for each letter, for those that a choice leads elsewhere */
};

struct open_query {
    struct script script; /* of its next run */
    Word goal;
    struct conditions conditions;
    enum run_reason reason;
    unsigned votes, tries;
    bool once, assumed, running;
    double started;
    const struct run **result; /* for runner_once() */
    const struct own_steps *own_steps;
    Letter letters[]; /* of the goal, and then of the script's word */
};

static void next_steps(void *data, const struct run_draft *so_far, SymVec *steps)
{
    const struct open_query *open = data;
    if (open->own_steps)
        open->own_steps->next(open->own_steps->data, so_far, steps);
    else
        script_next(&open->script, so_far, steps);
}

static struct open_query *add_query(struct runner *runner, const struct query *query)
{
    struct workspace *workspace = runner->workspace;
    const struct purpose *purpose = workspace->purpose;
    size_t len = query->word->len;
    struct open_query *open = xmalloc(sizeof *open + 2 * len * sizeof(Letter));
    *open = (struct open_query){
        .script = {.alphabet = workspace->alphabet, .literal = query->mode == ASK_LITERALLY},
        .goal = {open->letters, len, len},
        .conditions = {purpose->timeout_ms, purpose->settle_ms, POOL_ANY_HARNESS},
        .reason = query->reason,
        .votes = query->votes,
        .once = query->mode != ASK_UNTIL_KNOWN,
        .assumed = query->assumed,
    };
    if (len)
        memcpy(open->letters, query->word->at, len * sizeof(Letter));
    VEC_PUSH(&runner->queries, open);
    return open;
}

static void drop_query(struct runner *runner, size_t at)
{
    struct open_query *open = runner->queries.at[at];
    runner->running -= open->running;
    free(open);
    memmove(runner->queries.at + at, runner->queries.at + at + 1,
            (--runner->queries.len - at) * sizeof *runner->queries.at);
    runner->queries_done++;
}

/* How many letters of its goal the query's next run takes, or 0 if it needs no more runs: because
 * the tree has its answer with enough votes, or because it has been given up. */
static size_t next_run_len(struct runner *runner, const struct open_query *open)
{
    if (open->once)
        return open->tries ? 0 : open->goal.len;
    if (open->reason == RUN_PROBE && !open->votes && open->tries >= MOST_PROBE_TRIES &&
        (runner->workspace->alphabet->outcomes.len || runner->workspace->purpose->has_inline))
        return 0;
    struct tree *tree = &runner->workspace->projection.tree;
    const struct letters *letters = tree->letters;
    Node node;
    size_t known =
        teacher_follow(tree, &(struct query){&open->goal, .assumed = open->assumed}, &node);
    if (known == open->goal.len)
        return tree->nodes.at[node].votes < open->votes ? known : 0;
    const struct letter *unknown = &letters->at[open->goal.at[known]];
    bool decided =
        open->assumed || !tree->nodes.at[node].undecided || letters_is_wait(letters, unknown->base);
    if (decided && unknown->expects &&
        projection_give_up(&runner->workspace->projection, node, open->goal.at[known]))
        return 0;
    if (!runner->workspace->alphabet->has_errors)
        return open->goal.len;
    /* Each callin has to be drained by itself, for an error callback to be pinned on it. */
    while (++known < open->goal.len && letters_is_wait(letters, open->goal.at[known]))
        continue;
    return known;
}

/* Gives the script the first `len` letters of the goal. If it is not known whether `overlap` allows
 * one of those, a wait takes its place and ends the run. */
static void set_script_word(const struct runner *runner, struct open_query *open, size_t len)
{
    const struct tree *tree = &runner->workspace->projection.tree;
    Letter *word = memcpy(open->letters + open->goal.len, open->goal.at, len * sizeof(Letter));
    size_t decided = open->once || open->assumed || !tree->letters->limits_overlap
                         ? len
                         : overlap_decided_len(tree, &open->goal);
    if (decided < len) {
        word[decided] = tree->letters->wait;
        len = decided + 1;
    }
    open->script.word = (Word){word, len, len};
}

bool runner_has_time(struct runner *runner)
{
    double most = runner->workspace->options.max_seconds;
    if (most <= 0 || progress_seconds(runner->tracker) <= most)
        return true;
    error_put(&runner->control->error, STATUS_LIMIT, "stopped at the limit of %.0f s", most);
    return control_fail(runner->control);
}

/* How long a callin may take before it counts as hung. In a hasty run that is a little over the
 * second after which a harness sends its stack, and three times the slowest run on top. */
static uint32_t patience_of(const struct runner *runner, const struct open_query *open)
{
    uint32_t patience = runner->workspace->purpose->patience_ms;
    bool is_hasty = open->own_steps && open->own_steps->is_hasty;
    return is_hasty ? (uint32_t)MIN(patience, 1200 + 3000 * runner->slowest_run) : patience;
}

static bool submit(struct runner *runner, struct open_query *open, size_t len)
{
    struct workspace *workspace = runner->workspace;
    uint64_t most = workspace->options.max_runs;
    if (most && runner->counts.runs + runner->running >= most) {
        error_put(&runner->control->error, STATUS_LIMIT,
                  "stopped at the limit of %ju run%s; raise --max-runs to go on", (uintmax_t)most,
                  text_plural(most));
        return control_fail(runner->control);
    }
    if (!runner_has_time(runner))
        return false;
    if (open->tries >= (runner->waits_are_free ? MOST_FREE_TRIES : MOST_TRIES)) {
        AUTO_FREE char *word =
            letters_spell(&workspace->alphabet->letters, open->goal.at, open->goal.len);
        error_put(&runner->control->error, STATUS_LIMIT,
                  "%u runs did not get through `%s`, so that is not confirmed; lower the bound, "
                  "or merge or ignore its rarest outcome",
                  open->tries, word);
        return control_fail(runner->control);
    }
    set_script_word(runner, open, len);
    open->script.timeout_ms = open->conditions.timeout_ms;
    open->running = true;
    open->started = workspace->location.model ? 0 : duration_now();
    runner->running++;
    runner->counts.queries += open->tries++ > 0;
    struct run_request request = {
        .script = next_steps,
        .data = open,
        .timeout_ms = open->conditions.timeout_ms,
        .settle_ms = open->conditions.settle_ms,
        .patience_ms = patience_of(runner, open),
        .harness = open->conditions.harness,
        .continues_after_err =
            open->own_steps ? open->own_steps->catches : workspace->purpose->catches,
        .may_batch = true,
    };
    /* The next probe may be sent before this one is answered, which hardly ever wastes a run. */
    bool is_quick_probe = open->reason == RUN_PROBE && workspace->signature.takes_run &&
                          (runner->waits_are_free || workspace->signature.synchronous);
    /* A run is read only up to a wait that follows a quiet, so a second try sends no such wait. */
    open->script.waits_are_free = is_quick_probe && !open->once && open->tries == 1;
    if (is_quick_probe && script_is_fixed(&open->script) && !open->own_steps &&
        !request.continues_after_err)
        request.fixed_len = open->script.word.len;
    pool_submit(runner->connection->pool, &request);
    if (open->reason != RUN_USER)
        control_stepped(runner->control, STEP_RUN);
    return true;
}

/* Drops the queries that are done, starts those that can start, and counts those `*waiting`. */
static bool dispatch(struct runner *runner, size_t *waiting)
{
    *waiting = 0;
    for (size_t at = 0; at < runner->queries.len;) {
        struct open_query *open = runner->queries.at[at];
        size_t len = open->running ? 0 : next_run_len(runner, open);
        if (!open->running && !len) {
            drop_query(runner, at);
            continue;
        }
        at++;
        if (open->running)
            continue;
        if ((runner->control->paused && open->reason != RUN_USER) ||
            !pool_has_room(runner->connection->pool))
            ++*waiting;
        else if (!submit(runner, open, len))
            return false;
    }
    return true;
}

static void count(struct run_counts *counts, const struct run *run)
{
    counts->runs++;
    counts->steps += run->len;
    counts->probes += run->reason == RUN_PROBE;
    for (size_t i = 0; i < run->len; i++)
        counts->timeouts += run->steps[i].answer == SYM_QUIET;
    counts->crashes += deaths_run_ends_in(run, RUN_CRASH);
    counts->blocks += deaths_run_ends_in(run, RUN_BLOCKS);
}

static void narrate(struct runner *runner, const struct run *run)
{
    static const char *const next[] = {
        [RUN_TABLE] = "has filled in more of the table. A row is done once it matches one state",
        [RUN_CHECK] = "tested some transitions. The check goes on until one surprises or all pass",
        [RUN_PROBE] = "was a long one, for what the bound might hide. A few more follow",
    };
    runner->tracker->unpublished = true;
    /* A running session has more runs than anyone can read about. */
    if (runner->tracker->has_screen && runner->control->paused && run->reason < COUNT_OF(next))
        progress_say(runner->tracker, "Run %u %s.", run->id, next[run->reason]);
}

/* Learns from a run that has taken so many seconds what runs and waits cost. */
static void time_run(struct runner *runner, const struct open_query *open, const struct run *run,
                     double took)
{
    double waited = 0;
    bool has_quiet = false;
    for (size_t i = 0; i < run->len; i++) {
        waited += run->steps[i].ms / 1000.0;
        has_quiet |= run->steps[i].answer == SYM_QUIET;
    }
    if (has_quiet) {
        runner->early_runs += took * 1000 < run->timeout_ms / 2.0;
        runner->waiting_runs += took * 1000 >= run->timeout_ms;
        runner->waits_are_free = runner->early_runs > runner->waiting_runs;
    }
    if (run->len > 2 && (runner->quickest_run <= 0 || took < runner->quickest_run))
        runner->quickest_run = took;
    if (!open->own_steps && !deaths_run_ends_in(run, RUN_BLOCKS))
        runner->slowest_run =
            MAX(runner->slowest_run, took - (runner->waits_are_free ? 0 : waited));
}

static void store(struct runner *runner, struct open_query *open, struct run *run)
{
    struct projection *projection = &runner->workspace->projection;
    run->reason = (uint8_t)open->reason;
    count(&runner->counts, run);
    if (open->started > 0)
        time_run(runner, open, run, duration_now() - open->started);
    if (open->result)
        *open->result = run;
    if (!run_store_add(&runner->workspace->run_store, run, &runner->control->error))
        control_fail(runner->control);
    projection_add_newest(projection);
    narrate(runner, run);
    if (projection->reading.end == READING_ENDLESS) {
        error_put(&runner->control->error, STATUS_LIMIT,
                  "more than %d ignored callbacks, such as %s, came within one timeout; make the "
                  "harness leave them out",
                  CAP_ENDLESS_CALLBACKS, sym_name(run->steps[run->len - 1].answer));
        control_fail(runner->control);
    }
    if (!open->result && projection->overtaking.revised &&
        ++runner->workspace->alphabet->revisions == MOST_REVISIONS) {
        error_put(&runner->control->error, STATUS_NONDETERMINISTIC,
                  "callbacks race with the calls too unevenly to learn which comes first; add "
                  "`overlap 0`, or let their thread call hold() in the harness");
        runner->workspace->alphabet->revisions = 0;
        control_fail(runner->control);
    }
    if (!open->result && (projection->conflict.len || projection->revived))
        control_stop(runner->control, STOP_RESTART);
}

/* Some harnesses die after a fixed number of steps. The learner can keep its runs shorter than
 * that, so a failure is passed over if it has lowered that number, or if the restart for it is
 * under way. */
static bool can_go_on_shorter(struct runner *runner)
{
    size_t most = pool_stats(runner->connection->pool).most_steps;
    if (!most || (runner->most_steps && runner->most_steps <= most))
        return most && runner->control->stop == STOP_RESTART;
    runner->most_steps = most;
    progress_notice(runner->tracker,
                    "The harness dies after %zu steps, so runs are now kept short.", most);
    return true;
}

/* Logs the deaths that the pool has seen. If they seem to follow one callin, the learner is stopped
 * so that this can be diagnosed. Returns true if the deaths account for the request's failure,
 * which then does not end the session. */
static bool watch_deaths(struct runner *runner, const struct open_query *open, bool failed)
{
    struct death_log *log = &runner->deaths;
    struct pool *pool = runner->connection->pool;
    size_t known = log->runs.len;
    for (struct run *run; (run = pool_take_death(pool));)
        VEC_PUSH(&log->runs, run);
    const struct run *newest = log->runs.len > known ? log->runs.at[known] : NULL;
    if (runner->expects_deaths || open->reason == RUN_USER)
        return runner->expects_deaths && newest;
    bool suspects = failed
                        ? newest && death_log_explain(log, runner->workspace, newest, newest->len)
                        : death_log_look(log, runner->workspace, pool_stats(pool).restarts);
    if (suspects)
        control_stop(runner->control, STOP_RESTART);
    return suspects;
}

static void take_failure(struct runner *runner, const struct open_query *open,
                         const struct error *error)
{
    bool may_fail = open->own_steps && open->own_steps->may_fail;
    if (watch_deaths(runner, open, true))
        return;
    if (can_go_on_shorter(runner)) {
        control_stop(runner->control, STOP_RESTART);
    } else if (!may_fail && !control_has_failed(runner->control)) {
        error_put(&runner->control->error, error->status, "%s", error->message);
        control_fail(runner->control);
    }
}

void runner_sleep(struct runner *runner)
{
    double alarm = progress_before_sleep(runner->tracker, runner->running, runner->control->paused);
    int wake_fd = runner->control->mailbox.to_session.fd;
    int64_t until = alarm > 0 ? (int64_t)(alarm * 1000) + 1 : POOL_NEVER;
    if (!runner->connection->pool) {
        int64_t left = until == POOL_NEVER ? -1 : MAX(until - duration_now_ms(), 0);
        poll(&(struct pollfd){wake_fd, POLLIN, 0}, 1, (int)left);
        progress_after_sleep(runner->tracker);
        return;
    }
    void *data = NULL;
    struct run *run = NULL;
    CLEANUP(error_clear) struct error error = {0};
    enum pool_event event =
        pool_wait(runner->connection->pool, wake_fd, until, &data, &run, &error);
    progress_after_sleep(runner->tracker);
    if (event == POOL_RUN || event == POOL_FAILED) {
        ((struct open_query *)data)->running = false;
        runner->running--;
    }
    if (event == POOL_RUN) {
        store(runner, data, run);
        watch_deaths(runner, data, false);
    } else if (event == POOL_FAILED) {
        take_failure(runner, data, &error);
    }
}

bool runner_wait_while_paused(struct runner *runner)
{
    while (control_poll(runner->control) && runner->control->paused)
        runner_sleep(runner);
    return !runner->control->stop;
}

static bool is_covered(const struct runner *runner, const struct query *query)
{
    const Word *word = query->word;
    for (size_t at = 0; query->votes <= 1 && at < runner->queries.len; at++) {
        const struct open_query *open = runner->queries.at[at];
        if (!open->once && (query->assumed || !open->assumed) && open->goal.len >= word->len &&
            memcmp(open->goal.at, word->at, word->len * sizeof *word->at) == 0)
            return true;
    }
    return false;
}

bool runner_post(struct runner *runner, const struct query *query)
{
    runner->counts.queries++;
    if (query->mode != ASK_UNTIL_KNOWN || !is_covered(runner, query))
        add_query(runner, query);
    for (size_t waiting; control_poll(runner->control) && dispatch(runner, &waiting);) {
        if (!waiting && (!runner->running || pool_has_room(runner->connection->pool)))
            return true;
        runner_sleep(runner);
    }
    return false;
}

bool runner_await(struct runner *runner, bool *idle)
{
    uint64_t done = runner->queries_done;
    *idle = !runner->queries.len;
    for (size_t waiting; control_poll(runner->control) && dispatch(runner, &waiting);) {
        if (*idle || runner->queries_done > done)
            return true;
        runner_sleep(runner);
    }
    return false;
}

static const struct run *run_once(struct runner *runner, const Word *word,
                                  const struct conditions *conditions,
                                  const struct own_steps *own_steps, enum run_reason reason)
{
    const struct run *run = NULL;
    struct open_query *open =
        add_query(runner, &(struct query){word, reason, .mode = ASK_LITERALLY});
    open->result = &run;
    open->own_steps = own_steps;
    if (conditions)
        open->conditions = *conditions;
    runner->counts.queries++;
    for (bool idle = false; !run && !idle && runner_await(runner, &idle);)
        continue;
    VEC_FOREACH (left, &runner->queries) {
        (*left)->result = NULL;
        (*left)->own_steps = NULL;
    }
    return runner->control->stop ? NULL : run;
}

const struct run *runner_once(struct runner *runner, const Word *word,
                              const struct conditions *conditions, enum run_reason reason)
{
    return run_once(runner, word, conditions, NULL, reason);
}

const struct run *runner_once_with(struct runner *runner, const Word *word,
                                   const struct own_steps *steps, enum run_reason reason)
{
    return run_once(runner, word, NULL, steps, reason);
}

bool runner_risk(struct runner *runner, const Word *word, bool anew)
{
    const struct purpose *purpose = runner->workspace->purpose;
    if (anew)
        pool_renew(runner->connection->pool);
    size_t logged = runner->deaths.runs.len;
    runner->expects_deaths = true;
    const struct run *run =
        runner_once(runner, word, &(struct conditions){purpose->timeout_ms, purpose->settle_ms, 0},
                    RUN_DIAGNOSIS);
    runner->expects_deaths = false;
    return runner->deaths.runs.len > logged || (run && deaths_run_ends_in(run, RUN_CRASH));
}

bool runner_rules_out(struct runner *runner, const Word *word)
{
    const struct tree *tree = &runner->workspace->projection.tree;
    if (!tree->letters->limits_overlap)
        return false;
    for (size_t tries = word->len + EXTRA_DECIDING_RUNS; tries; tries--) {
        AUTO_VEC Word deciding = word_copy(word->at, overlap_decided_len(tree, word));
        VEC_PUSH(&deciding, tree->letters->wait);
        if (deciding.len > word->len || !runner_once(runner, &deciding, NULL, RUN_DIAGNOSIS))
            break;
    }
    return tree_find(tree, word) == NODE_OUTSIDE;
}

void runner_drain(struct runner *runner)
{
    for (;;) {
        for (size_t at = runner->queries.len; at--;)
            if (!runner->queries.at[at]->running)
                drop_query(runner, at);
        control_poll(runner->control);
        if (!runner->running || runner->control->stop == STOP_INTERRUPTED)
            return;
        runner_sleep(runner);
    }
}

struct run_counts runner_counts(const struct runner *runner)
{
    struct run_counts counts = runner->counts;
    struct pool_stats stats =
        runner->connection->pool ? pool_stats(runner->connection->pool) : (struct pool_stats){0};
    counts.restarts += stats.restarts;
    counts.queries += stats.spare_runs;
    counts.runs += stats.spare_runs;
    counts.steps += stats.spare_steps;
    counts.timeouts += stats.spare_timeouts;
    return counts;
}

void runner_disconnect(struct runner *runner)
{
    runner->counts = runner_counts(runner);
    connect_close(runner->connection);
    death_log_free(&runner->deaths);
    while (runner->queries.len)
        drop_query(runner, runner->queries.len - 1);
    VEC_FREE(&runner->queries);
}
