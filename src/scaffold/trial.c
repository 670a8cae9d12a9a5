#include "scaffold/trial.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "base/duration.h"
#include "base/percent.h"
#include "base/text.h"
#include "base/xalloc.h"
#include "pool/pool.h"

enum {
    TICK_MS = 40,
    BLOCKED_TICKS = 10, /* in which no thread of the harness runs, while a callin does not return */
    PATIENCE_MS = 20000,
    FIRST_TIMEOUT_MS = 500,
    LEAST_TIMEOUT_MS = 60,
    LEAST_SLOW_MS = 150, /* the timeout with which a slow wait is told from a free one */
    SLOW_QUIETS = 12,    /* after so many, the timeout is fitted to the callbacks so far */
    ENDLESS_REPEATS = 16,
    MOST_WAITS = 600,
    MOST_RUNS = 4000,
    MOST_JVM_RUNS = 1200,
    SLOW_QUIET_RUNS = 2, /* what a quiet wait that takes its whole time counts for */
    MOST_SECONDS = 120,  /* only for a class whose calls are slow */
    MOST_RESET_FAULTS = 3,
};

struct trial_runner {
    struct pool *pool;
    int64_t next_tick_ms;
    double began;
    size_t last_run;
    bool *has_worked; /* by candidate */
    char *fault;      /* what the pool last said about one */
    unsigned reset_faults;
    bool has_timers; /* that no single candidate is to blame for */

    TrialWord word; /* of the run that is under way, with the setup */
    /* What the script has sent last: a step of the word, or -1 while the harness resets. */
    int place;
    int64_t sent_ms;
    unsigned asleep_ticks;
};

void trial_free_outcomes(Outcomes *outcomes)
{
    VEC_FOREACH (outcome, outcomes)
        VEC_FREE(&outcome->callbacks);
    VEC_FREE(outcomes);
}

void trial_extend(TrialWord *word, const TrialWord *more)
{
    VEC_FOREACH (step, more)
        VEC_PUSH(word, *step);
}

void trial_free_word(TrialWord *word)
{
    VEC_FREE(word);
}

void trial_reject(struct trial *trial, int candidate, const char *format, ...)
{
    if (!trial->flaws[candidate])
        trial->flaws[candidate] = XASPRINTF_ARGS(format);
}

bool trial_lacks_value(Sym thrown)
{
    const char *name = thrown ? sym_name(thrown) : "";
    return strcmp(name, "NullPointerException") == 0 || strcmp(name, "TypeError") == 0 ||
           strcmp(name, "AttributeError") == 0;
}

/* The allowance is in runs, so that a busy machine makes the same choice as an idle one. */
static size_t runs_spent(const struct trial *trial)
{
    return trial->runs + SLOW_QUIET_RUNS * trial->slow_quiets;
}

void trial_renew(struct trial *trial)
{
    const char *kind = trial->link->words.at[0];
    bool is_jvm = strcmp(kind, "java") == 0 || strcmp(kind, "android") == 0;
    trial->runner->began = duration_now();
    trial->runner->last_run = runs_spent(trial) + (is_jvm ? MOST_JVM_RUNS : MOST_RUNS);
}

bool trial_is_spent(const struct trial *trial)
{
    return trial->failure.status || runs_spent(trial) >= trial->runner->last_run ||
           duration_now() - trial->runner->began > MOST_SECONDS;
}

bool trial_has_slow_quiets(const struct trial *trial)
{
    return trial->slow_quiets >= SLOW_QUIETS;
}

/* Where the rest that begins at step `at` ends, or 0 if it has to go on. Like an ignored callback
 * in a session, an endless one does not hold off the timeout. */
static size_t end_of_rest(const struct trial *trial, const struct step *steps, size_t len,
                          size_t at)
{
    uint32_t silence_ms = 0;
    for (size_t i = at; i < len; i++) {
        bool repeats = i > at && steps[i].answer == steps[i - 1].answer;
        silence_ms = repeats ? silence_ms + steps[i].ms : 0;
        if (sym_ends_run(steps[i].answer) || steps[i].answer == SYM_QUIET ||
            silence_ms >= trial->timeout_ms || i - at == MOST_WAITS)
            return i + 1;
    }
    return 0;
}

