#include "session/result.h"

#include <string.h>

#include "base/caps.h"
#include "base/duration.h"
#include "base/percent.h"
#include "base/text.h"
#include "model/minimise.h"
#include "purpose/monitor.h"
#include "session/effort.h"
#include "session/hidden_errors.h"
#include "session/outvoted.h"
#include "session/rare_branch.h"
#include "session/stand_ins.h"
#include "session/symbols.h"

enum {
    TIMEOUT_MARGIN = 5,       /* times the slowest callback, for a timeout to be safe */
    SHORTEST_TIMEOUT_MS = 20, /* below this, a busy machine makes callbacks late */
};

PRINTF_LIKE(2, 3) static void add_remark(StrVec *remarks, const char *format, ...)
{
    if (remarks)
        strvec_take(remarks, XASPRINTF_ARGS(format));
}

static void add_block_finding(struct typestate *typestate, const struct alphabet *alphabet,
                              const Word *word, const struct run *run)
{
    const struct letters *letters = &alphabet->letters;
    uint32_t patience = alphabet->purpose->patience_ms;
    AUTO_FREE char *before = letters_spell(letters, word->at, word->len - 1);
    Sym where = *before ? sym_format("After %s", before) : sym_intern("On a new object");
    Sym within = patience < PURPOSE_PATIENCE_MS
                     ? sym_format(" within %s", duration_format(patience).text)
                     : SYM_NONE;
    const char *spelled = run_detail(run, run->len - 1) + strlen(RUN_BLOCKS);
    spelled += strspn(spelled, " ");
    AUTO_FREE char *stack = percent_decode(spelled, strlen(spelled));
    struct run_finding finding = {
        .kind = sym_intern("blocks"),
        .text = sym_format("%s, %s blocks: it does not return%s.", sym_name(where),
                           sym_name(letters->at[VEC_LAST(word)].name), sym_name(within)),
        .detail = sym_intern(stack),
        .trace = letters_labels(letters, word->at, word->len),
    };
    VEC_PUSH(&typestate->run_findings, finding);
}

/* Marks where the callin crashes or blocks. The shortest way to a block becomes a finding. */
static void mark_failures(const struct workspace *workspace, const struct mealy *hypothesis,
                          Letter letter, struct typestate *typestate)
{
    const struct tree *tree = &workspace->projection.tree;
    Sym name = tree->letters->at[letter].name;
    const struct run *blocked = NULL;
    CLEANUP(reading_free) struct reading reading = {0};
    AUTO_VEC Word word = {0}, shortest = {0};
    for (uint32_t state = 0; state < hypothesis->states; state++) {
        word.len = 0;
        origin_word(hypothesis->origins, state, &word);
        VEC_PUSH(&word, letter);
        Node node = tree_find(tree, &word);
        if (tree_answer(tree, node) != SYM_ERR)
            continue;
        const struct run *run = run_store_at(&workspace->run_store, tree->nodes.at[node].witness);
        workspace_read(workspace, run, &reading);
        uint32_t step = VEC_LAST(&reading.moves).step;
        if (run_step_is(run, step, RUN_CRASH))
            symvec_add(&typestate->states.at[state].crashes, name);
        if (run_step_is(run, step, RUN_BLOCKS) &&
            symvec_add(&typestate->states.at[state].blocks, name) &&
            (!blocked || word.len < shortest.len)) {
            blocked = run;
            shortest.len = 0;
            word_append(&shortest, word.at, word.len);
        }
    }
    if (blocked)
        add_block_finding(typestate, workspace->alphabet, &shortest, blocked);
}

/* The state after an input or a callback's name, or UINT32_MAX. */
static uint32_t follow(const struct typestate *typestate, uint32_t state, Sym name)
{
    bool waits = false;
    VEC_FOREACH (edge, &typestate->states.at[state].edges) {
        waits |= edge->kind != EDGE_CALLIN;
        if (edge->symbol == name || (name == SYM_WAIT && edge->kind != EDGE_CALLIN) ||
            outputs_within(name, edge->symbol) || outputs_within(edge->symbol, name))
            return edge->to;
    }
    return name == SYM_WAIT && !waits ? state : UINT32_MAX;
}

