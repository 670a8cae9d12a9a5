#include "session/remarks.h"

#include "base/caps.h"
#include "base/duration.h"
#include "base/text.h"
#include "session/effort.h"
#include "session/outvoted.h"
#include "session/rare_branch.h"
#include "session/symbols.h"

enum {
    TIMEOUT_MARGIN = 5,       /* times the slowest callback, for a timeout to be safe */
    SHORTEST_TIMEOUT_MS = 20, /* below this, a busy machine makes callbacks late */
};

/* What the remarks are about, and where they go. */
struct subject {
    const struct workspace *workspace;
    const struct runner *runner;
    const struct typestate *learned;
    StrVec *remarks;
};

PRINTF_LIKE(2, 3) static void add_remark(const struct subject *it, const char *format, ...)
{
    strvec_take(it->remarks, XASPRINTF_ARGS(format));
}

/* The run's word, if it ends in an error at its first step outside the purpose; or an empty one. */
static Word hidden_error(const struct workspace *workspace, const struct mealy *hypothesis,
                         const struct run *run)
{
    CLEANUP(reading_free) struct reading reading = {0};
    workspace_read(workspace, run, &reading);
    Word word = reading_word(&reading, workspace->alphabet, reading.moves.len);
    if (reading.ruled_out == run->len - 1) {
        VEC_PUSH(&word, alphabet_letter(workspace->alphabet, run->steps[run->len - 1].input));
        return word;
    }
    /* The reading does not apply `overlap`, which only the hypothesis can tell. */
    uint32_t state = word.len ? mealy_walk(hypothesis, word.at, word.len - 1) : MEALY_END;
    if (state == MEALY_END || VEC_LAST(&reading.moves).answer != SYM_ERR ||
        mealy_at(hypothesis, state, VEC_LAST(&word))->answer != SYM_OUTSIDE)
        word.len = 0;
    return word;
}

/* Keeps a restriction from hiding an error that the stored runs have shown. The typestate does not
 * change, since other ways to the same state may allow that callin. */
static void remark_on_hidden_errors(const struct subject *it, const struct mealy *hypothesis)
{
    const struct workspace *workspace = it->workspace;
    const struct run_store *run_store = &workspace->run_store;
    if (!workspace->alphabet->restricts && !hypothesis->letters->limits_overlap)
        return;
    AUTO_VEC Word shortest = {0};
    for (size_t index = run_store->first; index < run_store->len; index++) {
        const struct run *run = run_store_at(run_store, index);
        if (!run->len || run->steps[run->len - 1].answer != SYM_ERR ||
            !projection_is_evidence(&workspace->projection, index))
            continue;
        AUTO_VEC Word word = hidden_error(workspace, hypothesis, run);
        if (word.len && (!shortest.len || word.len < shortest.len)) {
            shortest.len = 0;
            word_append(&shortest, word.at, word.len);
        }
    }
    AUTO_FREE char *text = letters_spell(hypothesis->letters, shortest.at, shortest.len);
    if (shortest.len)
        add_remark(it,
                   "The purpose rules out some calls that stored runs saw fail, such as the last "
                   "one of `%s`.",
                   text);
}

/* Restrictions add states of their own, so only a purpose without them can refute `states`. */
static void remark_on_bound(const struct subject *it, const struct learner *learner)
{
    const struct guarantee *checked = &it->learned->guarantee;
    const struct alphabet *alphabet = it->workspace->alphabet;
    uint32_t most = alphabet->purpose->most_states, needed = checked->bound_needed;
    if (needed > MAX(checked->bound, 1)) {
        struct strbuf text = {0};
        strbuf_addf(&text, "Unconfirmed: bound %u was checked, but ", checked->bound);
        if (needed == learner->config.sure_bound)
            strbuf_addf(&text, "`states %u` needs bound %u under these restrictions", most, needed);
        else
            strbuf_addf(&text, "it takes %u inputs to tell two of the states apart", needed);
        strbuf_add(&text, ", so others may still hide");
        if (needed <= CAP_BOUND && bound_check_total(learner->hypothesis, needed) <= CAP_TESTS)
            strbuf_addf(&text, "; check with `bound %u`.", needed);
        else
            strbuf_add(&text, ". That bound is too high to check, but --effort tests further.");
        strvec_take(it->remarks, strbuf_take(&text));
    } else if (most && it->learned->states.len > most && !alphabet->restricts &&
               !alphabet->letters.limits_overlap) {
        add_remark(it, "The class has more than the %u state%s that the purpose assumes.", most,
                   text_plural(most));
    }
}

