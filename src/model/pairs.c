#include "model/pairs.h"

#include "base/hash.h"
#include "model/resting.h"

enum {
    /* Two unlike typestates can have a pair for every two states. Once it is known that they
     * differ, the search ends here, at about 50 MB. */
    MOST_STEPS = 2000000
};

uint32_t pairs_target(const struct typestate *typestate, uint32_t state, const struct edge *like)
{
    VEC_FOREACH (edge, &typestate->states.at[state].edges)
        if (edge_same_label(edge, like))
            return edge->to;
    return like->kind == EDGE_WAIT && walk_wait_loops(typestate, state) ? state : PAIRS_MISMATCH;
}

static void add_step(struct pairs *pairs, struct hash_map *seen, uint32_t from,
                     const struct edge *edge, const uint32_t to[2])
{
    uint64_t key = hash_pair(to[0], to[1]);
    if (!hash_get(seen, key)) {
        VEC_PUSH(&pairs->found, (struct pair){{to[0], to[1]}, (uint32_t)pairs->steps.len});
        hash_put(seen, key, (uint32_t)pairs->found.len);
    }
    VEC_PUSH(&pairs->steps, (struct pair_step){from, hash_get(seen, key) - 1, *edge});
}

/* Says whether the two answer the input alike. */
static bool follow(struct pairs *pairs, struct hash_map *seen, uint32_t from, Sym input)
{
    struct pair pair = pairs->found.at[from];
    enum move_kind kinds[2];
    bool alike = true, outside[2];
    for (int side = 0; side < 2; side++) {
        kinds[side] = resting_refusal(&pairs->side[side]->states.at[pair.state[side]], input);
        outside[side] = kinds[side] == MOVE_OUTSIDE || kinds[side] == MOVE_FAILS;
    }
    if (pairs->skip_outside && (outside[0] || outside[1]))
        return true;
    bool first_loops = walk_wait_loops(pairs->side[0], pair.state[0]);
    for (int side = 0; side < 2; side++) {
        VEC_FOREACH (edge, &pairs->side[side]->states.at[pair.state[side]].edges) {
            if (walk_input(edge) != input)
                continue;
            uint32_t to[2];
            to[side] = edge->to;
            to[!side] = pairs_target(pairs->side[!side], pair.state[!side], edge);
            /* The first side has given each shared edge, unless it is a wait that loops there. */
            if (to[!side] == PAIRS_MISMATCH)
                alike = false;
            else if (!side || (edge->kind == EDGE_WAIT && first_loops))
                add_step(pairs, seen, from, edge, to);
        }
    }
    /* A wait that loops has no edge, so the loop above has not looked for it on the other side. */
    if (input == SYM_WAIT && first_loops != walk_wait_loops(pairs->side[1], pair.state[1]))
        alike &= pairs_target(pairs->side[first_loops], pair.state[first_loops],
                              &(struct edge){EDGE_WAIT, SYM_WAIT, .to = 0}) != PAIRS_MISMATCH;
    pairs->restrictions_differ |= alike && outside[0] != outside[1];
    /* Only a learned typestate says which errors crash or block. */
    bool learned = pairs->side[0]->guarantee.bound && pairs->side[1]->guarantee.bound;
    return alike && (!learned || outside[0] || outside[1] || kinds[0] == kinds[1]);
}

void pairs_search(struct pairs *pairs)
{
    AUTO_VEC SymVec inputs = symvec_copy(&pairs->side[0]->callins);
    VEC_FOREACH (callin, &pairs->side[1]->callins)
        symvec_add(&inputs, *callin);
    VEC_PUSH(&inputs, SYM_WAIT);
    CLEANUP(hash_free) struct hash_map seen = {0};
    VEC_PUSH(&pairs->found, (struct pair){.state = {pairs->start[0], pairs->start[1]}});
    hash_put(&seen, hash_pair(pairs->start[0], pairs->start[1]), 1);
    bool differ = false;
    for (uint32_t pair = 0; pair < pairs->found.len && !pairs->cut_short; pair++) {
        VEC_FOREACH (input, &inputs) {
            if (follow(pairs, &seen, pair, *input))
                continue;
            struct edge edge = {*input == SYM_WAIT ? EDGE_WAIT : EDGE_CALLIN, *input, .to = 0};
            VEC_PUSH(&pairs->steps, (struct pair_step){pair, PAIRS_MISMATCH, edge});
            differ = true;
        }
        pairs->cut_short = differ && (pairs->first_mismatch || pairs->steps.len > MOST_STEPS);
    }
}

void pairs_free(struct pairs *pairs)
{
    VEC_FREE(&pairs->found);
    VEC_FREE(&pairs->steps);
}

Path pairs_path(const struct pairs *pairs, uint32_t pair)
{
    Path path = {0};
    for (uint32_t at = pair; at; at = pairs->steps.at[pairs->found.at[at].via].from)
        VEC_PUSH(&path, (struct edge){0});
    for (size_t place = path.len; place; pair = pairs->steps.at[pairs->found.at[pair].via].from)
        path.at[--place] = pairs->steps.at[pairs->found.at[pair].via].edge;
    return path;
}