void result_name_states(const struct purpose *purpose, struct typestate *typestate, StrVec *remarks)
{
    VEC_FOREACH (line, &purpose->lines) {
        uint32_t state = 0;
        if (line->verb != VERB_STATE)
            continue;
        for (size_t i = 0; i < line->names.len && state != UINT32_MAX; i++)
            state = follow(typestate, state, line->names.at[i]);
        if (state == UINT32_MAX) {
            add_remark(remarks,
                       "%s: `%s` names no state: the typestate does not allow these inputs.",
                       line->where, line->text);
            continue;
        }
        Sym *name = &typestate->states.at[state].name;
        if (*name && *name != line->target)
            add_remark(remarks, "%s: `%s` is the same state as %s, so that name is dropped.",
                       line->where, line->text, sym_name(*name));
        *name = SYM_NONE;
        VEC_FOREACH (other, &typestate->states)
            if (other->name == line->target) {
                other->name = SYM_NONE;
                add_remark(remarks, "%s: `%s` takes the name from another state.", line->where,
                           line->text);
            }
        *name = line->target;
    }
}

uint32_t result_bound_needed(const struct workspace *workspace, const struct learner *learner)
{
    uint32_t own = monitor_bound_needed(workspace->alphabet, learner->hypothesis);
    uint32_t sure = learner->config.sure_bound;
    return sure > learner->checked ? MAX(own, sure) : own;
}

/* Restrictions add states of their own, so only a purpose without them can refute `states`. */
static void remark_on_bound(struct conclusion *conclusion, const struct learner *learner)
{
    const struct guarantee *checked = &conclusion->learned->guarantee;
    const struct alphabet *alphabet = conclusion->workspace->alphabet;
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
        strvec_take(&conclusion->remarks, strbuf_take(&text));
    } else if (most && conclusion->learned->states.len > most && !alphabet->restricts &&
               !alphabet->letters.limits_overlap) {
        add_remark(&conclusion->remarks,
                   "The class has more than the %u state%s that the purpose assumes.", most,
                   text_plural(most));
    }
}

static void remark_on_timeout(struct conclusion *conclusion)
{
    uint32_t slowest = conclusion->workspace->run_store.seen.slowest_ms,
             timeout = conclusion->workspace->purpose->timeout_ms;
    bool any = false;
    VEC_FOREACH (sighting, &conclusion->workspace->run_store.seen.sightings)
        any |= sighting->is_callback;
    if (!any || effort_is_simulated(conclusion->workspace))
        return;
    struct strbuf remark = {0};
    strbuf_addf(&remark, "The slowest callback took %s, and the timeout is %s",
                slowest ? duration_format(slowest).text : "under 1ms",
                duration_format(timeout).text);
    uint32_t enough = MAX((slowest * TIMEOUT_MARGIN + 9) / 10 * 10, SHORTEST_TIMEOUT_MS);
    if (enough * 2 <= timeout && runner_counts(conclusion->runner).timeouts &&
        !conclusion->runner->waits_are_free)
        strbuf_addf(&remark,
                    "; a shorter one, `timeout %s`, would save about %.0f%% of the waiting",
                    duration_format(enough).text, 100 - 100.0 * enough / timeout);
    else if (slowest * 5 > timeout * 4)
        strbuf_add(&remark, "; that is close, so a longer one is safer");
    strbuf_addc(&remark, '.');
    strvec_take(&conclusion->remarks, strbuf_take(&remark));
}

/* Quotes the first exception that the callin has thrown. */
static void quote_exception(struct conclusion *conclusion, Sym callin)
{
    struct alphabet *alphabet = conclusion->workspace->alphabet;
    const struct run_store *run_store = &conclusion->workspace->run_store;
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
        add_remark(&conclusion->remarks, "%s failed with: %s", sym_name(callin), sym_name(text));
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

static void remark_on_unused(struct conclusion *conclusion, enum symbol_kind kind, const char *what)
{
    CLEANUP(snapshot_free_symbols) struct snapshot holder = {0};
    AUTO_VEC SymVec unused = {0};
    symbols_describe(conclusion->workspace, &holder);
    VEC_FOREACH (symbol, &holder.symbols)
        if (symbol->kind == kind && !symbol->seen && !symbol->ignored && !symbol->error &&
            (kind == SYMBOL_CALLIN ? is_refused(conclusion->learned, symbol->name)
                                   : !ends_request(conclusion->workspace, symbol->name)))
            VEC_PUSH(&unused, symbol->name);
    AUTO_FREE char *list = symvec_join(&unused, ", ");
    if (unused.len)
        add_remark(&conclusion->remarks, "%s %s.", list, what);
    for (size_t i = 0; kind == SYMBOL_CALLIN && i < unused.len; i++)
        quote_exception(conclusion, unused.at[i]);
}

/* That a callback never came may be the bug, so a line about it is no error. */
static void remark_on_doubts(struct conclusion *conclusion)
{
    const struct workspace *workspace = conclusion->workspace;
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
        add_remark(&conclusion->remarks, "%s: `%s` never came%s", doubt->line->where,
                   sym_name(doubt->name), doubt->nearest ? sym_name(guess) : ".");
    }
    alphabet_free(alphabet);
}

