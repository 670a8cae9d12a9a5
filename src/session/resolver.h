/* Gets a session's advice from the diagnosis, keeps it, and accepts it or stops for help. */
#ifndef CALLSTAR_SESSION_RESOLVER_H
#define CALLSTAR_SESSION_RESOLVER_H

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

/* diagnosis_explain() in this session. If the class has changed, the old runs are dropped. */
struct advice *resolver_explain(struct resolver *resolver, struct evidence evidence);

/* Takes the advice, counts the runs that each suggestion keeps, and says so where a lesser one
 * leaves a conflict. */
void resolver_keep(struct resolver *resolver, struct advice *advice);

/* Keeps the advice, and either accepts its first suggestion or stops for help. A hint is never
 * accepted. Returns false, and does nothing, for NULL. */
bool resolver_advise(struct resolver *resolver, struct advice *advice);

/* With `accept`, takes the suggestion that the last session stopped with, if nothing has changed
 * since. That is the one that the user saw, and it needs no second diagnosis. */
bool resolver_accept_kept(struct resolver *resolver);

/* The reason with which the last advice has suggested this line, or NULL. */
const char *resolver_reason(const struct resolver *resolver, const char *line);

void resolver_free(struct resolver *resolver);

#endif
