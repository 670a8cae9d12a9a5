/* Faults of a call that closes the object, such as `close`, `stop` or `cancel`. Such a call is told
 * by its effect at rest: afterwards the other callins bring fewer callbacks than before. */
#include <string.h>

#include "model/findings/rules.h"

/* How many different callbacks one call of another callin can bring in this state. Those that the
 * purpose rules out in the state that it is compared with do not count. */
static size_t activity(const struct facts *facts, uint32_t state, uint32_t compared, Sym closer)
{
    AUTO_VEC SymVec all = {0};
    VEC_FOREACH (callin, &facts->typestate->callins) {
        const struct edge *edge = facts_call(facts, state, *callin);
        AUTO_VEC SymVec brought = {0};
        if (edge && *callin != closer &&
            symvec_find(&facts->typestate->states.at[compared].outside, *callin) < 0)
            brought = facts_brought(facts, edge);
        VEC_FOREACH (callback, &brought)
            symvec_add(&all, *callback);
    }
    return all.len;
}

/* Where the callin comes to rest if it is made at rest in this state, or FACTS_NO_STATE. */
static uint32_t rest_after(const struct facts *facts, uint32_t state, Sym callin)
{
    const struct edge *edge = facts_call(facts, state, callin);
    return edge && facts->of[state].is_settled ? facts->of[edge->to].settles : FACTS_NO_STATE;
}

/* Marks the states at rest that the callin closes. Gives NULL if there are none, or if it also
 * opens one, as a switch does. The caller frees the marks. */
static bool *find_open_states(const struct facts *facts, Sym callin)
{
    bool *is_open = facts_new_marks(facts), closes = false, opens = false;
    VEC_FOREACH (state, &facts->walk.order) {
        uint32_t after = rest_after(facts, *state, callin);
        if (after == FACTS_NO_STATE || after == *state)
            continue;
        size_t before = activity(facts, *state, after, callin);
        size_t later = activity(facts, after, *state, callin);
        is_open[*state] = later < before;
        closes |= later < before;
        opens |= later > before;
    }
    if (closes && !opens)
        return is_open;
    free(is_open);
    return NULL;
}

/* What a closing call means where it is made at rest. */
struct closed {
    SymVec own;       /* the callbacks that it brings */
    Sym last;         /* the last of them, where it is nearest to the start; or SYM_NONE */
    SymVec possible;  /* those that can still come afterwards */
    SymVec reopeners; /* the callins that then bring any */
};

static struct closed closed_by(const struct facts *facts, Sym callin)
{
    struct closed closed = {0};
    VEC_FOREACH (state, &facts->walk.order) {
        uint32_t after = rest_after(facts, *state, callin);
        if (after == FACTS_NO_STATE)
            continue;
        AUTO_VEC SymVec brought = facts_brought(facts, facts_call(facts, *state, callin));
        if (brought.len && !closed.last)
            closed.last = VEC_LAST(&brought);
        VEC_FOREACH (callback, &brought)
            symvec_add(&closed.own, *callback);
        VEC_FOREACH (callback, &facts->of[after].possible)
            symvec_add(&closed.possible, *callback);
        VEC_FOREACH (other, &facts->typestate->callins) {
            const struct edge *edge = facts_call(facts, after, *other);
            if (edge && *other != callin && edge->to != after)
                symvec_add(&closed.reopeners, suspicion_name(facts, *other, true));
        }
    }
    return closed;
}

static void closed_free(struct closed *closed)
{
    VEC_FREE(&closed->own);
    VEC_FREE(&closed->possible);
    VEC_FREE(&closed->reopeners);
}

static bool is_work(const struct facts *facts, const struct closed *closed, Sym callback)
{
    return symvec_find(&closed->own, callback) < 0 && !facts_ends_a_promise(facts, callback) &&
           !facts_is_uncaught(callback);
}

/* The call is made while a callback is due, and the object comes to rest open all the same. */
void closing_is_ignored(const struct facts *facts, Sym callin, Findings *findings)
{
    AUTO_MARKS bool *is_open = find_open_states(facts, callin), *ignored = facts_new_marks(facts);
    if (!is_open)
        return;
    CLEANUP(closed_free) struct closed closed = closed_by(facts, callin);
    CLEANUP(suspicion_free)
    struct suspicion suspicion = suspicion_new(facts, EXPECT_NO, SYM_NONE, callin);
    suspicion.expectation.until = symvec_copy(&closed.reopeners);
    suspicion.focus.asked_in = ignored;
    VEC_FOREACH (state, &facts->walk.order) {
        const struct edge *edge = facts_call(facts, *state, callin);
        uint32_t after = edge ? facts->of[edge->to].settles : FACTS_NO_STATE;
        if (facts->of[*state].is_settled || after == FACTS_NO_STATE || !is_open[after])
            continue;
        const SymVec *due = &facts->of[edge->to].due;
        ignored[*state] = due->len && is_work(facts, &closed, VEC_LAST(due));
        if (ignored[*state])
            symvec_add(&suspicion.expectation.names, suspicion_name(facts, VEC_LAST(due), false));
    }
    if (suspicion.expectation.names.len && suspicion_is_right(&suspicion))
        suspicion_report(&suspicion, suspicion.result.asked_at, findings,
                         "%s is accepted, but %s still comes, and the object is left for another "
                         "%s to close.",
                         sym_name(callin), sym_name(suspicion.result.culprit), sym_name(callin));
}

