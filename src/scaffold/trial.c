#include "scaffold/trial.h"

#include <stdlib.h>
#include <string.h>

#include "base/duration.h"
#include "base/percent.h"
#include "base/text.h"
#include "base/xalloc.h"
#include "link/kinds.h"
#include "pool/pool.h"
#include "scaffold/verbs.h"

enum {
    TICK_MS = 40,
    BLOCKED_TICKS = 10, /* in which no thread of the harness runs, while a callin does not return */
    PATIENCE_MS = 20000,
    TIMEOUT_MS = 500,
    VIRTUAL_TIMEOUT_MS = 4000,
    PATIENT_TIMEOUT_MS = 200, /* where waiting takes real time; the samples' delays are shorter */
    PATIENT_RUNS = 2,         /* of each candidate, before it gets a fitted timeout */
    TIMEOUT_MARGIN_MS = 15,
    SLOW_QUIETS = 6, /* after so many, the timeout is fitted to the callbacks so far */
    MOST_RESET_FAULTS = 3,
};

#define CLOCK_FACTOR 1.5 /* the real time may be so many times an allowance */

/* What the parts of a trial take on an idle machine, in milliseconds. */
struct prices {
    double run, step, restart;
};

static const struct prices script_prices = {1, 0.3, 200}, jvm_prices = {4, 1.3, 1500};

struct trial_runner {
    struct pool *pool;
    int64_t next_tick_ms;
    const struct link_kind *kind;
    double spent_ms, waited_ms; /* by the prices; the part of that which was real waiting */
    double allowed_ms, began, deadline;
    size_t slow_quiets;  /* how many quiet waits took their whole time */
    unsigned *successes; /* by candidate */
    char *fault;         /* what the pool last said about one */
    unsigned reset_faults, blocked_resets;
    bool has_timers; /* that no single candidate is to blame for */

    TrialWord word; /* of the run that is under way, with the setup */
    uint32_t timeout_ms;
    /* What the script has sent last: a step of the word, or -1 while the harness resets. */
    int place;
    int64_t sent_ms;
    unsigned asleep_ticks;
    size_t cut;   /* the place of a step that has blocked in this word, or SIZE_MAX */
    bool has_run; /* this harness has made a run, so a reset ends that one */
};

void trial_extend(TrialWord *word, const TrialWord *more)
{
    VEC_FOREACH (step, more)
        VEC_PUSH(word, *step);
}

void trial_free_word(TrialWord *word)
{
    VEC_FREE(word);
}