/* One step at a time, so that a fault has a known place. */
static void script(void *data, const struct run_draft *so_far, SymVec *steps)
{
    struct trial *trial = data;
    struct trial_runner *runner = trial->runner;
    size_t place = 0;
    for (size_t at = 0; at < so_far->steps.len; place++) {
        at = runner->word.at[place] != TRIAL_REST
                 ? at + 1
                 : end_of_rest(trial, so_far->steps.at, so_far->steps.len, at);
        if (!at)
            break;
    }
    int64_t now = duration_now_ms();
    if (so_far->steps.len && VEC_LAST(&so_far->steps).answer == SYM_QUIET)
        trial->slow_quiets += now - runner->sent_ms >= trial->timeout_ms;
    runner->sent_ms = now;
    if (place == runner->word.len)
        return;
    int step = runner->word.at[place];
    VEC_PUSH(steps, step == TRIAL_REST ? SYM_WAIT : trial->outline->candidates.at[step].name);
    if (!pool_stats(runner->pool).restarts) {
        runner->place = (int)place;
        runner->asleep_ticks = 0;
    }
}

static void on_fault(void *context, const char *sentence)
{
    struct trial_runner *runner = context;
    free(runner->fault);
    runner->fault = xstrdup(sentence);
}

static bool start_harness(struct trial *trial)
{
    struct trial_runner *runner = trial->runner;
    struct pool_config config = {.links = trial->link,
                                 .link_count = 1,
                                 .jobs = 1,
                                 .patience_ms = PATIENCE_MS,
                                 .progress = trial->progress,
                                 .on_fault = on_fault,
                                 .context = runner};
    pool_close(runner->pool);
    runner->pool = pool_open(&config, &trial->failure);
    return runner->pool != NULL;
}

bool trial_open(struct trial *trial)
{
    size_t count = trial->outline->candidates.len + 1;
    struct trial_runner *runner = trial->runner = xcalloc(1, sizeof *runner);
    trial->flaws = xcalloc(count, sizeof *trial->flaws);
    trial->fatal = xcalloc(count, sizeof *trial->fatal);
    trial->timeout_ms = FIRST_TIMEOUT_MS;
    runner->has_worked = xcalloc(count, sizeof *runner->has_worked);
    return start_harness(trial);
}

void trial_close(struct trial *trial)
{
    struct trial_runner *runner = trial->runner;
    if (!runner)
        return;
    pool_close(runner->pool);
    for (size_t i = 0; i < trial->outline->candidates.len; i++)
        free(trial->flaws[i]);
    free(trial->flaws);
    free(trial->fatal);
    VEC_FREE(&trial->setup);
    VEC_FREE(&trial->endless);
    VEC_FREE(&trial->early);
    free(trial->last_error);
    error_clear(&trial->failure);
    VEC_FREE(&runner->word);
    free(runner->has_worked);
    free(runner->fault);
    free(runner);
    trial->runner = NULL;
}

/* The last candidate in the word before this place, or -1. */
static int candidate_before(const TrialWord *word, int place)
{
    while (place-- > 0)
        if (word->at[place] != TRIAL_REST)
            return word->at[place];
    return -1;
}

static void blame(struct trial *trial, bool blocked)
{
    struct trial_runner *runner = trial->runner;
    const char *fault = runner->fault ? runner->fault : "";
    int culprit = candidate_before(&runner->word, runner->place + 1);
    int before = candidate_before(&runner->word, runner->place);
    const char *failure = strstr(fault, "said `fail ");
    if (strstr(fault, "in a reset") || strstr(fault, "in the reset") || culprit < 0) {
        if (++runner->reset_faults > MOST_RESET_FAULTS)
            error_put(&trial->failure, STATUS_LINK, "the trial cannot go on: %s", fault);
    } else if (blocked || strstr(fault, "hung")) {
        trial_reject(trial, culprit, "blocks");
    } else if (failure) {
        failure += strlen("said `fail ");
        trial_reject(trial, culprit, "cannot run here: %.*s", (int)strcspn(failure, "`"), failure);
    } else if (runner->has_worked[culprit] && culprit != before &&
               runner->place > (int)trial->setup.len) {
        trial->fatal[before] = true;
    } else {
        trial_reject(trial, culprit, "ends the process");
    }
}

/* Says whether the callin under way counts as blocked. Processor time does not count against it, so
 * a busy machine changes nothing. */
static bool on_tick(struct trial *trial)
{
    struct trial_runner *runner = trial->runner;
    runner->next_tick_ms = duration_now_ms() + TICK_MS;
    if (!trial->progress.tell(trial->progress.context, trial->activity))
        error_put(&trial->failure, STATUS_INTERRUPTED, "interrupted");
    bool in_callin = runner->place >= 0 && runner->word.at[runner->place] != TRIAL_REST;
    return in_callin && pool_is_asleep(runner->pool) && ++runner->asleep_ticks >= BLOCKED_TICKS;
}

