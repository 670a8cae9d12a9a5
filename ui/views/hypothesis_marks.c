#include "ui/views/hypothesis_marks.h"

#include "base/strbuf.h"
#include "model/walk.h"

static void mark(struct hash_map *marks, uint32_t state, Sym label, unsigned flag)
{
    hash_put(marks, hash_pair(state, label), hash_get(marks, hash_pair(state, label)) | flag);
}

static Sym word_of(const struct hypothesis_view *hypothesis, uint32_t state)
{
    AUTO_FREE char *word = symvec_join(&hypothesis->access[state], "\n");
    return sym_intern(word);
}

static bool had_edge(const struct hypothesis_view *before, uint32_t from, const struct edge *like,
                     Sym target)
{
    VEC_FOREACH (edge, &before->typestate->states.at[from].edges)
        if (edge_same_label(edge, like) && word_of(before, edge->to) == target)
            return true;
    return false;
}

void hypothesis_marks_changes(struct hash_map *marks, const struct hypothesis_view *before,
                              const struct hypothesis_view *now, bool edges)
{
    CLEANUP(hash_free) struct hash_map old = {0};
    for (uint32_t state = 0; state < before->typestate->states.len; state++)
        hash_put(&old, word_of(before, state), state + 1);
    for (uint32_t state = 0; state < now->typestate->states.len; state++) {
        uint32_t was = hash_get(&old, word_of(now, state));
        if (!was)
            mark(marks, state, SYM_NONE, MARK_NEW);
        VEC_FOREACH (edge, &now->typestate->states.at[state].edges)
            if (edges && (!was || !had_edge(before, was - 1, edge, word_of(now, edge->to))))
                mark(marks, state, walk_label(edge), MARK_NEW);
    }
}

Sym hypothesis_marks_path(struct hash_map *marks, const struct counterexample_view *counterexample)
{
    CLEANUP(strbuf_free) struct strbuf names = {0};
    uint32_t at = 0;
    mark(marks, at, SYM_NONE, MARK_PATH);
    strbuf_add(&names, "expected path s0");
    for (size_t step = 0; step < counterexample->inputs.len; step++) {
        VEC_FOREACH (edge, &counterexample->refuted->typestate->states.at[at].edges) {
            if ((edge->kind == EDGE_CALLIN && edge->symbol != counterexample->inputs.at[step]) ||
                edge_answer(edge) != counterexample->expected.at[step])
                continue;
            mark(marks, at, walk_label(edge), MARK_PATH);
            at = edge->to;
            mark(marks, at, SYM_NONE, MARK_PATH);
            strbuf_addf(&names, "→s%u", at);
            break;
        }
    }
    return sym_intern(names.at);
}
