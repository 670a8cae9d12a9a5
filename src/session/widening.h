/* Learns narrowly first, and then more and more widely, so that there is always an exact result.
 *
 * A stage is one scope, learned within a share of the budget. The first has `inline`, `overlap 0`
 * and one open request of each kind. If that is too much already, the callins are put in one at a
 * time. Each later stage widens one line of the last scope that fitted. All stages use the same
 * stored runs, so a stage that fails is not wasted. The last stage learns the widest scope again,
 * with all that the others have seen and with the further tests, and only its result stands. */
#ifndef CALLSTAR_SESSION_WIDENING_H
#define CALLSTAR_SESSION_WIDENING_H

#include "learn/learner.h"
#include "session/runner.h"
#include "session/scope.h"

enum stage {
    STAGE_NONE, /* the widening has not begun */
    STAGE_ALL_CALLINS,
    STAGE_MAIN_CALLINS,
    STAGE_WIDER,
    STAGE_LAST,
    STAGE_OVER,
};

/* A stage that has fitted. Its lines also hold what the later stages have found out about them. */
struct fit {
    enum stage stage;
    size_t widened;
    Scope scope;
    const struct typestate *result;
};

struct widening {
    struct refiner *refiner;
    struct runner *runner;
    struct tracker *tracker;
    struct session_options given; /* as they were before the stages changed them */
    StrVec overrides;             /* those of `given`, if the widening has added one */
    double began;                 /* in the unit of the budget */
    enum stage stage;
    double stage_ends;
    bool hurries;        /* the last stage has no time for probes or further tests */
    Scope first;         /* of STAGE_ALL_CALLINS */
    Scope scope;         /* of this stage */
    size_t widened;      /* the line of the last fitted scope that this stage widens */
    Refinements advised; /* the commands that this stage has accepted, beside its scope */
    Refinements written;
    VEC(struct fit) fits; /* narrowest first; the first has no callin, and no result */
};

/* How a stage has ended. */
struct stage_end {
    const struct typestate *learned; /* or NULL */
    const struct advice *advice;     /* or NULL */
    enum status status;
    const struct learner *learner; /* or NULL */
};

static inline bool widening_is_on(const struct widening *widening)
{
    return widening->stage != STAGE_NONE && widening->stage != STAGE_OVER;
}

static inline bool widening_has_result(const struct widening *widening)
{
    return widening->fits.len > 1;
}

/* Whether the options ask for a widening, and it has not begun. */
bool widening_is_due(const struct widening *widening);

/* Begins the first stage, unless the widening is optional and not called for. The harness has to
 * be connected. */
bool widening_begin(struct widening *widening, struct error *error);

enum widening_step {
    WIDENING_GOES_ON,   /* the session has another purpose to learn */
    WIDENING_ENDS_HERE, /* the stage's end is the session's */
    WIDENING_FAILED,
};

enum widening_step widening_go_on(struct widening *widening, const struct stage_end *end,
                                  struct error *error);

/* Goes back to the last scope that fitted, if one has, and leaves the rest to the user. */
bool widening_stop(struct widening *widening, struct error *error);

/* Adds the last result while a wider one is being learned, and what the result leaves out. */
void widening_amend(const struct widening *widening, struct snapshot *snapshot);

/* Why the callin is not in the result, as scope_obstacle_text() says it; or NULL if it is. */
const char *widening_left_out(const struct widening *widening, Sym callin);

void widening_free(struct widening *widening);

#endif
