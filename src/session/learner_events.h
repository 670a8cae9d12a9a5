/* Follows the learner's events: the limits on it, its hypotheses and counterexamples, and what to
 * say about each. */
#ifndef CALLSTAR_SESSION_LEARNER_EVENTS_H
#define CALLSTAR_SESSION_LEARNER_EVENTS_H

#include "session/resume.h"

struct learner_events {
    struct workspace *workspace;
    struct control *control;
    struct tracker *tracker;
    struct runner *runner;
    struct resume *resume;
    struct learner *learner; /* the one that is followed, or NULL */
    uint32_t epoch;
    uint64_t states, equivalence_queries;
    struct rounds rounds;
    SymVec last_hypothesis; /* each transition's input, answer and target */
    bool user_refuted;      /* the next counterexample in the tree is the user's */
    bool wants_new_state;   /* the last counterexample has not added one yet */
    /* The `all_` lists also own the views that were replaced, which old snapshots point to. */
    VEC(struct hypothesis_view *) hypotheses, all_hypotheses;
    VEC(struct counterexample_view *) counterexamples, all_counterexamples;
};

/* Follows a new learner, or with NULL none. */
void learner_events_follow(struct learner_events *events, struct learner *learner);

/* Says whether a run that the user has made refutes the hypothesis. */
void learner_events_user_ran(struct learner_events *events, bool refutes);

/* The teacher's notify(). */
bool learner_events_handle(struct learner_events *events, const struct learner_event *event);
void learner_events_free(struct learner_events *events);

#endif
