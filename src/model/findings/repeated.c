/* Callbacks that come more often than a client expects. */
#include "model/findings/rules.h"

/* Whether the call brings the callback, and cuts off another that could have come. */
static bool cuts_off(const struct facts *facts, uint32_t from, const struct edge *edge,
                     Sym callback)
{
    AUTO_VEC SymVec brought = facts_brought(facts, edge);
    VEC_FOREACH (other, &facts->of[from].possible)
        if (symvec_find(&brought, *other) < 0)
            return edge->kind == EDGE_CALLIN && symvec_find(&brought, callback) >= 0;
    return false;
}

/* Whether the callback ends the object's life: no other can ever follow it, and some call that
 * brings it puts an end to others. */
static bool is_last(const struct facts *facts, Sym callback)
{
    bool ends_life = false;
    VEC_FOREACH (state, &facts->walk.order) {
        VEC_FOREACH (edge, &facts->typestate->states.at[*state].edges) {
            AUTO_VEC SymVec callbacks = edge_callbacks(edge);
            const SymVec *later = &facts->of[edge->to].possible;
            if (symvec_find(&callbacks, callback) >= 0 &&
                (VEC_LAST(&callbacks) != callback || later->len > symvec_count(later, callback)))
                return false;
            ends_life |= cuts_off(facts, *state, edge, callback);
        }
    }
    return ends_life;
}

/* Whether waiting alone can bring the callback again and again, as it does a tick. */
static bool is_periodic(const struct facts *facts, Sym callback)
{
    VEC_FOREACH (state, &facts->walk.order)
        if (facts->of[*state].settles == FACTS_NO_STATE &&
            symvec_find(&facts->of[*state].due, callback) >= 0)
            return true;
    return false;
}

void repeated_last_callback(const struct facts *facts, Sym callback, Findings *findings)
{
    if (!is_last(facts, callback) || facts_is_uncaught(callback) || is_periodic(facts, callback) ||
        facts_ends_a_promise(facts, callback))
        return;
    CLEANUP(suspicion_free)
    struct suspicion suspicion = suspicion_new(facts, EXPECT_ONCE, callback, SYM_NONE);
    if (!suspicion_is_right(&suspicion))
        return;
    size_t call = suspicion_last_call(&suspicion, suspicion.result.path.len);
    suspicion_report(&suspicion, call, findings,
                     "%s brings %s a second time, though that is the object's last callback.",
                     sym_name(walk_input(&suspicion.result.path.at[call])), sym_name(callback));
}

/* How often the callback comes on the edge and while waiting after it. Of a choice, the first
 * outcome is followed. The callback must not be periodic. */
static size_t count_brought(const struct facts *facts, const struct edge *edge, Sym callback)
{
    size_t count = 0;
    for (size_t left = facts->typestate->states.len + 1; edge && left; left--) {
        AUTO_VEC SymVec callbacks = edge_callbacks(edge);
        count += symvec_count(&callbacks, callback);
        edge = typestate_find_edge(facts->typestate, edge->to, EDGE_CALLBACK, SYM_NONE);
    }
    return count;
}

/* The callins that make the callback come more often somewhere. There are none if one of them adds
 * several even where it is nearest to the start, since that is then the class's habit. */
static SymVec find_causes(const struct facts *facts, Sym callback)
{
    SymVec causes = {0};
    VEC_FOREACH (state, &facts->walk.order) {
        const struct edge *due =
            typestate_find_edge(facts->typestate, *state, EDGE_CALLBACK, SYM_NONE);
        size_t anyway = count_brought(facts, due, callback);
        VEC_FOREACH (edge, &facts->typestate->states.at[*state].edges) {
            size_t count = edge->kind == EDGE_CALLIN ? count_brought(facts, edge, callback) : 0;
            if (count > anyway && symvec_add(&causes, suspicion_name(facts, edge->symbol, true)) &&
                count > anyway + 1) {
                causes.len = 0;
                return causes;
            }
        }
    }
    return causes;
}

void repeated_for_one_cause(const struct facts *facts, Sym callback, Findings *findings)
{
    if (is_periodic(facts, callback) || facts_ends_a_promise(facts, callback) ||
        symvec_find(&facts->of[0].due, callback) >= 0)
        return;
    CLEANUP(suspicion_free)
    struct suspicion suspicion = suspicion_new(facts, EXPECT_ONCE, callback, SYM_NONE);
    suspicion.expectation.after = find_causes(facts, callback);
    if (!suspicion.expectation.after.len || !suspicion_is_right(&suspicion))
        return;
    const Path *path = &suspicion.result.path;
    size_t call = suspicion_last_call(&suspicion, path->len);
    AUTO_VEC SymVec since = walk_path_callbacks(&(Path){path->at + call, path->len - call, 0});
    if (symvec_count(&since, callback) > 1)
        suspicion_report(&suspicion, call, findings,
                         "%s brings %s twice, though there is only one cause for it.",
                         sym_name(path->at[call].symbol), sym_name(callback));
}
