#include "session/effort.h"

#include <string.h>

#include "link/kinds.h"

enum {
    DEFAULT_MS = 3000,   /* which a user at the terminal hardly notices */
    GRACE_SECONDS = 15,  /* before the clock ends the tests, so that a busy machine does not */
    MOST_RUNS = 1000000, /* since all of them stay in memory */
    SPARE_RUNS = 200,    /* under --max-runs, for a last test that takes several */
    /* Once learning has gone on for so many budgets, the class may have no end. Its later
     * hypotheses get only their probes. */
    MOST_BUDGETS = 4,
    /* The prices of a run, in microseconds: about what a random word takes on such a system. */
    SIMULATED_PRICE = 50,
    QUICK_PRICE = 500,
    JVM_PRICE = 4000, /* its agent looks at all threads after each step, so long runs are dear */
    SLOW_PRICE = 10000,
    DEVICE_PRICE = 100000,
};

/* For QUICK_PRICE and SLOW_PRICE, the quickest run has to take less than this. */
#define QUICK_SECONDS 0.002
#define SLOW_SECONDS 0.02

bool effort_is_simulated(const struct workspace *workspace)
{
    VEC_FOREACH (line, &workspace->purpose->lines)
        if (line->verb == VERB_LINK && strcmp(line->words.at[0], "model") != 0)
            return false;
    return true;
}

static bool uses_jvm(const struct connection *connection)
{
    VEC_FOREACH (link, &connection->links)
        if (kinds_find(link, &(struct error){0})->uses_jvm)
            return true;
    return false;
}

static int64_t price_of_run(const struct effort *effort)
{
    double quickest = effort->runner->quickest_run;
    if (effort_is_simulated(effort->workspace))
        return SIMULATED_PRICE;
    if (quickest <= 0 || quickest >= SLOW_SECONDS)
        return DEVICE_PRICE;
    if (quickest >= QUICK_SECONDS)
        return SLOW_PRICE;
    return uses_jvm(effort->runner->connection) ? JVM_PRICE : QUICK_PRICE;
}

static bool waits_are_free(const struct effort *effort)
{
    return effort->runner->waits_are_free || effort->workspace->signature.synchronous ||
           effort_is_simulated(effort->workspace);
}

static int64_t default_ms(const struct effort *effort)
{
    return waits_are_free(effort) && price_of_run(effort) < DEVICE_PRICE ? DEFAULT_MS : 0;
}

static int64_t timeouts_within(const struct effort *effort, int64_t ms)
{
    int64_t harnesses = (int64_t)pool_stats(effort->runner->connection->pool).harnesses;
    return ms * harnesses / MAX(effort->workspace->purpose->timeout_ms, 1);
}

static int64_t effort_ms(const struct effort *effort)
{
    const struct session_options *options = &effort->workspace->options;
    if (options->probes != SESSION_DEFAULT_PROBES)
        return 0;
    if (options->effort_ms != SESSION_DEFAULT_EFFORT)
        return options->effort_ms;
    return default_ms(effort);
}

static int64_t runs_within(const struct effort *effort, int64_t ms)
{
    return MIN(ms * 1000 / price_of_run(effort), MOST_RUNS);
}

/* Further tests must not make a session fail at --max-runs. So they take half of what is left, and
 * the repeats may take the other half. */
static int64_t room_under_limit(const struct effort *effort)
{
    int64_t most = (int64_t)effort->workspace->options.max_runs;
    return most ? MAX(most - effort->before.runs - SPARE_RUNS, 0) / 2 : MOST_RUNS;
}

static void open_account(struct effort *effort, uint64_t hypothesis)
{
    const struct runner *runner = effort->runner;
    CLEANUP(strbuf_free) struct strbuf lines = {0};
    VEC_FOREACH (line, &effort->workspace->purpose->lines)
        strbuf_addf(&lines, "%s\n", line->text);
    Sym purpose = sym_intern(strbuf_text(&lines));
    if (purpose != effort->purpose || runner->connection->fingerprint != effort->fingerprint)
        effort->first_run = runner->counts.runs;
    else if (hypothesis == effort->hypothesis)
        return;
    effort->hypothesis = hypothesis;
    effort->purpose = purpose;
    effort->fingerprint = runner->connection->fingerprint;
    effort->before =
        (struct budget){(int64_t)runner->counts.runs, (int64_t)runner->counts.timeouts};
    effort->ended = false;
    /* With no effort, the clock still has to end the repeats. */
    int64_t ms = effort_ms(effort) ? effort_ms(effort) : default_ms(effort);
    /* A widening has promised a time, so it allows only half as much again as the effort. */
    double seconds = (double)ms / 1000;
    seconds += effort->workspace->options.is_stage ? seconds / 2 : GRACE_SECONDS;
    effort->last_second = progress_seconds(effort->tracker) + seconds;
    /* Waits that only seemed to be free may take no more than the effort either. */
    effort->last_waiting_run = UINT64_MAX;
    if (waits_are_free(effort))
        effort->last_waiting_run = runner->waiting_runs + (uint64_t)timeouts_within(effort, ms);
}

void effort_plan(struct effort *effort, uint64_t hypothesis, bool is_finished,
                 struct test_plan *plan)
{
    const struct session_options *options = &effort->workspace->options;
    open_account(effort, hypothesis);
    int64_t runs = runs_within(effort, effort_ms(effort)), room = room_under_limit(effort);
    bool is_default = options->effort_ms == SESSION_DEFAULT_EFFORT;
    if (effort->ended || (is_finished && is_default) ||
        effort->before.runs - (int64_t)effort->first_run > MOST_BUDGETS * runs)
        runs = 0;
    int64_t worth = is_default ? MIN(plan->worth, runs) : runs;
    effort->is_cut = room < worth && !options->is_stage;
    plan->worth = MIN(worth, room);
    plan->total.runs = MIN(runs, room);
    if (!waits_are_free(effort))
        plan->total.timeouts = timeouts_within(effort, effort_ms(effort));
    if (options->probes == SESSION_DEFAULT_PROBES)
        plan->repeats = MIN(runs_within(effort, default_ms(effort)), room);
}

bool effort_count_spent(struct effort *effort, struct budget *spent)
{
    const struct runner *runner = effort->runner;
    *spent = (struct budget){(int64_t)(runner->counts.runs + runner->running) - effort->before.runs,
                             (int64_t)runner->counts.timeouts - effort->before.timeouts};
    if (!effort->ended && (progress_seconds(effort->tracker) > effort->last_second ||
                           runner->waiting_runs > effort->last_waiting_run)) {
        if (effort_ms(effort) && !effort->workspace->options.is_stage)
            progress_notice(effort->tracker,
                            "The further tests were slower than expected, so the clock has ended "
                            "them; --effort gives them more time.");
        effort_end(effort);
    }
    return !effort->ended;
}

void effort_end(struct effort *effort)
{
    effort->ended = true;
}

void effort_remark(const struct effort *effort, StrVec *remarks)
{
    if (effort->is_cut)
        strvec_push(remarks, "--max-runs cut the further tests short, so states that the bound "
                             "hides may have been missed; raise it to make them all.");
}
