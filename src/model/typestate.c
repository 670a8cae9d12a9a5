#include "model/typestate.h"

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
    copy->guarantee = typestate->guarantee;
    if (typestate->guarantee.system)
        copy->guarantee.system = xstrdup(typestate->guarantee.system);
    copy->guarantee.lines = (StrVec){0};
    strvec_extend(&copy->guarantee.lines, &typestate->guarantee.lines);
    VEC_FOREACH (state, &typestate->states) {
        uint32_t number = typestate_add_state(copy, state->name);
        copy->states.at[number].outside = symvec_copy(&state->outside);
        copy->states.at[number].crashes = symvec_copy(&state->crashes);
        VEC_FOREACH (edge, &state->edges)
            typestate_add_edge(copy, number, *edge);
    }
    return copy;
}

void typestate_free(struct typestate *typestate)
{
    if (!typestate)
        return;
    VEC_FOREACH (state, &typestate->states) {
        VEC_FREE(&state->edges);
        VEC_FREE(&state->outside);
        VEC_FREE(&state->crashes);
    }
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

Sym typestate_state_name(const struct typestate *typestate, uint32_t state)
{
    Sym name = typestate->states.at[state].name;
    return name ? name : sym_format("s%u", state);
}
