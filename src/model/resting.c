#include "model/resting.h"

#include "base/hash.h"
#include "model/walk.h"

enum {
    MOST_ENDINGS = 4,
    LONGEST_CHAIN = 8,
};

/* One way in which the callbacks that are due can go. */
struct ending {
    Sym chain;
    uint32_t length, to;
};

struct fold {
    VEC(struct ending) endings; /* none until the state is settled */
    uint32_t place;             /* 1 + its place in the result, or 0 */
    bool visited, kept;
};

static void keep(struct fold *folds, uint32_t state)
{
    folds[state].kept = true;
    folds[state].endings.len = 0;
    VEC_PUSH(&folds[state].endings, (struct ending){.to = state});
}

/* The target of a callback or wait that is not settled yet, or UINT32_MAX. */
static uint32_t unsettled_next(const struct state *state, const struct fold *folds)
{
    VEC_FOREACH (edge, &state->edges)
        if (edge->kind != EDGE_CALLIN && !folds[edge->to].endings.len)
            return edge->to;
    return UINT32_MAX;
}

static void settle(const struct typestate *typestate, struct fold *folds, uint32_t state)
{
    bool too_long = false;
    VEC_FOREACH (edge, &typestate->states.at[state].edges) {
        if (edge->kind == EDGE_CALLIN)
            continue;
        VEC_FOREACH (rest, &folds[edge->to].endings) {
            Sym chain = sym_format("%s%s%s%s", sym_name(edge->symbol),
                                   edge->kind == EDGE_CALLBACK ? "!" : "", rest->chain ? " " : "",
                                   sym_name(rest->chain));
            VEC_PUSH(&folds[state].endings, (struct ending){chain, rest->length + 1, rest->to});
            too_long |= rest->length == LONGEST_CHAIN;
        }
    }
    if (too_long || folds[state].endings.len > MOST_ENDINGS)
        keep(folds, state);
}

/* A depth-first search along the callbacks. A state that is met twice on one way is in a circle. */
static void settle_from(const struct typestate *typestate, struct fold *folds, uint32_t first)
{
    VEC(uint32_t) stack = {0};
    VEC_PUSH(&stack, first);
    while (stack.len) {
        uint32_t state = VEC_LAST(&stack);
        uint32_t next = unsettled_next(&typestate->states.at[state], folds);
        folds[state].visited = true;
        if (folds[state].endings.len)
            stack.len--;
        else if (next == UINT32_MAX)
            settle(typestate, folds, state);
        else if (folds[next].visited)
            keep(folds, next);
        else
            VEC_PUSH(&stack, next);
    }
    VEC_FREE(&stack);
}

static uint32_t place_of(RestingStates *states, struct fold *folds, uint32_t state, bool raced)
{
    if (!folds[state].place) {
        VEC_PUSH(states, (struct resting_state){.state = state, .raced = raced});
        folds[state].place = (uint32_t)states->len;
    }
    return folds[state].place - 1;
}

enum move_kind resting_refusal(const struct state *state, Sym callin)
{
    if (symvec_find(&state->outside, callin) >= 0)
        return symvec_find(&state->fails, callin) >= 0 ? MOVE_FAILS : MOVE_OUTSIDE;
    if (symvec_find(&state->blocks, callin) >= 0)
        return MOVE_BLOCKS;
    return symvec_find(&state->crashes, callin) >= 0 ? MOVE_CRASHES : MOVE_REFUSED;
}

bool resting_only_waits(const struct typestate *typestate, uint32_t state)
{
    const struct state *here = &typestate->states.at[state];
    VEC_FOREACH (callin, &typestate->callins)
        if (resting_refusal(here, *callin) != MOVE_OUTSIDE)
            return false;
    return here->edges.len && !typestate_find_edge(typestate, state, EDGE_CALLIN, SYM_NONE);
}

static void add_moves(const struct typestate *typestate, RestingStates *states, struct fold *folds,
                      uint32_t place)
{
    struct resting_state from = states->at[place];
    const struct state *state = &typestate->states.at[from.state];
    VEC_FOREACH (edge, &state->edges) {
        VEC_FOREACH (ending, &folds[edge->to].endings) {
            struct resting_move move = {MOVE_ALLOWED, *edge, ending->chain};
            uint32_t to = place_of(states, folds, ending->to, from.raced);
            move.edge.to = to == place ? MOVE_STAYS : to;
            VEC_PUSH(&from.moves, move);
        }
    }
    VEC_FOREACH (callin, &typestate->callins)
        if (!typestate_find_edge(typestate, from.state, EDGE_CALLIN, *callin))
            VEC_PUSH(&from.moves,
                     (struct resting_move){.kind = resting_refusal(state, *callin),
                                           .edge = {EDGE_CALLIN, *callin, .to = MOVE_STAYS}});
    enum move_kind wait = resting_refusal(state, SYM_WAIT);
    if (wait != MOVE_REFUSED)
        VEC_PUSH(&from.moves, (struct resting_move){
                                  .kind = wait, .edge = {EDGE_WAIT, SYM_WAIT, .to = MOVE_STAYS}});
    states->at[place] = from;
}

static RestingStates fold_states(const struct typestate *typestate, bool with_raced,
                                 const struct typestate *named)
{
    uint32_t count = (uint32_t)typestate->states.len, done = 0;
    struct fold *folds = xcalloc(count, sizeof *folds);
    for (uint32_t i = 0; i < count; i++)
        if (!i || (walk_at_rest(typestate, i) && !resting_only_waits(typestate, i)) ||
            resting_refusal(&typestate->states.at[i], SYM_WAIT) == MOVE_CRASHES)
            keep(folds, i);
    for (uint32_t i = 0; i < count; i++)
        settle_from(typestate, folds, i);
    RestingStates states = {0};
    for (uint32_t i = 0; i < count; i++) {
        if (folds[i].kept && (!i || with_raced || (named && named->states.at[i].name)))
            place_of(&states, folds, i, i > 0);
        for (; done < states.len; done++)
            add_moves(typestate, &states, folds, done);
    }
    for (uint32_t i = 0; i < count; i++)
        VEC_FREE(&folds[i].endings);
    free(folds);
    return states;
}

RestingStates resting_states(const struct typestate *typestate, bool with_raced)
{
    return fold_states(typestate, with_raced, NULL);
}

RestingStates resting_states_named(const struct typestate *typestate, const struct typestate *named)
{
    return fold_states(typestate, false, named);
}

void resting_free(RestingStates *states)
{
    VEC_FOREACH (state, states)
        VEC_FREE(&state->moves);
    VEC_FREE(states);
}

size_t resting_count(const struct typestate *typestate)
{
    size_t count = 0;
    for (uint32_t i = 0; i < typestate->states.len; i++)
        count += walk_at_rest(typestate, i);
    return count;
}

uint64_t resting_move_hash(const struct resting_move *move)
{
    const uint32_t fields[] = {move->kind,        move->edge.kind,    move->edge.symbol,
                               move->edge.result, move->edge.inlined, move->later};
    uint64_t hash = 0;
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        hash = hash_mix(hash + fields[i] + 1);
    return hash;
}
