/* Stored runs from an earlier start of the harness: whether to use them, and whether they hold. */
#ifndef CALLSTAR_SESSION_RESUME_H
#define CALLSTAR_SESSION_RESUME_H

#include "learn/learner.h"
#include "session/runner.h"

/* What one learner leaves to the next; see learn/memo.h. */
struct checkpoint {
    char *memo;
    uint64_t shape;
    int64_t probes; /* how many were asked for, if `probed` */
    bool probed;
};

struct resume {
    struct workspace *workspace;
    struct control *control;
    struct tracker *tracker;
    const struct connection *connection;
    struct runner *runner;
    struct checkpoint checkpoint;
    uint64_t reused; /* the stored runs that the session began with */
    bool loaded, must_replay, harness_changed;
    bool has_order;      /* the runs that tell their inline callbacks tell the true order too */
    Sym clock;           /* that the newest runs were made under, or SYM_NONE for the real one */
    bool has_stale_runs; /* some doubtful runs are another harness's, even if their replay passed */
};

/* After each connection. Loads or clears the journal the first time, and marks the runs so far as
 * doubtful. `old_fingerprint` is the last connection's. */
bool resume_after_connect(struct resume *resume, uint64_t old_fingerprint);

/* Runs some doubtful runs again: a few, or the whole table if the harness is not the same. A
 * different answer is a conflict. */
bool resume_replay(struct resume *resume);

/* Drops the doubtful runs, since the class no longer answers as they did. */
bool resume_forget(struct resume *resume);

/* Writes what the next start needs beside the runs. */
bool resume_save(struct resume *resume, bool finished);

/* Stores the suggestion that the session stops with. It is given back, for the caller to free, only
 * while the purpose, the harness and the runs are as they were then. */
bool resume_keep_suggestion(struct resume *resume, const struct suggestion *suggestion);
bool resume_kept_suggestion(struct resume *resume, struct suggestion *suggestion);

/* Notes the learner's table for the next learner. `probed` is for one that is still at work, but
 * has only the further tests left. */
void resume_checkpoint(struct resume *resume, const struct learner *learner, bool probed);

void resume_free(struct resume *resume);

#endif
