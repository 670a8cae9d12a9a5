#include "session/overtaking.h"

enum {
    /* A busy machine may hold up one callin until a timer fires, but hardly three in a row. That is
     * enough where the same callback has won after the same move before. */
    STEADY_TRIES = 3,
    /* A callin that gets in every other time is overtaken this often in a row once in a million. */
    LOPSIDED_ODDS = 20,
    /* Twice that, so that a callin which seldom gets in shows it before its node is closed. */
    OPEN_TRIES = 2 * LOPSIDED_ODDS,
    /* More wasted runs than accidents explain. */
    COMMON_WASTE = 30,
};

struct race_node {
    Node node;
    size_t racer;
    uint32_t overtaken, got_in;
    uint32_t tries; /* before it is closed, while its callback is steady */
};

static size_t add_node(struct overtaking *overtaking, const struct tree *tree, Node node,
                       Sym callback)
{
    struct race_node race = {.node = node};
    while (race.racer < overtaking->racers.len &&
           overtaking->racers.at[race.racer].callback != callback)
        race.racer++;
    if (race.racer == overtaking->racers.len)
        VEC_PUSH(&overtaking->racers, (struct racer){.callback = callback});
    size_t known = overtaking->ways.len;
    uint32_t way = hash_number(&overtaking->ways, 0, tree->nodes.at[node].letter);
    way = hash_number(&overtaking->ways, way, tree_answer(tree, node));
    race.tries =
        hash_number(&overtaking->ways, way, callback) > known ? LOPSIDED_ODDS : STEADY_TRIES;
    for (Letter letter = 0; letter < tree->letters->wait; letter++) {
        Node child = tree_child(tree, node, letter);
        if (tree_has_witness(tree, child) && !tree->letters->at[letter].expects)
            race.got_in += MAX((uint32_t)tree->nodes.at[child].votes, 1U);
    }
    VEC_PUSH(&overtaking->nodes, race);
    hash_put(&overtaking->places, node, (uint32_t)overtaking->nodes.len);
    return overtaking->nodes.len;
}

void overtaking_count(struct overtaking *overtaking, const struct tree *tree, Node node,
                      const struct move *move)
{
    size_t place = hash_get(&overtaking->places, node);
    if (!move->before && (!place || letters_is_wait(tree->letters, move->letter)))
        return;
    if (!place)
        place = add_node(overtaking, tree, node, move->answer);
    struct race_node *race = &overtaking->nodes.at[place - 1];
    struct racer *racer = &overtaking->racers.at[race->racer];
    racer->on_thread |= move->on_thread;
    race->overtaken += move->before;
    race->got_in += !move->before;
    if (!race->got_in)
        return;
    enum race_kind kind =
        race->overtaken >= LOPSIDED_ODDS * race->got_in ? RACE_LOPSIDED : RACE_OPEN;
    overtaking->wasted += move->before;
    overtaking->revised |=
        kind > racer->kind || (move->before && overtaking->wasted == COMMON_WASTE);
    racer->kind = MAX(racer->kind, kind);
}

static void close_if_tried(struct overtaking *overtaking, struct tree *tree,
                           const struct race_node *race)
{
    enum race_kind kind = overtaking->racers.at[race->racer].kind;
    uint32_t tries = kind == RACE_STEADY ? race->tries : OPEN_TRIES;
    if (kind != RACE_LOPSIDED && (race->got_in || race->overtaken < tries))
        return;
    for (Letter letter = 0; letter < tree->letters->wait; letter++) {
        Node child = tree_child(tree, race->node, letter);
        overtaking->revised |= tree_has_witness(tree, child);
        if (child != NODE_OUTSIDE)
            tree_attach(tree, race->node, letter, NODE_GIVEN_UP);
    }
}

void overtaking_close(struct overtaking *overtaking, struct tree *tree, Node node)
{
    size_t place = hash_get(&overtaking->places, node);
    if (place)
        close_if_tried(overtaking, tree, &overtaking->nodes.at[place - 1]);
    for (size_t i = 0; !node && i < overtaking->nodes.len; i++)
        close_if_tried(overtaking, tree, &overtaking->nodes.at[i]);
}

bool overtaking_is_common(const struct overtaking *overtaking)
{
    return overtaking->wasted >= COMMON_WASTE;
}

void overtaking_free(struct overtaking *overtaking)
{
    VEC_FREE(&overtaking->racers);
    VEC_FREE(&overtaking->nodes);
    hash_free(&overtaking->places);
    hash_free(&overtaking->ways);
}
