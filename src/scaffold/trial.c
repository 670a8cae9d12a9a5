#include "scaffold/trial.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "base/duration.h"
#include "base/percent.h"

#include "link/kinds.h"
#include "pool/pool.h"

enum {
    /* A call blocks if no thread of the harness runs at so many looks. Time on a processor, or in
     * the queue for one, does not count, so a busy machine changes nothing. */
    TICK_MS = 40,
    BLOCKED_TICKS = 10,
    PATIENCE_MS = 20000,       /* for a call that spins, and where only Linux could tell of sleep */
    PATIENT_TIMEOUT_MS = 300,  /* three times the longest delay among the samples */
    VIRTUAL_TIMEOUT_MS = 4000, /* which costs nothing, and outlasts Android's animations */
    LEAST_TIMEOUT_MS = 15,     /* for another thread to get its turn */
    SLOW_QUIETS = 6,           /* fewer may come from a stalled machine */
    PATIENT_RUNS = 3,          /* alone, with its listeners, and after one other call */
    /* A callback is endless if it comes so often in one rest, and too fast to act in between. */
    ENDLESS_REPEATS = 8,
    LEAST_PERIOD_MS = 20,
    MOST_WAITS = 100,      /* in one rest; an animation has fewer frames */
    MOST_RESET_FAULTS = 6, /* each costs a new harness */
    /* As measured for the classes of t/bench/classes.py. */
    SCRIPT_RUN_MS = 3,
    JVM_RUN_MS = 5,
    ANDROID_RUN_MS = 10,
};

/* A run that is under way. Its steps are sent one at a time, so that a fault has a known place. */
struct trial_run {
    struct trial *trial;
    TrialWord steps;
    size_t last; /* the place of the step whose reaction is wanted */
    size_t first_getter;
    uint32_t timeout_ms;
    size_t place, replies;
    bool has_begun;        /* the reset is over */
    int64_t sent_ms;       /* the time at which this step was sent */
    unsigned asleep_ticks; /* in this step */
    SymVec heard;          /* in this rest, with repeats */
    uint32_t silence_ms;   /* since its last new callback */
    struct reaction reaction;
};

bool trial_has_slow_quiets(const struct trial *trial)
{
    return trial->slow_quiets >= SLOW_QUIETS;
}

/* An agent names the end of a promise after its callin, which the harness will call otherwise. */
static Sym final_name(const struct trial *trial, Sym callback)
{
    const char *name = sym_name(callback);
    size_t len = strcspn(name, "_");
    Sym id = sym_intern_n(name, len);
    VEC_FOREACH (candidate, &trial->inventory->candidates)
        if (candidate->id == id)
            return sym_format("%s%s", sym_name(candidate->method), name + len);
    return callback;
}

static void note_callback(struct trial_run *run, Sym callback, bool is_late)
{
    if (run->place < run->trial->setup.len) {
        symvec_add(&run->trial->early, callback);
    } else if (run->place >= run->last && symvec_find(&run->trial->endless, callback) < 0) {
        symvec_add(&run->reaction.callbacks, final_name(run->trial, callback));
        run->reaction.is_late |= is_late;
    }
}

/* Says whether the rest is over. As in a session that ignores it, a callback that has come before
 * does not hold off the timeout. */
