#include "model/findings/checker.h"

#include <string.h>

/* A state of the typestate with a state of the monitor, and how the search has come there. */
struct visit {
    uint32_t state, credit;
    size_t parent;
    const struct edge *via;
};

struct check {
    const struct typestate *typestate;
    const struct expectation *expectation;
    struct focus focus;
    bool *has_hope, *can_rest; /* for EXPECT_FOLLOWS: what a client that only waits can reach */
    uint32_t *least_credit;    /* two for each state; see add_visit() */
    VEC(struct visit) visits;
    struct check_result result;
};

/* The parts of the line that name one event. */
struct roles {
    bool name, after, until, unless;
};

enum effect {
    EFFECT_GOES_ON,
    EFFECT_ASKS_NO_MORE,
    EFFECT_BREAKS,
};

bool checker_is_elapse(const struct typestate *typestate, Sym callin)
{
    return typestate->has_clock && strcmp(sym_name(callin), "elapse") == 0;
}

bool checker_is_passive(const struct typestate *typestate, uint32_t from, const struct edge *edge)
{
    return edge->kind != EDGE_CALLIN ||
           (checker_is_elapse(typestate, edge->symbol) && walk_at_rest(typestate, from));
}

/* Also marks the states from which waiting can lead to a marked one. */
static void mark_before(const struct typestate *typestate, bool *marks)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t state = (uint32_t)typestate->states.len; state--;)
            VEC_FOREACH (edge, &typestate->states.at[state].edges)
                if (!marks[state] && marks[edge->to] && checker_is_passive(typestate, state, edge))
                    changed = marks[state] = true;
    }
}

/* The events of an edge, in order. The first is SYM_NONE, unless it is a callin that was accepted;
 * the others are callbacks. The caller frees them. */
static SymVec events_of(const struct edge *edge)
{
    SymVec events = {0};
    AUTO_VEC SymVec callbacks = edge_callbacks(edge);
    VEC_PUSH(&events, edge->kind == EDGE_CALLIN && !edge_throws(edge) ? edge->symbol : SYM_NONE);
    VEC_FOREACH (callback, &callbacks)
        VEC_PUSH(&events, *callback);
    return events;
}

static bool means(const SymVec *names, const struct edge *edge, const SymVec *events, size_t at)
{
    if (at > 0)
        return expectation_means_callback(names, events->at[at]);
    return events->at[0] && expectation_means_callin(names, events->at[0], edge->result);
}

static struct roles roles_of(const struct expectation *expectation, const struct edge *edge,
                             const SymVec *events, size_t at)
{
    return (struct roles){means(&expectation->names, edge, events, at),
                          means(&expectation->after, edge, events, at),
                          means(&expectation->until, edge, events, at),
                          means(&expectation->unless, edge, events, at)};
}

/* The monitor. An event with several roles first lifts what was asked, and last asks anew. */
static enum effect take_event(enum expectation_form form, struct roles roles, uint32_t *credit)
{
    if (roles.unless)
        return EFFECT_ASKS_NO_MORE;
    if (form == EXPECT_ONCE) {
        if (roles.name && !roles.after && *credit == 0)
            return EFFECT_BREAKS;
        *credit = *credit + roles.after - roles.name;
        return EFFECT_GOES_ON;
    }
    if (roles.until || (roles.name && form == EXPECT_FOLLOWS))
        *credit = 1;
    if (roles.name && form == EXPECT_NO && *credit == 0)
        return EFFECT_BREAKS;
    if (roles.after)
        *credit = 0;
    return EFFECT_GOES_ON;
}

