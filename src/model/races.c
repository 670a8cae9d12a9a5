#include "model/races.h"

#include <string.h>

#include "base/hash.h"
#include "model/walk.h"

enum {
    LONGEST_CHAIN = 32 /* callbacks that are followed; a chain may have no end */
};

struct search {
    const struct typestate *typestate;
    struct walk walk;
    VEC(bool *) can_come;     /* each has a value for every state */
    struct hash_map computed; /* a callback and a callin: their place in `can_come`, from 1 */
    struct hash_map found;
    Races races;
};

/* The callbacks that come if the client only waits. Of a choice, the first is taken. */
struct chain {
    uint32_t states[LONGEST_CHAIN + 1]; /* before each callback, and after the last */
    Sym callbacks[LONGEST_CHAIN];
    size_t len;
};

static struct chain chain_from(const struct typestate *typestate, uint32_t state)
{
    struct chain chain = {.states = {state}};
    for (const struct edge *edge; chain.len < LONGEST_CHAIN; chain.states[++chain.len] = edge->to) {
        edge = typestate_find_edge(typestate, chain.states[chain.len], EDGE_CALLBACK, SYM_NONE);
        if (!edge)
            break;
        chain.callbacks[chain.len] = edge->symbol;
    }
    return chain;
}

static bool brings(const struct edge *edge, Sym callback)
{
    if (!edge->inlined)
        return edge->kind == EDGE_CALLBACK && edge->symbol == callback;
    SymVec inlined = edge_inlined(edge);
    bool found = symvec_find(&inlined, callback) >= 0;
    VEC_FREE(&inlined);
    return found;
}

/* The states from which the callback can come without the callin `request` being made again. */
static const bool *can_come(struct search *search, Sym callback, Sym request)
{
    const struct typestate *typestate = search->typestate;
    uint32_t place = hash_get(&search->computed, hash_pair(callback, request));
    if (place && place <= search->can_come.len)
        return search->can_come.at[place - 1];
    bool *marks = xcalloc(typestate->states.len, sizeof *marks);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t state = typestate->states.len; state--;)
            VEC_FOREACH (edge, &typestate->states.at[state].edges)
                if (!marks[state] && walk_input(edge) != request &&
                    (marks[edge->to] || brings(edge, callback)))
                    changed = marks[state] = true;
    }
    VEC_PUSH(&search->can_come, marks);
    hash_put(&search->computed, hash_pair(callback, request), (uint32_t)search->can_come.len);
    return marks;
}

/* What the edge brings, inside the callin or after it, that is the callback with another value. One
 * that is `expected` anyway stands in for no other. */
static Sym other_value(const struct typestate *typestate, const struct edge *edge, Sym callback,
                       const SymVec *expected)
{
    const char *name = sym_name(callback);
    size_t len = strcspn(name, "/");
    SymVec coming = edge_inlined(edge);
    struct chain chain = chain_from(typestate, edge->to);
    for (size_t i = 0; i < chain.len; i++)
        VEC_PUSH(&coming, chain.callbacks[i]);
    Sym found = SYM_NONE;
    VEC_FOREACH (other, &coming)
        if (!found && name[len] && strncmp(sym_name(*other), name, len + 1) == 0 &&
            symvec_count(&coming, *other) > symvec_count(expected, *other))
            found = *other;
    VEC_FREE(&coming);
    return found;
}

/* Adds the callback if, once the second callin is made in this state, it takes a new request. */
static void add_if_lost(struct search *search, uint32_t state, struct race *race, Sym callback,
                        Sym request, const SymVec *expected)
{
    const bool *still = can_come(search, callback, request);
    VEC_FOREACH (edge, &search->typestate->states.at[state].edges)
        if (edge->kind == EDGE_CALLIN && edge->symbol == race->second &&
            (still[edge->to] || brings(edge, callback)))
            return;
    VEC_FOREACH (known, &race->changed)
        if (known->expected == callback)
            return;
    Sym actual = other_value(
        search->typestate, typestate_find_edge(search->typestate, state, EDGE_CALLIN, race->second),
        callback, expected);
    if (actual)
        VEC_PUSH(&race->changed, (struct changed_callback){callback, actual});
    else
        symvec_add(&race->lost, callback);
}

