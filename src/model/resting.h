/* A typestate from rest to rest: each chain of callbacks is part of the edge that starts it. */
#ifndef CALLSTAR_MODEL_RESTING_H
#define CALLSTAR_MODEL_RESTING_H

#include <stdbool.h>
#include <stdint.h>

#include "base/hash.h"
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
    MOVE_CALLBACK_FIRST, /* one move for all the callins of a state that is `callback_first` */
    MOVE_KINDS,
};

enum {
    MOVE_STAYS = UINT32_MAX >> 1 /* as a target: the state that the move begins in */
};

/* What one input does. One that is not allowed has only its name in `edge` and `label`, and stays.
 */
struct resting_move {
    enum move_kind kind;
    struct edge edge; /* the first edge, but with the end of the chain for its target */
    Sym label;        /* that edge's, such as `cancel? onEnd!` */
    Sym race;         /* up to the last of any further callins: `and at once close?`; or SYM_NONE */
    Sym later;        /* the chain, such as `then onData! onEnd!`, or SYM_NONE */
    Sym last;         /* the last callback or wait after `edge`'s input, or SYM_NONE */
};

typedef VEC(struct resting_move) Moves;

struct resting_state {
    uint32_t state; /* its number in the typestate */
    bool raced;     /* only a callin that is made while a callback is due leads here */
    Moves moves;    /* their targets are places in the list of resting states */
};

typedef VEC(struct resting_state) RestingStates;

enum resting_scope {
    RESTING_UNFOLDED, /* every state in its own place, with a move for each edge; no loop stays */
    RESTING_NO_RACES, /* the resting states that are reached without a race, nearest first */
    /* Also the races that must not be hidden: those that lead to a state with a name, and for each
     * callback one that brings it more often than its callins otherwise do. */
    RESTING_SOME_RACES,
    RESTING_ALL, /* also every other resting state */
};

/* Some states with a callback due are kept too: the initial one, one of each circle of callbacks,
 * and those where a chain would get too long or have too many outcomes. `named` has the same states
 * and says which of them have a name. A state with one of the `marks` of chart.h is kept as well.
 * Both may be NULL. */
RestingStates resting_states(const struct typestate *typestate, enum resting_scope scope,
                             const struct typestate *named, const struct hash_map *marks);
void resting_free(RestingStates *states);

/* Whether the purpose rules out every callin in this state, and a wait leads on. Such a state is
 * part of a chain even if it is at rest. */
bool resting_only_waits(const struct typestate *typestate, uint32_t state);

/* How many of the typestate's states are at rest. */
size_t resting_count(const struct typestate *typestate);

/* What the callin does in a state that has no edge for it. */
enum move_kind resting_refusal(const struct state *state, Sym callin);

/* The move's label, race and chain: `connect? then onConnect!`. */
Sym resting_move_text(const struct resting_move *move);

/* Two moves have the same key exactly if they differ at most in their targets. */
Sym resting_move_key(const struct resting_move *move);

#endif
