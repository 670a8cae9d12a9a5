/* The links and workers of a pool: which take part, are started again, or are given up. */
#ifndef CALLSTAR_POOL_SUPERVISOR_H
#define CALLSTAR_POOL_SUPERVISOR_H

#include "pool/config.h"
#include "pool/worker.h"

struct supervisor {
    struct pool_config config;
    VEC(struct link) links;
    VEC(struct worker) workers;
    struct wakeup wakeup; /* signalled when a worker's job is done */
    bool simulated;       /* every link is a model */
    struct blocking blocking;
    struct signature signature;
    const struct link *first; /* the link that greeted first, or NULL */
    bool told_of_systems;
    struct error failure; /* why no request can be served, if that is so */
    uint64_t restarts;
};

/* Prepares the links; the workers start when first advanced. Close it after a failure too. */
bool supervisor_open(struct supervisor *supervisor, const struct pool_config *config,
                     struct error *error);
void supervisor_close(struct supervisor *supervisor);

/* These take a worker's events. */
void supervisor_greeted(struct supervisor *supervisor, struct worker *worker);
void supervisor_faulted(struct supervisor *supervisor, struct worker *worker, int64_t now);

/* Keeps a worker from timing out while its harness serves another connection of its link. */
void supervisor_prolong_queued(struct supervisor *supervisor, int64_t now);

/* Forgets the failure, and gives every worker that was given up another chance. */
void supervisor_retry_all(struct supervisor *supervisor);

/* "purpose.conf:3: the harness hung ...", from a worker's fault. The caller frees it. */
char *supervisor_describe(const struct worker *worker);

bool supervisor_has_idle(const struct supervisor *supervisor);

/* Passes a sentence to the configuration's on_fault(). */
PRINTF_LIKE(2, 3)
void supervisor_tell(const struct supervisor *supervisor, const char *format, ...);

#endif
