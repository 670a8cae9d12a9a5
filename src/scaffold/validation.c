#include "scaffold/validation.h"

#include <stdlib.h>
#include <string.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/file.h"
#include "base/paths.h"
#include "base/text.h"
#include "base/words.h"
#include "base/xalloc.h"
#include "model/resting.h"
#include "session/session.h"

enum {
    MOST_RESTING_STATES = 20,
    MOST_FOR_OVERLAP = 13,      /* resting states */
    MOST_RESTING_IN_TABLE = 28, /* where restrictions tell more states apart */
    MOST_STATES = 140,
    FEW_STATES = 24, /* a session that runs out of time with no more is only slow */
    FEW_FOR_OVERLAP = 12,
    EFFORT_MS = 400,
    TRIAL_RUNS_PER_PROBE = 8,
    SLOW_PROBES = 8,
    WHOLE_SECONDS = 14, /* for a session with all callins */
    STEP_SECONDS = 6,
    LEAST_SECONDS = 18, /* for all sessions */
    MOST_SECONDS = 32,
    TRIAL_SECONDS = 60, /* for those and the parts before */
};

static const char too_slow[] = "makes learning slow";

struct drafted_callin {
    struct method_verdict *verdict;
    const char *fault; /* why it has been left out, or NULL */
};

struct validation {
    struct trial_result *result;
    const struct link_progress *progress;
    struct session *session;
    struct session_options options;
    char *path;                         /* of purpose.conf */
    struct strbuf source;               /* its bytes after the last session that went well */
    VEC(struct drafted_callin) callins; /* the most important first */
    double seconds;                     /* for all sessions */
    double deadline;                    /* 0 until the harness has started */
    unsigned sessions;
    bool has_overlap, is_interrupted;
    size_t states;     /* that the last session came to */
    const char *fault; /* why it did not go well */
    bool may_count;    /* it did not end, or only with a restriction that it had to accept */
};

static void on_event(void *context, enum session_event event, const char *text,
                     const struct progress *progress)
{
    struct validation *validation = context;
    (void)event, (void)text;
    if (progress->phase != PHASE_CONNECTING && validation->deadline == 0)
        validation->deadline = duration_now() + validation->seconds;
    if (!validation->progress->tell(validation->progress->context, "learning with the choice")) {
        validation->is_interrupted = true;
        session_interrupt(validation->session);
    }
}

static void add_line(StrVec *lines, const char *command, const struct method_verdict *verdict)
{
    struct strbuf line = {0};
    strbuf_add(&line, command);
    words_append(&line, sym_name(verdict->method));
    strvec_take(lines, strbuf_take(&line));
}

/* An action is kept out by a limit, since `ignore` would take a callback of its name with it. */
static void set_options(struct validation *validation, double seconds)
{
    StrVec *lines = &validation->options.overrides;
    strvec_free(lines);
    strvec_push(lines, "patience 3s");
    if (validation->has_overlap)
        strvec_push(lines, validation->result->is_large ? "overlap 0" : "overlap 1");
    VEC_FOREACH (each, &validation->callins)
        if (!each->verdict->chosen)
            add_line(lines, each->verdict->observed ? "ignore" : "limit 0", each->verdict);
        else if (each->verdict->counts && !each->verdict->until)
            add_line(lines, "limit 1", each->verdict);
    /* It is better to do without the calls that race than to learn their races. */
    validation->options.accept = !validation->has_overlap || validation->result->is_large;
    validation->options.max_seconds = seconds;
    /* The first session is the last for most classes, so it gets the further tests. */
    const struct trial_result *result = validation->result;
    validation->options.probes = result->waits_much ? SLOW_PROBES
                                 : validation->sessions++
                                     ? (int64_t)result->runs / TRIAL_RUNS_PER_PROBE
                                     : SESSION_DEFAULT_PROBES;
}

static void add_callback(SymVec *callbacks, Sym callback)
{
    const char *name = sym_name(callback);
    symvec_add(callbacks, sym_intern_n(name, strcspn(name, "/")));
}

static void keep_callbacks(const struct typestate *typestate, SymVec *callbacks)
{
    callbacks->len = 0;
    VEC_FOREACH (state, &typestate->states)
        VEC_FOREACH (edge, &state->edges) {
            SymVec inlined = edge_inlined(edge);
            VEC_FOREACH (callback, &inlined)
                add_callback(callbacks, *callback);
            if (edge->kind == EDGE_CALLBACK)
                add_callback(callbacks, edge->symbol);
            VEC_FREE(&inlined);
        }
}