static enum effect take_edge(struct check *check, uint32_t from, const struct edge *edge,
                             uint32_t *credit)
{
    const struct focus *focus = &check->focus;
    AUTO_VEC SymVec events = events_of(edge);
    enum effect effect = EFFECT_GOES_ON;
    for (size_t at = 0; at < events.len && effect == EFFECT_GOES_ON; at++) {
        struct roles roles = roles_of(check->expectation, edge, &events, at);
        if (roles.after && focus->asked_in && focus->is_avoided && focus->asked_in[from])
            return EFFECT_ASKS_NO_MORE;
        if (focus->asked_in && !focus->is_avoided)
            roles.after &= focus->asked_in[from];
        check->result.has_after |= roles.after;
        check->result.has_name |= roles.name;
        effect = take_event(check->expectation->form, roles, credit);
        if (effect == EFFECT_BREAKS)
            check->result.culprit = events.at[at];
    }
    return effect;
}

static bool is_waiting_ruled_out(const struct typestate *typestate, uint32_t state)
{
    VEC_FOREACH (input, &typestate->states.at[state].outside)
        if (*input == SYM_WAIT ||
            (checker_is_elapse(typestate, *input) && walk_at_rest(typestate, state)))
            return true;
    return false;
}

/* There is hope where waiting may bring what is asked, or lift the demand, or was not tried. */
static void find_hope(struct check *check)
{
    const struct typestate *typestate = check->typestate;
    check->has_hope = xcalloc(typestate->states.len, sizeof(bool));
    check->can_rest = xcalloc(typestate->states.len, sizeof(bool));
    for (uint32_t state = 0; state < typestate->states.len; state++) {
        check->has_hope[state] = is_waiting_ruled_out(typestate, state);
        check->can_rest[state] = !typestate_find_edge(typestate, state, EDGE_CALLBACK, SYM_NONE);
        VEC_FOREACH (edge, &typestate->states.at[state].edges) {
            if (!checker_is_passive(typestate, state, edge))
                continue;
            AUTO_VEC SymVec events = events_of(edge);
            for (size_t at = 0; at < events.len; at++) {
                struct roles roles = roles_of(check->expectation, edge, &events, at);
                check->has_hope[state] |= roles.name || roles.until || roles.unless;
            }
        }
    }
    mark_before(typestate, check->has_hope);
    mark_before(typestate, check->can_rest);
}

/* Under `once`, coming to a state with no less credit than before can break nothing new, so the
 * search ends even though the credit has no bound. */
static void add_visit(struct check *check, struct visit visit)
{
    bool has_second = check->expectation->form != EXPECT_ONCE && visit.credit;
    uint32_t *least = &check->least_credit[2 * (size_t)visit.state + has_second];
    bool is_avoided =
        check->focus.is_avoided && check->focus.broken_in && check->focus.broken_in[visit.state];
    if (visit.credit < *least && !is_avoided) {
        *least = visit.credit;
        VEC_PUSH(&check->visits, visit);
    }
}

/* Makes the way to this visit the result's path. */
static void conclude(struct check *check, size_t last, Sym last_input)
{
    struct check_result *result = &check->result;
    const struct visit *visits = check->visits.at;
    result->is_broken = true;
    result->last_input = last_input;
    for (size_t at = last; at; at = visits[at].parent)
        VEC_PUSH(&result->path, *visits[at].via);
    bool is_asked = true;
    size_t place = result->path.len;
    for (size_t at = last; at && place; at = visits[at].parent) {
        result->path.at[--place] = *visits[at].via;
        is_asked &= visits[at].credit == 0;
        if (is_asked)
            result->asked_at = place;
    }
}

/* Lets time pass until no new state comes, so that the trace shows all that does come. */
static void add_waiting(struct check *check, uint32_t state)
{
    const struct typestate *typestate = check->typestate;
    AUTO_MARKS bool *is_seen = xcalloc(typestate->states.len, sizeof(bool));
    while (!is_seen[state]) {
        is_seen[state] = true;
        const struct edge *next = NULL;
        VEC_FOREACH (edge, &typestate->states.at[state].edges)
            if (checker_is_passive(typestate, state, edge) && (!next || edge->kind != EDGE_CALLIN))
                next = edge;
        if (!next)
            break;
        VEC_PUSH(&check->result.path, *next);
        state = next->to;
    }
    const Path *path = &check->result.path;
    if (!check->can_rest[state] || (path->len && VEC_LAST(path).kind == EDGE_WAIT))
        check->result.last_input = SYM_NONE;
}