/* Names the callbacks that keep callins out of a state, where the harness could change that. */
static void remark_on_order(struct conclusion *conclusion)
{
    AUTO_VEC SymVec first = {0}, threads = {0};
    VEC_FOREACH (state, &conclusion->learned->states)
        for (size_t i = 0; state->callback_first && i < state->edges.len; i++)
            symvec_add(&first, state->edges.at[i].symbol);
    VEC_FOREACH (racer, &conclusion->workspace->projection.overtaking.racers) {
        if (symvec_find(&first, racer->callback) < 0)
            continue;
        if (racer->kind == RACE_LOPSIDED)
            add_remark(&conclusion->remarks,
                       "A callin got in before %s too seldom to learn what follows, so those "
                       "runs are left out.",
                       sym_name(racer->callback));
        if (racer->on_thread)
            VEC_PUSH(&threads, racer->callback);
    }
    AUTO_FREE char *list = symvec_join(&threads, ", ");
    if (threads.len)
        add_remark(&conclusion->remarks,
                   "Another thread brings %s before the next callin can begin. If that thread "
                   "calls hold() first, a call can get in before.",
                   list);
}

/* Names the soonest timer that a quiet wait has left pending. */
static void remark_on_timers(struct conclusion *conclusion)
{
    const struct workspace *workspace = conclusion->workspace;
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
        add_remark(&conclusion->remarks,
                   "A wait was quiet while a timer was still pending, due in %s. What such a timer "
                   "does is not in the typestate; `clock virtual` lets it fire.",
                   duration_format((uint32_t)soonest).text);
}

static void remark(struct conclusion *conclusion, const struct learner *learner)
{
    const struct workspace *workspace = conclusion->workspace;
    /* A run that fails inside a callback or after a refusal is no part of the typestate. */
    uintmax_t crashes = 0, blocks = 0;
    VEC_FOREACH (state, &conclusion->learned->states) {
        crashes = state->crashes.len ? runner_counts(conclusion->runner).crashes : crashes;
        blocks = state->blocks.len ? runner_counts(conclusion->runner).blocks : blocks;
    }
    hidden_errors_remark(workspace, learner->hypothesis, &conclusion->remarks);
    remark_on_bound(conclusion, learner);
    remark_on_doubts(conclusion);
    remark_on_unused(conclusion, SYMBOL_CALLIN,
                     "never succeeded, which often means a mistake in the harness");
    remark_on_unused(
        conclusion, SYMBOL_CALLBACK,
        "never came, which often means a mistake in the harness or too short a timeout");
    outvoted_remark(workspace, &conclusion->remarks);
    if (crashes)
        add_remark(&conclusion->remarks,
                   "%ju run%s crashed the harness; the step that did it counts as not allowed.",
                   crashes, text_plural(crashes));
    if (blocks)
        add_remark(&conclusion->remarks,
                   "%ju run%s ended in a callin that blocks; it counts as not allowed there.",
                   blocks, text_plural(blocks));
    rare_branch_remark(workspace, &conclusion->remarks);
    remark_on_order(conclusion);
    remark_on_timers(conclusion);
    remark_on_timeout(conclusion);
}

void result_conclude(struct conclusion *conclusion, const struct learner *learner)
{
    const struct workspace *workspace = conclusion->workspace;
    const struct mealy *hypothesis = learner->hypothesis;
    struct typestate *raw = mealy_typestate(hypothesis, workspace->location.name);
    for (size_t letter = 0; letter < hypothesis->letters->len; letter++)
        mark_failures(workspace, hypothesis, (Letter)letter, raw);
    struct typestate *typestate = minimise_typestate(raw);
    typestate_free(raw);

    strvec_free(&conclusion->remarks);
    result_name_states(workspace->purpose, typestate, &conclusion->remarks);
    typestate->guarantee = (struct guarantee){
        .system = stand_ins_describe(workspace->signature.system, &workspace->run_store),
        .bound = learner->checked,
        .bound_needed = result_bound_needed(workspace, learner),
        .timeout_ms = workspace->purpose->timeout_ms,
    };
    VEC_FOREACH (line, &workspace->purpose->lines)
        if (purpose_shapes(line) && !purpose_is_superseded(workspace->purpose, line))
            strvec_push(&typestate->guarantee.lines, line->text);
    VEC_PUSH(&conclusion->results, typestate);
    conclusion->learned = typestate;
    remark(conclusion, learner);
}

void result_free(struct conclusion *conclusion)
{
    VEC_FOREACH (typestate, &conclusion->results)
        typestate_free(*typestate);
    VEC_FREE(&conclusion->results);
    strvec_free(&conclusion->remarks);
}
