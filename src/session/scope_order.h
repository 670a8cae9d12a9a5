/* The order in which the widening tries to lift the lines of a scope. */
#ifndef CALLSTAR_SESSION_SCOPE_ORDER_H
#define CALLSTAR_SESSION_SCOPE_ORDER_H

#include "session/scope.h"

enum {
    SCOPE_TURNS = 3 /* that a line gets before the lines of the next tier get theirs */
};

/* Orders the callins that the scope leaves out, which are its first lines, by a rough typestate
 * that has them all. Returns how many are worth trying together, or 0 if that is none or all. */
size_t scope_order_callins(Scope *scope, const struct typestate *rough,
                           const struct purpose *purpose);

/* The line of the lowest rank is widened next, and UINT32_MAX means never. For a draft, `overlap 1`
 * is wide enough. */
uint32_t scope_order_rank(const Scope *scope, const struct scope_line *line, bool is_draft);

#endif
