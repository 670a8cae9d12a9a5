/* The inside of a session, which the files of this folder share. All but the mailbox and the
 * archive's runs belongs to the thread that learns. */
#ifndef CALLSTAR_SESSION_CORE_H
#define CALLSTAR_SESSION_CORE_H

#include <pthread.h>
#include <stdbool.h>

#include "learn/learner.h"
#include "pool/pool.h"
#include "purpose/alphabet.h"
#include "session/mailbox.h"
#include "session/projection.h"
#include "session/run_store.h"
#include "session/session.h"

/* Why the work in hand has to be given up. */
enum stop {
    STOP_NONE,
    STOP_AGAIN,   /* the tree has changed in a way that the learner cannot follow */
    STOP_COMMAND, /* one is waiting that cannot be carried out in passing */
    STOP_FAILED,  /* see `error` */
    STOP_INTERRUPTED,
};

enum step_unit {
    STEP_NONE,
    STEP_RUN,
    STEP_TABLE,
    STEP_HYPOTHESIS,
};

/* What the last learner leaves to the next; see learn/memo.h. */
struct checkpoint {
    char *memo;
    uint64_t shape;
    int64_t probes; /* how many were asked for, if `probed` */
    bool probed;
};

/* How things were before one refinement. */
struct undo {
    struct strbuf source, source_after;
    Refinements refinements;
    size_t discarded; /* the run that it set aside, or SIZE_MAX */
};

struct session {
    struct location location;
    struct session_options options;
    struct mailbox mailbox;
    bool has_screen;
    pthread_t thread;
    SessionListener *listener;
    void *listener_context;

    /* refine.c */
    struct strbuf source; /* the bytes of purpose.conf */
    struct purpose *purpose;
    struct alphabet *alphabet; /* NULL until a harness has greeted */
    Refinements refinements;
    VEC(struct undo) undos;

    /* connect.c, resume.c */
    struct pool *pool;
    VEC(struct link_spec) links;
    StrVec link_texts, needs; /* what the links point to */
    struct signature signature;
    uint64_t fingerprint;
    bool loaded, must_replay, harness_changed;

    /* runner.c */
    struct run_store run_store;
    struct projection projection; /* its alphabet is NULL while it has to be made again */
    struct teacher teacher;
    VEC(struct open_query *) jobs;
    size_t running;
    uint64_t jobs_done;
    bool waits_are_free; /* a quiet has come early, as on a virtual clock */

    /* flow.c, prompt.c, trouble.c, result.c */
    struct learner *learner;
    struct checkpoint checkpoint;
    enum stop stop;
    struct error error;
    bool paused, in_command;
    enum step_unit step;
    unsigned more_steps; /* that were asked for before this one had ended */
    size_t accepted;
    size_t most_steps; /* that the harness lives through, or 0 */
    VEC(struct advice *) advices;
    VEC(struct typestate *) results;
    const struct typestate *learned;
    StrVec remarks;

    /* chronicle.c, lessons.c */
    struct report report;
    struct progress progress;
    double began, idle, idle_since; /* idle_since is 0 while it works */
    double connected_at, phase_began, phase_done, publish_due;
    bool unpublished;
    unsigned servings;
    char *narration;
    uint32_t epoch;
    uint64_t last_hypothesis; /* a digest */
    bool user_lesson;         /* the next counterexample in the tree is the user's */
    VEC(struct hypothesis_view *) hypotheses, all_hypotheses;
    VEC(struct counterexample_view *) counterexamples, all_counterexamples;
    bool wants_new_state; /* the last counterexample has not added one yet */
    StrVec output;
    uint64_t output_total;
    VEC(struct reply) replies;
};

/* Records the graver of two reasons. Returns false, for the caller to pass on. */
static inline bool core_stop(struct session *session, enum stop stop)
{
    session->stop = MAX(session->stop, stop);
    return false;
}

/* The same, once `error` is set. */
static inline bool core_fail(struct session *session)
{
    return core_stop(session,
                     session->error.status == STATUS_INTERRUPTED ? STOP_INTERRUPTED : STOP_FAILED);
}

static inline bool core_rests(const struct session *session)
{
    return session->progress.phase >= PHASE_NEEDS_HELP;
}

#endif