/* Without `inline`, a callback that is drawn after a call may have come before it. */
static bool has_true_order(const struct typestate *typestate)
{
    VEC_FOREACH (line, &typestate->guarantee.lines)
        if (strcmp(*line, "inline") == 0)
            return true;
    return !typestate->guarantee.bound;
}

/* A callback that the call ends for good at rest comes after it, or after its own last one. */
void closing_leaves_work(const struct facts *facts, Sym callin, Findings *findings)
{
    AUTO_MARKS bool *is_open = find_open_states(facts, callin);
    if (!is_open || !has_true_order(facts->typestate))
        return;
    CLEANUP(closed_free) struct closed closed = closed_by(facts, callin);
    CLEANUP(suspicion_free)
    struct suspicion suspicion = suspicion_new(facts, EXPECT_NO, SYM_NONE, callin);
    if (closed.last)
        suspicion.expectation.after.at[0] = suspicion_name(facts, closed.last, false);
    VEC_FOREACH (callback, &facts->callbacks)
        if (is_work(facts, &closed, *callback) && symvec_find(&closed.possible, *callback) < 0)
            VEC_PUSH(&suspicion.expectation.names, suspicion_name(facts, *callback, false));
    if (!suspicion.expectation.names.len || !suspicion_is_right(&suspicion))
        return;
    const Path *path = &suspicion.result.path;
    /* If another call comes later, the callback may well be that one's. */
    size_t call = suspicion_last_call(&suspicion, path->len);
    if (walk_input(&path->at[call]) != callin ||
        facts->of[call ? path->at[call - 1].to : 0].is_settled)
        return;
    Sym culprit = suspicion.result.culprit;
    suspicion.expectation.names.len = 0;
    VEC_PUSH(&suspicion.expectation.names, suspicion_name(facts, culprit, false));
    suspicion_report(&suspicion, call, findings,
                     "%s is accepted, but %s still comes after %s; at rest, %s ends that for good.",
                     sym_name(callin), sym_name(culprit),
                     closed.last ? sym_name(closed.last) : "it", sym_name(callin));
}

/* Goes back along the shortest way to this state, to one in which the callin would have brought a
 * callback that has not come since. Gives FACTS_NO_STATE if there is none after its last call. */
static uint32_t find_owed(const struct facts *facts, uint32_t state, Sym callin, Sym *callback)
{
    AUTO_VEC SymVec come = {0};
    while (state && walk_input(&facts->walk.via[state]) != callin) {
        AUTO_VEC SymVec on_edge = edge_callbacks(&facts->walk.via[state]);
        VEC_FOREACH (each, &on_edge)
            VEC_PUSH(&come, *each);
        state = facts->walk.parent[state];
        const struct edge *edge = facts_call(facts, state, callin);
        AUTO_VEC SymVec brought = edge ? facts_brought(facts, edge) : (SymVec){0};
        *callback = brought.len ? VEC_LAST(&brought) : SYM_NONE;
        if (edge && *callback && symvec_find(&come, *callback) < 0 &&
            (edge->to != state || facts->of[state].is_settled))
            return state;
    }
    return FACTS_NO_STATE;
}

/* Marks the states that lead to one at rest in which the callin brings a callback, or might. */
static bool *find_may_work(const struct facts *facts, Sym callin)
{
    bool *marks = facts_new_marks(facts);
    VEC_FOREACH (state, &facts->walk.order) {
        const struct edge *edge =
            typestate_find_edge(facts->typestate, *state, EDGE_CALLIN, callin);
        const struct state_facts *here = &facts->of[*state];
        bool is_untried = facts->typestate->states.at[*state].outside.len && here->possible.len;
        bool works = edge && (edge->inlined || !facts->of[edge->to].is_settled);
        marks[*state] = here->is_settled && (is_untried || works);
    }
    facts_mark_can_reach(facts, marks, SYM_NONE, SYM_NONE);
    return marks;
}

/* A callin that brings a callback in this state, and that callback. */
static Sym find_still_working(const struct facts *facts, uint32_t state, Sym *callback)
{
    VEC_FOREACH (callin, &facts->typestate->callins) {
        const struct edge *edge = facts_call(facts, state, *callin);
        AUTO_VEC SymVec brought = edge ? facts_brought(facts, edge) : (SymVec){0};
        if (brought.len) {
            *callback = brought.at[0];
            return *callin;
        }
    }
    return SYM_NONE;
}

enum silence {
    SILENCE_NONE,
    SILENCE_STUCK,  /* the call can never end the object's life again, though that goes on */
    SILENCE_CLOSED, /* it leads to the same state as ever, but does not say so */
};

