#include "model/minimise.h"

#include <string.h>

#include "base/hash.h"
#include "base/system.h"
#include "model/partition.h"
#include "model/walk.h"

/* `ranks` maps a callin to 1 + its place in the alphabet. Anything else comes after those. */
static int compare_names(const struct hash_map *ranks, Sym a, Sym b)
{
    uint32_t left = hash_get(ranks, a) - 1, right = hash_get(ranks, b) - 1;
    return left != right ? (left > right) - (left < right) : strcmp(sym_name(a), sym_name(b));
}

static int by_input(const void *a, const void *b, void *ranks)
{
    return compare_names(ranks, *(const Sym *)a, *(const Sym *)b);
}

static int by_label(const void *a, const void *b, void *ranks)
{
    const struct edge *left = a, *right = b;
    if (left->kind != right->kind)
        return (int)left->kind - (int)right->kind;
    if (left->symbol == right->symbol && left->result == right->result)
        return strcmp(sym_name(left->inlined), sym_name(right->inlined));
    if (left->symbol == right->symbol)
        return strcmp(sym_name(left->result), sym_name(right->result));
    if (left->kind == EDGE_CALLIN)
        return compare_names(ranks, left->symbol, right->symbol);
    return strcmp(sym_name(left->symbol), sym_name(right->symbol));
}

static void sort_state(struct state *state, struct hash_map *ranks)
{
    system_sort(state->edges.at, state->edges.len, sizeof(struct edge), by_label, ranks);
    SymVec *const lists[] = {&state->outside, &state->fails, &state->crashes, &state->blocks};
    for (size_t i = 0; i < COUNT_OF(lists); i++)
        system_sort(lists[i]->at, lists[i]->len, sizeof(Sym), by_input, ranks);
}

/* A callin that is an error in one of the states and outside the purpose in the other is both. */
static void join_outside(struct typestate *typestate, uint32_t number, const struct state *from)
{
    struct state *to = &typestate->states.at[number];
    const SymVec *const sides[] = {&to->outside, &from->outside};
    for (int side = 0; side < 2; side++)
        VEC_FOREACH (input, sides[side])
            if (*input != SYM_WAIT && symvec_find(sides[!side], *input) < 0 &&
                !typestate_find_edge(typestate, number, EDGE_CALLIN, *input))
                symvec_add(&to->fails, *input);
    VEC_FOREACH (input, &from->outside)
        symvec_add(&to->outside, *input);
    VEC_FOREACH (input, &from->fails)
        symvec_add(&to->fails, *input);
    to->callback_first &= from->callback_first;
}

/* Moves what each reachable state has to the first state of its class, and leads every edge to
 * such a first state. */
static void join_states(struct typestate *typestate)
{
    size_t count = typestate->states.len;
    CLEANUP(walk_free) struct walk walk = walk_search(typestate, NULL);
    uint32_t *joined = partition_states(typestate), *first = xcalloc(count + 1, sizeof *first);
    for (uint32_t i = 0; i < count; i++) {
        if (walk.place[i] == UINT32_MAX)
            continue;
        if (!first[joined[i]])
            first[joined[i]] = i + 1;
        joined[i] = first[joined[i]] - 1;
        if (joined[i] == i)
            continue;
        struct state *from = &typestate->states.at[i], *to = &typestate->states.at[joined[i]];
        to->name = to->name ? to->name : from->name;
        join_outside(typestate, joined[i], from);
    }
    VEC_FOREACH (state, &walk.order)
        VEC_FOREACH (edge, &typestate->states.at[*state].edges)
            edge->to = joined[edge->to];
    free(first);
    free(joined);
}

/* Puts the states that the walk reached first, in its order. */
static void reorder(struct typestate *typestate, const struct walk *walk)
{
    size_t count = typestate->states.len, spare = walk->order.len;
    struct state *old = xmemdup(typestate->states.at, count * sizeof *old);
    for (size_t i = 0; i < count; i++) {
        bool reached = walk->place[i] != UINT32_MAX;
        VEC_FOREACH (edge, &old[i].edges)
            edge->to = reached ? walk->place[edge->to] : 0;
        typestate->states.at[reached ? walk->place[i] : spare++] = old[i];
    }
    free(old);
}

struct typestate *minimise_typestate(const struct typestate *typestate)
{
    struct typestate *minimal = typestate_copy(typestate);
    if (!minimal->states.len)
        return minimal;
    join_states(minimal);
    CLEANUP(hash_free) struct hash_map ranks = {0};
    for (uint32_t i = 0; i < minimal->callins.len; i++)
        hash_put(&ranks, minimal->callins.at[i], i + 1);
    VEC_FOREACH (state, &minimal->states)
        sort_state(state, &ranks);
    CLEANUP(walk_free) struct walk walk = walk_search(minimal, NULL);

    reorder(minimal, &walk);
    walk_trim(minimal);
    return minimal;
}