/* NULL after a fault, and then the harness is a new one. */
static struct run *perform(struct trial *trial)
{
    struct trial_runner *runner = trial->runner;
    struct run_request request = {script, trial,       trial->timeout_ms,
                                  0,      PATIENCE_MS, POOL_ANY_HARNESS};
    runner->place = -1;
    trial->runs++;
    pool_submit(runner->pool, &request);
    bool blocked = false;
    while (!blocked && !trial->failure.status && !pool_stats(runner->pool).restarts) {
        void *data;
        struct run *run = NULL;
        enum pool_event event =
            pool_wait(runner->pool, -1, runner->next_tick_ms, &data, &run, &trial->failure);
        if (event == POOL_RUN && !pool_stats(runner->pool).restarts)
            return run;
        free(run);
        blocked = event == POOL_WOKEN && on_tick(trial);
    }
    if (!trial->failure.status)
        blame(trial, blocked);
    on_fault(runner, "");
    if (!trial->failure.status)
        start_harness(trial);
    return NULL;
}

/* A number is more often a count than a state. */
static bool has_few_values(const struct candidate *candidate, const char *result)
{
    if (candidate->role != ROLE_GETTER)
        return strcasecmp(result, "true") == 0 || strcasecmp(result, "false") == 0;
    return !isdigit((unsigned char)*result) || strcasestr(sym_name(candidate->method), "stat");
}

static struct trial_outcome read_callin(struct trial *trial, int candidate, const struct run *run,
                                        size_t at)
{
    const char *detail = run_detail(run, at);
    struct trial_outcome outcome = {.threw = run->steps[at].answer == SYM_ERR};
    if (outcome.threw) {
        AUTO_FREE char *text = percent_decode(detail, strlen(detail));
        outcome.detail = sym_intern_n(text, strcspn(text, ":\n"));
        free(trial->last_error);
        trial->last_error = xstrdup(text);
        return outcome;
    }
    trial->runner->has_worked[candidate] = true;
    AUTO_FREE char *result = run_value(detail, "result");
    if (result && has_few_values(&trial->outline->candidates.at[candidate], result))
        outcome.detail = sym_intern(result);
    CLEANUP(strvec_free) StrVec details = {0};
    SymVec names = {0};
    run_inline_callbacks(detail, &names, &details);
    VEC_FOREACH (name, &names)
        if (symvec_find(&trial->endless, *name) < 0)
            VEC_PUSH(&outcome.callbacks, *name);
    VEC_FREE(&names);
    return outcome;
}

static struct trial_outcome read_rest(struct trial *trial, const struct run *run, size_t at,
                                      size_t end)
{
    struct trial_outcome outcome = {0};
    uint32_t waited_ms = 0;
    size_t repeats = 0;
    for (size_t i = at; i < end && run->steps[i].answer != SYM_QUIET; i++) {
        const struct step *step = &run->steps[i];
        if (run_count_inline(run_detail(run, i)))
            continue;
        waited_ms += step->ms;
        outcome.delay_ms = outcome.callbacks.len ? outcome.delay_ms : waited_ms;
        repeats = i > at && step->answer == step[-1].answer ? repeats + 1 : 0;
        if (repeats == ENDLESS_REPEATS || i - at == MOST_WAITS || (repeats >= 2 && i + 1 == end))
            outcome.endless = step->answer;
        if (symvec_find(&trial->endless, step->answer) < 0 && !repeats) {
            trial->slowest_ms = MAX(trial->slowest_ms, waited_ms);
            waited_ms = 0;
        }
        if (symvec_find(&trial->endless, step->answer) < 0)
            VEC_PUSH(&outcome.callbacks, step->answer);
    }
    return outcome;
}

static bool can_run(const struct trial *trial, const TrialWord *word, size_t place)
{
    int before = candidate_before(word, (int)place);
    return word->at[place] == TRIAL_REST ||
           (!trial->flaws[word->at[place]] && (before < 0 || !trial->fatal[before]));
}

/* Makes the run, as far as no step has a flaw. NULL if there is none to make. */
static struct run *run_word(struct trial *trial, const TrialWord *word)
{
    TrialWord *whole = &trial->runner->word;
    struct run *run = NULL;
    while (!run && !trial->failure.status) {
        whole->len = 0;
        trial_extend(whole, &trial->setup);
        trial_extend(whole, word);
        for (size_t i = 0; i < whole->len; i++)
            if (!can_run(trial, whole, i))
                whole->len = i;
        if (!whole->len)
            break;
        run = perform(trial);
    }
    return run;
}

