/* Which harness gets which task. */
#ifndef CALLSTAR_LINK_DISPATCH_H
#define CALLSTAR_LINK_DISPATCH_H

#include <stdint.h>

#include "link/roster.h"
#include "link/task.h"

/* Starts the waiting tasks, in order, as far as there are idle harnesses fit for them. */
void dispatch_waiting(struct roster *roster, struct task_list *waiting);

/* Gives each straggler's task to an idle harness as well. Returns when to look again. */
int64_t dispatch_stragglers(struct roster *roster, int64_t now);

#endif
