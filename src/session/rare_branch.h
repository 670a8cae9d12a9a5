/* Keeps a callback that seldom comes from being left out of a result unnoticed. */
#ifndef CALLSTAR_SESSION_RARE_BRANCH_H
#define CALLSTAR_SESSION_RARE_BRANCH_H

#include "session/workspace.h"

/* The teacher's misses_callback(). */
bool rare_branch_is_missing(const struct workspace *workspace);

/* Appends a sentence on how rare a branch of a choice can be and still be found, if there is one.
 */
void rare_branch_remark(const struct workspace *workspace, StrVec *remarks);

#endif