static void read_run(struct trial *trial, const struct run *run, Outcomes *outcomes)
{
    trial->early.len = 0;
    for (size_t place = 0, at = 0; at < run->len; place++) {
        int step = trial->runner->word.at[place];
        size_t end = step == TRIAL_REST ? end_of_rest(trial, run->steps, run->len, at) : at + 1;
        struct trial_outcome outcome =
            step == TRIAL_REST ? read_rest(trial, run, at, end) : read_callin(trial, step, run, at);
        if (place >= trial->setup.len || outcome.threw) {
            VEC_PUSH(outcomes, outcome);
        } else {
            VEC_FOREACH (callback, &outcome.callbacks)
                symvec_add(&trial->early, *callback);
            VEC_FREE(&outcome.callbacks);
        }
        at = end;
    }
}

/* A candidate whose own listener is called without end is left out. Any other such callback is. */
static void end_the_endless(struct trial *trial, Sym callback)
{
    const TrialWord *word = &trial->runner->word;
    for (size_t i = 0; i < word->len; i++) {
        const SymVec *own = word->at[i] == TRIAL_REST
                                ? &(SymVec){0}
                                : &trial->outline->candidates.at[word->at[i]].callbacks;
        if (own->len != 1 || own->at[0] != callback)
            continue;
        trial_reject(trial, word->at[i], "brings %s without end", sym_name(callback));
        if (i < trial->settled) {
            trial->settled = --trial->setup.len;
            memmove(&trial->setup.at[i], &trial->setup.at[i + 1],
                    (trial->setup.len - i) * sizeof *word->at);
        }
        return;
    }
    symvec_add(&trial->endless, callback);
}

static bool rests_slowly(struct trial *trial)
{
    size_t before = trial->slow_quiets;
    uint32_t timeout_ms = trial->timeout_ms;
    trial->timeout_ms = LEAST_SLOW_MS;
    free(run_word(trial, &(TrialWord){(int[]){TRIAL_REST}, 1, 1}));
    bool is_slow = trial->slow_quiets > before;
    trial->slow_quiets = before;
    trial->timeout_ms = timeout_ms;
    return is_slow;
}

/* A timer that outlives its run makes the quiet waits of all later runs slow. A method that does
 * nothing else is not worth that. */
static void check_leftovers(struct trial *trial, const TrialWord *word, const Outcomes *outcomes)
{
    int last = candidate_before(word, (int)word->len);
    VEC_FOREACH (outcome, outcomes)
        trial->runner->has_timers |= outcome->callbacks.len > 0;
    if (last < 0 || trial->runner->has_timers || !rests_slowly(trial) || !start_harness(trial))
        return;
    /* The timer may be the object's own, or have been left by an earlier run. */
    const struct candidate *all = trial->outline->candidates.at;
    trial->runner->has_timers = all[last].role == ROLE_WAY || rests_slowly(trial);
    for (size_t i = 0; i < trial->outline->candidates.len && !trial->runner->has_timers; i++)
        if (all[i].method == all[last].method)
            trial_reject(trial, (int)i, "only leaves a timer running");
    trial->slow_quiets -= !trial->runner->has_timers;
}

Outcomes trial_run(struct trial *trial, const TrialWord *word)
{
    Outcomes outcomes = {0};
    size_t slow_quiets = trial->slow_quiets;
    struct run *run = run_word(trial, word);
    if (run)
        read_run(trial, run, &outcomes);
    free(run);
    VEC_FOREACH (outcome, &outcomes)
        if (outcome->endless && symvec_find(&trial->endless, outcome->endless) < 0) {
            end_the_endless(trial, outcome->endless);
            trial_free_outcomes(&outcomes);
            return trial_run(trial, word);
        }
    if (outcomes.len < word->len && (!outcomes.len || !VEC_LAST(&outcomes).threw))
        VEC_PUSH(&outcomes, (struct trial_outcome){.threw = true});
    if (trial->slow_quiets > slow_quiets && !trial_has_slow_quiets(trial))
        check_leftovers(trial, word, &outcomes);
    /* Where a quiet wait costs real time, most of the trial would go into waiting. */
    if (trial_has_slow_quiets(trial))
        trial->timeout_ms =
            MIN(MAX(3 * trial->slowest_ms, (uint32_t)LEAST_TIMEOUT_MS), trial->timeout_ms);
    return outcomes;
}
