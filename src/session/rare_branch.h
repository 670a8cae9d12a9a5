/* Keeps a callback that seldom comes from being left out of a result unnoticed. */
#ifndef CALLSTAR_SESSION_RARE_BRANCH_H
#define CALLSTAR_SESSION_RARE_BRANCH_H

#include "session/conflict.h"
#include "session/effort.h"

/* For a learner that has finished. Where waits are free, it looks for declared callbacks that have
 * never come. With `accept`, it makes a choice of a callback that `tolerate` keeps outvoting. True
 * if the session cannot finish now, and then the learner may have been freed. */
bool rare_branch_find(struct resolver *resolver, const struct learner *learner,
                      struct allowance allowance);

/* Appends a sentence on how rare a branch of a choice can be and still be found, if there is one.
 */
void rare_branch_remark(const struct workspace *workspace, StrVec *remarks);

#endif
