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
#include "model/resting.h"
#include "model/typestate.h"
#include "model/walk.h"

enum {
    COMPARE_MOST_LISTED = 50 /* the differences that `diff` and `check` list */
};

/* From what a client would notice most to what it would not notice at all. */
enum difference_kind {
    DIFFERENCE_FATAL,    /* it crashes or blocks on one side */
    DIFFERENCE_LOST,     /* one side brings a callback, and the other nothing in its place */
    DIFFERENCE_REPLACED, /* each side brings a callback that the other does not */
    DIFFERENCE_ALLOWED,
    DIFFERENCE_RESULT,
    DIFFERENCE_ORDER,   /* of the same callbacks, or of a callback and a callin */
    DIFFERENCE_CALLINS, /* one side has no such callin */
    DIFFERENCE_OUTSIDE, /* one side's purpose rules it out */
};

/* What one side does from the changed step until it is at rest. */
struct difference_side {
    enum move_kind kind;
    Path way;    /* if it is allowed: the step, and the callbacks after it */
    bool choice; /* the environment could have picked another way */
    bool cut;    /* more callbacks follow */
};

/* One changed step, where it is nearest. After `path`, which both allow, they answer `input`
 * differently. Where that is a callback which an earlier step brings, the step is that one. */
struct difference {
    Path path;
    Sym input;
    uint32_t state[2];
    size_t before; /* how many edges of `path` come before the changed step */
    Sym step;      /* its input */
    enum difference_kind kind;
    struct difference_side side[2];
    size_t states; /* of the first typestate, in which the step has changed in this way */
};

struct comparison {
    const struct typestate *side[2];
    uint32_t start[2];
    size_t most;       /* differences to collect; with 1, it is the one with the shortest path */
    bool skip_outside; /* pass over an input that either purpose rules out */

    VEC(struct difference) differences; /* by their kind, and then nearest first */
    bool more;                          /* there may be others than these */
    bool restrictions_differ; /* an error on one side is outside the purpose on the other */
};

/* Fills in the second half of a comparison whose first half is set, and whose rest is zero. */
void compare_run(struct comparison *comparison);
void compare_free(struct comparison *comparison);

#endif
