/* A typestate from rest to rest: each chain of callbacks is part of the edge that starts it. */
#ifndef CALLSTAR_MODEL_RESTING_H
#define CALLSTAR_MODEL_RESTING_H

#include <stdbool.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/typestate.h"

enum move_kind {
    MOVE_ALLOWED,
    MOVE_REFUSED,
    MOVE_CRASHES,
    MOVE_BLOCKS,
    MOVE_FAILS, /* outside the purpose on some ways to the state, and an error on another */
    MOVE_OUTSIDE,
    MOVE_KINDS,
};

enum {
    MOVE_STAYS = UINT32_MAX >> 1 /* as a target: the state that the move begins in */
};

/* What one input does. One that is not allowed has only its name in `edge`, and stays. */
struct resting_move {
    enum move_kind kind;
    struct edge edge; /* its target is where the chain ends */
    Sym later;        /* the chain, such as `onData! onEnd!`, or SYM_NONE */
};

typedef VEC(struct resting_move) Moves;

struct resting_state {
    uint32_t state; /* its number in the typestate */
    bool raced;     /* only a callin that is made while a callback is due leads here */
    Moves moves;    /* their targets are places in the list of resting states */
};

typedef VEC(struct resting_state) RestingStates;

/* The resting states, nearest first, and then, if `with_raced`, those that only a race reaches.
 * Some states with a callback due are among them: the initial one, one of each circle of callbacks,
 * and those where a chain would get too long or have too many outcomes. */
RestingStates resting_states(const struct typestate *typestate, bool with_raced);
/* Of those that only a race reaches, this has the ones with a name in `named`, which has the same
 * states, and those that they lead to. */
RestingStates resting_states_named(const struct typestate *typestate,
                                   const struct typestate *named);
void resting_free(RestingStates *states);

/* Whether the purpose rules out every callin in this state, and a wait leads on. Such a state is
 * part of a chain even if it is at rest. */
bool resting_only_waits(const struct typestate *typestate, uint32_t state);

/* How many of the typestate's states are at rest. */
size_t resting_count(const struct typestate *typestate);

/* What the callin does in a state that has no edge for it. */
enum move_kind resting_refusal(const struct state *state, Sym callin);

/* Equal for moves that differ at most in their targets. */
uint64_t resting_move_hash(const struct resting_move *move);

#endif
