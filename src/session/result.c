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
#include "session/symbols.h"

enum {
    TIMEOUT_MARGIN = 5, /* times the slowest callback, for a timeout to be safe */
    SHORTEST_TIMEOUT_MS = 20,
};

/* Keeps one finding for each callin that blocks, the one with the shortest trace. */
static void add_block_finding(struct typestate *typestate, const struct mealy *hypothesis,
                              uint32_t state, Letter letter, const struct run *run)
{
    const struct letters *letters = hypothesis->letters;
    Word word = {0};
    origin_word(hypothesis->origins, state, &word);
    AUTO_FREE char *before = letters_spell(letters, word.at, word.len);
    const char *callin = sym_name(letters->at[letter].name);
    const char *spelled = run_detail(run, run->len - 1) + strlen(RUN_BLOCKS);
    spelled += strspn(spelled, " ");
    AUTO_FREE char *stack = percent_decode(spelled, strlen(spelled));
    struct run_finding finding = {
        .kind = sym_intern("blocks"),
        .text = word.len ? sym_format("After %s, %s blocks: it does not return.", before, callin)
                         : sym_format("On a new object, %s blocks: it does not return.", callin),
        .detail = sym_intern(stack),
        .trace = letters_labels(letters, word.at, word.len),
    };
    VEC_PUSH(&finding.trace, letters->at[letter].name);
    VEC_FREE(&word);
    VEC_FOREACH (other, &typestate->run_findings) {
        if (other->kind != finding.kind || VEC_LAST(&other->trace) != VEC_LAST(&finding.trace))
            continue;
        struct run_finding longer = finding;
        if (finding.trace.len < other->trace.len) {
            longer = *other;
            *other = finding;
        }
        VEC_FREE(&longer.trace);
        return;
    }
    VEC_PUSH(&typestate->run_findings, finding);
}

static void mark_crashes_and_blocks(const struct conclusion *conclusion,
                                    const struct learner *learner, struct typestate *typestate)
{
    const struct tree *tree = &conclusion->workspace->projection.tree;
    const struct table *table = &learner->table;
    for (uint32_t state = 0; state < table->states.len; state++) {
        for (size_t letter = 0; letter < tree->letters->len; letter++) {
            Node node =
                tree_step(tree, table->rows.at[table->states.at[state]].node, (Letter)letter);
            if (tree_answer(tree, node) != SYM_ERR)
                continue;
            const struct run *run =
                run_store_at(&conclusion->workspace->run_store, tree->nodes.at[node].witness);
            Sym name = tree->letters->at[letter].name;
            if (deaths_run_ends_in(run, RUN_CRASH))
                symvec_add(&typestate->states.at[state].crashes, name);
            if (deaths_run_ends_in(run, RUN_BLOCKS) &&
                symvec_add(&typestate->states.at[state].blocks, name))
                add_block_finding(typestate, learner->hypothesis, state, (Letter)letter, run);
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

void result_name_states(const struct purpose *purpose, struct typestate *typestate, StrVec *remarks)
{
    VEC_FOREACH (line, &purpose->lines) {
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
        strvec_take(&conclusion->remarks,
                    xasprintf("The class has more than the %u state%s that the purpose assumes.",
                              most, text_plural(most)));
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

static void remark_on_unused(struct conclusion *conclusion, enum symbol_kind kind, const char *what)
{
    struct snapshot holder = {0};
    SymVec unused = {0};
    symbols_describe(conclusion->workspace, &holder);
    VEC_FOREACH (symbol, &holder.symbols)
        if (symbol->kind == kind && !symbol->seen && !symbol->ignored && !symbol->error)
            VEC_PUSH(&unused, symbol->name);
    char *list = symvec_join(&unused, ", ");
    if (unused.len)
        strvec_take(&conclusion->remarks, xasprintf("%s %s.", list, what));
    free(list);
    VEC_FREE(&unused);
    snapshot_free_symbols(&holder);
}

static void remark(struct conclusion *conclusion, const struct learner *learner)
{
    const struct workspace *workspace = conclusion->workspace;
    uint64_t crashes = runner_counts(conclusion->runner).crashes;
    uint64_t blocks = runner_counts(conclusion->runner).blocks;
    remark_on_bound(conclusion, learner);
    remark_on_unused(conclusion, SYMBOL_CALLIN,
                     "never succeeded, which often means a mistake in the harness");
    remark_on_unused(
        conclusion, SYMBOL_CALLBACK,
        "never came, which often means a mistake in the harness or too short a timeout");
    outvoted_remark(workspace, &conclusion->remarks);
    if (crashes)
        strvec_take(&conclusion->remarks,
                    xasprintf("%ju run%s crashed the harness; the step that did it counts as not "
                              "allowed.",
                              (uintmax_t)crashes, text_plural(crashes)));
    if (blocks)
        strvec_take(
            &conclusion->remarks,
            xasprintf("%ju run%s ended in a callin that blocks; it counts as not allowed there.",
                      (uintmax_t)blocks, text_plural(blocks)));
    rare_branch_remark(workspace, &conclusion->remarks);
    remark_on_timeout(conclusion);
}

void result_conclude(struct conclusion *conclusion, const struct learner *learner)
{
    const struct workspace *workspace = conclusion->workspace;
    const struct mealy *hypothesis = learner->hypothesis;
    struct typestate *raw = mealy_typestate(hypothesis, workspace->location.name);
    mark_crashes_and_blocks(conclusion, learner, raw);
    char *revealed = hidden_errors_reveal(workspace, hypothesis, raw);
    struct typestate *typestate = minimise_typestate(raw);
    typestate_free(raw);

    strvec_free(&conclusion->remarks);
    result_name_states(workspace->purpose, typestate, &conclusion->remarks);
    if (revealed)
        strvec_take(&conclusion->remarks, revealed);
    typestate->guarantee = (struct guarantee){
        .system = workspace->signature.system ? xstrdup(workspace->signature.system) : NULL,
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
