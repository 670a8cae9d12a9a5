#include "learn/ranking.h"

enum {
    MOST_UNGROUPED_STATES = 16 /* with so few, components save no runs and can cost timeouts */
};

static bool needs_proof(const struct mealy *mealy, uint32_t state, Letter letter)
{
    uint32_t to = mealy_at(mealy, state, letter)->to;
    if (to == MEALY_END || mealy->letters->at[letter].neutral)
        return false;
    if (to && mealy->origins[to].parent == state && mealy->origins[to].letter == letter)
        return false;
    const struct origin *origin = &mealy->origins[state];
    return !state || letter != mealy->letters->wait ||
           mealy_at(mealy, origin->parent, origin->letter)->answer != SYM_QUIET;
}

/* What a depth-first search finds out about a state. A component is a largest set of states that
 * all lead to each other. */
struct place {
    uint32_t met;       /* when the search came to it, from 1 */
    uint32_t earliest;  /* the first met of the unplaced states that it is known to lead to */
    uint32_t next;      /* the letter to go on with */
    uint32_t order;     /* the reverse of that in which the search left the states, from 1 */
    uint32_t component; /* the lowest order in its component, or 0 while it is unplaced */
};

/* Tarjan's algorithm. A transition stays in its component, or leads to one with a higher number. */
static struct place *place_states(const struct mealy *mealy)
{
    struct place *places = xcalloc(mealy->states, sizeof *places);
    AUTO_VEC VEC(uint32_t) stack = {0}, unplaced = {0};
    uint32_t met = 0, order = mealy->states;
    VEC_PUSH(&stack, 0);
    while (stack.len) {
        uint32_t state = VEC_LAST(&stack);
        struct place *it = &places[state];
        if (!it->met) {
            it->met = it->earliest = ++met;
            VEC_PUSH(&unplaced, state);
        }
        if (it->next == mealy->letters->len) {
            it->order = order--;
            while (unplaced.len && it->earliest == it->met && !it->component)
                places[unplaced.at[--unplaced.len]].component = it->order;
            stack.len--;
            continue;
        }
        uint32_t to = mealy_at(mealy, state, (Letter)it->next)->to;
        if (to != MEALY_END && !places[to].met) {
            VEC_PUSH(&stack, to);
            continue;
        }
        if (to != MEALY_END && !places[to].component)
            it->earliest = MIN(it->earliest, places[to].earliest);
        it->next++;
    }
    return places;
}

struct unranked {
    uint32_t component, order; /* of its state */
    bool exits;                /* it leads out of the component */
    bool loops;
    size_t transition;
};

/* A run cannot come back after an exit, so a component's exits are last: whatever the run has
 * tested there, it can go on with one. A state's loops come first, since a run can still leave
 * after them. */
static int by_rank(const void *a, const void *b)
{
    const struct unranked *x = a, *y = b;
    if (x->component != y->component)
        return x->component < y->component ? -1 : 1;
    if (x->exits != y->exits)
        return x->exits ? 1 : -1;
    if (x->order != y->order)
        return x->order < y->order ? -1 : 1;
    if (x->loops != y->loops)
        return x->loops ? -1 : 1;
    return (x->transition > y->transition) - (x->transition < y->transition);
}

uint32_t *ranking_of(const struct mealy *mealy)
{
    size_t letters = mealy->letters->len;
    struct place *places = place_states(mealy);
    for (uint32_t state = 0; mealy->states <= MOST_UNGROUPED_STATES && state < mealy->states;
         state++)
        places[state].component = 1;
    AUTO_VEC VEC(struct unranked) all = {0};
    for (size_t i = 0; i < mealy->states * letters; i++) {
        uint32_t state = (uint32_t)(i / letters);
        if (!needs_proof(mealy, state, (Letter)(i % letters)))
            continue;
        const struct place *from = &places[state], *to = &places[mealy->transitions[i].to];
        VEC_PUSH(&all, (struct unranked){from->component, from->order,
                                         .exits = to->component != from->component,
                                         .loops = to == from, .transition = i});
    }
    if (all.len)
        qsort(all.at, all.len, sizeof *all.at, by_rank);
    uint32_t *ranks = xcalloc(mealy->states * letters, sizeof *ranks), rank = 0;
    VEC_FOREACH (it, &all)
        ranks[it->transition] = ++rank;
    free(places);
    return ranks;
}
