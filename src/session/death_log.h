/* The deaths of the harnesses that no stored run tells of, and when they are worth an experiment.
 * A few crashes that come at the same step every time are not: they are just errors of the class.
 */
#ifndef CALLSTAR_SESSION_DEATH_LOG_H
#define CALLSTAR_SESSION_DEATH_LOG_H

#include "diagnosis/deaths.h"
#include "session/workspace.h"

/* A zeroed one is empty. */
struct death_log {
    VEC(struct run *) runs;   /* as pool_take_death() gives them */
    struct suspect suspect;   /* the one that waits for its experiment, if any */
    struct hash_map examined; /* by callin, how many deaths it had at its last experiment */
    size_t next_deaths;       /* the runs are looked at again after so many deaths in all, */
    uint64_t next_restarts;   /* or after so many restarts */
};

/* Says whether there is a suspect, and looks for one if the harness has died often enough. */
bool death_log_look(struct death_log *log, const struct workspace *workspace, uint64_t restarts);

/* The same for a run that stops the session anyway, by a conflict or a lasting fault. One death is
 * then enough, but this run has to go on after the suspect within its first `len` steps too. */
bool death_log_explain(struct death_log *log, const struct workspace *workspace,
                       const struct run *run, size_t len);

/* Hands the suspect over, if any. It is named again only once twice as many deaths follow it. */
struct suspect death_log_take_suspect(struct death_log *log);

void death_log_free(struct death_log *log);

#endif
