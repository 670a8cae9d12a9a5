#include "format/overlay.h"

#include "base/hash.h"
#include "format/prose.h"
#include "model/walk.h"

enum {
    MOST_PAIRS = 2000,
    ABSENT = UINT32_MAX >> 1, /* in a pair: this side does not get here */
};

struct pairing {
    const struct typestate *side[2];
    struct diagram diagram;
    VEC(uint64_t) pairs;
    struct hash_map boxes;      /* from a pair to 1 + its box */
    struct hash_map nearest[2]; /* from a side's state to 1 + the first box that has it */
};

static uint32_t state_in(const struct pairing *pairing, uint32_t box, int side)
{
    return (uint32_t)(pairing->pairs.at[box] >> (side ? 0 : 32));
}

static uint32_t box_of(struct pairing *pairing, uint32_t a, uint32_t b)
{
    uint64_t pair = hash_pair(a, b);
    uint32_t known = hash_get(&pairing->boxes, pair);
    if (known)
        return known - 1;
    VEC_PUSH(&pairing->pairs, pair);
    const uint32_t states[] = {a, b};
    Sym names[2] = {SYM_NONE, SYM_NONE};
    for (int side = 0; side < 2; side++) {
        if (states[side] == ABSENT)
            continue;
        names[side] = typestate_state_name(pairing->side[side], states[side]);
        if (!hash_get(&pairing->nearest[side], states[side]))
            hash_put(&pairing->nearest[side], states[side], (uint32_t)pairing->pairs.len);
    }
    Sym name = names[0] == names[1] ? names[0]
                                    : sym_format("%s | %s", names[0] ? sym_name(names[0]) : "-",
                                                 names[1] ? sym_name(names[1]) : "-");
    VEC_PUSH(&pairing->diagram.boxes, (struct diagram_box){.name = name});
    hash_put(&pairing->boxes, pair, (uint32_t)pairing->pairs.len);
    return (uint32_t)pairing->pairs.len - 1;
}

/* Where the side goes from this box on the same label, or ABSENT. */
static uint32_t partner(const struct pairing *pairing, uint32_t box, int side,
                        const struct edge *edge)
{
    uint32_t state = state_in(pairing, box, side);
    if (state == ABSENT)
        return ABSENT;
    VEC_FOREACH (other, &pairing->side[side]->states.at[state].edges)
        if (other->kind == edge->kind && other->symbol == edge->symbol &&
            other->result == edge->result)
            return other->to;
    return edge->kind == EDGE_WAIT && walk_rests(pairing->side[side], state) ? state : ABSENT;
}

/* Makes the boxes that the box's edges lead to, and with `draw` the arrows too. */
static void follow(struct pairing *pairing, uint32_t box, int side, bool draw)
{
    uint32_t state = state_in(pairing, box, side);
    if (state == ABSENT)
        return;
    bool a_rests = side && state_in(pairing, box, 0) != ABSENT &&
                   walk_rests(pairing->side[0], state_in(pairing, box, 0));
    VEC_FOREACH (edge, &pairing->side[side]->states.at[state].edges) {
        uint32_t to[2];
        to[side] = edge->to;
        to[!side] = partner(pairing, box, !side, edge);
        bool shared = to[!side] != ABSENT;
        if ((!shared && !draw) || (shared && side && !(edge->kind == EDGE_WAIT && a_rests)))
            continue;
        uint32_t known = shared ? 0 : hash_get(&pairing->nearest[side], edge->to);
        uint32_t target = known ? known - 1 : box_of(pairing, to[0], to[1]);
        enum diagram_style alone = side ? DIAGRAM_ADDED : DIAGRAM_REMOVED;
        Sym label = prose_label(edge);
        if (draw && shared)
            diagram_add_arrow(&pairing->diagram, box, target, (enum diagram_style)edge->kind,
                              label);
        else if (draw)
            diagram_add_arrow(&pairing->diagram, box, target, alone,
                              sym_format("%s %s", side ? "+" : "-", sym_name(label)));
    }
}

struct diagram overlay_sketch(const struct typestate *a, const char *a_name,
                              const struct typestate *b, const char *b_name)
{
    struct pairing pairing = {.side = {a, b},
                              .diagram = diagram_begin(xasprintf("%s against %s", a_name, b_name))};
    pairing.diagram.legend[DIAGRAM_REMOVED] = sym_format("- only in %s", a_name);
    pairing.diagram.legend[DIAGRAM_ADDED] = sym_format("+ only in %s", b_name);
    box_of(&pairing, 0, 0);
    for (int draw = 0; draw < 2; draw++)
        for (uint32_t box = 0; box < MIN(pairing.pairs.len, MOST_PAIRS); box++)
            for (int side = 0; side < 2; side++)
                follow(&pairing, box, side, draw);
    strvec_push(&pairing.diagram.captions,
                "A box with two names is that state of the first and of the second.");
    if (pairing.pairs.len > MOST_PAIRS)
        strvec_take(&pairing.diagram.captions,
                    xasprintf("Only the nearest %d pairs of states have arrows.", MOST_PAIRS));
    VEC_FREE(&pairing.pairs);
    hash_free(&pairing.boxes);
    hash_free(&pairing.nearest[0]);
    hash_free(&pairing.nearest[1]);
    return pairing.diagram;
}
