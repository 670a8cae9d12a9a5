#include "learn/ranking.h"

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

/* The states in the reverse of the order in which a depth-first search leaves them, which is
 * topological apart from cycles: a run moves on to states that come later. */
static uint32_t *order_states(const struct mealy *mealy)
{
    uint32_t *order = xcalloc(mealy->states, sizeof *order), unplaced = mealy->states;
    size_t *next = xcalloc(mealy->states, sizeof *next);
    bool *met = xcalloc(mealy->states, sizeof *met);
    VEC(uint32_t) stack = {0};
    VEC_PUSH(&stack, 0);
    met[0] = true;
    while (stack.len) {
        uint32_t state = VEC_LAST(&stack);
        if (next[state] == mealy->letters->len) {
            order[--unplaced] = state;
            stack.len--;
            continue;
        }
        uint32_t to = mealy_at(mealy, state, (Letter)next[state]++)->to;
        if (to != MEALY_END && !met[to]) {
            met[to] = true;
            VEC_PUSH(&stack, to);
        }
    }
    VEC_FREE(&stack);
    free(next);
    free(met);
    return order;
}

uint32_t *ranking_of(const struct mealy *mealy)
{
    size_t letters = mealy->letters->len;
    uint32_t *ranks = xcalloc(mealy->states * letters, sizeof *ranks), rank = 0;
    uint32_t *order = order_states(mealy);
    for (uint32_t i = 0; i < mealy->states; i++) {
        uint32_t state = order[i];
        /* A state's loops come first, since a run can still leave after them. */
        for (int loops = 1; loops >= 0; loops--)
            for (size_t letter = 0; letter < letters; letter++)
                if ((mealy_at(mealy, state, (Letter)letter)->to == state) == loops &&
                    needs_proof(mealy, state, (Letter)letter))
                    ranks[state * letters + letter] = ++rank;
    }
    free(order);
    return ranks;
}
