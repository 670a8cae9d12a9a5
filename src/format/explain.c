#include "format/explain.h"

#include "format/prose.h"

/* What the state does on the input: "is allowed", "is not allowed", "brings onDone". */
static void add_outcome(struct strbuf *out, const struct typestate *typestate, uint32_t state,
                        Sym input)
{
    const struct state *here = &typestate->states.at[state];
    SymVec answers = {0};
    bool named = false;
    VEC_FOREACH (edge, &here->edges) {
        if (walk_input(edge) != input)
            continue;
        Sym answer = edge->kind == EDGE_CALLBACK ? edge->symbol
                     : edge->inlined             ? edge_answer(edge)
                                                 : edge->result;
        named |= answer != SYM_NONE;
        VEC_PUSH(&answers, answer ? answer : sym_intern("nothing"));
    }
    if (named) {
        strbuf_add(out, input == SYM_WAIT ? "brings " : "gives ");
        prose_list(out, &answers, "or");
    } else if (symvec_find(&here->fails, input) >= 0 && !answers.len) {
        strbuf_add(out, "is not allowed where tried");
    } else if (symvec_find(&here->outside, input) >= 0 && !answers.len) {
        strbuf_add(out, "is outside the purpose");
    } else if (symvec_find(&here->crashes, input) >= 0 && !answers.len) {
        strbuf_add(out, "crashes");
    } else if (input == SYM_WAIT) {
        strbuf_add(out, "brings no callback");
    } else if (answers.len) {
        strbuf_add(out, "is allowed");
    } else if (symvec_find(&typestate->callins, input) < 0) {
        strbuf_add(out, "is no callin");
    } else {
        strbuf_add(out, "is not allowed");
    }
    VEC_FREE(&answers);
}

void explain_difference(struct strbuf *out, const struct comparison *comparison,
                        const struct difference *difference, const char *const names[2])
{
    prose_after(out, &difference->path);
    prose_addf(out, "%s ", sym_name(difference->input));
    for (int side = 0; side < 2; side++) {
        add_outcome(out, comparison->side[side], difference->state[side], difference->input);
        prose_addf(out, " in %s%s", names[side], side ? "." : ", but ");
    }
}
