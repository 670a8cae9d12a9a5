/* From the last hypothesis to the typestate that the user gets, and the remarks on it. */
#ifndef CALLSTAR_SESSION_RESULT_H
#define CALLSTAR_SESSION_RESULT_H

#include "learn/learner.h"
#include "session/runner.h"

struct conclusion {
    const struct workspace *workspace;
    struct runner *runner;
    VEC(struct typestate *) results; /* all so far, since snapshots point to them */
    const struct typestate *learned; /* the one that stands, or NULL */
    StrVec remarks;
};

/* Makes the typestate, tests what is to be said of it on the class, and sets `learned` and
 * `remarks`. False if a run has refuted it, or there is a reason to stop. */
bool result_reach(struct conclusion *conclusion, const struct learner *learner);
void result_free(struct conclusion *conclusion);

/* The bound that the learner's hypothesis needs: for its own states, or for a `states` line that
 * has not been checked in full. */
uint32_t result_bound_needed(const struct workspace *workspace, const struct learner *learner);

/* Names the states as the `state` lines say. Adds a remark for each name that is dropped, if
 * `remarks` is not NULL. */
void result_name_states(const struct purpose *purpose, struct typestate *typestate,
                        StrVec *remarks);

/* The same, and notes the system and the purpose's lines in the typestate's guarantee. */
void result_describe(const struct workspace *workspace, struct typestate *typestate,
                     StrVec *remarks);

#endif
