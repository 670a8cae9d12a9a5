/* A callin is accepted, and its caller waits for a callback in vain.
 *
 * Most callins bring a callback in some states only: a subscription, a switch, a late `cancel`.
 * That is no finding. A caller can rely on a promise, on a callin that is answered wherever it is
 * accepted at rest, and on a second call not undoing the first. */
#include "model/findings/rules.h"

static struct suspicion suspect_promise(const struct facts *facts, Sym callin)
{
    struct suspicion suspicion = suspicion_new(facts, EXPECT_FOLLOWS, SYM_NONE, callin);
    suspicion.expectation.names = facts_promise_ends(facts, callin);
    return suspicion;
}

/* A promise may well wait for a later call, as that of `get` waits for `put`. But then it is
 * settled at once if that call has come first. This one is settled at rest nowhere. */
void unanswered_promise_at_rest(const struct facts *facts, Sym callin, Findings *findings)
{
    CLEANUP(suspicion_free) struct suspicion suspicion = suspect_promise(facts, callin);
    AUTO_MARKS bool *at_rest = facts_new_marks(facts);
    if (!suspicion.expectation.names.len)
        return;
    VEC_FOREACH (state, &facts->walk.order) {
        const struct edge *edge = facts_call(facts, *state, callin);
        at_rest[*state] = edge && facts->of[*state].is_settled;
        VEC_FOREACH (end, &facts->callbacks)
            if (at_rest[*state] && expectation_means_callback(&suspicion.expectation.names, *end) &&
                facts_brings(facts, edge, *end))
                return;
    }
    suspicion.focus.asked_in = at_rest;
    if (suspicion_is_right(&suspicion))
        suspicion_report(&suspicion, suspicion.result.asked_at, findings,
                         "the promise of %s does not settle, nor does it in any other state in "
                         "which the object is idle.",
                         sym_name(callin));
}

/* One more open request is not counted as untried, since the first one has not helped. */
static bool has_untried_call(const struct facts *facts, uint32_t state)
{
    VEC_FOREACH (input, &facts->typestate->states.at[state].outside) {
        AUTO_VEC SymVec ends = facts_promise_ends(facts, *input);
        if (!ends.len && facts->of[state].is_settled)
            return true;
    }
    return false;
}

void unanswered_promise_for_good(const struct facts *facts, Sym callin, Findings *findings)
{
    CLEANUP(suspicion_free) struct suspicion suspicion = suspect_promise(facts, callin);
    AUTO_MARKS bool *marks = facts_new_marks(facts);
    if (!suspicion.expectation.names.len)
        return;
    VEC_FOREACH (state, &facts->walk.order)
        marks[*state] = has_untried_call(facts, *state);
    VEC_FOREACH (end, &facts->callbacks)
        if (expectation_means_callback(&suspicion.expectation.names, *end))
            facts_mark_can_reach(facts, marks, *end, callin);
    VEC_FOREACH (state, &facts->walk.order)
        marks[*state] = !marks[*state];
    suspicion.focus.broken_in = marks;
    if (!suspicion_is_right(&suspicion))
        return;
    const Path *path = &suspicion.result.path;
    size_t cause = suspicion.result.asked_at;
    while (cause + 1 < path->len && !marks[path->at[cause].to])
        cause++;
    cause = suspicion_last_call(&suspicion, cause + 1);
    if (cause == suspicion.result.asked_at)
        suspicion_report(&suspicion, cause, findings,
                         "the promise of %s never settles, whatever is called next.",
                         sym_name(callin));
    else
        suspicion_report(&suspicion, cause, findings,
                         "%s leaves the promise of %s open for good: nothing can settle it now.",
                         sym_name(path->at[cause].symbol), sym_name(callin));
}

/* Whether the edge brings a callback that was not due before it. That counts as an answer, whatever
 * it is, since it may report a failure. */
static bool brings_news(const struct facts *facts, uint32_t from, const struct edge *edge)
{
    VEC_FOREACH (callback, &facts->of[edge->to].due)
        if (symvec_find(&facts->of[from].due, *callback) < 0)
            return true;
    return edge->inlined;
}

/* The callback that is due in this state because of the callin, and that a second call loses. */
static Sym lost_by_second_call(const struct facts *facts, uint32_t state, Sym callin)
{
    const struct walk *walk = &facts->walk;
    const struct edge *second = facts_call(facts, state, callin);
    uint32_t after_first = state;
    while (after_first && walk->via[after_first].kind != EDGE_CALLIN)
        after_first = walk->parent[after_first];
    if (!second || !after_first || walk->via[after_first].symbol != callin ||
        brings_news(facts, state, second))
        return SYM_NONE;
    VEC_FOREACH (callback, &facts->of[state].due)
        if (symvec_find(&facts->of[walk->parent[after_first]].due, *callback) < 0 &&
            !facts_brings(facts, second, *callback))
            return *callback;
    return SYM_NONE;
}

