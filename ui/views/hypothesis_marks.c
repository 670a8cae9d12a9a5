#include "ui/views/hypothesis_marks.h"

#include "base/hash.h"

static uint64_t identity(const struct hypothesis_view *hypothesis, uint32_t state)
{
    const SymVec *word = &hypothesis->access[state];
    return word->len ? hash_bytes(0, word->at, word->len * sizeof *word->at) : 0;
}

static bool had_edge(const struct hypothesis_view *before, uint32_t from, const struct edge *like,
                     uint64_t target)
{
    VEC_FOREACH (edge, &before->typestate->states.at[from].edges)
        if (edge_same_label(edge, like) && identity(before, edge->to) == target)
            return true;
    return false;
}

struct marks hypothesis_marks_changes(const struct hypothesis_view *before,
                                      const struct hypothesis_view *now)
{
    struct marks marks = {0};
    CLEANUP(hash_free) struct hash_map old = {0};
    for (uint32_t state = 0; state < before->typestate->states.len; state++)
        hash_put(&old, identity(before, state), state + 1);
    for (uint32_t state = 0; state < now->typestate->states.len; state++) {
        uint32_t was = hash_get(&old, identity(now, state));
        if (!was)
            VEC_PUSH(&marks.states, state);
        const struct state *from = &now->typestate->states.at[state];
        for (uint32_t i = 0; i < from->edges.len; i++) {
            const struct edge *edge = &from->edges.at[i];
            if (!was || !had_edge(before, was - 1, edge, identity(now, edge->to)))
                VEC_PUSH(&marks.edges, (struct edge_id){state, i});
        }
    }
    return marks;
}

static bool takes(const struct edge *edge, Sym input, Sym answer)
{
    return (edge->kind != EDGE_CALLIN || edge->symbol == input) && edge_answer(edge) == answer;
}

struct marks hypothesis_marks_path(const struct counterexample_view *counterexample)
{
    struct marks marks = {0};
    uint32_t at = 0;
    VEC_PUSH(&marks.states, at);
    for (size_t step = 0; step < counterexample->inputs.len; step++) {
        const struct state *state = &counterexample->refuted->typestate->states.at[at];
        for (uint32_t i = 0; i < state->edges.len; i++) {
            const struct edge *edge = &state->edges.at[i];
            if (takes(edge, counterexample->inputs.at[step], counterexample->expected.at[step])) {
                VEC_PUSH(&marks.edges, (struct edge_id){at, i});
                VEC_PUSH(&marks.states, at = edge->to);
                break;
            }
        }
    }
    return marks;
}