void trial_settle(struct trial *trial)
{
    trial->settled = trial->setup.len;
    /* With the listeners in place, each method needs its patient runs again. */
    for (size_t i = 0; i < trial->outline->candidates.len; i++)
        trial->runner->successes[i] = MIN(trial->runner->successes[i], 1U);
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

bool trial_is_failure(Sym callback)
{
    const char *name = sym_name(callback);
    return strcmp(name, "error") == 0 || strcmp(name, "uncaughtException") == 0 ||
           text_ends_with(name, "_failed");
}

static const struct prices *prices_of(const struct trial *trial)
{
    return trial->runner->kind->uses_jvm ? &jvm_prices : &script_prices;
}

static void count_waiting(struct trial_runner *runner, double ms)
{
    runner->spent_ms += ms;
    runner->waited_ms += ms;
}

void trial_allow(struct trial *trial, unsigned seconds)
{
    trial->runner->deadline = duration_now() + CLOCK_FACTOR * seconds;
    trial->runner->allowed_ms = trial->runner->spent_ms + 1000.0 * seconds;
}

bool trial_is_spent(const struct trial *trial)
{
    return trial->failure.status || trial->runner->spent_ms >= trial->runner->allowed_ms ||
           duration_now() > trial->runner->deadline;
}

double trial_seconds(const struct trial *trial)
{
    return duration_now() - trial->runner->began;
}

bool trial_has_slow_quiets(const struct trial *trial)
{
    return trial->runner->slow_quiets >= SLOW_QUIETS;
}

bool trial_waits_much(const struct trial *trial)
{
    return !trial->runner->kind->has_virtual_clock &&
           2 * trial->runner->waited_ms > trial->runner->spent_ms;
}

static void count_step(struct trial *trial, const struct step *step)
{
    struct trial_runner *runner = trial->runner;
    int64_t took = duration_now_ms() - runner->sent_ms;
    int64_t said = step->answer == SYM_QUIET ? runner->timeout_ms : step->ms;
    runner->spent_ms += prices_of(trial)->step;
    if (took < said)
        return;
    count_waiting(runner, (double)said);
    runner->slow_quiets += step->answer == SYM_QUIET;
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
                 : outcome_end_of_rest(&trial->callbacks, runner->timeout_ms, so_far->steps.at,
                                       so_far->steps.len, at);
        if (!at)
            break;
    }
    if (so_far->steps.len)
        count_step(trial, &VEC_LAST(&so_far->steps));
    runner->sent_ms = duration_now_ms();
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
    if (runner->pool)
        runner->spent_ms += prices_of(trial)->restart;
    runner->has_run = false;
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
    trial->is_request = xcalloc(count, sizeof *trial->is_request);
    trial->calls_at_once = xcalloc(count, sizeof *trial->calls_at_once);
    trial->may_block = xcalloc(count, sizeof *trial->may_block);
    runner->successes = xcalloc(count, sizeof *runner->successes);
    runner->kind = kinds_find(trial->link, &trial->failure);
    bool ok = runner->kind && start_harness(trial);
    runner->began = duration_now();
    return ok;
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
    free(trial->may_block);
    free(trial->calls_at_once);
    free(trial->is_request);
    VEC_FREE(&trial->setup);
    VEC_FREE(&trial->callbacks.endless);
    VEC_FREE(&trial->callbacks.periodic);
    VEC_FREE(&trial->early);
    free(trial->last_error);
    error_clear(&trial->failure);
    VEC_FREE(&runner->word);
    free(runner->successes);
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

static bool is_repeated(const TrialWord *word, int place)
{
    int first = 0;
    while (word->at[first] != word->at[place])
        first++;
    return first < place;
}

static void blame(struct trial *trial, bool blocked)
{
    struct trial_runner *runner = trial->runner;
    const char *fault = runner->fault ? runner->fault : "";
    int culprit = candidate_before(&runner->word, runner->place + 1);
    int before = candidate_before(&runner->word, runner->place);
    const char *failure = strstr(fault, "said `fail ");
    if (blocked && runner->place < 0) {
        /* Only the end of the run before has blocked. */
        if (++runner->blocked_resets > MOST_RESET_FAULTS &&
            runner->blocked_resets > trial->runs / 4)
            error_put(&trial->failure, STATUS_LINK,
                      "the trial cannot go on: to close the object blocks; write the harness from "
                      "a template");
    } else if (strstr(fault, "in a reset") || strstr(fault, "in the reset") || culprit < 0) {
        if (++runner->reset_faults > MOST_RESET_FAULTS)
            error_put(&trial->failure, STATUS_LINK, "the trial cannot go on: %s", fault);
    } else if (blocked && is_repeated(&runner->word, runner->place) &&
               verbs_is_plain(trial->outline->candidates.at[culprit].method)) {
        /* A main call that has only blocked the second time is worth keeping, with a limit. */
        trial->may_block[culprit] = true;
        runner->cut = (size_t)runner->place;
    } else if (blocked || strstr(fault, "hung")) {
        trial_reject(trial, culprit, "blocks");
    } else if (failure) {
        failure += strlen("said `fail ");
        trial_reject(trial, culprit, "cannot run here: %.*s", (int)strcspn(failure, "`"), failure);
    } else if (runner->successes[culprit] && culprit != before &&
               runner->place > (int)trial->setup.len) {
        trial->fatal[before] = true;
    } else {
        trial_reject(trial, culprit, "ends the process");
    }
}

/* Says whether the callin or reset under way counts as blocked. Processor time does not count
 * against it, so a busy machine changes nothing. */
static bool on_tick(struct trial *trial)
{
    struct trial_runner *runner = trial->runner;
    runner->next_tick_ms = duration_now_ms() + TICK_MS;
    if (!trial->progress.tell(trial->progress.context, trial->activity))
        error_put(&trial->failure, STATUS_INTERRUPTED, "interrupted");
    bool is_watched =
        runner->place < 0 ? runner->has_run : runner->word.at[runner->place] != TRIAL_REST;
    if (!is_watched || !pool_is_asleep(runner->pool))
        return false;
    if (duration_now_ms() - runner->sent_ms >= TICK_MS / 2)
        count_waiting(runner, TICK_MS);
    return ++runner->asleep_ticks >= (runner->place < 0 ? 3 : 1) * BLOCKED_TICKS;
}

/* NULL after a fault, and then the harness is a new one. */
static struct run *perform(struct trial *trial)
{
    struct trial_runner *runner = trial->runner;
    struct run_request request = {script, trial,       runner->timeout_ms,
                                  0,      PATIENCE_MS, POOL_ANY_HARNESS};
    runner->place = -1;
    runner->asleep_ticks = 0;
    runner->sent_ms = duration_now_ms();
    runner->spent_ms += prices_of(trial)->run;
    trial->runs++;
    pool_submit(runner->pool, &request);
    bool blocked = false;
    while (!blocked && !trial->failure.status && !pool_stats(runner->pool).restarts) {
        void *data;
        struct run *run = NULL;
        enum pool_event event =
            pool_wait(runner->pool, -1, runner->next_tick_ms, &data, &run, &trial->failure);
        runner->has_run |= event == POOL_RUN;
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

static struct trial_outcome read_callin(struct trial *trial, int candidate, const struct run *run,
                                        size_t at)
{
    struct trial_outcome outcome =
        outcome_of_callin(&trial->callbacks, &trial->outline->candidates.at[candidate], run, at);
    trial->runner->successes[candidate] += !outcome.threw;
    size_t kept = 0;
    VEC_FOREACH (callback, &outcome.callbacks)
        if (!trial->calls_at_once[candidate] ||
            symvec_find(&trial->outline->candidates.at[candidate].callbacks, *callback) < 0)
            outcome.callbacks.at[kept++] = *callback;
    outcome.callbacks.len = kept;
    if (outcome.threw) {
        free(trial->last_error);
        trial->last_error = percent_decode(run_detail(run, at), strlen(run_detail(run, at)));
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
static struct run *run_word(struct trial *trial, const TrialWord *word, uint32_t timeout_ms)
{
    trial->runner->timeout_ms = timeout_ms;
    trial->runner->cut = SIZE_MAX;
    TrialWord *whole = &trial->runner->word;
    struct run *run = NULL;
    while (!run && !trial->failure.status) {
        whole->len = 0;
        trial_extend(whole, &trial->setup);
        trial_extend(whole, word);
        for (size_t i = 0; i < whole->len; i++)
            if (i == trial->runner->cut || !can_run(trial, whole, i))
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
        size_t end = step == TRIAL_REST
                         ? outcome_end_of_rest(&trial->callbacks, trial->runner->timeout_ms,
                                               run->steps, run->len, at)
                         : at + 1;
        struct trial_outcome outcome = step == TRIAL_REST
                                           ? outcome_of_rest(&trial->callbacks, run, at, end)
                                           : read_callin(trial, step, run, at);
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
    symvec_add(&trial->callbacks.endless, callback);
}

/* A periodic callback is kept, unless it is that of a function which other methods call once. */
static void note_periodic(struct trial *trial, Sym callback)
{
    const TrialWord *word = &trial->runner->word;
    const struct candidate *all = trial->outline->candidates.at;
    for (size_t i = word->len; i-- > trial->setup.len;) {
        int step = word->at[i];
        if (step == TRIAL_REST || symvec_find(&all[step].callbacks, callback) < 0)
            continue;
        VEC_FOREACH (other, &trial->outline->candidates)
            if (other != &all[step] && !trial->flaws[other - all] &&
                verbs_is_plain(other->method) && symvec_find(&other->callbacks, callback) >= 0) {
                trial_reject(trial, step, "brings %s without end", sym_name(callback));
                return;
            }
    }
    symvec_add(&trial->callbacks.periodic, callback);
}

static bool rests_slowly(struct trial *trial)
{
    size_t before = trial->runner->slow_quiets;
    free(run_word(trial, &(TrialWord){(int[]){TRIAL_REST}, 1, 1}, PATIENT_TIMEOUT_MS));
    bool is_slow = trial->runner->slow_quiets > before;
    trial->runner->slow_quiets = before;
    return is_slow;
}

/* A timer that outlives its run makes the quiet waits of all later runs slow. A method that does
 * nothing else, with all listeners in place, is not worth that. */
static void check_leftovers(struct trial *trial, const TrialWord *word, const Outcomes *outcomes)
{
    struct trial_runner *runner = trial->runner;
    const struct candidate *all = trial->outline->candidates.at;
    int last = candidate_before(word, (int)word->len);
    VEC_FOREACH (outcome, outcomes)
        runner->has_timers |= outcome->callbacks.len > 0;
    if (last < 0 || !trial->settled || verbs_find(all[last].method) || runner->has_timers ||
        !rests_slowly(trial) || !start_harness(trial))
        return;
    /* The timer may be the object's own, or have been left by an earlier run. */
    runner->has_timers = rests_slowly(trial);
    for (size_t i = 0; i < trial->outline->candidates.len && !runner->has_timers; i++)
        if (all[i].method == all[last].method)
            trial_reject(trial, (int)i, "only leaves a timer running");
    runner->slow_quiets -= !runner->has_timers;
}

/* Where a quiet wait costs real time, most of the trial would go into waiting. So only the first
 * calls of a method get more time than any callback has needed. */
static uint32_t choose_timeout(const struct trial *trial, const TrialWord *word)
{
    const struct trial_runner *runner = trial->runner;
    uint32_t fitted =
        trial->callbacks.slowest_ms + trial->callbacks.slowest_ms / 2 + TIMEOUT_MARGIN_MS;
    if (!runner->slow_quiets)
        return runner->kind->has_virtual_clock && trial->settled ? VIRTUAL_TIMEOUT_MS : TIMEOUT_MS;
    int last = candidate_before(word, (int)word->len);
    enum candidate_role role = last < 0 ? ROLE_GETTER : trial->outline->candidates.at[last].role;
    bool is_patient =
        !trial_has_slow_quiets(trial) ||
        (role != ROLE_GETTER && role != ROLE_ACCESSOR && runner->successes[last] < PATIENT_RUNS);
    return is_patient ? MAX(fitted, (uint32_t)PATIENT_TIMEOUT_MS) : fitted;
}

Outcomes trial_run(struct trial *trial, const TrialWord *word)
{
    Outcomes outcomes = {0};
    size_t slow_quiets = trial->runner->slow_quiets;
    struct run *run = run_word(trial, word, choose_timeout(trial, word));
    if (run)
        read_run(trial, run, &outcomes);
    free(run);
    VEC_FOREACH (outcome, &outcomes)
        if (outcome->endless && symvec_find(&trial->callbacks.endless, outcome->endless) < 0) {
            if (outcome->is_periodic)
                note_periodic(trial, outcome->endless);
            else
                end_the_endless(trial, outcome->endless);
            outcome_free_all(&outcomes);
            return trial_run(trial, word);
        }
    if (outcomes.len < word->len && (!outcomes.len || !VEC_LAST(&outcomes).threw))
        VEC_PUSH(&outcomes, (struct trial_outcome){.threw = true});
    if (trial->runner->slow_quiets > slow_quiets && !trial_has_slow_quiets(trial))
        check_leftovers(trial, word, &outcomes);
    return outcomes;
}
