/* Where callins have been proved to block, and so when a hang need not be waited out again. */
#ifndef CALLSTAR_POOL_BLOCKING_H
#define CALLSTAR_POOL_BLOCKING_H

#include <stdbool.h>
#include <stdint.h>

#include "base/hash.h"
#include "base/sym.h"

/* A zeroed one has seen nothing. A stack is "" where the harness has sent none. */
struct blocking {
    struct hash_map proved;     /* a set of callins, each with a stack */
    struct hash_map slowest_ms; /* by callin, the longest that it took to return */
};

void blocking_note_return(struct blocking *blocking, Sym callin, uint32_t ms);
void blocking_note_proof(struct blocking *blocking, Sym callin, const char *stack);
bool blocking_is_proved(const struct blocking *blocking, Sym callin, const char *stack);

/* How long a callin with this stack may run before it hangs. That is less than the patience only
 * where the stack shows it at a place where it has been proved to block. */
uint32_t blocking_patience(const struct blocking *blocking, Sym callin, const char *stack,
                           uint32_t patience_ms);

void blocking_free(struct blocking *blocking);

#endif
