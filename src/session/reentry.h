/* The check of the `reenter` line: does a callin do the same inside a callback as just after it? */
#ifndef CALLSTAR_SESSION_REENTRY_H
#define CALLSTAR_SESSION_REENTRY_H

#include "learn/learner.h"
#include "session/runner.h"

typedef struct {
    VEC(struct run_finding) list;
    size_t tests, not_made;
    Sym first_not_made; /* as in "`stop` inside `onDone` after `start wait`" */
    SymVec early;       /* the inline callbacks that come before their callin has taken effect */
    bool is_cut;        /* the session's time was over before all tests had been made */
} RunFindings;

/* Whether another run may begin. If not, the tests end with the findings that they have. */
bool run_findings_have_time(RunFindings *findings, const struct runner *runner);
void run_findings_free(RunFindings *findings);

/* Tests the learner's hypothesis, if the purpose has that line. Returns false if
 * the session has a reason to stop. The stored runs then let the next check go on from there. */
bool reentry_check(struct runner *runner, const struct learner *learner, RunFindings *findings);

/* Adds a remark if some tests could not be made. */
void reentry_remark(const RunFindings *findings, StrVec *remarks);

/* Moves the findings into the typestate. */
void reentry_add_findings(struct typestate *typestate, RunFindings *findings);

#endif