/* The draft writes the `neutral` line, which is the only one that a session takes out. */
static void keep_refinements(struct validation *validation, const struct snapshot *snapshot)
{
    VEC_FOREACH (each, &snapshot->refinements)
        if (!each->removed && !text_starts_with(each->line, "neutral "))
            VEC_PUSH(&validation->result->accepted,
                     (struct refinement){xstrdup(each->line), each->why ? xstrdup(each->why) : NULL,
                                         false});
    VEC_FOREACH (symbol, &snapshot->symbols)
        VEC_FOREACH (each, &validation->callins)
            if (symbol->kind == SYMBOL_CALLIN && symbol->name == each->verdict->method)
                each->verdict->neutral &=
                    symbol->neutral || !each->verdict->chosen || each->verdict->counts;
}

static const char *find_fault(const struct snapshot *snapshot)
{
    if (snapshot->report.result == RESULT_NONDETERMINISTIC)
        return "does not do the same each time";
    if (snapshot->report.result == RESULT_LINK_FAILED ||
        snapshot->report.result == RESULT_BAD_INPUT)
        return "makes the session fail";
    if (snapshot->learned && resting_count(snapshot->learned) <= MOST_RESTING_STATES)
        return NULL;
    return snapshot->learned || snapshot->report.states > FEW_STATES ? "makes for many states"
                                                                     : too_slow;
}

/* Learns with the callins that are chosen now. If that goes well, the result describes it. */
static bool try_session(struct validation *validation, double seconds)
{
    CLEANUP(error_clear) struct error error = {0};
    validation->fault = too_slow;
    validation->states = SIZE_MAX;
    if (validation->deadline > 0)
        seconds = MIN(seconds, validation->deadline - duration_now());
    if (seconds < 1 || validation->is_interrupted)
        return false;
    set_options(validation, seconds);
    if (!file_write(validation->path, validation->source.at, validation->source.len, &error) ||
        !session_reread(validation->session, &validation->options, &error))
        return false;
    session_run(validation->session, &error);
    struct snapshot *snapshot = session_snapshot(validation->session);
    validation->fault = find_fault(snapshot);
    validation->states = snapshot->report.states;
    validation->may_count = !snapshot->learned || snapshot->refinements.len;
    if (!validation->fault) {
        validation->result->resting_states = resting_count(snapshot->learned);
        keep_callbacks(snapshot->learned, &validation->result->learned_callbacks);
        keep_refinements(validation, snapshot);
        VEC_FOREACH (each, &validation->callins)
            each->verdict->validated = each->verdict->chosen;
        strbuf_truncate(&validation->source, 0);
        file_read(validation->path, CAP_PURPOSE_BYTES, &validation->source, &error);
    }
    snapshot_free(snapshot);
    return !validation->fault;
}

static void leave_out(const struct validation *validation, struct drafted_callin *callin)
{
    callin->fault = validation->fault;
    callin->verdict->chosen = false;
}

/* A main call is worth a slow session. One that spoils it otherwise may do with one call a run. */
static void try_action(struct validation *validation, struct drafted_callin *callin)
{
    struct method_verdict *verdict = callin->verdict, before = *verdict;
    verdict->chosen = true;
    if (try_session(validation, STEP_SECONDS) ||
        (verdict->is_main && validation->fault == too_slow && validation->states <= FEW_STATES))
        return;
    bool may_limit =
        validation->fault != too_slow && validation->may_count && !(before.counts && !before.until);
    verdict->counts = true;
    verdict->until = SYM_NONE;
    verdict->until_is_callin = false;
    if (!may_limit || !try_session(validation, STEP_SECONDS)) {
        *verdict = before;
        leave_out(validation, callin);
    }
}

static void try_getters(struct validation *validation)
{
    bool has_any = false;
    VEC_FOREACH (each, &validation->callins) {
        has_any |= each->verdict->observed;
        each->verdict->chosen |= each->verdict->observed;
    }
    if (has_any && !try_session(validation, STEP_SECONDS))
        VEC_FOREACH (each, &validation->callins)
            if (each->verdict->observed)
                leave_out(validation, each);
}

