#include "model/compare.h"

#include "base/hash.h"

enum {
    /* Two unlike typestates can have a pair for every two states. Once it is known that they
     * differ, the search for further differences ends here. */
    MOST_PAIRS = 1000000
};

struct pair {
    uint32_t state[2];
    uint32_t parent;
    struct edge via;
};

struct search {
    struct comparison *comparison;
    SymVec inputs;
    VEC(struct pair) pairs;
    struct hash_map seen;
    struct hash_map reported[2]; /* a side's state and an input */
    bool known_crashes;          /* only a learned typestate says which errors are crashes */
};

typedef VEC(struct edge) Edges;

static const struct state *state_at(const struct search *search, size_t pair, int side)
{
    return &search->comparison->side[side]->states.at[search->pairs.at[pair].state[side]];
}

/* The edges that the input may take, with a wait loop where the state rests. */
static void outcomes(const struct search *search, size_t pair, int side, Sym input, Edges *edges)
{
    edges->len = 0;
    VEC_FOREACH (edge, &state_at(search, pair, side)->edges)
        if (walk_input(edge) == input)
            VEC_PUSH(edges, *edge);
    if (input == SYM_WAIT &&
        walk_wait_loops(search->comparison->side[side], search->pairs.at[pair].state[side]))
        VEC_PUSH(edges,
                 (struct edge){EDGE_WAIT, SYM_WAIT, .to = search->pairs.at[pair].state[side]});
}

static void visit(struct search *search, struct pair pair)
{
    uint64_t key = hash_pair(pair.state[0], pair.state[1]);
    if (hash_get(&search->seen, key))
        return;
    hash_put(&search->seen, key, 1);
    VEC_PUSH(&search->pairs, pair);
}

static Path path_to(const struct search *search, size_t pair)
{
    Path path = {0};
    for (size_t at = pair; at; at = search->pairs.at[at].parent)
        VEC_PUSH(&path, search->pairs.at[at].via);
    size_t place = path.len;
    for (size_t at = pair; at && place; at = search->pairs.at[at].parent)
        path.at[--place] = search->pairs.at[at].via;
    return path;
}

/* One changed edge shows in many pairs. A difference is reported while one of its sides is new, and
 * a callin that the other side lacks is reported once. */
static void report(struct search *search, size_t pair, Sym input)
{
    struct comparison *comparison = search->comparison;
    const uint32_t *state = search->pairs.at[pair].state;
    bool shared = input == SYM_WAIT || (symvec_find(&comparison->side[0]->callins, input) >= 0 &&
                                        symvec_find(&comparison->side[1]->callins, input) >= 0);
    bool is_new = false;
    for (int side = 0; side < 2; side++) {
        uint64_t key = hash_pair(shared ? state[side] : 0, input);
        is_new |= !hash_get(&search->reported[side], key);
        hash_put(&search->reported[side], key, 1);
    }
    if (is_new && comparison->differences.len == comparison->most)
        comparison->more = true;
    else if (is_new)
        VEC_PUSH(&comparison->differences,
                 (struct difference){path_to(search, pair), input, {state[0], state[1]}});
}

static void compare_input(struct search *search, size_t pair, Sym input, Edges edges[2])
{
    bool outside[2], crashes[2], blocks[2];
    for (int side = 0; side < 2; side++) {
        outcomes(search, pair, side, input, &edges[side]);
        outside[side] = symvec_find(&state_at(search, pair, side)->outside, input) >= 0;
        crashes[side] = symvec_find(&state_at(search, pair, side)->crashes, input) >= 0;
        blocks[side] = symvec_find(&state_at(search, pair, side)->blocks, input) >= 0;
    }
    if (search->comparison->skip_outside && (outside[0] || outside[1]))
        return;
    size_t shared = 0;
    VEC_FOREACH (left, &edges[0]) {
        VEC_FOREACH (right, &edges[1]) {
            if (!edge_same_label(left, right))
                continue;
            shared++;
            visit(search, (struct pair){{left->to, right->to}, (uint32_t)pair, *left});
        }
    }
    bool differ = shared != edges[0].len || shared != edges[1].len;
    if (!differ && outside[0] != outside[1])
        search->comparison->restrictions_differ = true;
    else if (differ ||
             (search->known_crashes && (crashes[0] != crashes[1] || blocks[0] != blocks[1])))
        report(search, pair, input);
}

void compare_run(struct comparison *comparison)
{
    struct search search = {
        .comparison = comparison,
        .inputs = symvec_copy(&comparison->side[0]->callins),
        .known_crashes =
            comparison->side[0]->guarantee.bound && comparison->side[1]->guarantee.bound,
    };
    VEC_FOREACH (callin, &comparison->side[1]->callins)
        symvec_add(&search.inputs, *callin);
    VEC_PUSH(&search.inputs, SYM_WAIT);
    Edges edges[2] = {{0}, {0}};
    visit(&search, (struct pair){.state = {comparison->start[0], comparison->start[1]}});
    for (size_t pair = 0; pair < search.pairs.len && !comparison->more; pair++) {
        VEC_FOREACH (input, &search.inputs)
            compare_input(&search, pair, *input, edges);
        size_t found = comparison->differences.len;
        if (found && (search.pairs.len > MOST_PAIRS || comparison->most == 1))
            comparison->more = true;
    }
    for (int side = 0; side < 2; side++) {
        VEC_FREE(&edges[side]);
        hash_free(&search.reported[side]);
    }
    VEC_FREE(&search.inputs);
    VEC_FREE(&search.pairs);
    hash_free(&search.seen);
}

void compare_free(struct comparison *comparison)
{
    VEC_FOREACH (difference, &comparison->differences)
        VEC_FREE(&difference->path);
    VEC_FREE(&comparison->differences);
}