static bool read_wait(struct trial_run *run, const struct step *step, const char *detail)
{
    struct trial *trial = run->trial;
    if (step->answer == SYM_QUIET) {
        AUTO_FREE char *timer = run_value(detail, RUN_KEY_TIMER);
        trial->leaves_timer |=
            timer && run->timeout_ms >= PATIENT_TIMEOUT_MS && !trial->link->clock;
        /* The reply's own time may be that of a virtual clock. */
        bool is_slow =
            trial_has_slow_quiets(trial) || duration_now_ms() - run->sent_ms >= run->timeout_ms;
        trial->slow_quiets += is_slow;
        trial->waited_ms += is_slow ? run->timeout_ms : 0;
        return true;
    }
    if (run_count_key(detail, RUN_KEY_INLINE))
        return false;
    size_t repeats = symvec_count(&run->heard, step->answer);
    VEC_PUSH(&run->heard, step->answer);
    note_callback(run, step->answer, true);
    if (!trial->kind->has_virtual_clock && step->ms >= LEAST_TIMEOUT_MS)
        trial->waited_ms += step->ms;
    run->silence_ms += step->ms;
    if (!repeats) {
        trial->slowest_ms = MAX(trial->slowest_ms, run->silence_ms);
        run->silence_ms = 0;
    }
    if (repeats == ENDLESS_REPEATS && run->silence_ms < ENDLESS_REPEATS * LEAST_PERIOD_MS)
        symvec_add(&trial->endless, step->answer);
    return run->silence_ms >= run->timeout_ms || run->heard.len == MOST_WAITS;
}

/* A number is more often a count than a state. */
static Sym read_result(const struct candidate *candidate, const char *detail)
{
    AUTO_FREE char *result = run_value(detail, "result");
    if (!result || isdigit((unsigned char)result[*result == '-']))
        return SYM_NONE;
    bool is_flag = strcasecmp(result, "true") == 0 || strcasecmp(result, "false") == 0;
    return is_flag || candidate->role == ROLE_GETTER ? sym_intern(result) : SYM_NONE;
}

static void read_call(struct trial_run *run, int index, bool threw, const char *detail)
{
    struct call_record *record = &run->trial->records[index];
    AUTO_FREE char *type = threw ? run_value(detail, RUN_KEY_EXCEPTION) : NULL;
    Sym result = threw ? sym_intern(type ? type : "")
                       : read_result(trial_candidate(run->trial, index), detail);
    record->successes += !threw;
    if (threw && !record->error) {
        const char *encoded = run_error_text(detail);
        AUTO_FREE char *text = percent_decode(encoded, strlen(encoded));
        record->error = sym_intern_n(text, strcspn(text, "\n"));
    }
    if (run->place == run->last)
        run->reaction = (struct reaction){.threw = threw, .result = result};
    if (run->place >= run->first_getter)
        run->reaction.shown[run->place - run->first_getter] = result;
    CLEANUP(strvec_free) StrVec details = {0};
    AUTO_VEC SymVec names = {0};
    run_listed_callbacks(detail, RUN_KEY_INLINE, &names, &details);
    VEC_FOREACH (name, &names)
        note_callback(run, *name, false);
}

static void read_reply(struct trial_run *run, const struct step *step, const char *detail)
{
    int index = run->steps.at[run->place];
    run->replies++;
    if (index != TRIAL_REST)
        read_call(run, index, step->answer == SYM_ERR, detail);
    else if (!read_wait(run, step, detail))
        return;
    run->reaction.is_known = run->place++ >= run->last;
    run->heard.len = run->silence_ms = 0;
}

static void script(void *data, const struct run_draft *so_far, SymVec *steps)
{
    struct trial_run *run = data;
    if (pool_stats(run->trial->pool).restarts)
        return;
    if (run->replies < so_far->steps.len)
        read_reply(run, &VEC_LAST(&so_far->steps), run_draft_detail(so_far, run->replies));
    run->has_begun = true;
    run->asleep_ticks = 0;
    run->sent_ms = duration_now_ms();
    if (run->place == run->steps.len)
        return;
    int index = run->steps.at[run->place];
    VEC_PUSH(steps, index == TRIAL_REST ? SYM_WAIT : trial_candidate(run->trial, index)->id);
}

static bool start_harness(struct trial *trial)
{
    struct pool_config config = {.links = trial->link,
                                 .link_count = 1,
                                 .jobs = 1,
                                 .patience_ms = PATIENCE_MS,
                                 .progress = trial->progress};
    pool_close(trial->pool);
    trial->pool = pool_open(&config, &trial->failure);
    return trial->pool != NULL;
}

