/* How much further a finished hypothesis is tested.
 *
 * The effort is a time, but it is turned into runs and timeouts at fixed prices, so that a seed
 * repeats a session. The prices follow from the quickest runs, which a busy machine hardly changes.
 * The clock only ends tests that turn out far slower than their price. */
#ifndef CALLSTAR_SESSION_EFFORT_H
#define CALLSTAR_SESSION_EFFORT_H

#include "learn/further.h"
#include "session/runner.h"

/* Where tests end that turn out far slower than their price. */
struct cutoff {
    double seconds;        /* of the session */
    uint64_t waiting_runs; /* of the runner; for a class whose waits only seemed to be free */
};

struct effort {
    const struct workspace *workspace;
    struct tracker *tracker;
    const struct runner *runner;
    /* A conflict makes a new learner, so the account is kept here. */
    uint64_t hypothesis, purpose; /* digests of what it is about */
    uint64_t first_run;           /* how many came before the first further test of this purpose */
    struct budget before;         /* the session's counts before those of this hypothesis */
    struct cutoff cutoff;
    bool ended;
};

/* Opens the account of a hypothesis, or goes on with it, and fills in the budget. */
void effort_plan(struct effort *effort, uint64_t hypothesis, struct further_config *config);

/* The teacher's count_spent(). */
bool effort_count_spent(struct effort *effort, struct budget *spent);

struct allowance {
    size_t runs;
    struct cutoff cutoff;
};

/* What the search for a callback that never came may spend: the default effort once more, unless
 * the further tests were too slow. */
struct allowance effort_allow_repeats(const struct effort *effort);

bool effort_is_past(const struct runner *runner, struct cutoff cutoff);

/* Ends the further tests of this hypothesis. */
void effort_end(struct effort *effort);

/* Whether every link is a model in this process. */
bool effort_is_simulated(const struct workspace *workspace);

#endif
