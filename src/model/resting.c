#include "model/resting.h"

#include <string.h>

#include "base/hash.h"
#include "model/walk.h"

enum {
    /* Beyond these, a chain is harder to read than one more state. */
    MOST_ENDINGS = 4,
    LONGEST_CHAIN = 8,
};

/* One way in which the callbacks that are due can go. */
struct ending {
    struct edge steps[LONGEST_CHAIN];
    uint32_t length, to;
};

struct fold {
    VEC(struct ending) endings; /* none until the state is settled */
    uint32_t place;             /* 1 + its place in the result, or 0 */
    bool visited, kept;
};

struct folding {
    const struct typestate *typestate;
    enum resting_scope scope;
    struct fold *folds; /* for each state */
    RestingStates states;
    size_t done;           /* how many of `states` have their moves */
    struct hash_map usual; /* an input and a callback: the most times that one move brings it */
    SymVec raced;          /* the callbacks for which a race is shown */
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
    VEC_FOREACH (edge, &typestate->states.at[state].edges) {
        if (edge->kind == EDGE_CALLIN)
            continue;
        VEC_FOREACH (rest, &folds[edge->to].endings) {
            if (rest->length == LONGEST_CHAIN || folds[state].endings.len == MOST_ENDINGS) {
                keep(folds, state);
                return;
            }
            struct ending ending = {{*edge}, rest->length + 1, rest->to};
            memcpy(ending.steps + 1, rest->steps, rest->length * sizeof *rest->steps);
            VEC_PUSH(&folds[state].endings, ending);
        }
    }
}

