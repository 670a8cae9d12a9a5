#include "session/effort.h"

#include <string.h>

#include "link/kinds.h"

enum {
    DEFAULT_MS = 3000,
    GRACE_SECONDS = 15,
    MOST_RUNS = 1000000, /* since all of them stay in memory */
    SPARE_RUNS = 200,    /* under --max-runs, for a last test that takes several */
    /* Once learning has gone on for so many budgets, the class may have no end. Its later
     * hypotheses get only their probes. */
    MOST_BUDGETS = 4,
    /* The prices of a run, in microseconds. */
    SIMULATED_PRICE = 50,
    QUICK_PRICE = 500,
    JVM_PRICE = 4000, /* its agent looks at all threads after each step, so long runs are dear */
    SLOW_PRICE = 10000,
    DEVICE_PRICE = 100000,
};

/* The quickest run has to take less than this. */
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

static struct cutoff cutoff_after(const struct effort *effort, int64_t ms)
{
    uint64_t waiting = effort->runner->waiting_runs + (uint64_t)timeouts_within(effort, ms);
    return (struct cutoff){progress_seconds(effort->tracker) + (double)ms / 1000 + GRACE_SECONDS,
                           waits_are_free(effort) ? waiting : UINT64_MAX};
}

bool effort_is_past(const struct runner *runner, struct cutoff cutoff)
{
    return progress_seconds(runner->tracker) > cutoff.seconds ||
           runner->waiting_runs > cutoff.waiting_runs;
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

static struct budget budget_of(const struct effort *effort)
{
    int64_t ms = effort_ms(effort);
    return (struct budget){
        MIN(ms * 1000 / price_of_run(effort), MOST_RUNS),
        waits_are_free(effort) ? BUDGET_UNLIMITED : timeouts_within(effort, ms),
    };
}

/* Further tests must not make a session fail at --max-runs, so they take half of what is left. */
static int64_t room_under_limit(const struct effort *effort, int64_t runs)
{
    int64_t most = (int64_t)effort->workspace->options.max_runs;
    return most ? MAX(most - runs - SPARE_RUNS, 0) / 2 : MOST_RUNS;
}

static uint64_t digest_of_purpose(const struct effort *effort)
{
    uint64_t hash = effort->runner->connection->fingerprint;
    VEC_FOREACH (line, &effort->workspace->purpose->lines)
        hash = hash_text(hash, line->text);
    return hash;
}

void effort_plan(struct effort *effort, uint64_t hypothesis, struct further_config *config)
{
    const struct run_counts *counts = &effort->runner->counts;
    uint64_t purpose = digest_of_purpose(effort);
    if (purpose != effort->purpose)
        effort->first_run = counts->runs;
    config->budget = budget_of(effort);
    config->spend_all = effort->workspace->options.effort_ms != SESSION_DEFAULT_EFFORT;
    if (purpose != effort->purpose || hypothesis != effort->hypothesis) {
        effort->before = (struct budget){(int64_t)counts->runs, (int64_t)counts->timeouts};
        effort->cutoff = cutoff_after(effort, effort_ms(effort));
        effort->ended =
            (int64_t)(counts->runs - effort->first_run) > MOST_BUDGETS * config->budget.runs;
    }
    config->budget.runs = MIN(config->budget.runs, room_under_limit(effort, effort->before.runs));
    effort->purpose = purpose;
    effort->hypothesis = hypothesis;
    if (effort->ended)
        config->budget.runs = 0;
}

bool effort_count_spent(struct effort *effort, struct budget *spent)
{
    const struct runner *runner = effort->runner;
    *spent = (struct budget){(int64_t)(runner->counts.runs + runner->running) - effort->before.runs,
                             (int64_t)runner->counts.timeouts - effort->before.timeouts};
    if (!effort->ended && effort_ms(effort) && effort_is_past(runner, effort->cutoff)) {
        progress_notice(effort->tracker,
                        "The further tests were slower than expected, so the clock has ended "
                        "them; --effort gives them more time.");
        effort_end(effort);
    }
    return !effort->ended;
}

struct allowance effort_allow_repeats(const struct effort *effort)
{
    bool probes = effort->workspace->options.probes == SESSION_DEFAULT_PROBES;
    bool too_slow = effort_ms(effort) && effort_is_past(effort->runner, effort->cutoff);
    int64_t ms = probes && !too_slow ? default_ms(effort) : 0;
    int64_t room = room_under_limit(effort, (int64_t)effort->runner->counts.runs);
    int64_t runs = MIN(ms * 1000 / price_of_run(effort), room);
    return (struct allowance){(size_t)runs, cutoff_after(effort, ms)};
}

void effort_end(struct effort *effort)
{
    effort->ended = true;
}