/* How the call fails to bring the callback that it would have brought earlier on the way here. At
 * rest that only counts in a pause, which is a state between a start and the end, with a way back.
 * Without a way back, the object has been closed already. */
static enum silence find_silence(const struct facts *facts, uint32_t state, Sym callin,
                                 const bool *may_work, Sym *owed)
{
    const struct state_facts *here = &facts->of[state];
    const struct edge *edge = facts_call(facts, state, callin);
    uint32_t end = edge ? facts->of[edge->to].settles : FACTS_NO_STATE;
    uint32_t earlier = end == FACTS_NO_STATE ? end : find_owed(facts, state, callin, owed);
    if (earlier == FACTS_NO_STATE || facts_brings(facts, edge, *owed) ||
        facts_ends_a_promise(facts, *owed))
        return SILENCE_NONE;
    const struct edge *usual = facts_call(facts, earlier, callin);
    uint32_t usual_end = facts->of[usual->to].settles;
    if (usual->result != edge->result)
        return SILENCE_NONE; /* The result tells the caller. */
    if (here->is_settled && !may_work[state] && facts_is_over(facts, usual_end) &&
        facts->of[end].possible.len)
        return SILENCE_STUCK;
    bool is_pause = earlier != 0 && symvec_find(&here->possible, *owed) >= 0;
    bool closes = end == usual_end && end != here->settles;
    return closes && (is_pause || !here->is_settled) ? SILENCE_CLOSED : SILENCE_NONE;
}

void closing_loses_callback(const struct facts *facts, Sym callin, Findings *findings)
{
    AUTO_MARKS bool *may_work = find_may_work(facts, callin), *silent = facts_new_marks(facts);
    Sym lost = SYM_NONE;
    bool is_stuck = false;
    VEC_FOREACH (state, &facts->walk.order) {
        Sym owed = SYM_NONE;
        enum silence silence = find_silence(facts, *state, callin, may_work, &owed);
        if (silence && !lost) {
            lost = owed;
            is_stuck = silence == SILENCE_STUCK;
        }
        silent[*state] = silence && owed == lost;
    }
    CLEANUP(suspicion_free)
    struct suspicion suspicion = suspicion_new(facts, EXPECT_FOLLOWS, lost, callin);
    suspicion.focus.asked_in = silent;
    if (!lost || !suspicion_is_right(&suspicion))
        return;
    size_t call = suspicion.result.asked_at;
    Sym late = SYM_NONE;
    Sym other =
        find_still_working(facts, facts->of[suspicion.result.path.at[call].to].settles, &late);
    if (is_stuck && other)
        suspicion_report(&suspicion, call, findings,
                         "%s is accepted but brings no %s, with which it ends the object's life "
                         "elsewhere; %s still brings %s.",
                         sym_name(callin), sym_name(lost), sym_name(other), sym_name(late));
    else
        suspicion_report(
            &suspicion, call, findings,
            "%s is accepted but brings no %s, though it does when it is called earlier.",
            sym_name(callin), sym_name(lost));
}

static bool has_no_callback(const struct edge *edge)
{
    return edge->kind != EDGE_CALLBACK && !edge->inlined;
}

/* Whether the object is dead here in a way that its life does not usually end in. One whose state
 * still changes has only lost its listener. */
static bool is_oddly_dead(const struct facts *facts, uint32_t dead)
{
    VEC_FOREACH (state, &facts->walk.order)
        VEC_FOREACH (edge, &facts->typestate->states.at[*state].edges)
            if (*state == dead ? edge->to != dead : edge->to == dead && !has_no_callback(edge))
                return false;
    return facts_is_over(facts, dead);
}

/* The callin ends the object's life before any callback has come, and does not do so once the
 * object is in use, as `release` would. */
void closing_too_early(const struct facts *facts, Sym callin, Findings *findings)
{
    struct walk early = walk_search(facts->typestate, has_no_callback);
    uint32_t found = FACTS_NO_STATE;
    bool is_usual = false;
    VEC_FOREACH (state, &facts->walk.order) {
        const struct edge *edge = facts_call(facts, *state, callin);
        if (!edge || !facts->of[*state].possible.len ||
            !facts_is_over(facts, facts->of[edge->to].settles))
            continue;
        bool is_early = early.place[*state] != UINT32_MAX;
        if (found == FACTS_NO_STATE && is_early && has_no_callback(edge) &&
            is_oddly_dead(facts, edge->to))
            found = *state;
        else
            is_usual |= !is_early || !facts->of[*state].is_settled || edge->inlined ||
                        !facts->of[edge->to].is_settled;
    }
    if (found != FACTS_NO_STATE && !is_usual) {
        AUTO_FREE char *text =
            xasprintf("%s leaves the object dead: no callback has come, and none ever will.",
                      sym_name(callin));
        suspicion_report_at(&early, found, &(SymVec){&callin, 1, 1}, text, findings);
    }
    walk_free(&early);
}