/* A depth-first search along the callbacks. A state that is met twice on one way is in a circle. */
static void settle_from(const struct typestate *typestate, struct fold *folds, uint32_t first)
{
    AUTO_VEC VEC(uint32_t) stack = {0};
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

static uint32_t place_of(struct folding *folding, uint32_t state, bool raced)
{
    if (!folding->folds[state].place) {
        VEC_PUSH(&folding->states, (struct resting_state){.state = state, .raced = raced});
        folding->folds[state].place = (uint32_t)folding->states.len;
    }
    return folding->folds[state].place - 1;
}

/* The edges from the last state that has a place, by the shortest way to `*from`, through `edge`
 * and on to the end. Sets `*from` to that state. `walk` may be NULL if it has a place itself. */
static Path way_through(const struct folding *folding, const struct walk *walk, uint32_t *from,
                        const struct edge *edge, const struct ending *ending)
{
    uint32_t start = *from;
    while (!folding->folds[start].place)
        start = walk->parent[start];
    Path way = walk_path_between(walk, start, *from);
    VEC_PUSH(&way, *edge);
    for (uint32_t i = 0; i < ending->length; i++)
        VEC_PUSH(&way, ending->steps[i]);
    *from = start;
    return way;
}

static Sym joined(Sym first, Sym second)
{
    if (!first || !second)
        return first ? first : second;
    return sym_format("%s %s", sym_name(first), sym_name(second));
}

static void add_move(struct folding *folding, uint32_t place, const Path *way)
{
    struct resting_move move = {MOVE_ALLOWED, way->at[0], .label = walk_label(way->at)};
    for (const struct edge *edge = way->at + 1; edge < way->at + way->len; edge++) {
        const char *step = sym_name(walk_label(edge));
        if (edge->kind == EDGE_CALLIN) {
            move.race = joined(joined(move.race, move.later), sym_format("and at once %s", step));
            move.later = SYM_NONE;
        } else {
            move.later = sym_format("%s %s", move.later ? sym_name(move.later) : "then", step);
            move.last = edge->symbol;
        }
    }
    AUTO_VEC SymVec callbacks = walk_path_callbacks(way);
    VEC_FOREACH (callback, &callbacks) {
        uint64_t key = hash_pair(walk_input(way->at), *callback);
        uint32_t count = move.race ? 0 : (uint32_t)symvec_count(&callbacks, *callback);
        if (count > hash_get(&folding->usual, key))
            hash_put(&folding->usual, key, count);
        if (!move.later && move.edge.inlined)
            move.last = *callback;
    }
    uint32_t to = place_of(folding, VEC_LAST(way).to, move.race || folding->states.at[place].raced);
    move.edge.to = to == place && folding->scope != RESTING_UNFOLDED ? MOVE_STAYS : to;
    VEC_PUSH(&folding->states.at[place].moves, move);
}

static void add_refusal(Moves *moves, const struct state *state, Sym input)
{
    struct edge edge = {input == SYM_WAIT ? EDGE_WAIT : EDGE_CALLIN, input, .to = MOVE_STAYS};
    VEC_PUSH(moves, (struct resting_move){resting_refusal(state, input), edge, .label = input});
}

/* Gives their moves to the states that have none yet, and to all that those lead to. */
static void add_moves(struct folding *folding)
{
    const struct typestate *typestate = folding->typestate;
    for (; folding->done < folding->states.len; folding->done++) {
        uint32_t place = (uint32_t)folding->done, from = folding->states.at[place].state;
        const struct state *state = &typestate->states.at[from];
        VEC_FOREACH (edge, &state->edges) {
            VEC_FOREACH (ending, &folding->folds[edge->to].endings) {
                AUTO_VEC Path way = way_through(folding, NULL, &from, edge, ending);
                add_move(folding, place, &way);
            }
        }
        Moves *moves = &folding->states.at[place].moves;
        if (state->callback_first)
            VEC_PUSH(moves, (struct resting_move){MOVE_CALLBACK_FIRST,
                                                  {EDGE_WAIT, SYM_WAIT, .to = MOVE_STAYS},
                                                  .label = sym_intern("any callin")});
        VEC_FOREACH (callin, &typestate->callins)
            if (!state->callback_first &&
                !typestate_find_edge(typestate, from, EDGE_CALLIN, *callin))
                add_refusal(moves, state, *callin);
        if (resting_refusal(state, SYM_WAIT) != MOVE_REFUSED)
            add_refusal(moves, state, SYM_WAIT);
    }
}

/* Whether the way is the first to bring some callback more often than its inputs usually do. */
static bool brings_more(struct folding *folding, const Path *way)
{
    bool more = false;
    AUTO_VEC SymVec callbacks = walk_path_callbacks(way);
    VEC_FOREACH (callback, &callbacks) {
        if (symvec_find(&callbacks, *callback) < callback - callbacks.at)
            continue;
        size_t usual = 0;
        VEC_FOREACH (edge, way)
            if (edge == way->at || edge->kind == EDGE_CALLIN)
                usual += hash_get(&folding->usual, hash_pair(walk_input(edge), *callback));
        if (symvec_count(&callbacks, *callback) > usual)
            more |= symvec_add(&folding->raced, *callback);
    }
    return more;
}

/* Tries the shortest way through each edge that folding has left out. */
static void add_races(struct folding *folding, const struct typestate *named)
{
    CLEANUP(walk_free) struct walk walk = walk_search(folding->typestate, NULL);
    VEC_FOREACH (state, &walk.order) {
        VEC_FOREACH (edge, &folding->typestate->states.at[*state].edges) {
            VEC_FOREACH (ending, &folding->folds[edge->to].endings) {
                uint32_t from = *state;
                if (folding->folds[from].place)
                    break;
                AUTO_VEC Path way = way_through(folding, &walk, &from, edge, ending);
                bool has_name = named && named->states.at[ending->to].name;
                if (brings_more(folding, &way) || (has_name && !folding->folds[ending->to].place))
                    add_move(folding, folding->folds[from].place - 1, &way);
                add_moves(folding);
            }
        }
    }
}

static bool is_kept(const struct typestate *typestate, uint32_t state)
{
    return !state || (walk_at_rest(typestate, state) && !resting_only_waits(typestate, state)) ||
           resting_refusal(&typestate->states.at[state], SYM_WAIT) == MOVE_CRASHES;
}

RestingStates resting_states(const struct typestate *typestate, enum resting_scope scope,
                             const struct typestate *named, const struct hash_map *marks)
{
    uint32_t count = (uint32_t)typestate->states.len;
    struct fold *folds = xcalloc(count, sizeof *folds);
    struct folding folding = {typestate, scope, .folds = folds};
    for (uint32_t i = 0; i < count; i++) {
        if (scope == RESTING_UNFOLDED || is_kept(typestate, i) ||
            (marks && hash_get(marks, hash_pair(i, SYM_NONE))))
            keep(folds, i);
        if (scope == RESTING_UNFOLDED || !i)
            place_of(&folding, i, false);
    }
    for (uint32_t i = 0; i < count; i++)
        settle_from(typestate, folds, i);
    add_moves(&folding);
    if (scope >= RESTING_SOME_RACES)
        add_races(&folding, named);
    for (uint32_t i = 0; scope == RESTING_ALL && i < count; i++) {
        if (folds[i].kept)
            place_of(&folding, i, true);
        add_moves(&folding);
    }
    for (uint32_t i = 0; i < count; i++)
        VEC_FREE(&folds[i].endings);
    free(folds);
    hash_free(&folding.usual);
    VEC_FREE(&folding.raced);
    return folding.states;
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

Sym resting_move_text(const struct resting_move *move)
{
    return joined(joined(move->label, move->race), move->later);
}

Sym resting_move_key(const struct resting_move *move)
{
    return sym_format("%d %u %u %u %u %u", move->kind, move->edge.symbol, move->edge.result,
                      move->label, move->race, move->later);
}