bool trial_open(struct trial *trial)
{
    trial->records = xcalloc(trial->inventory->candidates.len + 1, sizeof *trial->records);
    trial->kind = kinds_find(trial->link, &trial->failure);
    if (!trial->kind)
        return false;
    trial->run_ms = trial->kind->uses_jvm ? JVM_RUN_MS : SCRIPT_RUN_MS;
    if (trial->kind->has_virtual_clock)
        trial->run_ms = ANDROID_RUN_MS;
    return start_harness(trial);
}

bool trial_renew(struct trial *trial)
{
    bool was_slow = trial_has_slow_quiets(trial);
    trial->slow_quiets = trial->waited_ms = 0;
    return !trial->failure.status && (!was_slow || start_harness(trial));
}

void trial_close(struct trial *trial)
{
    pool_close(trial->pool);
    trial->pool = NULL;
}

void trial_free(struct trial *trial)
{
    trial_close(trial);
    free(trial->records);
    VEC_FREE(&trial->setup);
    VEC_FREE(&trial->getters);
    VEC_FREE(&trial->early);
    VEC_FREE(&trial->endless);
    error_clear(&trial->failure);
}

/* The last call before this place, or TRIAL_REST. */
static int call_before(const struct trial_run *run, size_t place)
{
    while (place && run->steps.at[place - 1] == TRIAL_REST)
        place--;
    return place ? run->steps.at[place - 1] : TRIAL_REST;
}

static bool is_repeat(const struct trial_run *run, size_t place)
{
    size_t first = 0;
    while (run->steps.at[first] != run->steps.at[place])
        first++;
    return first < place;
}

/* Blames the last call that was sent. Without a fault of the pool's, the harness fell asleep. */
static void blame(const struct trial_run *run, const struct fault *fault)
{
    struct trial *trial = run->trial;
    if (!run->has_begun || (fault && !fault->position)) {
        if (++trial->reset_faults > MOST_RESET_FAULTS)
            error_put(&trial->failure, STATUS_LINK,
                      "the trial cannot go on, since the harness %s when it closes the object; "
                      "write it from a template",
                      fault ? fault->error.message : "blocks");
        return;
    }
    size_t place = MIN(run->place, run->steps.len - 1);
    while (run->steps.at[place] == TRIAL_REST)
        place--;
    struct call_record *record = &trial->records[run->steps.at[place]];
    bool hangs = !fault || fault->kind == FAULT_HUNG;
    if (hangs && is_repeat(run, place))
        record->blocks_again = true;
    else if (hangs)
        record->flaw = sym_intern("blocks");
    else if (fault->kind != FAULT_DIED)
        record->flaw = sym_format("cannot run here: the harness %s", fault->error.message);
    else if (record->successes && place > trial->setup.len &&
             call_before(run, place) != call_before(run, trial->setup.len))
        trial->records[call_before(run, place)].is_final = true;
    else
        record->flaw = sym_intern("ends the process");
}

static bool is_blocked(struct trial_run *run)
{
    bool is_call = run->place < run->steps.len && run->steps.at[run->place] != TRIAL_REST;
    /* A reset closes the object of the run before, which may well wait for a thread to end. */
    unsigned most = run->has_begun ? BLOCKED_TICKS : 4 * BLOCKED_TICKS;
    return is_call && pool_is_asleep(run->trial->pool) && ++run->asleep_ticks >= most;
}

/* False after a fault, and then the harness is a new one. */
static bool perform(struct trial_run *run)
{
    struct trial *trial = run->trial;
    pool_submit(trial->pool, &(struct run_request){.script = script,
                                                   .data = run,
                                                   .timeout_ms = run->timeout_ms,
                                                   .patience_ms = PATIENCE_MS,
                                                   .harness = POOL_ANY_HARNESS});
    trial->runs++;
    while (!trial->failure.status && !pool_stats(trial->pool).restarts) {
        void *data;
        struct run *done = NULL;
        pool_wait(trial->pool, -1, duration_now_ms() + TICK_MS, &data, &done, &trial->failure);
        if (done && run->replies < done->len)
            read_reply(run, &done->steps[run->replies], run_detail(done, run->replies));
        bool is_done = done && !pool_stats(trial->pool).restarts;
        free(done);
        if (!trial->progress.tell(trial->progress.context, trial->activity))
            error_put(&trial->failure, STATUS_INTERRUPTED, "interrupted");
        if (is_done)
            return true;
        if (is_blocked(run))
            break;
    }
    if (!trial->failure.status)
        blame(run, pool_last_fault(trial->pool));
    if (!trial->failure.status)
        start_harness(trial);
    return false;
}

