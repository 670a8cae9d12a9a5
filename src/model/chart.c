#include "model/chart.h"

#include <string.h>

enum {
    /* A frame round fewer states saves too little, and more frames cannot be told apart. */
    FEWEST_MEMBERS = 3,
    MOST_GROUPS = 7,
    /* "any state but a, b" has to be quicker to read than the arrows that it replaces. */
    FEWEST_OF_MOST = 6,
    MOST_EXCEPTIONS = 2,
};

/* A move, and the nodes that have it. */
struct shared {
    struct resting_move move;
    Places nodes;
    size_t order;
};

typedef VEC(struct shared) SharedMoves;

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

/* A loop counts twice: as staying, and as leading to its own state, as it may from others. */
static SharedMoves list_shared(const struct chart *chart)
{
    SharedMoves all = {0};
    CLEANUP(hash_free) struct hash_map known = {0};
    for (uint32_t node = 0; node < chart->nodes.len; node++) {
        VEC_FOREACH (move, &chart->nodes.at[node].moves) {
            bool loops = move->kind == MOVE_ALLOWED && move->edge.to == MOVE_STAYS;
            for (int twice = 0; twice <= loops; twice++) {
                struct shared shared = {*move, .order = all.len};
                shared.move.edge.to = twice ? node : move->edge.to;
                uint64_t key = hash_pair(resting_move_key(move), shared.move.edge.to);
                if (!hash_get(&known, key)) {
                    VEC_PUSH(&all, shared);
                    hash_put(&known, key, (uint32_t)all.len);
                }
                VEC_PUSH(&all.at[hash_get(&known, key) - 1].nodes, node);
            }
        }
    }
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
            move->label == wanted->label && resting_move_key(move) == resting_move_key(wanted))
            return move;
    return NULL;
}

/* Gives the move to the group, if each of the group's nodes still has it. */
static void lift(struct chart *chart, struct section *group, const struct resting_move *move)
{
    VEC_FOREACH (node, &group->places)
        if (!find_move(chart, *node, move))
            return;
    VEC_FOREACH (node, &group->places) {
        Moves *moves = &chart->nodes.at[*node].moves;
        struct resting_move *gap = find_move(chart, *node, move);
        for (moves->len--; gap < moves->at + moves->len; gap++)
            gap[0] = gap[1];
    }
    VEC_PUSH(&group->moves, *move);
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
    if (members.len < FEWEST_MEMBERS || chart->groups.len > MOST_GROUPS ||
        shared->move.kind != MOVE_ALLOWED || (stays && members.len * 4 < chart->nodes.len * 3)) {
        VEC_FREE(&members);
        return;
    }
    VEC_FOREACH (node, &members)
        chart->nodes.at[*node].group = (uint32_t)chart->groups.len;
    VEC_PUSH(&chart->groups, (struct section){GROUP_SHARED, parent, .places = members});
    lift(chart, &VEC_LAST(&chart->groups), &shared->move);
}

static void share_in_groups(struct chart *chart, const struct shared *shared)
{
    /* With so few states, their own arrows are easier to follow than a shared one. */
    bool few = chart->nodes.len <= FEWEST_MEMBERS && shared->move.edge.to != MOVE_STAYS;
    if (few || shared->nodes.len < FEWEST_MEMBERS)
        return;
    VEC_FOREACH (group, &chart->groups)
        lift(chart, group, &shared->move);
    for (uint32_t group = 0, count = (uint32_t)chart->groups.len; group < count; group++)
        split(chart, group, shared);
}

/* A callin such as `reset` would otherwise cross a drawing many times. May take `shared->nodes`. */
static void share_among_most(struct chart *chart, struct shared *shared)
{
    const Places *nodes = &shared->nodes;
    bool stays = shared->move.edge.to == MOVE_STAYS;
    if (shared->move.kind != MOVE_ALLOWED ||
        nodes->len < (stays ? FEWEST_MEMBERS : FEWEST_OF_MOST) ||
        chart->nodes.len - nodes->len > (stays ? 0 : MOST_EXCEPTIONS))
        return;
    VEC_FOREACH (group, &chart->groups) {
        if (group->places.len == nodes->len &&
            memcmp(group->places.at, nodes->at, nodes->len * sizeof *nodes->at) == 0) {
            lift(chart, group, &shared->move);
            return;
        }
    }
    VEC_PUSH(&chart->groups, (struct section){GROUP_MOST, .places = *nodes});
    shared->nodes = (Places){0};
    lift(chart, &VEC_LAST(&chart->groups), &shared->move);
}

void chart_share(struct chart *chart, enum chart_sharing sharing)
{
    VEC_PUSH(&chart->groups, (struct section){.kind = GROUP_ALL});
    for (uint32_t place = 0; place < chart->resting.len; place++) {
        struct section node = {0};
        VEC_PUSH(&node.places, place);
        VEC_FOREACH (move, &chart->resting.at[place].moves)
            VEC_PUSH(&node.moves, *move);
        VEC_PUSH(&chart->nodes, node);
        VEC_PUSH(&chart->groups.at[0].places, place);
    }
    if (sharing == SHARE_NOTHING)
        return;
    AUTO_VEC SharedMoves all = list_shared(chart);
    VEC_FOREACH (shared, &all) {
        if (sharing == SHARE_GROUPS)
            share_in_groups(chart, shared);
        else
            share_among_most(chart, shared);
        VEC_FREE(&shared->nodes);
    }
}

bool chart_has_state(const struct chart *chart, const struct section *section, uint32_t state)
{
    VEC_FOREACH (place, &section->places)
        if (chart->resting.at[*place].state == state)
            return true;
    return false;
}

unsigned chart_marks(const struct chart *chart, const struct section *section, Sym label,
                     const struct hash_map *marks)
{
    unsigned found = 0;
    VEC_FOREACH (place, &section->places)
        found |= hash_get(marks, hash_pair(chart->resting.at[*place].state, label));
    return found;
}

void chart_free(struct chart *chart)
{
    VEC_FOREACH (node, &chart->nodes) {
        VEC_FREE(&node->places);
        VEC_FREE(&node->moves);
    }
    VEC_FOREACH (group, &chart->groups) {
        VEC_FREE(&group->places);
        VEC_FREE(&group->moves);
    }
    VEC_FREE(&chart->nodes);
    VEC_FREE(&chart->groups);
    VEC_FREE(&chart->order);
    resting_free(&chart->resting);
}
