/* Whether the purpose that a typestate was learned with rules out a step of a client's log.
 *
 * One state can be reached by ways on which a callin was tried and by ways on which it was not.
 * Only the log tells these apart, so the `limit`, `pending` and `final` lines are counted again. */
#ifndef CALLSTAR_MODEL_RESTRICTIONS_H
#define CALLSTAR_MODEL_RESTRICTIONS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/typestate.h"
#include "model/vocabulary.h"

/* One line, in the typestate's symbols. At a count of `most`, it rules out `barred`. */
struct counted_line {
    uint64_t most;
    SymVec raising, lowering, barred;
};

/* A log may leave out the variant of a name, and then a count is known only within a range. */
struct count_range {
    uint64_t least, most;
};

struct restrictions {
    VEC(struct counted_line) lines;
    VEC(struct count_range) counts; /* for each object, one for each line */
    bool limits_overlap;
    bool has_others; /* something else that is not counted may have kept a callin from a test */
};

enum ruling {
    RULING_INSIDE,
    RULING_UNKNOWN,
    RULING_OUTSIDE,
};

struct restrictions restrictions_of(const struct typestate *typestate,
                                    const struct vocabulary *vocabulary);
void restrictions_free(struct restrictions *restrictions);

/* Counts an event, which stands for one of `symbols`. Objects are numbered from 0. */
void restrictions_count(struct restrictions *restrictions, uint32_t object, const SymVec *symbols);

/* About the object's next step, in a state where the callin is outside the purpose on some way. */
enum ruling restrictions_rule(const struct restrictions *restrictions, uint32_t object, Sym callin,
                              bool at_rest);

#endif
