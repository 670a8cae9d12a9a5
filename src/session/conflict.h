/* What a session does where learning cannot go on: it outvotes a glitch, notices a changed class,
 * or works out advice, and then either accepts the advice or stops for help. */
#ifndef CALLSTAR_SESSION_CONFLICT_H
#define CALLSTAR_SESSION_CONFLICT_H

#include "diagnosis/run_source.h"
#include "session/refine.h"
#include "session/resume.h"

struct resolver {
    struct workspace *workspace;
    struct control *control;
    struct tracker *tracker;
    struct runner *runner;
    struct resume *resume;
    struct refiner *refiner;
    VEC(struct advice *) advices; /* all so far, since snapshots point to them */
    const struct advice *advice;  /* the one that the session has stopped with, or NULL */
    size_t accepted;
};

/* For the projection's conflict, and for the learner's LEARNING_VARIANTS and
 * LEARNING_NOT_NEUTRAL. */
void conflict_stored(struct resolver *resolver);
void conflict_variants(struct resolver *resolver, const struct learner *learner);
void conflict_not_neutral(struct resolver *resolver, const struct learner *learner);

/* With `accept`, takes the suggestion that the last session stopped with, if nothing has changed
 * since. That is the one that the user saw, and it needs no second diagnosis. */
bool conflict_accept_kept(struct resolver *resolver);

/* What a diagnosis needs to make runs and suggestions in this session. */
struct run_source conflict_run_source(struct resolver *resolver);

/* Takes the advice, counts the runs that each suggestion keeps, and says so where a lesser one
 * leaves a conflict. */
void conflict_keep(struct resolver *resolver, struct advice *advice);

/* Keeps the advice, and either accepts its first suggestion or stops for help. */
void conflict_advise(struct resolver *resolver, struct advice *advice);

#endif
