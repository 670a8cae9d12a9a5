/* Why a table has many states or a check many tests, and which purpose line would cut that. It
 * makes no runs. */
#ifndef CALLSTAR_DIAGNOSIS_GROWTH_H
#define CALLSTAR_DIAGNOSIS_GROWTH_H

#include "diagnosis/run_source.h"
#include "learn/table.h"
#include "purpose/alphabet.h"

/* The planner fits about two tests into a run. */
#define RUNS_PER_TEST 0.5

enum {
    GROWTH_FEWEST_STATES = 28, /* fewer can be read, whatever their cause */
    GROWTH_LONG_CHECK = 10000, /* tests */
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

/* About how many runs it takes to learn and check the states that are known. */
double growth_runs(const struct growth *growth);

/* The first cause with its figures, for an advice's summary. The caller frees it. */
char *growth_summary(const struct growth *growth);

/* Appends `inline`, or nothing if no callback has come inside a callin. */
void growth_suggest_inline(const struct growth *growth, const struct run_source *run_source,
                           struct advice *advice);

/* Appends the lines that are wanted, best first, each with the states and runs to expect. */
void growth_suggest(const struct growth *growth, const struct run_source *run_source,
                    struct advice *advice);

#endif
