/* The budget for the further tests of a finished hypothesis.
 *
 * The effort is a time, but it is turned into runs and timeouts at fixed prices, so that a seed
 * repeats a session. The prices follow from the quickest runs, which a busy machine hardly changes.
 * The clock only ends tests that turn out far slower than their price. */
#ifndef CALLSTAR_SESSION_EFFORT_H
#define CALLSTAR_SESSION_EFFORT_H

#include "session/runner.h"

struct effort {
    const struct workspace *workspace;
    struct tracker *tracker;
    const struct runner *runner;
    /* A conflict makes a new learner, so the account is kept here. It is for one hypothesis, under
     * one purpose and harness. */
    uint64_t hypothesis, fingerprint;
    Sym purpose;
    uint64_t first_run;   /* how many came before the first further test of this purpose */
    struct budget before; /* the session's counts before those of this hypothesis */
    /* The tests end at this time of the session, or at this count of the runner's. */
    double last_second;
    uint64_t last_waiting_run;
    bool ended;
    bool is_cut; /* --max-runs leaves fewer runs than the effort would */
};

/* The teacher's plan(), for the hypothesis of this number. One that an earlier session has finished
 * is tested again only if the user has asked for an effort. */
void effort_plan(struct effort *effort, uint64_t hypothesis, bool is_finished,
                 struct test_plan *plan);

/* The teacher's count_spent(). */
bool effort_count_spent(struct effort *effort, struct budget *spent);

/* Ends the further tests of this hypothesis. */
void effort_end(struct effort *effort);

/* Appends a sentence if --max-runs has cut the further tests. */
void effort_remark(const struct effort *effort, StrVec *remarks);

/* Whether every link is a model in this process. */
bool effort_is_simulated(const struct workspace *workspace);

#endif