static void remark_on_timeout(const struct subject *it)
{
    uint32_t slowest = it->workspace->run_store.seen.slowest_ms,
             timeout = it->workspace->purpose->timeout_ms;
    bool any = false;
    VEC_FOREACH (sighting, &it->workspace->run_store.seen.sightings)
        any |= sighting->is_callback;
    if (!any || effort_is_simulated(it->workspace))
        return;
    struct strbuf remark = {0};
    strbuf_addf(&remark, "The slowest callback took %s, and the timeout is %s",
                slowest ? duration_format(slowest).text : "under 1ms",
                duration_format(timeout).text);
    uint32_t enough = MAX((slowest * TIMEOUT_MARGIN + 9) / 10 * 10, SHORTEST_TIMEOUT_MS);
    if (enough * 2 <= timeout && runner_counts(it->runner).timeouts && !it->runner->waits_are_free)
        strbuf_addf(&remark,
                    "; a shorter one, `timeout %s`, would save about %.0f%% of the waiting",
                    duration_format(enough).text, 100 - 100.0 * enough / timeout);
    else if (slowest * 5 > timeout * 4)
        strbuf_add(&remark, "; that is close, so a longer one is safer");
    strbuf_addc(&remark, '.');
    strvec_take(it->remarks, strbuf_take(&remark));
}

/* Quotes the first exception that the callin has thrown. */
static void quote_exception(const struct subject *it, Sym callin)
{
    struct alphabet *alphabet = it->workspace->alphabet;
    const struct run_store *run_store = &it->workspace->run_store;
    Sym text = SYM_NONE;
    for (size_t index = run_store->first; !text && index < run_store->len; index++) {
        const struct run *run = run_store_at(run_store, index);
        for (uint32_t step = 0; !text && step < run->len; step++) {
            Letter letter = alphabet_letter(alphabet, run->steps[step].input);
            if (letter != LETTER_NONE && alphabet->letters.at[letter].name == callin &&
                !run_step_is(run, step, RUN_CRASH) && !run_step_is(run, step, RUN_BLOCKS))
                text = reading_note(alphabet, run, &(struct move){.step = step});
        }
    }
    if (text)
        add_remark(it, "%s failed with: %s", sym_name(callin), sym_name(text));
}

/* Whether the callin was tried in some state, and is an error there. */
static bool is_refused(const struct typestate *typestate, Sym callin)
{
    for (uint32_t i = 0; i < typestate->states.len; i++)
        if (!typestate_find_edge(typestate, i, EDGE_CALLIN, callin) &&
            (symvec_find(&typestate->states.at[i].outside, callin) < 0 ||
             symvec_find(&typestate->states.at[i].fails, callin) >= 0))
            return true;
    return false;
}

/* Whether the callback is named as one of the ways in which a request ends. Not all need come. */
static bool ends_request(const struct workspace *workspace, Sym callback)
{
    VEC_FOREACH (sighting, &workspace->run_store.seen.sightings)
        if (symvec_find(&sighting->ends, callback) >= 0)
            return true;
    VEC_FOREACH (counter, &workspace->alphabet->counters)
        if (counter->responses.len > 1 && symvec_find(&counter->responses, callback) >= 0)
            return true;
    return false;
}

static void remark_on_unused(const struct subject *it, enum symbol_kind kind, const char *what)
{
    CLEANUP(snapshot_free_symbols) struct snapshot holder = {0};
    AUTO_VEC SymVec unused = {0};
    symbols_describe(it->workspace, &holder);
    VEC_FOREACH (symbol, &holder.symbols)
        if (symbol->kind == kind && !symbol->seen && !symbol->ignored && !symbol->error &&
            (kind == SYMBOL_CALLIN ? is_refused(it->learned, symbol->name)
                                   : !ends_request(it->workspace, symbol->name)))
            VEC_PUSH(&unused, symbol->name);
    AUTO_FREE char *list = symvec_join(&unused, ", ");
    if (unused.len)
        add_remark(it, "%s %s.", list, what);
    for (size_t i = 0; kind == SYMBOL_CALLIN && i < unused.len; i++)
        quote_exception(it, unused.at[i]);
}

