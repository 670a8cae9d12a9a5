/* Which harness gets which task. */
#ifndef CALLSTAR_POOL_SCHEDULER_H
#define CALLSTAR_POOL_SCHEDULER_H

#include <stdint.h>

#include "pool/supervisor.h"
#include "pool/task.h"

/* Starts the waiting tasks, in order, as far as there are idle harnesses fit for them. */
void scheduler_waiting(struct supervisor *roster, struct task_list *waiting);

/* Gives each straggler's task to an idle harness as well. Returns when to look again. */
int64_t scheduler_stragglers(struct supervisor *roster, int64_t now);

#endif
