#include "model/walk.h"

#include <string.h>

#include "base/hash.h"
#include "base/strbuf.h"

struct walk walk_search(const struct typestate *typestate, bool (*follow)(const struct edge *))
{
    size_t count = typestate->states.len;
    struct walk walk = {
        .place = xcalloc(count + 1, sizeof *walk.place),
        .parent = xcalloc(count + 1, sizeof *walk.parent),
        .via = xcalloc(count + 1, sizeof *walk.via),
    };
    memset(walk.place + 1, 0xff, count * sizeof *walk.place);
    if (count)
        VEC_PUSH(&walk.order, 0);
    for (size_t i = 0; i < walk.order.len; i++) {
        uint32_t from = walk.order.at[i];
        VEC_FOREACH (edge, &typestate->states.at[from].edges) {
            if (walk.place[edge->to] != UINT32_MAX || (follow && !follow(edge)))
                continue;
            walk.place[edge->to] = (uint32_t)walk.order.len;
            walk.parent[edge->to] = from;
            walk.via[edge->to] = *edge;
            VEC_PUSH(&walk.order, edge->to);
        }
    }
    return walk;
}

Path walk_path_between(const struct walk *walk, uint32_t from, uint32_t state)
{
    Path path = {0};
    for (uint32_t at = state; at != from; at = walk->parent[at])
        VEC_PUSH(&path, walk->via[at]);
    for (size_t place = path.len; place; state = walk->parent[state])
        path.at[--place] = walk->via[state];
    return path;
}

Path walk_path(const struct walk *walk, uint32_t state)
{
    return walk_path_between(walk, 0, state);
}

Sym walk_label(const struct edge *edge)
{
    if (edge->kind == EDGE_WAIT)
        return SYM_WAIT;
    Sym label =
        sym_format("%s%s%s%s", sym_name(edge->symbol), edge->kind == EDGE_CALLIN ? "?" : "!",
                   edge->result ? " " : "", sym_name(edge->result));
    AUTO_VEC SymVec callbacks = edge_inlined(edge);
    VEC_FOREACH (callback, &callbacks)
        label = sym_format("%s %s!", sym_name(label), sym_name(*callback));
    return label;
}

Sym walk_opening(const Path *path)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    strbuf_add(&text, path->len ? "After" : "At the start");
    VEC_FOREACH (edge, path) {
        strbuf_addf(&text, " %s%s", sym_name(edge->symbol), edge->kind == EDGE_CALLBACK ? "!" : "");
        if (edge->result)
            strbuf_addf(&text, " (%s)", sym_name(edge->result));
    }
    return sym_intern(text.at);
}

SymVec walk_path_callbacks(const Path *path)
{
    SymVec callbacks = {0};
    VEC_FOREACH (edge, path) {
        if (edge->kind == EDGE_CALLBACK)
            VEC_PUSH(&callbacks, edge->symbol);
        AUTO_VEC SymVec inlined = edge_inlined(edge);
        VEC_FOREACH (callback, &inlined)
            VEC_PUSH(&callbacks, *callback);
    }
    return callbacks;
}

void walk_free(struct walk *walk)
{
    VEC_FREE(&walk->order);
    free(walk->place);
    free(walk->parent);
    free(walk->via);
}

static void drop_idle_wait(struct typestate *typestate, uint32_t number)
{
    if (typestate_find_edge(typestate, number, EDGE_CALLBACK, SYM_NONE))
        return; /* there it is one outcome of a choice */
    struct state *state = &typestate->states.at[number];
    size_t kept = 0;
    VEC_FOREACH (edge, &state->edges)
        if (edge->kind != EDGE_WAIT || edge->to != number)
            state->edges.at[kept++] = *edge;
    state->edges.len = kept;
}

void walk_trim(struct typestate *typestate)
{
    CLEANUP(walk_free) struct walk walk = walk_search(typestate, NULL);
    uint32_t kept = 0;
    for (size_t i = 0; i < typestate->states.len; i++)
        if (walk.place[i] != UINT32_MAX)
            walk.place[i] = kept++;
    for (uint32_t i = 0; i < typestate->states.len; i++) {
        drop_idle_wait(typestate, i);
        struct state *state = &typestate->states.at[i];
        if (walk.place[i] == UINT32_MAX) {
            state_free(state);
            continue;
        }
        VEC_FOREACH (edge, &state->edges)
            edge->to = walk.place[edge->to];
        typestate->states.at[walk.place[i]] = *state;
    }
    typestate->states.len = kept;
}

bool walk_wait_loops(const struct typestate *typestate, uint32_t state)
{
    VEC_FOREACH (edge, &typestate->states.at[state].edges)
        if (edge->kind != EDGE_CALLIN)
            return false;
    return symvec_find(&typestate->states.at[state].crashes, SYM_WAIT) < 0;
}

bool walk_at_rest(const struct typestate *typestate, uint32_t state)
{
    return !typestate_find_edge(typestate, state, EDGE_CALLBACK, SYM_NONE) &&
           symvec_find(&typestate->states.at[state].crashes, SYM_WAIT) < 0;
}

SymVec walk_callbacks(const struct typestate *typestate)
{
    SymVec callbacks = {0};
    CLEANUP(hash_free) struct hash_map seen = {0};
    VEC_FOREACH (state, &typestate->states) {
        AUTO_VEC SymVec own =
            walk_path_callbacks(&(Path){state->edges.at, .len = state->edges.len});
        VEC_FOREACH (callback, &own) {
            if (!hash_get(&seen, *callback))
                VEC_PUSH(&callbacks, *callback);
            hash_put(&seen, *callback, 1);
        }
    }
    return callbacks;
}

double walk_count_tests(const struct typestate *typestate, uint32_t bound)
{
    size_t states = typestate->states.len;
    double *words = xcalloc(2 * states, sizeof *words);
    double total = 0;
    for (uint32_t round = 0; round <= bound + 1 && total < WALK_MOST_TESTS; round++) {
        double *now = words + round % 2 * states, *shorter = words + (round + 1) % 2 * states;
        total = 0;
        for (size_t i = 0; i < states; i++) {
            const struct state *state = &typestate->states.at[i];
            double count = (double)typestate->callins.len - (double)state->outside.len;
            bool rests = !typestate->synchronous;
            VEC_FOREACH (edge, &state->edges) {
                count += shorter[edge->to] - (edge->kind == EDGE_CALLIN);
                rests &= edge->kind == EDGE_CALLIN;
            }
            now[i] = round ? MAX(count + (rests ? MIN(shorter[i], count / 2) : 0), 1) : 1;
            total += now[i];
        }
    }
    free(words);
    return total;
}