/* That a callback never came may be the bug, so a line about it is no error. */
static void remark_on_doubts(const struct subject *it)
{
    const struct workspace *workspace = it->workspace;
    CLEANUP(error_clear) struct error reported_elsewhere = {0};
    struct alphabet *alphabet =
        alphabet_new(workspace->purpose, &workspace->signature, &workspace->run_store.seen,
                     STRICTNESS_LATE, &reported_elsewhere);
    for (size_t i = 0; alphabet && i < alphabet->doubts.len; i++) {
        const struct doubt *doubt = &alphabet->doubts.at[i];
        if (!doubt->nearest && doubt->line->verb == VERB_PENDING &&
            ends_request(workspace, doubt->name))
            continue;
        Sym guess = sym_format("; did you mean `%s`?", sym_name(doubt->nearest));
        add_remark(it, "%s: `%s` never came%s", doubt->line->where, sym_name(doubt->name),
                   doubt->nearest ? sym_name(guess) : ".");
    }
    alphabet_free(alphabet);
}

/* Names the callbacks that keep callins out of a state, where the harness could change that. */
static void remark_on_order(const struct subject *it)
{
    AUTO_VEC SymVec first = {0}, threads = {0};
    VEC_FOREACH (state, &it->learned->states)
        for (size_t i = 0; state->callback_first && i < state->edges.len; i++)
            symvec_add(&first, state->edges.at[i].symbol);
    VEC_FOREACH (racer, &it->workspace->projection.overtaking.racers) {
        if (symvec_find(&first, racer->callback) < 0)
            continue;
        if (racer->kind == RACE_LOPSIDED)
            add_remark(it,
                       "A callin got in before %s too seldom to learn what follows, so those "
                       "runs are left out.",
                       sym_name(racer->callback));
        if (racer->on_thread)
            VEC_PUSH(&threads, racer->callback);
    }
    AUTO_FREE char *list = symvec_join(&threads, ", ");
    if (threads.len)
        add_remark(it,
                   "Another thread brings %s before the next callin can begin. If that thread "
                   "calls hold() first, a call can get in before.",
                   list);
}

/* Names the soonest timer that a quiet wait has left pending. */
static void remark_on_timers(const struct subject *it)
{
    const struct workspace *workspace = it->workspace;
    uint64_t soonest = UINT64_MAX, ms;
    for (size_t index = workspace->run_store.first; index < workspace->run_store.len; index++) {
        const struct run *run = run_store_at(&workspace->run_store, index);
        for (size_t i = 0; run->timeout_ms >= workspace->purpose->timeout_ms && i < run->len; i++) {
            if (run->steps[i].answer != SYM_QUIET || !run->steps[i].detail)
                continue;
            AUTO_FREE char *value = run_value(run_detail(run, i), RUN_KEY_TIMER);
            if (value && text_to_count(value, UINT32_MAX, &ms))
                soonest = MIN(soonest, ms);
        }
    }
    if (soonest != UINT64_MAX && !workspace->purpose->clock)
        add_remark(it,
                   "A wait was quiet while a timer was still pending, due in %s. What such a timer "
                   "does is not in the typestate; `clock virtual` lets it fire.",
                   duration_format((uint32_t)soonest).text);
}

void remarks_make(const struct runner *runner, const struct learner *learner,
                  const struct typestate *learned, StrVec *remarks)
{
    const struct subject *it = &(struct subject){runner->workspace, runner, learned, remarks};
    /* A run that fails inside a callback or after a refusal is no part of the typestate. */
    uintmax_t crashes = 0, blocks = 0;
    VEC_FOREACH (state, &learned->states) {
        crashes = state->crashes.len ? runner_counts(runner).crashes : crashes;
        blocks = state->blocks.len ? runner_counts(runner).blocks : blocks;
    }
    remark_on_hidden_errors(it, learner->hypothesis);
    remark_on_bound(it, learner);
    remark_on_doubts(it);
    remark_on_unused(it, SYMBOL_CALLIN,
                     "never succeeded, which often means a mistake in the harness");
    remark_on_unused(
        it, SYMBOL_CALLBACK,
        "never came, which often means a mistake in the harness or too short a timeout");
    outvoted_remark(it->workspace, remarks);
    if (crashes)
        add_remark(it, "%ju run%s crashed the harness; the step that did it counts as not allowed.",
                   crashes, text_plural(crashes));
    if (blocks)
        add_remark(it, "%ju run%s ended in a callin that blocks; it counts as not allowed there.",
                   blocks, text_plural(blocks));
    rare_branch_remark(it->workspace, remarks);
    remark_on_order(it);
    remark_on_timers(it);
    remark_on_timeout(it);
}