void unanswered_second_call(const struct facts *facts, Sym callin, Findings *findings)
{
    AUTO_MARKS bool *marks = facts_new_marks(facts);
    Sym lost = SYM_NONE;
    VEC_FOREACH (state, &facts->walk.order) {
        lost = lost ? lost : lost_by_second_call(facts, *state, callin);
        const struct edge *edge = facts_call(facts, *state, callin);
        marks[*state] = lost && edge && symvec_find(&facts->of[*state].due, lost) >= 0 &&
                        !facts_brings(facts, edge, lost);
    }
    CLEANUP(suspicion_free)
    struct suspicion suspicion = suspicion_new(facts, EXPECT_FOLLOWS, lost, callin);
    suspicion.focus.asked_in = marks;
    if (lost && suspicion_is_right(&suspicion))
        suspicion_report(&suspicion, suspicion.result.asked_at, findings,
                         "a second %s loses %s, which comes if it is called only once.",
                         sym_name(callin), sym_name(lost));
}

/* What a callin brings at rest. */
struct habit {
    SymVec usual; /* where it is nearest to the start; none if it is silent anywhere */
    SymVec all;
};

static struct habit habit_of(const struct facts *facts, Sym callin)
{
    struct habit habit = {0};
    VEC_FOREACH (state, &facts->walk.order) {
        const struct edge *edge = facts_call(facts, *state, callin);
        if (!edge || !facts->of[*state].is_settled)
            continue;
        AUTO_VEC SymVec brought = facts_brought(facts, edge);
        if (!brought.len) {
            habit.usual.len = 0;
            break;
        }
        if (!habit.usual.len)
            habit.usual = symvec_copy(&brought);
        VEC_FOREACH (callback, &brought)
            symvec_add(&habit.all, *callback);
    }
    return habit;
}

static void habit_free(struct habit *habit)
{
    VEC_FREE(&habit->usual);
    VEC_FREE(&habit->all);
}

/* One of the callin's own callbacks that was due already is an answer too, since one callback may
 * answer two calls. A call that drops all that was due has done what `close` is for. */
static bool is_lost(const struct facts *facts, uint32_t from, Sym callin, const struct habit *habit)
{
    const struct edge *edge = facts_call(facts, from, callin);
    if (!edge || facts->of[from].is_unknown || brings_news(facts, from, edge) ||
        (facts->of[from].due.len && !facts->of[edge->to].due.len))
        return false;
    VEC_FOREACH (callback, &facts->of[edge->to].due)
        if (symvec_find(&habit->all, *callback) >= 0)
            return false;
    return true;
}

/* Looks for a callin that brings out a callback which was held back. Only one that is always
 * answered shows that, by bringing more than its usual answer. */
static Sym find_release(const struct facts *facts, uint32_t state, Sym *late)
{
    VEC_FOREACH (callin, &facts->typestate->callins) {
        const struct edge *edge =
            state == FACTS_NO_STATE ? NULL : facts_call(facts, state, *callin);
        CLEANUP(habit_free) struct habit habit = habit_of(facts, *callin);
        AUTO_VEC SymVec brought = edge ? facts_brought(facts, edge) : (SymVec){0};
        VEC_FOREACH (callback, &brought) {
            *late = *callback;
            if (habit.usual.len && brought.len > habit.usual.len &&
                symvec_find(&habit.usual, *callback) < 0)
                return *callin;
        }
    }
    return SYM_NONE;
}

void unanswered_in_race(const struct facts *facts, Sym callin, Findings *findings)
{
    CLEANUP(habit_free) struct habit habit = habit_of(facts, callin);
    AUTO_MARKS bool *marks = facts_new_marks(facts);
    if (!habit.usual.len)
        return;
    CLEANUP(suspicion_free)
    struct suspicion suspicion = suspicion_new(facts, EXPECT_FOLLOWS, SYM_NONE, callin);
    VEC_FOREACH (callback, &habit.all)
        VEC_PUSH(&suspicion.expectation.names, suspicion_name(facts, *callback, false));
    VEC_FOREACH (state, &facts->walk.order)
        marks[*state] = is_lost(facts, *state, callin, &habit);
    suspicion.focus.asked_in = marks;
    if (!suspicion_is_right(&suspicion))
        return;
    size_t call = suspicion.result.asked_at;
    Sym late, usual = habit.usual.at[0];
    Sym release = find_release(facts, facts->of[suspicion.result.path.at[call].to].settles, &late);
    if (release)
        suspicion_report(
            &suspicion, call, findings,
            "%s is accepted but gets no callback until %s brings %s; at rest it brings %s.",
            sym_name(callin), sym_name(release), sym_name(late), sym_name(usual));
    else
        suspicion_report(&suspicion, call, findings,
                         "%s is accepted but loses %s, the callback that it brings elsewhere.",
                         sym_name(callin), sym_name(usual));
}
