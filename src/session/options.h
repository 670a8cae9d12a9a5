/* What a frontend gives a session: its options, and a listener. */
#ifndef CALLSTAR_SESSION_OPTIONS_H
#define CALLSTAR_SESSION_OPTIONS_H

#include "session/snapshot.h"

enum stored_runs {
    STORED_RESUME, /* use them if their session did not finish */
    STORED_FRESH,
    STORED_REUSE,
    STORED_UNTOUCHED, /* neither read nor write the journal */
};

enum {
    SESSION_DEFAULT_PROBES = -1,
    SESSION_DEFAULT_EFFORT = -1,
};

/* What `callstar check` holds the class against; see saved_check.h. */
struct saved_check {
    const struct typestate *typestate; /* minimised */
    StrVec vanished; /* from the session: a sentence on each thing that the purpose names in vain */
};

/* With a budget, a session starts narrow and widens; see widening.h. */
struct widening_options {
    double seconds;
    uint64_t runs;                /* in place of a time, so that a busy machine changes nothing */
    uint32_t most_resting_states; /* 0 for none */
    SymVec ranked;                /* callins, the most important first; the others follow them */
    size_t main_count;            /* so many of `ranked` are tried together before the rest */
    bool is_draft;    /* the purpose has to stay quick to learn, so `overlap 1` is wide enough */
    bool is_optional; /* only for a new purpose of the user's own, with no restrictions yet */
};

/* Start from session_default_options(). What it points to has to outlive the session. */
struct session_options {
    /* Purpose lines that override the file's: "bound 3", "timeout 20ms", "link exec ./harness".
     * The links, if there are any, replace the file's. */
    StrVec overrides;
    int64_t probes;
    int64_t effort_ms; /* see effort.h */
    uint64_t seed;
    uint64_t max_states, max_runs; /* 0 for none */
    uint64_t max_resting_states;   /* of a hypothesis; 0 for none */
    double max_seconds;            /* of the session's working time; 0 for none */
    struct widening_options widening;
    bool is_stage; /* the widening has set the limits above, and deals with all advice */
    enum stored_runs stored;
    struct saved_check *saved; /* or NULL */
    bool accept;
    bool paused; /* begin paused */
};

enum session_event {
    SESSION_PROGRESS, /* at most ten times a second; `text` says what is going on */
    SESSION_NOTICE,   /* a sentence worth keeping: a resumed session, a restart, an estimate */
};

/* `text` is not cleaned. */
typedef void SessionListener(void *context, enum session_event event, const char *text,
                             const struct progress *progress);

#endif
