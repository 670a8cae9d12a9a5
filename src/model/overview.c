#include "model/overview.h"

#include "model/features.h"
#include "model/minimise.h"
#include "model/state_names.h"
#include "model/walk.h"

enum {
    FEWEST_TO_FOLD = 7, /* states, in a picture */
    EDGES_FEW = 100,    /* beyond this, even a typestate with few states is folded */
};

static bool is_hidden(const SymVec *only, const struct edge *edge)
{
    return edge->kind == EDGE_CALLIN && symvec_find(only, edge->symbol) < 0;
}

static void keep_only(SymVec *names, const SymVec *only)
{
    size_t kept = 0;
    VEC_FOREACH (name, names)
        if (*name == SYM_WAIT || symvec_find(only, *name) >= 0)
            names->at[kept++] = *name;
    names->len = kept;
}

/* Whether the callins are allowed alike in both states, as far as they were tried in the first. */
static bool allow_alike(const struct typestate *typestate, uint32_t a, uint32_t b,
                        const SymVec *only)
{
    VEC_FOREACH (callin, only) {
        const struct edge *early = typestate_find_edge(typestate, a, EDGE_CALLIN, *callin);
        const struct edge *late = typestate_find_edge(typestate, b, EDGE_CALLIN, *callin);
        if (early && (!late || late->result != early->result))
            return false;
        if (!early && late && resting_refusal(&typestate->states.at[a], *callin) != MOVE_OUTSIDE)
            return false;
    }
    return true;
}

/* Waits for the callbacks that are no choice, and make no difference to the callins. */
static uint32_t skip_callbacks(const struct typestate *typestate, uint32_t first,
                               const SymVec *only)
{
    uint32_t state = first;
    for (size_t steps = 0; steps < typestate->states.len; steps++) {
        const struct edge *due = NULL;
        size_t outcomes = 0;
        VEC_FOREACH (edge, &typestate->states.at[state].edges) {
            outcomes += edge->kind != EDGE_CALLIN;
            due = edge->kind == EDGE_CALLBACK ? edge : due;
        }
        if (!due || outcomes > 1 || !allow_alike(typestate, state, due->to, only))
            return state;
        state = due->to;
    }
    return first; /* They have no end. */
}

/* Makes the other callins tell nothing about the state. They change nothing where they are errors
 * or where a callback is waited for, and have an answer only where it is a choice. */
static void hide_answers(struct typestate *typestate, uint32_t number, const SymVec *only)
{
    struct state *state = &typestate->states.at[number];
    bool waits = skip_callbacks(typestate, number, only) != number;
    VEC_FOREACH (edge, &state->edges) {
        if (!is_hidden(only, edge))
            continue;
        size_t outcomes = 0;
        VEC_FOREACH (other, &state->edges)
            outcomes += other->kind == edge->kind && other->symbol == edge->symbol;
        if (outcomes == 1)
            edge->result = edge->inlined = SYM_NONE;
        edge->to = waits ? number : skip_callbacks(typestate, edge->to, only);
    }
    VEC_FOREACH (callin, &typestate->callins)
        if (symvec_find(only, *callin) < 0 &&
            !typestate_find_edge(typestate, number, EDGE_CALLIN, *callin))
            typestate_add_edge(typestate, number,
                               (struct edge){EDGE_CALLIN, *callin, .to = number});
    keep_only(&state->outside, only);
    keep_only(&state->fails, only);
    keep_only(&state->crashes, only);
    keep_only(&state->blocks, only);
}

/* Joins the states that the callins and their callbacks cannot tell apart. Frees `typestate`. */
static struct typestate *seen_through(struct typestate *typestate, const SymVec *only)
{
    for (uint32_t i = 0; i < typestate->states.len; i++) {
        typestate->states.at[i].name = typestate_state_name(typestate, i);
        hide_answers(typestate, i, only);
    }
    struct typestate *seen = minimise_typestate(typestate);
    typestate_free(typestate);
    keep_only(&seen->callins, only);
    for (uint32_t i = 0; i < seen->states.len; i++) {
        struct state *state = &seen->states.at[i];
        size_t kept = 0;
        VEC_FOREACH (edge, &state->edges)
            if (!is_hidden(only, edge) || edge->to != i)
                state->edges.at[kept++] = *edge;
        state->edges.len = kept;
    }
    return seen;
}

