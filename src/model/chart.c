#include "model/chart.h"

#include <string.h>

#include "base/hash.h"

enum {
    FEWEST_MEMBERS = 3,
    MOST_GROUPS = 7,
};

/* A move, and the nodes that have it. */
struct shared {
    struct resting_move move;
    Places nodes;
    size_t order;
};

typedef VEC(struct shared) SharedMoves;

bool chart_contains(const struct chart *chart, uint32_t group, uint32_t node)
{
    uint32_t at = chart->nodes.at[node].group;
    while (at > group)
        at = chart->groups.at[at].parent;
    return at == group;
}

/* Moves that lead somewhere are what clutters a picture, so they choose the groups. */
static int compare_shared(const void *left, const void *right)
{
    const struct shared *a = left, *b = right;
    if ((a->move.edge.to == MOVE_STAYS) != (b->move.edge.to == MOVE_STAYS))
        return a->move.edge.to == MOVE_STAYS ? 1 : -1;
    if (a->nodes.len != b->nodes.len)
        return a->nodes.len > b->nodes.len ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

static uint64_t key_of(const struct resting_move *move, uint32_t to)
{
    return hash_mix(resting_move_hash(move) + to);
}

/* A loop counts twice: as staying, and as leading to its own state, as it may from others. */
static SharedMoves list_shared(const struct chart *chart)
{
    SharedMoves all = {0};
    struct hash_map known = {0};
    for (uint32_t node = 0; node < chart->nodes.len; node++) {
        VEC_FOREACH (move, &chart->nodes.at[node].moves) {
            bool loops = move->kind == MOVE_ALLOWED && move->edge.to == MOVE_STAYS;
            for (int twice = 0; twice <= loops; twice++) {
                struct shared shared = {*move, .order = all.len};
                shared.move.edge.to = twice ? node : move->edge.to;
                uint64_t key = key_of(move, shared.move.edge.to);
                if (!hash_get(&known, key)) {
                    VEC_PUSH(&all, shared);
                    hash_put(&known, key, (uint32_t)all.len);
                }
                VEC_PUSH(&all.at[hash_get(&known, key) - 1].nodes, node);
            }
        }
    }
    hash_free(&known);
    if (all.len)
        qsort(all.at, all.len, sizeof *all.at, compare_shared);
    return all;
}

static struct resting_move *find_move(const struct chart *chart, uint32_t node,
                                      const struct resting_move *wanted)
{
    VEC_FOREACH (move, &chart->nodes.at[node].moves)
        if ((move->edge.to == wanted->edge.to ||
             (move->edge.to == MOVE_STAYS && wanted->edge.to == node)) &&
            move->edge.symbol == wanted->edge.symbol &&
            resting_move_hash(move) == resting_move_hash(wanted))
            return move;
    return NULL;
}

/* Gives the move to the group, if each of the group's nodes still has it. */
static void lift(struct chart *chart, uint32_t group, const struct resting_move *move)
{
    for (uint32_t node = 0; node < chart->nodes.len; node++)
        if (chart_contains(chart, group, node) && !find_move(chart, node, move))
            return;
    for (uint32_t node = 0; node < chart->nodes.len; node++) {
        if (!chart_contains(chart, group, node))
            continue;
        Moves *moves = &chart->nodes.at[node].moves;
        struct resting_move *gap = find_move(chart, node, move);
        for (moves->len--; gap < moves->at + moves->len; gap++)
            gap[0] = gap[1];
    }
    VEC_PUSH(&chart->groups.at[group].moves, *move);
}

/* Makes a group of those nodes directly in `parent` that have the move, if they are enough. */
static void split(struct chart *chart, uint32_t parent, const struct shared *shared)
{
    Places members = {0};
    VEC_FOREACH (node, &shared->nodes)
        if (chart->nodes.at[*node].group == parent && find_move(chart, *node, &shared->move))
            VEC_PUSH(&members, *node);
    bool stays = shared->move.edge.to == MOVE_STAYS;
    if (members.len && !members.at[0] && members.len * 2 < chart->nodes.len) {
        /* In a small group, the initial state would be drawn far from the top. */
        memmove(members.at, members.at + 1, --members.len * sizeof *members.at);
    }
    if (members.len >= FEWEST_MEMBERS && chart->groups.len <= MOST_GROUPS &&
        shared->move.kind == MOVE_ALLOWED && (!stays || members.len * 4 >= chart->nodes.len * 3)) {
        uint32_t group = (uint32_t)chart->groups.len;
        VEC_PUSH(&chart->groups, (struct chart_group){.parent = parent});
        VEC_FOREACH (node, &members)
            chart->nodes.at[*node].group = group;
        lift(chart, group, &shared->move);
    }
    VEC_FREE(&members);
}

struct chart chart_grouped(const RestingStates *states)
{
    struct chart chart = {0};
    VEC_PUSH(&chart.groups, (struct chart_group){0});
    for (uint32_t place = 0; place < states->len; place++) {
        struct chart_node node = {0};
        VEC_PUSH(&node.places, place);
        VEC_FOREACH (move, &states->at[place].moves)
            VEC_PUSH(&node.moves, *move);
        VEC_PUSH(&chart.nodes, node);
    }
    SharedMoves all = list_shared(&chart);
    VEC_FOREACH (shared, &all) {
        /* With so few states, their own arrows are easier to follow than a shared one. */
        bool few = chart.nodes.len <= FEWEST_MEMBERS && shared->move.edge.to != MOVE_STAYS;
        uint32_t groups =
            few || shared->nodes.len < FEWEST_MEMBERS ? 0 : (uint32_t)chart.groups.len;
        for (uint32_t group = 0; group < groups; group++)
            lift(&chart, group, &shared->move);
        for (uint32_t group = 0; group < groups; group++)
            split(&chart, group, shared);
        VEC_FREE(&shared->nodes);
    }
    VEC_FREE(&all);
    return chart;
}

void chart_free(struct chart *chart)
{
    VEC_FOREACH (node, &chart->nodes) {
        VEC_FREE(&node->places);
        VEC_FREE(&node->moves);
    }
    VEC_FOREACH (group, &chart->groups)
        VEC_FREE(&group->moves);
    VEC_FREE(&chart->nodes);
    VEC_FREE(&chart->groups);
}
