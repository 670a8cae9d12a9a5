#include "session/scope_order.h"

#include "model/findings/facts.h"

enum worth {
    WORTH_EXPECTED, /* an `expect` line names it */
    WORTH_SWITCH,  /* it brings no callback; such a call often closes or pauses, and costs little */
    WORTH_OWN,     /* some callback does not come without it */
    WORTH_REPEATS, /* it only brings more of what comes anyway */
};

static enum worth worth_of(const struct facts *facts, const struct purpose *purpose, Sym callin)
{
    VEC_FOREACH (line, &purpose->lines)
        if (expectation_means_callin(&line->expectation.names, callin, SYM_NONE) ||
            expectation_means_callin(&line->expectation.after, callin, SYM_NONE))
            return WORTH_EXPECTED;
    enum worth worth = WORTH_SWITCH;
    VEC_FOREACH (callback, &facts->callbacks) {
        bool brings = false;
        VEC_FOREACH (state, &facts->walk.order)
            VEC_FOREACH (edge, &facts->typestate->states.at[*state].edges)
                brings |=
                    facts->of[*state].is_settled && edge->kind == EDGE_CALLIN &&
                    expectation_means_callin(&(SymVec){&callin, 1, 1}, edge->symbol, SYM_NONE) &&
                    facts_brings(facts, edge, *callback);
        if (!brings)
            continue;
        AUTO_MARKS bool *comes_without = facts_new_marks(facts);
        facts_mark_can_reach(facts, comes_without, *callback, callin);
        if (!comes_without[0])
            return WORTH_OWN;
        worth = WORTH_REPEATS;
    }
    return worth;
}

size_t scope_order_callins(Scope *scope, const struct typestate *rough,
                           const struct purpose *purpose)
{
    CLEANUP(facts_free) struct facts facts = facts_of(rough);
    AUTO_VEC Scope before = scope_copy(scope);
    size_t count = 0, together = 0;
    for (enum worth worth = WORTH_EXPECTED; worth <= WORTH_REPEATS; worth++) {
        together = count;
        VEC_FOREACH (line, &before)
            if (scope_leaves_out(line) && worth_of(&facts, purpose, line->callin) == worth)
                scope->at[count++] = *line;
    }
    return together < count ? together : 0;
}

/* The callins that were left out and `overlap 1` matter most. Then come second requests, and last
 * `overlap 2` and dropping the lines. */
static uint32_t tier_of(const struct scope_line *line)
{
    return line->verb == VERB_OVERLAP && line->most > 0 ? 2 : MIN(line->most, 2U);
}

/* The lines of a tier take turns, so the cheap ones get in before a dear one has spent the budget.
 * Those that have used up their turns come again at the very end. */
uint32_t scope_order_rank(const Scope *scope, const struct scope_line *line, bool is_draft)
{
    bool may_go_on = line->obstacle == OBSTACLE_NOT_TRIED || line->may_go_on;
    bool is_widest =
        (is_draft && tier_of(line) > 0) || (line->is_needed && line->most >= SCOPE_HIGHEST_NUMBER);
    if (!scope_restricts(line->verb) || !scope_has_effect(scope, line) || is_widest || !may_go_on)
        return UINT32_MAX;
    if (line->turns >= SCOPE_TURNS)
        return UINT16_MAX + tier_of(line);
    return 2 * (tier_of(line) * SCOPE_TURNS + line->turns) + (line->verb == VERB_OVERLAP);
}
