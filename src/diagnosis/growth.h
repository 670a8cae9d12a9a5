/* Measures why a table has many states or a check many tests. It makes no runs. */
#ifndef CALLSTAR_DIAGNOSIS_GROWTH_H
#define CALLSTAR_DIAGNOSIS_GROWTH_H

#include "learn/table.h"
#include "purpose/alphabet.h"

/* The planner fits about two tests into a run. */
#define RUNS_PER_TEST 0.5

enum {
    GROWTH_FEWEST_STATES = 28, /* fewer can be read, whatever their cause */
    GROWTH_LONG_CHECK = 10000, /* tests, which take many minutes with real waits */
};

struct growth {
    struct mealy *mealy; /* the table's hypothesis, with guesses for rows that have no state yet */
    size_t columns;
    uint32_t bound;
    bool closed;             /* there are no guesses */
    SymVec inline_callbacks; /* empty if the purpose has `inline` already */
    uint32_t due;            /* the states in which a callback is due */
    uint32_t due_inline;     /* those in which it is one of `inline_callbacks` */
    SymVec loops;            /* the callins that change no state, and are not `neutral` yet */
    bool wants_inline, wants_overlap, wants_neutral;
};

/* `tests` is what the bound check has left to do, or 0 while the table is being filled. */
void growth_measure(struct growth *growth, const struct table *table, struct alphabet *alphabet,
                    const struct seen *seen, double tests);
void growth_free(struct growth *growth);

static inline bool growth_has_cure(const struct growth *growth)
{
    return growth->wants_inline || growth->wants_overlap || growth->wants_neutral;
}

/* Whether a wait in this state brings one of the callbacks. */
bool growth_is_due(const struct mealy *mealy, uint32_t state, const SymVec *callbacks);

#endif
