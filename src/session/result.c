#include "session/result.h"

#include <string.h>

#include "base/duration.h"
#include "base/percent.h"
#include "model/minimise.h"
#include "session/reentry.h"
#include "session/refusals.h"
#include "session/remarks.h"
#include "session/saved_check.h"
#include "session/stand_ins.h"
#include "session/verdicts.h"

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
static void mark_failures(const struct workspace *workspace, const struct learner *learner,
                          Letter letter, struct typestate *typestate)
{
    Sym name = workspace->alphabet->letters.at[letter].name;
    const struct run *blocked = NULL;
    AUTO_VEC Word shortest = {0};
    for (uint32_t state = 0; state < typestate->states.len; state++) {
        Node from = learner->table.rows.at[learner->table.states.at[state]].node;
        if (workspace_failure(workspace, from, letter, RUN_CRASH))
            symvec_add(&typestate->states.at[state].crashes, name);
        const struct run *run = workspace_failure(workspace, from, letter, RUN_BLOCKS);
        if (!run || !symvec_add(&typestate->states.at[state].blocks, name))
            continue;
        AUTO_VEC Word word = {0};
        origin_word(learner->hypothesis->origins, state, &word);
        VEC_PUSH(&word, letter);
        if (!blocked || word.len < shortest.len) {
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

void result_describe(const struct workspace *workspace, struct typestate *typestate,
                     StrVec *remarks)
{
    result_name_states(workspace->purpose, typestate, remarks);
    typestate->guarantee.system =
        stand_ins_describe(workspace->signature.system, &workspace->run_store);
    VEC_FOREACH (line, &workspace->purpose->lines)
        if (purpose_shapes(line) && !purpose_is_superseded(workspace->purpose, line))
            strvec_push(&typestate->guarantee.lines, line->text);
}

static struct typestate *make_typestate(const struct workspace *workspace,
                                        const struct learner *learner, StrVec *remarks)
{
    struct typestate *raw = mealy_typestate(learner->hypothesis, workspace->location.name);
    for (size_t letter = 0; letter < workspace->alphabet->letters.len; letter++)
        mark_failures(workspace, learner, (Letter)letter, raw);
    struct typestate *typestate = minimise_typestate(raw);
    typestate_free(raw);
    typestate->guarantee =
        (struct guarantee){.bound = learner->checked,
                           .bound_needed = result_bound_needed(workspace, learner),
                           .timeout_ms = workspace->purpose->timeout_ms};
    result_describe(workspace, typestate, remarks);
    return typestate;
}

/* The screen's thread reads `learned`, so it is set only once the typestate is complete. */
bool result_reach(struct conclusion *conclusion, const struct learner *learner)
{
    struct runner *runner = conclusion->runner;
    CLEANUP(strvec_free) StrVec remarks = {0};
    struct typestate *typestate = make_typestate(conclusion->workspace, learner, &remarks);
    VEC_PUSH(&conclusion->results, typestate);
    if (!refusals_check(runner, learner, typestate, &remarks) ||
        !reentry_check(runner, learner, typestate, &remarks))
        return false;
    progress_flush(runner->tracker, true);
    conclusion->learned = NULL;
    if (!verdicts_add(runner, learner, typestate) ||
        !saved_check_confirm(runner, learner, typestate))
        return false;
    conclusion->learned = typestate;
    remarks_make(runner, learner, typestate, &remarks);
    strvec_free(&conclusion->remarks);
    strvec_extend(&conclusion->remarks, &remarks);
    return true;
}

void result_free(struct conclusion *conclusion)
{
    VEC_FOREACH (typestate, &conclusion->results)
        typestate_free(*typestate);
    VEC_FREE(&conclusion->results);
    strvec_free(&conclusion->remarks);
}