/* Compares the second callin after `come` of the chain's callbacks with the same after all. */
static bool differs(struct search *search, const struct chain *chain, size_t come,
                    struct race *race)
{
    const struct typestate *typestate = search->typestate;
    uint32_t state = chain->states[come], end = chain->states[chain->len];
    const struct edge *afterwards = typestate_find_edge(typestate, end, EDGE_CALLIN, race->second);
    if (!typestate_find_edge(typestate, state, EDGE_CALLIN, race->second)) {
        race->answer = resting_refusal(&typestate->states.at[state], race->second);
        return afterwards && race->answer != MOVE_OUTSIDE && race->answer != MOVE_FAILS;
    }
    if (!walk_at_rest(typestate, end))
        return false; /* To stop callbacks that have no end loses none. */
    struct chain own = chain_from(typestate, afterwards ? afterwards->to : end);
    SymVec expected = afterwards ? edge_inlined(afterwards) : (SymVec){0};
    for (size_t i = come; i < chain->len; i++)
        VEC_PUSH(&expected, chain->callbacks[i]);
    for (size_t i = 0; i < own.len; i++)
        VEC_PUSH(&expected, own.callbacks[i]);
    for (size_t i = come; i < chain->len; i++)
        add_if_lost(search, state, race, chain->callbacks[i], race->first, &expected);
    for (size_t i = 0; i < own.len; i++)
        add_if_lost(search, state, race, own.callbacks[i], race->second, &expected);
    VEC_FREE(&expected);
    return race->lost.len || race->changed.len;
}

static void try_first(struct search *search, uint32_t rest, const struct edge *first)
{
    struct chain chain = chain_from(search->typestate, first->to);
    for (size_t come = 0; come < chain.len; come++) {
        VEC_FOREACH (second, &search->typestate->callins) {
            struct race race = {first->symbol, *second, .due = chain.callbacks[come]};
            uint64_t pair = hash_pair(race.first, race.second);
            if (hash_get(&search->found, pair) || !differs(search, &chain, come, &race))
                continue;
            hash_put(&search->found, pair, 1);
            Path path = walk_path(&search->walk, rest);
            VEC_FOREACH (edge, &path)
                VEC_PUSH(&race.trace, walk_input(edge));
            race.first_at = path.len;
            VEC_FREE(&path);
            for (size_t i = 0; i <= come; i++)
                VEC_PUSH(&race.trace, i ? SYM_WAIT : race.first);
            VEC_PUSH(&race.trace, race.second);
            if (race.answer == MOVE_ALLOWED)
                VEC_PUSH(&race.trace, SYM_WAIT);
            VEC_PUSH(&search->races, race);
        }
    }
}

Races races_of(const struct typestate *typestate)
{
    struct search search = {typestate, .walk = walk_search(typestate, NULL)};
    VEC_FOREACH (state, &search.walk.order)
        if (walk_at_rest(typestate, *state))
            VEC_FOREACH (edge, &typestate->states.at[*state].edges)
                if (edge->kind == EDGE_CALLIN)
                    try_first(&search, *state, edge);
    VEC_FOREACH (marks, &search.can_come)
        free(*marks);
    VEC_FREE(&search.can_come);
    hash_free(&search.computed);
    hash_free(&search.found);
    walk_free(&search.walk);
    return search.races;
}

void races_free(Races *races)
{
    VEC_FOREACH (race, races) {
        VEC_FREE(&race->lost);
        VEC_FREE(&race->changed);
        VEC_FREE(&race->trace);
    }
    VEC_FREE(races);
}
