#include "model/features.h"

#include "base/hash.h"
#include "model/walk.h"

enum {
    FEWEST_STATES = 6, /* a smaller product is as easy to read whole */
    COMMON = UINT32_MAX,
};

struct product {
    const RestingStates *states;
    SymVec inputs;
    struct hash_map lists; /* see extend() */
    uint32_t *answers; /* for each state and input, the list of its moves without their targets */
    bool *is_main;
    Places main;
    uint32_t *feature; /* for each input: the least input of its feature, or COMMON */
    uint32_t *node;    /* for each state: its node in the feature at hand, or outside the product */
};

/* Lists are numbered, so that equal ones have equal numbers. The empty one is 0. */
static uint32_t extend(struct product *product, uint32_t list, uint32_t item)
{
    if (!hash_get(&product->lists, hash_pair(list, item)))
        hash_put(&product->lists, hash_pair(list, item), (uint32_t)product->lists.len + 1);
    return hash_get(&product->lists, hash_pair(list, item));
}

static uint32_t input_of(const struct product *product, const struct resting_move *move)
{
    return (uint32_t)symvec_find(&product->inputs, walk_input(&move->edge));
}

/* In this disjoint-set forest, a set's root is its least member. */
static uint32_t root_of(uint32_t *parent, uint32_t member)
{
    while (parent[member] != member)
        member = parent[member] = parent[parent[member]];
    return member;
}

static void join(uint32_t *parent, uint32_t a, uint32_t b)
{
    a = root_of(parent, a);
    b = root_of(parent, b);
    parent[MAX(a, b)] = MIN(a, b);
}

/* The main states are those that are reached without `end`. */
static void mark_main(struct product *product, Sym end)
{
    product->main.len = 0;
    for (uint32_t place = 0; place < product->states->len; place++)
        product->is_main[place] = !place;
    VEC_PUSH(&product->main, 0);
    for (size_t i = 0; i < product->main.len; i++) {
        VEC_FOREACH (move, &product->states->at[product->main.at[i]].moves) {
            uint32_t to = move->edge.to;
            if (to != MOVE_STAYS && walk_input(&move->edge) != end && !product->is_main[to]) {
                product->is_main[to] = true;
                VEC_PUSH(&product->main, to);
            }
        }
    }
}

/* Whether nothing but `end` leaves the main states, always for others, and nothing comes back. */
static bool is_end(const struct product *product, Sym end)
{
    for (uint32_t place = 0; place < product->states->len; place++)
        VEC_FOREACH (move, &product->states->at[place].moves)
            if (move->edge.to != MOVE_STAYS && product->is_main[move->edge.to] &&
                (!product->is_main[place] || walk_input(&move->edge) == end))
                return false;
    return true;
}

/* Two inputs are of one feature if one changes what the other does. */
static void find_features(struct product *product)
{
    size_t count = product->inputs.len;
    bool *changes = xcalloc(count, sizeof *changes);
    for (uint32_t input = 0; input < count; input++)
        product->feature[input] = input;
    VEC_FOREACH (from, &product->main) {
        VEC_FOREACH (move, &product->states->at[*from].moves) {
            uint32_t to = move->edge.to;
            if (to == MOVE_STAYS || !product->is_main[to])
                continue;
            uint32_t input = input_of(product, move);
            for (uint32_t other = 0; other < count; other++) {
                if (other == input || product->answers[*from * count + other] !=
                                          product->answers[to * count + other]) {
                    join(product->feature, input, other);
                    changes[other] = true;
                }
            }
        }
    }
    for (uint32_t input = 0; input < count; input++)
        product->feature[input] = root_of(product->feature, input);
    for (uint32_t input = 0; input < count; input++)
        if (!changes[input])
            product->feature[input] = COMMON;
    free(changes);
}

/* The state's moves of one feature, with nodes for targets. Returns their list's number. */
static uint32_t moves_of(struct product *product, uint32_t place, uint32_t feature, Moves *moves)
{
    uint32_t list = 0;
    VEC_FOREACH (own, &product->states->at[place].moves) {
        if (product->is_main[place] && product->feature[input_of(product, own)] != feature)
            continue;
        struct resting_move move = *own;
        move.edge.to = own->edge.to == MOVE_STAYS ? MOVE_STAYS : product->node[own->edge.to];
        list = extend(product, extend(product, list, resting_move_key(&move)), move.edge.to);
        if (moves)
            VEC_PUSH(moves, move);
    }
    return list;
}

