/* The links and seats of a pool: who takes part, who is started again, and who is given up. */
#ifndef CALLSTAR_POOL_SUPERVISOR_H
#define CALLSTAR_POOL_SUPERVISOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/vec.h"
#include "model/signature.h"
#include "pool/pool.h"
#include "pool/worker.h"

struct member {
    struct worker seat;
    /* One bit, shared by the seats whose harnesses are copies of one another on one machine. */
    uint64_t site;
    bool has_served, given_up;
    bool outrun;            /* another harness was quicker at its last run */
    bool hangs;             /* it has hung, and not finished a run since */
    unsigned failed_starts; /* in a row */
    unsigned failed_runs;   /* in a row */
    int64_t down_since;
    struct task *task; /* the pool's: what it is running, unless that has come back already */
};

struct supervisor {
    struct pool_config config;
    VEC(struct link) links;
    VEC(struct member) members;
    struct wakeup wakeup; /* signalled when a worker's job is done */
    bool simulated;       /* every link is a model */
    struct signature signature;
    const struct link *first; /* the one whose greeting that is, or NULL */
    bool told_of_systems;
    struct error failure; /* why no request can be served, if that is so */
    uint64_t restarts;
};

/* Prepares the links. The seats start when they are first advanced. Close it after a failure too.
 */
bool supervisor_open(struct supervisor *roster, const struct pool_config *config,
                     struct error *error);
void supervisor_close(struct supervisor *roster);

/* These follow the seat's events. */
void supervisor_greeted(struct supervisor *roster, struct member *member);
void supervisor_faulted(struct supervisor *roster, struct member *member, int64_t now);

/* Keeps a seat from being taken for hung while it waits its turn behind another. */
void supervisor_mind_turns(struct supervisor *roster, int64_t now);

/* Forgets the failure, and gives every seat that was given up another chance. */
void supervisor_revive(struct supervisor *roster);

/* "purpose.conf:3: the harness hung ...", from a seat's fault. The caller frees it. */
char *supervisor_describe(const struct member *member);

PRINTF_LIKE(2, 3) void supervisor_tell(const struct supervisor *roster, const char *format, ...);

#endif
