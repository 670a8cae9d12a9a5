/* Names for the states of a typestate that is too large for s0, s1 and so on. */
#ifndef CALLSTAR_MODEL_STATE_NAMES_H
#define CALLSTAR_MODEL_STATE_NAMES_H

#include "model/typestate.h"

enum {
    STATES_FEW = 12 /* up to here, a typestate is shown state by state, with numbers for names */
};

/* A copy in which, if there are more than STATES_FEW or neutral getters that mark them, each state
 * has a name of its own. Names that were given stay. The others depend on the typestate alone, so
 * they are never saved. */
struct typestate *state_names_give(const struct typestate *typestate);

#endif