/* States that the other features' moves connect are one node of this one. Fails if they differ. */
static bool add_feature(struct product *product, uint32_t feature, struct chart *chart)
{
    uint32_t count = (uint32_t)product->states->len, first = (uint32_t)chart->nodes.len;
    uint32_t *parent = xcalloc(count, sizeof *parent);
    for (uint32_t place = 0; place < count; place++)
        parent[place] = place;
    VEC_FOREACH (from, &product->main)
        VEC_FOREACH (move, &product->states->at[*from].moves)
            if (move->edge.to != MOVE_STAYS && product->is_main[move->edge.to] &&
                product->feature[input_of(product, move)] != feature)
                join(parent, *from, move->edge.to);
    for (uint32_t place = 0; place < count; place++) {
        if (!product->is_main[place])
            continue;
        uint32_t root = root_of(parent, place);
        if (root == place)
            VEC_PUSH(&chart->nodes, (struct section){.group = (uint32_t)chart->groups.len});
        product->node[place] = root == place ? (uint32_t)chart->nodes.len - 1 : product->node[root];
        VEC_PUSH(&chart->nodes.at[product->node[place]].places, place);
    }
    free(parent);
    VEC_PUSH(&chart->groups, (struct section){GROUP_FEATURE, .group = 1});
    for (struct section *node = chart->nodes.at + first; node <= &VEC_LAST(&chart->nodes); node++) {
        uint32_t list = moves_of(product, node->places.at[0], feature, &node->moves);
        VEC_FOREACH (place, &node->places)
            if (moves_of(product, *place, feature, NULL) != list)
                return false;
    }
    return true;
}

/* Adds the states after the end, and the moves that all the main states share. */
static bool add_common(struct product *product, struct chart *chart)
{
    size_t first = chart->nodes.len;
    for (uint32_t place = 0; place < product->states->len; place++) {
        if (product->is_main[place])
            continue;
        product->node[place] = (uint32_t)chart->nodes.len;
        VEC_PUSH(&chart->nodes, (struct section){0});
        VEC_PUSH(&VEC_LAST(&chart->nodes).places, place);
    }
    for (size_t i = first; i < chart->nodes.len; i++)
        moves_of(product, chart->nodes.at[i].places.at[0], COMMON, &chart->nodes.at[i].moves);
    uint32_t list = moves_of(product, 0, COMMON, &chart->groups.at[1].moves);
    VEC_FOREACH (place, &product->main) {
        if (moves_of(product, *place, COMMON, NULL) != list)
            return false;
        VEC_PUSH(&chart->groups.at[1].places, *place);
    }
    return true;
}

/* The main states are connected, so if the counts agree, each combination is there just once. */
static bool try_end(struct product *product, Sym end, struct chart *chart)
{
    mark_main(product, end);
    if (product->main.len < FEWEST_STATES || !is_end(product, end))
        return false;
    find_features(product);
    VEC_PUSH(&chart->groups, (struct section){.kind = GROUP_ALL});
    VEC_PUSH(&chart->groups, (struct section){.kind = GROUP_PRODUCT});
    int ending = symvec_find(&product->inputs, end);
    bool ok = ending < 0 || product->feature[ending] == COMMON;
    size_t combinations = 1;
    for (uint32_t input = 0; ok && input < product->inputs.len; input++) {
        if (product->feature[input] != input)
            continue;
        size_t before = chart->nodes.len;
        ok = add_feature(product, input, chart);
        combinations *= chart->nodes.len - before;
        ok = ok && chart->nodes.len - before > 1 && combinations <= product->main.len;
    }
    ok = ok && chart->groups.len > 3 && combinations == product->main.len &&
         add_common(product, chart);
    if (!ok)
        chart_free(chart);
    return ok;
}

bool features_chart(struct chart *chart)
{
    const RestingStates *states = &chart->resting;
    struct product product = {.states = states};
    bool has_race = false; /* A race has callins that may be of several features. */
    symvec_add(&product.inputs, SYM_WAIT);
    VEC_FOREACH (state, states) {
        VEC_FOREACH (move, &state->moves) {
            symvec_add(&product.inputs, walk_input(&move->edge));
            has_race |= move->race != SYM_NONE;
        }
    }
    size_t count = product.inputs.len;
    product.answers = xcalloc(states->len * count, sizeof *product.answers);
    product.is_main = xcalloc(states->len, sizeof *product.is_main);
    product.node = xcalloc(states->len, sizeof *product.node);
    product.feature = xcalloc(count, sizeof *product.feature);
    for (size_t place = 0; place < states->len; place++) {
        VEC_FOREACH (move, &states->at[place].moves) {
            uint32_t *list = &product.answers[place * count + input_of(&product, move)];
            *list = extend(&product, *list, resting_move_key(move));
            *list = extend(&product, *list, move->edge.to == MOVE_STAYS);
        }
    }
    struct chart found = {0};
    bool ok = !has_race && try_end(&product, SYM_NONE, &found);
    VEC_FOREACH (end, &product.inputs)
        ok = ok || (!has_race && try_end(&product, *end, &found));
    chart->nodes = found.nodes;
    chart->groups = found.groups;
    hash_free(&product.lists);
    free(product.answers);
    free(product.is_main);
    free(product.node);
    free(product.feature);
    VEC_FREE(&product.inputs);
    VEC_FREE(&product.main);
    return ok;
}