static void check_nothing_comes(struct check *check, size_t at)
{
    const struct focus *focus = &check->focus;
    uint32_t state = check->visits.at[at].state;
    bool is_due = typestate_find_edge(check->typestate, state, EDGE_CALLBACK, SYM_NONE);
    check->result.is_ruled_out |= is_waiting_ruled_out(check->typestate, state);
    if (check->has_hope[state] || (is_due && check->can_rest[state]) ||
        (focus->broken_in && !focus->is_avoided && !focus->broken_in[state]))
        return;
    conclude(check, at, check->typestate->synchronous ? SYM_NONE : SYM_WAIT);
    add_waiting(check, state);
}

/* Looks at the callins that the line names, in a state where the monitor has no credit. */
static void check_callins(struct check *check, size_t at)
{
    uint32_t state = check->visits.at[at].state;
    const struct state *here = &check->typestate->states.at[state];
    VEC_FOREACH (callin, &check->typestate->callins) {
        if (!expectation_means_callin(&check->expectation->names, *callin, SYM_NONE))
            continue;
        bool is_outside = symvec_find(&here->outside, *callin) >= 0, has_edge = false,
             throws = false;
        VEC_FOREACH (edge, &here->edges) {
            bool is_own = edge->kind == EDGE_CALLIN && edge->symbol == *callin;
            has_edge |= is_own;
            throws |= is_own && edge_throws(edge);
        }
        check->result.is_ruled_out |= is_outside && !here->callback_first;
        if (check->expectation->form == EXPECT_ALLOWED && (throws || (!has_edge && !is_outside))) {
            check->result.culprit = *callin;
            conclude(check, at, *callin);
            return;
        }
    }
}

static void follow_edges(struct check *check, size_t at)
{
    struct visit here = check->visits.at[at];
    bool only_waits = check->focus.asked_in && !check->focus.is_avoided && here.credit == 0;
    VEC_FOREACH (edge, &check->typestate->states.at[here.state].edges) {
        if (only_waits && !checker_is_passive(check->typestate, here.state, edge))
            continue;
        struct visit next = {edge->to, here.credit, at, edge};
        enum effect effect = take_edge(check, here.state, edge, &next.credit);
        if (effect == EFFECT_GOES_ON)
            add_visit(check, next);
        if (effect == EFFECT_BREAKS) {
            next.credit = 0;
            VEC_PUSH(&check->visits, next);
            conclude(check, check->visits.len - 1, SYM_NONE);
            return;
        }
    }
}

struct check_result checker_run(const struct typestate *typestate,
                                const struct expectation *expectation, const struct focus *focus)
{
    struct check check = {typestate, expectation, .focus = focus ? *focus : (struct focus){0}};
    size_t size = 2 * typestate->states.len * sizeof *check.least_credit;
    check.least_credit = memset(xmalloc(size), 0xff, size);
    if (expectation->form == EXPECT_FOLLOWS)
        find_hope(&check);
    bool has_per = expectation->form == EXPECT_ONCE && expectation->after.len;
    add_visit(&check, (struct visit){.credit = !has_per});
    for (size_t at = 0; at < check.visits.len && !check.result.is_broken; at++) {
        if (check.visits.at[at].credit == 0 && expectation->form == EXPECT_FOLLOWS)
            check_nothing_comes(&check, at);
        else if (check.visits.at[at].credit == 0)
            check_callins(&check, at);
        if (!check.result.is_broken)
            follow_edges(&check, at);
    }
    free(check.has_hope);
    free(check.can_rest);
    free(check.least_credit);
    VEC_FREE(&check.visits);
    return check.result;
}

SymVec checker_trace(const struct check_result *result)
{
    SymVec trace = {0};
    VEC_FOREACH (edge, &result->path)
        VEC_PUSH(&trace, walk_input(edge));
    if (result->last_input)
        VEC_PUSH(&trace, result->last_input);
    return trace;
}
