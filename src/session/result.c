#include "session/result.h"

#include <string.h>

#include "base/duration.h"
#include "base/text.h"
#include "model/minimise.h"
#include "purpose/monitor.h"
#include "session/progress.h"
#include "session/symbols.h"

enum {
    TIMEOUT_MARGIN = 5, /* times the slowest callback, for a timeout to be safe */
    SHORTEST_TIMEOUT_MS = 20,
};

static void mark_crashes(const struct session *session, struct typestate *typestate)
{
    const struct table *table = &session->learner->table;
    const struct tree *tree = &session->projection.tree;
    for (size_t state = 0; state < table->states.len; state++) {
        for (size_t letter = 0; letter < tree->letters->len; letter++) {
            Node node =
                tree_step(tree, table->rows.at[table->states.at[state]].node, (Letter)letter);
            if (tree_answer(tree, node) != SYM_ERR)
                continue;
            const struct run *run = run_store_at(&session->run_store, tree->nodes.at[node].witness);
            if (text_starts_with(run_detail(run, run->len - 1), RUN_CRASH))
                symvec_add(&typestate->states.at[state].crashes, tree->letters->at[letter].name);
        }
    }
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

void result_name_states(const struct session *session, struct typestate *typestate, StrVec *remarks)
{
    VEC_FOREACH (line, &session->purpose->lines) {
        if (line->verb != VERB_STATE)
            continue;
        uint32_t state = 0;
        for (size_t i = 0; i < line->names.len && state != UINT32_MAX; i++)
            state = follow(typestate, state, line->names.at[i]);
        if (state == UINT32_MAX) {
            if (remarks)
                strvec_take(remarks, xasprintf("%s: `%s` names no state: the typestate does not "
                                               "allow these inputs.",
                                               line->where, line->text));
            continue;
        }
        VEC_FOREACH (other, &typestate->states)
            if (other->name == line->target)
                other->name = SYM_NONE;
        typestate->states.at[state].name = line->target;
    }
}

/* Two states that allow the same are one in the typestate, even if a callin fails in the first and
 * is only ruled out in the second. The joined state cannot call it an error, so this does. */
static void remark_on_hidden_errors(struct session *session, const struct typestate *typestate,
                                    const uint32_t *renumbered)
{
    const struct mealy *mealy = session->learner->hypothesis;
    SymVec told = {0};
    for (uint32_t state = 0; state < mealy->states; state++) {
        for (size_t letter = 0; letter < mealy->letters->len; letter++) {
            Sym callin = mealy->letters->at[letter].name;
            if (mealy_at(mealy, state, (Letter)letter)->answer != SYM_ERR ||
                symvec_find(&typestate->states.at[renumbered[state]].outside, callin) < 0 ||
                !symvec_add(&told, callin))
                continue;
            Word word = {0};
            origin_word(mealy->origins, state, &word);
            VEC_PUSH(&word, (Letter)letter);
            char *text = letters_spell(mealy->letters, word.at, word.len);
            strvec_take(&session->remarks,
                        xasprintf("`%s` ends in an error, although other ways to %s leave %s "
                                  "outside the purpose.",
                                  text,
                                  sym_name(typestate_state_name(typestate, renumbered[state])),
                                  sym_name(callin)));
            free(text);
            VEC_FREE(&word);
        }
    }
    VEC_FREE(&told);
}

static void remark_on_bound(struct session *session)
{
    const struct report *report = &session->report;
    uint32_t most = session->purpose->most_states;
    if (report->bound_needed > MAX(report->bound, 1))
        strvec_take(&session->remarks,
                    xasprintf("Bound %u was checked, but it takes %u inputs to tell two of the "
                              "states apart, so others may still hide; check with `bound %u`.",
                              report->bound, report->bound_needed, report->bound_needed));
    else if (most && report->states > most)
        strvec_take(&session->remarks,
                    xasprintf("The class has more than the %u state%s that the purpose assumes.",
                              most, text_plural(most)));
}

static void remark_on_timeout(struct session *session)
{
    struct report report = progress_report(session);
    uint32_t slowest = report.slowest_callback_ms, timeout = report.timeout_ms;
    bool any = false, simulated = true;
    VEC_FOREACH (sighting, &session->run_store.seen.sightings)
        any |= sighting->is_callback;
    VEC_FOREACH (link, &session->links)
        simulated &= strcmp(link->words.at[0], "model") == 0;
    if (!any || simulated)
        return;
    struct strbuf remark = {0};
    strbuf_addf(&remark, "The slowest callback took %s, and the timeout is %s",
                slowest ? duration_format(slowest).text : "under 1ms",
                duration_format(timeout).text);
    uint32_t enough = MAX((slowest * TIMEOUT_MARGIN + 9) / 10 * 10, SHORTEST_TIMEOUT_MS);
    if (enough * 2 <= timeout && report.timeouts && !session->waits_are_free)
        strbuf_addf(&remark,
                    "; a shorter one, `timeout %s`, would save about %.0f%% of the waiting",
                    duration_format(enough).text, 100 - 100.0 * enough / timeout);
    else if (slowest * 5 > timeout * 4)
        strbuf_add(&remark, "; that is close, so a longer one is safer");
    strbuf_addc(&remark, '.');
    strvec_take(&session->remarks, strbuf_take(&remark));
}

static void remark_on_unused(struct session *session, enum symbol_kind kind, const char *what)
{
    struct snapshot holder = {0};
    SymVec unused = {0};
    symbols_describe(session, &holder);
    VEC_FOREACH (symbol, &holder.symbols)
        if (symbol->kind == kind && !symbol->seen && !symbol->ignored && !symbol->error)
            VEC_PUSH(&unused, symbol->name);
    char *list = symvec_join(&unused, ", ");
    if (unused.len)
        strvec_take(&session->remarks, xasprintf("%s %s.", list, what));
    free(list);
    VEC_FREE(&unused);
    symbols_free(&holder);
}

static void remark(struct session *session)
{
    const struct report *report = &session->report;
    remark_on_bound(session);
    remark_on_unused(session, SYMBOL_CALLIN,
                     "never succeeded, which often means a mistake in the harness");
    remark_on_unused(
        session, SYMBOL_CALLBACK,
        "never came, which often means a mistake in the harness or too short a timeout");
    if (session->projection.outvoted)
        strvec_take(&session->remarks,
                    xasprintf("%zu odd answer%s outvoted.", session->projection.outvoted,
                              session->projection.outvoted == 1 ? " was" : "s were"));
    if (report->crashes)
        strvec_take(&session->remarks,
                    xasprintf("%ju run%s crashed the harness; the step that did it counts as not "
                              "allowed.",
                              (uintmax_t)report->crashes, text_plural(report->crashes)));
    if (session->alphabet->outcomes.len)
        strvec_take(&session->remarks,
                    xasprintf("A branch of a choice counts as impossible after %u tries, which "
                              "finds one that comes 1 time in %d with %g%% confidence.",
                              session->alphabet->repeats, ALPHABET_RAREST_BRANCH,
                              session->purpose->confidence / 100.0));
    remark_on_timeout(session);
}

void result_conclude(struct session *session)
{
    const struct mealy *hypothesis = session->learner->hypothesis;
    struct typestate *raw = mealy_typestate(hypothesis, session->location.name);
    mark_crashes(session, raw);
    uint32_t *renumbered = xcalloc(hypothesis->states, sizeof *renumbered);
    struct typestate *typestate = minimise_typestate(raw, renumbered);
    typestate_free(raw);

    strvec_free(&session->remarks);
    result_name_states(session, typestate, &session->remarks);
    remark_on_hidden_errors(session, typestate, renumbered);
    free(renumbered);
    session->report.states = typestate->states.len;
    session->report.bound = session->purpose->bound;
    session->report.bound_needed = monitor_bound_needed(session->alphabet, hypothesis);
    typestate->guarantee = (struct guarantee){
        .system = session->signature.system ? xstrdup(session->signature.system) : NULL,
        .bound = session->report.bound,
        .bound_needed = session->report.bound_needed,
        .timeout_ms = session->purpose->timeout_ms,
    };
    VEC_FOREACH (line, &session->purpose->lines)
        if (purpose_shapes(line))
            strvec_push(&typestate->guarantee.lines, line->text);
    VEC_PUSH(&session->results, typestate);
    session->learned = typestate;
    remark(session);
}
