#include "model/findings/facts.h"

#include <string.h>

enum {
    MOST_CALLBACKS = 64 /* a state from which more can come is not judged, to keep the sets small */
};

bool *facts_new_marks(const struct facts *facts)
{
    return xcalloc(facts->typestate->states.len + 1, sizeof(bool));
}

bool facts_is_uncaught(Sym callback)
{
    Sym name = sym_intern("uncaughtException");
    return expectation_means_callback(&(SymVec){&name, 1, 1}, callback);
}

static SymVec work_on(const struct edge *edge)
{
    AUTO_VEC SymVec callbacks = edge_callbacks(edge);
    SymVec work = {0};
    VEC_FOREACH (callback, &callbacks)
        if (!facts_is_uncaught(*callback))
            VEC_PUSH(&work, *callback);
    return work;
}

static bool add_all(SymVec *set, const SymVec *more)
{
    bool has_grown = false;
    for (size_t i = 0; i < more->len && set->len < MOST_CALLBACKS; i++)
        has_grown |= symvec_add(set, more->at[i]);
    return has_grown;
}

static bool set_flag(bool *flag, bool value)
{
    bool is_new = value && !*flag;
    *flag |= value;
    return is_new;
}

/* Passes what is known of the edge's target on to its source. Returns whether that was news. */
static bool pass_back(struct facts *facts, uint32_t from, const struct edge *edge)
{
    struct state_facts *source = &facts->of[from];
    const struct state_facts *target = &facts->of[edge->to];
    bool changed = add_all(&source->possible, &target->possible);
    changed |=
        set_flag(&source->is_open, target->is_open || source->possible.len == MOST_CALLBACKS);
    if (!checker_is_passive(facts->typestate, from, edge))
        return changed;
    changed |= add_all(&source->due, &target->due);
    changed |=
        set_flag(&source->is_unknown, target->is_unknown || source->due.len == MOST_CALLBACKS);
    if (source->settles == FACTS_NO_STATE && target->settles != FACTS_NO_STATE) {
        source->settles = target->settles;
        changed = true;
    }
    return changed;
}

static void find_own_facts(struct facts *facts, uint32_t number)
{
    const struct state *state = &facts->typestate->states.at[number];
    struct state_facts *own = &facts->of[number];
    own->is_unknown =
        symvec_find(&state->outside, SYM_WAIT) >= 0 || symvec_find(&state->crashes, SYM_WAIT) >= 0;
    own->is_open = state->outside.len && !state->callback_first;
    own->is_settled = symvec_find(&state->crashes, SYM_WAIT) < 0;
    VEC_FOREACH (edge, &state->edges) {
        AUTO_VEC SymVec callbacks = work_on(edge);
        add_all(&own->possible, &callbacks);
        if (checker_is_passive(facts->typestate, number, edge)) {
            add_all(&own->due, &callbacks);
            own->is_settled &= edge->to == number && edge->kind != EDGE_CALLBACK && !edge->inlined;
        }
    }
    own->settles = own->is_settled ? number : FACTS_NO_STATE;
}

struct facts facts_of(const struct typestate *typestate)
{
    struct facts facts = {typestate, walk_search(typestate, NULL),
                          xcalloc(typestate->states.len + 1, sizeof *facts.of),
                          walk_callbacks(typestate)};
    for (uint32_t state = 0; state < typestate->states.len; state++)
        find_own_facts(&facts, state);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t place = facts.walk.order.len; place--;)
            VEC_FOREACH (edge, &typestate->states.at[facts.walk.order.at[place]].edges)
                changed |= pass_back(&facts, facts.walk.order.at[place], edge);
    }
    return facts;
}

void facts_free(struct facts *facts)
{
    for (size_t state = 0; state < facts->typestate->states.len; state++) {
        VEC_FREE(&facts->of[state].due);
        VEC_FREE(&facts->of[state].possible);
    }
    free(facts->of);
    walk_free(&facts->walk);
    VEC_FREE(&facts->callbacks);
}

const struct edge *facts_call(const struct facts *facts, uint32_t state, Sym callin)
{
    const struct edge *edge = typestate_find_edge(facts->typestate, state, EDGE_CALLIN, callin);
    if (!edge || edge_throws(edge) || checker_is_elapse(facts->typestate, callin))
        return NULL;
    return facts->of[edge->to].is_unknown ? NULL : edge;
}

SymVec facts_brought(const struct facts *facts, const struct edge *edge)
{
    SymVec callbacks = work_on(edge);
    VEC_FOREACH (callback, &facts->of[edge->to].due)
        VEC_PUSH(&callbacks, *callback);
    return callbacks;
}

bool facts_brings(const struct facts *facts, const struct edge *edge, Sym callback)
{
    AUTO_VEC SymVec callbacks = facts_brought(facts, edge);
    return symvec_find(&callbacks, callback) >= 0;
}

bool facts_is_over(const struct facts *facts, uint32_t state)
{
    return state != FACTS_NO_STATE && !facts->of[state].possible.len && !facts->of[state].is_open;
}

void facts_mark_can_reach(const struct facts *facts, bool *marks, Sym callback, Sym without)
{
    const struct typestate *typestate = facts->typestate;
    for (size_t state = 0; callback && state < typestate->states.len; state++) {
        VEC_FOREACH (edge, &typestate->states.at[state].edges) {
            AUTO_VEC SymVec callbacks = edge_callbacks(edge);
            marks[state] |= walk_input(edge) != without && symvec_find(&callbacks, callback) >= 0;
        }
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t state = typestate->states.len; state--;)
            VEC_FOREACH (edge, &typestate->states.at[state].edges)
                changed |= set_flag(&marks[state], marks[edge->to] && walk_input(edge) != without);
    }
}

SymVec facts_promise_ends(const struct facts *facts, Sym callin)
{
    SymVec names = {0};
    int len = (int)strcspn(sym_name(callin), "/");
    VEC_PUSH(&names, sym_format("%.*s_done", len, sym_name(callin)));
    VEC_PUSH(&names, sym_format("%.*s_failed", len, sym_name(callin)));
    VEC_FOREACH (callback, &facts->callbacks)
        if (expectation_means_callback(&names, *callback))
            return names;
    VEC_FREE(&names);
    return names;
}

bool facts_ends_a_promise(const struct facts *facts, Sym callback)
{
    VEC_FOREACH (callin, &facts->typestate->callins) {
        AUTO_VEC SymVec ends = facts_promise_ends(facts, *callin);
        if (expectation_means_callback(&ends, callback))
            return true;
    }
    return false;
}
