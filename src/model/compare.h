/* Where two typestates differ.
 *
 * They are the same when they allow the same traces, whatever their states are called. A callin
 * with no edge on either side is no difference, even if it is outside the purpose on only one. */
#ifndef CALLSTAR_MODEL_COMPARE_H
#define CALLSTAR_MODEL_COMPARE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/typestate.h"
#include "model/walk.h"

enum {
    COMPARE_MOST_LISTED = 50 /* the differences that `diff` and `check` list */
};

/* After `path`, which both allow and which is as short as can be, they answer `input` differently.
 */
struct difference {
    Path path;
    Sym input;
    uint32_t state[2];
};

struct comparison {
    const struct typestate *side[2];
    uint32_t start[2];
    size_t most;       /* differences to collect; at least 1 */
    bool skip_outside; /* pass over an input that either purpose rules out */

    VEC(struct difference) differences; /* shortest first */
    bool more;                          /* there may be others than these */
    bool restrictions_differ; /* an error on one side is outside the purpose on the other */
};

/* Fills in the second half of a comparison whose first half is set, and whose rest is zero. */
void compare_run(struct comparison *comparison);
void compare_free(struct comparison *comparison);

#endif
