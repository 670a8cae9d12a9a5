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
    double max_seconds;            /* 0 for none; starting the harness does not count */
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
