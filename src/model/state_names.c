#include "model/state_names.h"

#include <string.h>
#include <strings.h>

#include "base/hash.h"
#include "model/resting.h"
#include "model/walk.h"

enum {
    MOST_MARKS = 5, /* in one name */
    SEVERAL = UINT32_MAX,
};

struct naming {
    struct typestate *typestate;
    struct hash_map taken;  /* from a name to how often it was asked for */
    struct hash_map marked; /* from a sign to 1 + the place that it marks, or SEVERAL */
    uint32_t *marks;        /* for each state, how many its name is made of; 0 for a single word */
};

static bool try_name(struct naming *naming, uint32_t state, Sym name)
{
    Sym *own = &naming->typestate->states.at[state].name;
    if (!*own && name && !hash_get(&naming->taken, name)) {
        hash_put(&naming->taken, name, 1);
        *own = name;
    }
    return *own;
}

static void name_uniquely(struct naming *naming, uint32_t state, Sym name)
{
    if (try_name(naming, state, name))
        return;
    uint32_t number = hash_get(&naming->taken, name);
    while (!try_name(naming, state, sym_format("%s %u", sym_name(name), ++number)))
        continue;
    hash_put(&naming->taken, name, number);
}

/* Names a state by the way there: the name of `from`, and one more mark. A name that would get too
 * long starts again, with dots for what is left out. */
static void name_by_way(struct naming *naming, uint32_t state, uint32_t from, Sym mark)
{
    if (naming->typestate->states.at[state].name)
        return;
    bool too_long = naming->marks[from] >= MOST_MARKS;
    const char *before = too_long ? "..." : sym_name(naming->typestate->states.at[from].name);
    naming->marks[state] = from ? MIN(MAX(naming->marks[from], 1) + 1, MOST_MARKS) : 1;
    name_uniquely(naming, state, from ? sym_format("%s+%s", before, sym_name(mark)) : mark);
}

/* What a client sees of the move's target: a getter's value, or the last callback. */
static Sym sign_of(const struct resting_move *move)
{
    const struct edge *edge = &move->edge;
    if (edge->to != MOVE_STAYS)
        return move->last;
    return edge->result ? sym_format("%s=%s", sym_name(edge->symbol), sym_name(edge->result))
                        : SYM_NONE;
}

static Sym input_of(const struct resting_move *move)
{
    return move->edge.to == MOVE_STAYS || move->edge.kind == EDGE_WAIT ? SYM_NONE
                                                                       : move->edge.symbol;
}

/* A sign names a state if it goes with no other. */
static void name_by_signs(struct naming *naming, const RestingStates *states,
                          Sym (*sign_for)(const struct resting_move *))
{
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t from = 0; from < states->len; from++) {
            VEC_FOREACH (move, &states->at[from].moves) {
                Sym sign = sign_for(move);
                uint32_t to = move->edge.to == MOVE_STAYS ? from : move->edge.to;
                uint32_t known = sign ? hash_get(&naming->marked, sign) : SEVERAL;
                if (pass && known == to + 1)
                    try_name(naming, states->at[to].state, sign);
                else if (!pass && sign)
                    hash_put(&naming->marked, sign, !known || known == to + 1 ? to + 1 : SEVERAL);
            }
        }
    }
}

/* Names the states that are reached without a race, by ways that have none. */
static void name_resting(struct naming *naming, const RestingStates *states)
{
    VEC_FOREACH (from, states)
        VEC_FOREACH (move, &from->moves)
            if (move->edge.to != MOVE_STAYS)
                name_by_way(naming, states->at[move->edge.to].state, from->state,
                            move->edge.symbol);
}

/* A state with a callback due is named by that and by the last input. A resting state that is
 * still left is reached by a race, whose callins make one mark: `connect&close`. */
static void name_others(struct naming *naming)
{
    const struct typestate *typestate = naming->typestate;
    CLEANUP(walk_free) struct walk walk = walk_search(typestate, NULL);
    VEC_FOREACH (state, &walk.order) {
        if (typestate->states.at[*state].name)
            continue;
        const struct edge *due = typestate_find_edge(typestate, *state, EDGE_CALLBACK, SYM_NONE);
        Sym last = walk.via[*state].symbol, mark = SYM_NONE;
        if (due) {
            name_uniquely(naming, *state,
                          sym_format("%s (%s due)", sym_name(last), sym_name(due->symbol)));
            continue;
        }
        uint32_t from = *state;
        do {
            if (walk.via[from].kind == EDGE_CALLIN)
                mark = sym_format("%s%s%s", sym_name(walk.via[from].symbol), mark ? "&" : "",
                                  sym_name(mark));
            from = walk.parent[from];
        } while (from && !walk_at_rest(typestate, from));
        name_by_way(naming, *state, from, mark ? mark : last);
    }
}

static bool has_neutral_line(const struct typestate *typestate)
{
    VEC_FOREACH (line, &typestate->guarantee.lines)
        if (strncasecmp(*line, "neutral ", strlen("neutral ")) == 0)
            return true;
    return false;
}

struct typestate *state_names_give(const struct typestate *typestate)
{
    struct naming naming = {.typestate = typestate_copy(typestate)};
    if (typestate->states.len <= STATES_FEW && !has_neutral_line(typestate))
        return naming.typestate;
    VEC_FOREACH (state, &typestate->states)
        if (state->name)
            hash_put(&naming.taken, state->name, 1);
    if (!try_name(&naming, 0, sym_intern("initial")))
        naming.typestate->states.at[0].name = typestate_state_name(typestate, 0);
    RestingStates states = resting_states(typestate, RESTING_NO_RACES, NULL, NULL);
    naming.marks = xcalloc(typestate->states.len, sizeof *naming.marks);
    name_by_signs(&naming, &states, sign_of);
    name_by_signs(&naming, &states, input_of);
    name_resting(&naming, &states);
    name_others(&naming);
    resting_free(&states);
    free(naming.marks);
    hash_free(&naming.taken);
    hash_free(&naming.marked);
    return naming.typestate;
}