static void choose_only(struct validation *validation, bool main_calls)
{
    VEC_FOREACH (each, &validation->callins)
        each->verdict->chosen = main_calls && each->verdict->is_main;
}

/* Begins with the main calls, unless they make for many states together. */
static void build_up(struct validation *validation)
{
    size_t main_calls = 0;
    VEC_FOREACH (each, &validation->callins)
        main_calls += each->verdict->is_main;
    choose_only(validation, true);
    if (main_calls && main_calls < validation->callins.len)
        try_session(validation, 2 * STEP_SECONDS);
    if (main_calls && validation->fault == too_slow) {
        VEC_FOREACH (each, &validation->callins)
            if (!each->verdict->chosen)
                leave_out(validation, each);
        return;
    }
    choose_only(validation, !validation->fault);
    VEC_FOREACH (each, &validation->callins)
        if (!each->verdict->observed && !each->verdict->chosen)
            try_action(validation, each);
    try_getters(validation);
}

/* Some calls only matter while a callback is due, so a small machine is worth a slow session. */
static void try_overlap(struct validation *validation)
{
    struct trial_result *result = validation->result;
    result->is_large = false;
    if (try_session(validation, WHOLE_SECONDS))
        return;
    result->is_large = validation->fault != too_slow || validation->states > FEW_FOR_OVERLAP;
    if (!result->is_large)
        result->learned_callbacks.len = 0;
}

/* If no callin is left, the user gets the draft as it was. */
static void explain_faults(const struct validation *validation)
{
    bool has_any = false;
    VEC_FOREACH (each, &validation->callins)
        has_any |= each->verdict->chosen;
    VEC_FOREACH (each, &validation->callins) {
        each->verdict->chosen |= !has_any;
        if (each->verdict->chosen)
            continue;
        char *reason = xasprintf("%s, but %s", each->verdict->reason, each->fault);
        free(each->verdict->reason);
        each->verdict->reason = reason;
    }
}

static int by_priority(const void *one, const void *other)
{
    const struct drafted_callin *a = one, *b = other;
    return a->verdict->priority != b->verdict->priority
               ? a->verdict->priority - b->verdict->priority
               : (int)(a->verdict - b->verdict);
}

static void search(struct validation *validation)
{
    struct trial_result *result = validation->result;
    VEC_FOREACH (verdict, &result->verdicts)
        if (verdict->chosen)
            VEC_PUSH(&validation->callins, (struct drafted_callin){.verdict = verdict});
    if (!validation->callins.len)
        return;
    qsort(validation->callins.at, validation->callins.len, sizeof *validation->callins.at,
          by_priority);
    result->is_large = true;
    validation->seconds =
        MIN(MAX(TRIAL_SECONDS - result->seconds, (double)LEAST_SECONDS), (double)MOST_SECONDS);
    if (!try_session(validation, MIN(validation->seconds / 2, (double)WHOLE_SECONDS)))
        build_up(validation);
    if (validation->has_overlap && result->resting_states &&
        result->resting_states <= MOST_FOR_OVERLAP)
        try_overlap(validation);
    explain_faults(validation);
}

bool validation_run(const char *folder, bool has_overlap, const struct link_progress *progress,
                    struct trial_result *result, struct error *error)
{
    struct validation validation = {result, progress, .options = session_default_options(),
                                    .path = paths_join(folder, "purpose.conf"),
                                    .has_overlap = has_overlap};
    validation.options.stored = STORED_UNTOUCHED;
    validation.options.effort_ms = EFFORT_MS;
    validation.options.max_states = MOST_STATES;
    validation.options.max_resting_states = MOST_RESTING_IN_TABLE;
    CLEANUP(location_free) struct location location = {0};
    CLEANUP(error_clear) struct error ignored = {0};
    if (location_find(&location, folder, &ignored) &&
        file_read(validation.path, CAP_PURPOSE_BYTES, &validation.source, &ignored))
        validation.session = session_open(&location, &validation.options, &ignored);
    if (validation.session) {
        session_listen(validation.session, on_event, &validation);
        search(&validation);
    }
    session_close(validation.session);
    strvec_free(&validation.options.overrides);
    strbuf_free(&validation.source);
    VEC_FREE(&validation.callins);
    free(validation.path);
    return !validation.is_interrupted || error_set(error, STATUS_INTERRUPTED, "interrupted");
}
