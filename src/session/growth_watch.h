/* Watches the learner for states that multiply and checks that would be long. Growth without end
 * stops the session for help. Other growth gets a hint, which only pauses the screen. */
#ifndef CALLSTAR_SESSION_GROWTH_WATCH_H
#define CALLSTAR_SESSION_GROWTH_WATCH_H

#include "session/resolver.h"

struct growth_watch {
    struct resolver *resolver;
    const struct advice *hint; /* the last one, or NULL */
    Sym hinted_purpose;        /* the lines that it was given under */
    struct advice *unshown;    /* what the learner was stopped for */
};

/* Looks at one of the learner's events, and may make runs. False stops the learner, and a count
 * that it has found is then in the learner's `counting`. */
bool growth_watch_event(struct growth_watch *watch, struct learner *learner,
                        const struct learner_event *event);

/* After the learner has returned: gives the advice that it was stopped for, if there is any. */
void growth_watch_advise(struct growth_watch *watch);

/* The hint, for as long as the purpose stays as it was then, or NULL. */
const struct advice *growth_watch_hint(const struct growth_watch *watch);

#endif
