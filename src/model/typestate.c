#include "model/typestate.h"

#include <string.h>

#include "base/text.h"
#include "model/answer.h"

struct edge edge_of_answer(Sym callin, Sym answer, uint32_t to)
{
    AUTO_VEC SymVec callbacks = {0};
    Sym result = answer_split(answer, &callbacks);
    Sym inlined = callbacks.len ? answer_join(SYM_OK, &callbacks) : SYM_NONE;
    return (struct edge){EDGE_CALLIN, callin, result == SYM_OK ? SYM_NONE : result, to, inlined};
}

SymVec edge_inlined(const struct edge *edge)
{
    SymVec callbacks = {0};
    answer_split(edge->inlined, &callbacks);
    return callbacks;
}

SymVec edge_callbacks(const struct edge *edge)
{
    SymVec callbacks = edge_inlined(edge);
    if (edge->kind == EDGE_CALLBACK)
        VEC_PUSH(&callbacks, edge->symbol);
    return callbacks;
}

bool edge_throws(const struct edge *edge)
{
    const char *result = sym_name(edge->result);
    return strcmp(result, EDGE_THROWS) == 0 || text_starts_with(result, EDGE_THROWS "/");
}

Sym edge_answer(const struct edge *edge)
{
    if (edge->kind != EDGE_CALLIN)
        return edge->kind == EDGE_WAIT ? SYM_QUIET : edge->symbol;
    Sym result = edge->result ? edge->result : SYM_OK;
    AUTO_VEC SymVec callbacks = edge_inlined(edge);
    return callbacks.len ? answer_join(result, &callbacks) : result;
}

void state_free(struct state *state)
{
    VEC_FREE(&state->edges);
    VEC_FREE(&state->outside);
    VEC_FREE(&state->fails);
    VEC_FREE(&state->crashes);
    VEC_FREE(&state->blocks);
}

struct typestate *typestate_new(const char *name)
{
    struct typestate *typestate = xcalloc(1, sizeof *typestate);
    typestate->name = xstrdup(name);
    return typestate;
}

struct typestate *typestate_copy(const struct typestate *typestate)
{
    struct typestate *copy = typestate_new(typestate->name);
    copy->callins = symvec_copy(&typestate->callins);
    copy->synchronous = typestate->synchronous;
    copy->unchecked = typestate->unchecked;
    copy->has_clock = typestate->has_clock;
    copy->guarantee = typestate->guarantee;
    if (typestate->guarantee.system)
        copy->guarantee.system = xstrdup(typestate->guarantee.system);
    copy->guarantee.lines = (StrVec){0};
    strvec_extend(&copy->guarantee.lines, &typestate->guarantee.lines);
    VEC_FOREACH (state, &typestate->states) {
        uint32_t number = typestate_add_state(copy, state->name);
        copy->states.at[number].outside = symvec_copy(&state->outside);
        copy->states.at[number].fails = symvec_copy(&state->fails);
        copy->states.at[number].crashes = symvec_copy(&state->crashes);
        copy->states.at[number].blocks = symvec_copy(&state->blocks);
        copy->states.at[number].callback_first = state->callback_first;
        VEC_FOREACH (edge, &state->edges)
            typestate_add_edge(copy, number, *edge);
    }
    VEC_FOREACH (finding, &typestate->run_findings) {
        VEC_PUSH(&copy->run_findings, *finding);
        VEC_LAST(&copy->run_findings).trace = symvec_copy(&finding->trace);
    }
    VEC_FOREACH (verdict, &typestate->expectations) {
        VEC_PUSH(&copy->expectations, *verdict);
        VEC_LAST(&copy->expectations).trace = symvec_copy(&verdict->trace);
    }
    return copy;
}

void typestate_free(struct typestate *typestate)
{
    if (!typestate)
        return;
    VEC_FOREACH (state, &typestate->states)
        state_free(state);
    VEC_FOREACH (finding, &typestate->run_findings)
        VEC_FREE(&finding->trace);
    VEC_FOREACH (verdict, &typestate->expectations)
        VEC_FREE(&verdict->trace);
    VEC_FREE(&typestate->run_findings);
    VEC_FREE(&typestate->expectations);
    VEC_FREE(&typestate->states);
    VEC_FREE(&typestate->callins);
    strvec_free(&typestate->guarantee.lines);
    free(typestate->guarantee.system);
    free(typestate->name);
    free(typestate);
}

uint32_t typestate_add_state(struct typestate *typestate, Sym name)
{
    VEC_PUSH(&typestate->states, (struct state){.name = name});
    return (uint32_t)typestate->states.len - 1;
}

void typestate_add_edge(struct typestate *typestate, uint32_t from, struct edge edge)
{
    VEC_PUSH(&typestate->states.at[from].edges, edge);
}

const struct edge *typestate_find_edge(const struct typestate *typestate, uint32_t from,
                                       enum edge_kind kind, Sym symbol)
{
    VEC_FOREACH (edge, &typestate->states.at[from].edges)
        if (edge->kind == kind && (!symbol || edge->symbol == symbol))
            return edge;
    return NULL;
}

bool typestate_has_inline(const struct typestate *typestate)
{
    VEC_FOREACH (state, &typestate->states)
        VEC_FOREACH (edge, &state->edges)
            if (edge->inlined)
                return true;
    return false;
}

/* Makes the new states from the last callback backwards, so that each knows where it leads. */
static void expand_edge(struct typestate *typestate, struct edge *edge)
{
    AUTO_VEC SymVec callbacks = edge_inlined(edge);
    for (size_t i = callbacks.len; i--;) {
        uint32_t inside =
            typestate_add_state(typestate, sym_format("inside %s", sym_name(edge->symbol)));
        typestate->states.at[inside].outside = symvec_copy(&typestate->callins);
        typestate_add_edge(typestate, inside,
                           (struct edge){EDGE_CALLBACK, callbacks.at[i], .to = edge->to});
        edge->to = inside;
    }
    edge->inlined = SYM_NONE;
}

struct typestate *typestate_expand_inline(const struct typestate *typestate)
{
    struct typestate *expanded = typestate_copy(typestate);
    for (size_t state = 0; state < typestate->states.len; state++)
        for (size_t i = 0; i < typestate->states.at[state].edges.len; i++)
            expand_edge(expanded, &expanded->states.at[state].edges.at[i]);
    return expanded;
}

Sym typestate_state_name(const struct typestate *typestate, uint32_t state)
{
    Sym name = typestate->states.at[state].name;
    return name ? name : sym_format("s%u", state);
}
