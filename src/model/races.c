#include "model/races.h"

#include <string.h>

#include "model/findings/facts.h"
#include "model/restrictions.h"

enum {
    LONGEST_CHAIN = 32 /* callbacks that are followed; a chain may have no end */
};

/* The states from which a callback can come without a callin being made again. */
struct hope {
    Sym callback, request;
    bool *marks;
};

struct search {
    struct facts facts;
    VEC(struct hope) hopes;
    bool *is_found; /* for each pair of callins */
    Races races;
};

/* The edge, and the callbacks that come after it if the client only waits. Of a choice, the first
 * is taken. The caller frees the path. */
static Path chain_from(const struct typestate *typestate, const struct edge *edge)
{
    Path chain = {0};
    for (; edge && chain.len <= LONGEST_CHAIN;
         edge = typestate_find_edge(typestate, edge->to, EDGE_CALLBACK, SYM_NONE))
        VEC_PUSH(&chain, *edge);
    return chain;
}

static SymVec callbacks_from(const struct typestate *typestate, const struct edge *edge)
{
    AUTO_VEC Path chain = chain_from(typestate, edge);
    return walk_path_callbacks(&chain);
}

static const bool *can_come(struct search *search, Sym callback, Sym request)
{
    VEC_FOREACH (hope, &search->hopes)
        if (hope->callback == callback && hope->request == request)
            return hope->marks;
    bool *marks = facts_new_marks(&search->facts);
    facts_mark_can_reach(&search->facts, marks, callback, request);
    VEC_PUSH(&search->hopes, (struct hope){callback, request, marks});
    return marks;
}

/* The one of `coming` that is the callback with another value, and is not `expected` anyway. */
static Sym other_value(const SymVec *coming, Sym callback, const SymVec *expected)
{
    const char *name = sym_name(callback);
    size_t len = strcspn(name, "/");
    VEC_FOREACH (other, coming)
        if (name[len] && strncmp(sym_name(*other), name, len + 1) == 0 &&
            symvec_count(coming, *other) > symvec_count(expected, *other))
            return *other;
    return SYM_NONE;
}

/* Adds the callback if, once the second callin is made in this state, it takes a new request. */
static void add_if_lost(struct search *search, uint32_t state, struct race *race, Sym callback,
                        Sym request, const SymVec *expected)
{
    const struct typestate *typestate = search->facts.typestate;
    if (facts_is_uncaught(callback))
        return;
    const bool *still = can_come(search, callback, request);
    VEC_FOREACH (edge, &typestate->states.at[state].edges)
        if (walk_input(edge) == race->second &&
            (still[edge->to] || facts_brings(&search->facts, edge, callback)))
            return;
    VEC_FOREACH (known, &race->changed)
        if (known->expected == callback)
            return;
    AUTO_VEC SymVec coming =
        callbacks_from(typestate, typestate_find_edge(typestate, state, EDGE_CALLIN, race->second));
    Sym actual = other_value(&coming, callback, expected);
    if (actual)
        VEC_PUSH(&race->changed, (struct changed_callback){callback, actual});
    else
        symvec_add(&race->lost, callback);
}

/* A state may stand for ways on which the callin fails and for ways on which it was ruled out. This
 * way has no early callin yet, so `overlap` allows one, and only the other lines are in doubt. */
static bool was_tried(const struct typestate *typestate, const Path *way, Sym callin)
{
    struct vocabulary vocabulary = vocabulary_of(typestate);
    struct restrictions restrictions = restrictions_of(typestate, &vocabulary);
    VEC_FOREACH (edge, way) {
        AUTO_VEC SymVec events = edge_inlined(edge);
        restrictions_count(&restrictions, 0, &(SymVec){&edge->symbol, 1, 1});
        VEC_FOREACH (event, &events)
            restrictions_count(&restrictions, 0, &(SymVec){event, 1, 1});
    }
    bool tried = !restrictions.has_others &&
                 restrictions_rule(&restrictions, 0, callin, true) != RULING_OUTSIDE;
    restrictions_free(&restrictions);
    vocabulary_free(&vocabulary);
    return tried;
}

/* Compares the second callin at the end of `way` with the same once the callback `due`, and all
 * that follow it, have come. */
static bool differs(struct search *search, const Path *way, const struct edge *due,
                    struct race *race)
{
    const struct typestate *typestate = search->facts.typestate;
    AUTO_VEC Path rest = chain_from(typestate, due);
    uint32_t state = VEC_LAST(way).to, end = VEC_LAST(&rest).to;
    const struct edge *afterwards = typestate_find_edge(typestate, end, EDGE_CALLIN, race->second);
    if (!typestate_find_edge(typestate, state, EDGE_CALLIN, race->second)) {
        race->answer = resting_refusal(&typestate->states.at[state], race->second);
        if (afterwards && race->answer == MOVE_FAILS && was_tried(typestate, way, race->second))
            race->answer = MOVE_REFUSED;
        return afterwards && race->answer != MOVE_OUTSIDE && race->answer != MOVE_FAILS;
    }
    if (!walk_at_rest(typestate, end))
        return false; /* To stop callbacks that have no end loses none. */
    AUTO_VEC SymVec expected = walk_path_callbacks(&rest);
    AUTO_VEC SymVec own = callbacks_from(typestate, afterwards);
    size_t of_first = expected.len;
    VEC_FOREACH (callback, &own)
        VEC_PUSH(&expected, *callback);
    for (size_t i = 0; i < expected.len; i++)
        add_if_lost(search, state, race, expected.at[i], i < of_first ? race->first : race->second,
                    &expected);
    return race->lost.len || race->changed.len;
}

static void try_first(struct search *search, uint32_t rest, const struct edge *first)
{
    const struct typestate *typestate = search->facts.typestate;
    const SymVec *callins = &typestate->callins;
    bool *is_found = search->is_found + (size_t)symvec_find(callins, first->symbol) * callins->len;
    AUTO_VEC Path chain = chain_from(typestate, first);
    AUTO_VEC Path way = walk_path(&search->facts.walk, rest);
    size_t first_at = way.len;
    for (size_t due = 1; due < chain.len; due++) {
        VEC_PUSH(&way, chain.at[due - 1]);
        for (size_t second = 0; second < callins->len; second++) {
            struct race race = {first->symbol, callins->at[second], chain.at[due].symbol,
                                .first_at = first_at};
            if (is_found[second] || !differs(search, &way, &chain.at[due], &race))
                continue;
            is_found[second] = true;
            race.trace =
                checker_trace(&(struct check_result){.path = way, .last_input = race.second});
            if (race.answer == MOVE_ALLOWED)
                VEC_PUSH(&race.trace, SYM_WAIT);
            VEC_PUSH(&search->races, race);
        }
    }
}

Races races_of(const struct typestate *typestate)
{
    size_t callins = typestate->callins.len;
    struct search search = {facts_of(typestate),
                            .is_found = xcalloc(callins * callins + 1, sizeof(bool))};
    VEC_FOREACH (state, &search.facts.walk.order)
        if (walk_at_rest(typestate, *state))
            VEC_FOREACH (edge, &typestate->states.at[*state].edges)
                if (edge->kind == EDGE_CALLIN)
                    try_first(&search, *state, edge);
    VEC_FOREACH (hope, &search.hopes)
        free(hope->marks);
    VEC_FREE(&search.hopes);
    free(search.is_found);
    facts_free(&search.facts);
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
