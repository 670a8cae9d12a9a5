/* Reads what each step of a trial's run has brought. A rest takes all waits until it is quiet. */
#ifndef CALLSTAR_SCAFFOLD_OUTCOME_H
#define CALLSTAR_SCAFFOLD_OUTCOME_H

#include "model/run.h"
#include "scaffold/outline.h"

/* What one step brought. */
struct trial_outcome {
    bool threw;
    Sym detail;        /* what it threw, or its result if that has few values */
    SymVec callbacks;  /* those inside a callin, or those that a rest waited for */
    Sym endless;       /* a callback that kept coming */
    bool is_periodic;  /* it did so slowly enough to act in between */
    bool goes_on;      /* the rest ended while a periodic callback was due */
    uint32_t delay_ms; /* of the first callback of a rest */
};

typedef VEC(struct trial_outcome) Outcomes;

void outcome_free_all(Outcomes *outcomes);

/* What the runs so far have shown about the callbacks. */
struct callback_facts {
    SymVec endless;      /* those that keep coming fast, which no outcome lists */
    SymVec periodic;     /* those that keep coming slowly, which an outcome lists once */
    uint32_t slowest_ms; /* the longest that one has taken */
};

/* Where the rest that begins at step `at` ends, or 0 if it has to go on. Like an ignored callback
 * in a session, one that has come before does not hold off the timeout. */
size_t outcome_end_of_rest(const struct callback_facts *facts, uint32_t timeout_ms,
                           const struct step *steps, size_t len, size_t at);

struct trial_outcome outcome_of_callin(const struct callback_facts *facts,
                                       const struct candidate *candidate, const struct run *run,
                                       size_t at);
struct trial_outcome outcome_of_rest(struct callback_facts *facts, const struct run *run, size_t at,
                                     size_t end);

#endif