/* Where no callin was tried while a callback is due, folding hides nothing. */
static bool draws_better_folded(const struct typestate *typestate)
{
    size_t states = typestate->states.len;
    for (uint32_t i = 0; i < states; i++)
        if (!walk_at_rest(typestate, i) && !resting_only_waits(typestate, i))
            return false;
    return states >= FEWEST_TO_FOLD &&
           (resting_count(typestate) < states || typestate_has_inline(typestate));
}

bool overview_is_broken(const struct run_finding *verdict)
{
    return verdict->kind == sym_intern("broken");
}

bool overview_has_broken(const struct typestate *typestate)
{
    VEC_FOREACH (verdict, &typestate->expectations)
        if (overview_is_broken(verdict))
            return true;
    return false;
}

/* An input that is refused, or a wait that changes nothing, has no edge to mark. */
static void mark_trace(struct overview *view, const SymVec *trace)
{
    uint32_t state = 0;
    VEC_FOREACH (input, trace) {
        VEC_FOREACH (edge, &view->typestate->states.at[state].edges) {
            Sym own = walk_input(edge);
            if (*input != own &&
                *input != sym_format("%s=%s", sym_name(own), sym_name(edge_answer(edge))))
                continue;
            hash_put(&view->marks, hash_pair(state, walk_label(edge)), MARK_PATH);
            state = edge->to;
            hash_put(&view->marks, hash_pair(state, SYM_NONE), MARK_PATH);
            break;
        }
    }
}

struct overview overview_of(const struct typestate *typestate,
                            const struct overview_options *options)
{
    struct overview_options asked = options ? *options : (struct overview_options){0};
    struct overview view = {typestate, .partial = asked.only.len > 0, .full = asked.full};
    view.typestate = asked.numbered ? typestate_copy(typestate) : state_names_give(typestate);
    if (view.partial)
        view.typestate = seen_through(view.typestate, &asked.only);
    VEC_FOREACH (verdict, &typestate->expectations)
        if (!view.partial)
            mark_trace(&view, &verdict->trace);
    size_t edges = 0;
    VEC_FOREACH (state, &view.typestate->states)
        edges += state->edges.len;
    view.large = view.typestate->states.len > STATES_FEW || edges > EDGES_FEW ||
                 (asked.for_picture && draws_better_folded(view.typestate));
    view.folded = view.large && !view.full;
    return view;
}

void overview_free(struct overview *view)
{
    typestate_free(view->typestate);
    hash_free(&view->marks);
}

static void put_in_order(struct chart *chart)
{
    VEC_FOREACH (group, &chart->groups) {
        if (group->kind != GROUP_ALL || group->moves.len)
            VEC_PUSH(&chart->order, group);
        VEC_FOREACH (node, &chart->nodes)
            if (group->kind == GROUP_FEATURE && group == &chart->groups.at[node->group])
                VEC_PUSH(&chart->order, node);
    }
    VEC_FOREACH (node, &chart->nodes)
        if (chart->groups.at[node->group].kind != GROUP_FEATURE)
            VEC_PUSH(&chart->order, node);
}

struct chart overview_chart(const struct overview *view, enum resting_scope scope,
                            enum chart_sharing sharing)
{
    struct chart chart = {
        .resting = resting_states(view->typestate, view->folded ? scope : RESTING_UNFOLDED,
                                  view->partial ? NULL : view->whole, &view->marks)};
    if (sharing != SHARE_GROUPS || !features_chart(&chart))
        chart_share(&chart, sharing);
    VEC_FOREACH (node, &chart.nodes)
        node->name = typestate_state_name(view->typestate, chart_state(&chart, node)->state);
    put_in_order(&chart);
    return chart;
}

struct chart overview_list(const struct overview *view)
{
    return overview_chart(view, RESTING_ALL, view->folded ? SHARE_GROUPS : SHARE_NOTHING);
}
