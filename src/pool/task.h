/* A request on its way through the pool, from its first try to its outcome. */
#ifndef CALLSTAR_POOL_TASK_H
#define CALLSTAR_POOL_TASK_H

#include <stdbool.h>
#include <stdint.h>
#include <sys/queue.h>

#include "base/error.h"
#include "base/sym.h"
#include "pool/crash_triage.h"
#include "pool/fault_stats.h"
#include "pool/pool.h"
#include "pool/supervisor.h"

struct task {
    TAILQ_ENTRY(task) entry;
    struct run_request request;
    unsigned runners;      /* the members that are at it */
    uint64_t failed_sites; /* where it has failed since it was last tried everywhere */
    struct crash_triage inquiry;
    SymVec query; /* the longest that a failed try had */
    char *untold; /* its first death, which may yet turn out to be a crash */

    /* The outcome: one of these. */
    struct run *run;
    struct error error;
};

TAILQ_HEAD(task_list, task);

/* What the tasks of one pool share. */
struct task_lore {
    struct fault_stats odds;
    SymVec told_crashes; /* the steps whose crash the user has heard of */
    unsigned told_restarts;
    size_t most_steps; /* see struct pool_stats */
};

struct task *task_new(const struct run_request *request);
void task_free(struct task *task);

/* These take a seat's event, and say whether the task now has its outcome. */
bool task_finished(struct task *task, struct task_lore *lore, const struct supervisor *roster,
                   struct member *member);
bool task_faulted(struct task *task, struct task_lore *lore, const struct supervisor *roster,
                  struct member *member);

/* Its outcome is that the roster has no harness for it. */
void task_abandon(struct task *task, const struct error *failure);

#endif
