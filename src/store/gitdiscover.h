/* Where git would look for a folder's repository. libgit2's own search cannot tell: it ignores
 * git's environment, and some versions report a repository that they refuse as absent. */
#ifndef CALLSTAR_STORE_GITDISCOVER_H
#define CALLSTAR_STORE_GITDISCOVER_H

#include <stdbool.h>

/* The nearest of `folder` and its parents in which git would find a repository, usable or not, or
 * else NULL. It does not look above `top`, unless that is NULL. The caller frees the result. */
char *gitdiscover_root(const char *folder, const char *top);

/* The name of a variable in the environment that points git to other files than those, or NULL. */
const char *gitdiscover_override(void);

/* Whether one of git's yes-or-no variables is set to yes. */
bool gitdiscover_flag(const char *variable);

#endif
