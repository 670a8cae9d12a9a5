/* The verbs that a reader of a typestate looks for first. They only order methods that the trial
 * has found to have an effect, and say which to try first. */
#ifndef CALLSTAR_SCAFFOLD_VERBS_H
#define CALLSTAR_SCAFFOLD_VERBS_H

#include <stdbool.h>

#include "base/sym.h"

/* The verb that the name is, as `close` and `shutdownNow` are; or that it begins with, for the few
 * where that says as much, as in `startLoading`. It is given as a number from 1, the
 * most important first, and 0 stands for none. */
int verbs_find(Sym method);

/* Whether the name is no more than a verb. */
bool verbs_is_plain(Sym method);

/* Whether the name begins with `on` or `dispatch`. */
bool verbs_is_hook(Sym method);

/* Whether the name says that the method lets the object fail. */
bool verbs_is_failure(Sym method);

/* Whether the name says that the method adds a listener, or takes one away. */
bool verbs_is_registration(Sym method);
bool verbs_is_removal(Sym method);

#endif