/* Where a quiet wait costs real time, most of the trial would go into waiting. So only the first
 * calls of a method that may matter get more time than any callback has needed. */
static uint32_t choose_timeout(const struct trial *trial, int last)
{
    if (!trial_has_slow_quiets(trial))
        return trial->kind->has_virtual_clock && !trial->slow_quiets ? VIRTUAL_TIMEOUT_MS
                                                                     : PATIENT_TIMEOUT_MS;
    bool is_patient = last >= 0 && trial_candidate(trial, last)->promise >= 0 &&
                      trial->records[last].successes < PATIENT_RUNS;
    uint32_t fitted = trial->slowest_ms + trial->slowest_ms / 2 + LEAST_TIMEOUT_MS;
    return is_patient ? MAX(fitted, (uint32_t)PATIENT_TIMEOUT_MS) : fitted;
}

static void extend(TrialWord *word, const TrialWord *more)
{
    VEC_FOREACH (step, more)
        VEC_PUSH(word, *step);
}

/* Cuts the run before the first call that is known to end in a fault. */
static void avoid_faults(struct trial_run *run)
{
    const struct call_record *records = run->trial->records;
    for (size_t i = 0; i < run->steps.len; i++) {
        int index = run->steps.at[i], before = call_before(run, i);
        if (index != TRIAL_REST &&
            (records[index].flaw || (records[index].blocks_again && is_repeat(run, i)) ||
             (before != TRIAL_REST && records[before].is_final)))
            run->steps.len = i;
    }
}

/* It is cheaper to do without a listener than to ignore all that it hears. */
static void drop_endless_listener(struct trial *trial)
{
    size_t kept = 1;
    Sym callback = VEC_LAST(&trial->endless);
    for (size_t i = 1; i < trial->setup.len; i++) {
        const SymVec *own = &trial_candidate(trial, trial->setup.at[i])->callbacks;
        if (own->len == 1 && own->at[0] == callback)
            trial->records[trial->setup.at[i]].flaw =
                sym_format("brings %s without end", sym_name(callback));
        else
            trial->setup.at[kept++] = trial->setup.at[i];
    }
    trial->endless.len -= kept < trial->setup.len;
    trial->setup.len = MIN(trial->setup.len, kept);
}

struct reaction trial_run(struct trial *trial, const TrialWord *word, int last)
{
    struct trial_run run = {.trial = trial, .timeout_ms = choose_timeout(trial, last)};
    extend(&run.steps, &trial->setup);
    extend(&run.steps, word);
    run.last = run.steps.len;
    if (last >= 0)
        VEC_PUSH(&run.steps, last);
    if (last != TRIAL_LOOK)
        VEC_PUSH(&run.steps, TRIAL_REST);
    run.first_getter = run.steps.len;
    extend(&run.steps, &trial->getters);
    avoid_faults(&run);
    size_t endless = trial->endless.len;
    trial->early.len = 0;
    bool is_spoiled = run.steps.len > run.last && !trial->failure.status &&
                      (!perform(&run) || trial->endless.len > endless);
    VEC_FREE(&run.steps);
    VEC_FREE(&run.heard);
    if (!is_spoiled)
        return run.reaction;
    VEC_FREE(&run.reaction.callbacks);
    if (trial->endless.len > endless)
        drop_endless_listener(trial);
    return trial_run(trial, word, last);
}
