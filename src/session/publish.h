/* Copies the parts of a session into a snapshot. The report is written here and nowhere else. */
#ifndef CALLSTAR_SESSION_PUBLISH_H
#define CALLSTAR_SESSION_PUBLISH_H

#include "session/growth_watch.h"
#include "session/learner_events.h"
#include "session/result.h"

struct publisher {
    const struct workspace *workspace;
    struct control *control;
    struct tracker *tracker;
    const struct runner *runner;
    const struct resume *resume;
    const struct learner_events *events;
    const struct resolver *resolver;
    const struct growth_watch *growth;
    const struct conclusion *conclusion;
    void (*amend)(void *context, struct snapshot *snapshot); /* has the last word; or NULL */
    void *amend_context;
};

/* Puts a snapshot into the mailbox. */
void publish_snapshot(const struct publisher *publisher);

/* The tracker's publish(). The context is a publisher. */
void publish_progress(void *context);

#endif
