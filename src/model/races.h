/* What goes differently if a callin is made while the callback of an earlier one is still due. */
#ifndef CALLSTAR_MODEL_RACES_H
#define CALLSTAR_MODEL_RACES_H

#include "base/sym.h"
#include "base/vec.h"
#include "model/resting.h"
#include "model/typestate.h"

/* `connect/ok` comes as `connect/cancelled`. */
struct changed_callback {
    Sym expected, actual;
};

struct race {
    Sym first, second;
    Sym due;               /* the callback of `first` that has not come yet */
    enum move_kind answer; /* of `second`; if it is an error, it would be none afterwards */
    SymVec lost;           /* callbacks that would have come, and now need a new request */
    VEC(struct changed_callback) changed; /* those that come with another value instead */
    SymVec trace;                         /* the inputs that show it */
    size_t first_at;                      /* the place of `first` among them */
};

typedef VEC(struct race) Races;

/* At most one for each pair of callins, from the nearest resting state where it shows. */
Races races_of(const struct typestate *typestate);
void races_free(Races *races);

#endif
