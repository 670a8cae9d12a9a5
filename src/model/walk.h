/* Ways through a typestate. */
#ifndef CALLSTAR_MODEL_WALK_H
#define CALLSTAR_MODEL_WALK_H

#include <stdbool.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/typestate.h"

/* The edges of one way from the initial state, in order. */
typedef VEC(struct edge) Path;

/* A breadth-first search from the initial state. */
struct walk {
    VEC(uint32_t) order; /* the reachable states, nearest first */
    uint32_t *place;     /* each state's place in `order`, or UINT32_MAX */
    uint32_t *parent;
    struct edge *via;
};

/* Follows the edges for which `follow` is true, or all if it is NULL. */
struct walk walk_search(const struct typestate *typestate, bool (*follow)(const struct edge *));

/* A shortest way to a state that the search reached, and the part of it after the state `from`. */
Path walk_path(const struct walk *walk, uint32_t state);
Path walk_path_between(const struct walk *walk, uint32_t from, uint32_t state);
void walk_free(struct walk *walk);

/* Drops the unreachable states, and the wait edges that change nothing. The order stays. */
void walk_trim(struct typestate *typestate);

/* The input that takes this edge: its callin, or SYM_WAIT. */
static inline Sym walk_input(const struct edge *edge)
{
    return edge->kind == EDGE_CALLIN ? edge->symbol : SYM_WAIT;
}

/* `execute?`, `isCancelled? true`, `cancel? onEnd!`, `onDone!` or `wait`. */
Sym walk_label(const struct edge *edge);

/* How a sentence about this way begins: "After open onOpen!", or "At the start". Not cleaned. */
Sym walk_opening(const Path *path);

/* Each callback that comes on the way, inline ones too, in order. The caller frees them. */
SymVec walk_path_callbacks(const Path *path);

/* Whether a wait is quiet here and changes nothing. */
bool walk_wait_loops(const struct typestate *typestate, uint32_t state);

/* Whether a wait is quiet here, even if it changes the state. */
bool walk_at_rest(const struct typestate *typestate, uint32_t state);

/* The callbacks, inline ones too, in the order in which they first appear. The caller frees it. */
SymVec walk_callbacks(const struct typestate *typestate);

#define WALK_MOST_TESTS 1e9

/* About how many tests a check at this bound takes: the words of `bound` + 1 inputs from every
 * state, where an error ends a word and no wait follows a quiet one. It stops counting at
 * WALK_MOST_TESTS. */
double walk_count_tests(const struct typestate *typestate, uint32_t bound);

#endif
