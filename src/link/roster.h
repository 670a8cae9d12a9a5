/* The links and seats of a pool: who takes part, who is started again, and who is given up. */
#ifndef CALLSTAR_LINK_ROSTER_H
#define CALLSTAR_LINK_ROSTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/error.h"
#include "base/vec.h"
#include "link/pool.h"
#include "link/seat.h"
#include "model/signature.h"

struct member {
    struct seat seat;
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

struct roster {
    struct pool_config config;
    VEC(struct link) links;
    VEC(struct member) members;
    int bell;       /* the eventfd that the seats' errands ring */
    bool simulated; /* every link is a model */
    struct signature signature;
    const struct link *first; /* the one whose greeting that is, or NULL */
    bool told_of_systems;
    struct error failure; /* why no request can be served, if that is so */
    uint64_t restarts;
};

/* Prepares the links. The seats start when they are first advanced. Close it after a failure too.
 */
bool roster_open(struct roster *roster, const struct pool_config *config, struct error *error);
void roster_close(struct roster *roster);

/* These follow the seat's events. */
void roster_greeted(struct roster *roster, struct member *member);
void roster_faulted(struct roster *roster, struct member *member, int64_t now);

/* Keeps a seat from being taken for hung while it waits its turn behind another. */
void roster_mind_turns(struct roster *roster, int64_t now);

/* Forgets the failure, and gives every seat that was given up another chance. */
void roster_revive(struct roster *roster);

/* "purpose.conf:3: the harness hung ...", from a seat's fault. The caller frees it. */
char *roster_describe(const struct member *member);

PRINTF_LIKE(2, 3) void roster_tell(const struct roster *roster, const char *format, ...);

#endif
