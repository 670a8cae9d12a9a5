/* Decides at which nodes of the tree a callback comes before any callin can begin.
 *
 * A callin is overtaken if a callback has happened before it begins. Its run is then one of another
 * word, with a wait for that callback first, and the word that was asked for stays unanswered. So
 * the runner tries again, until a callin gets in or the node is closed: every callin there answers
 * SYM_NEVER. How soon that is depends on how the same callback has raced at all nodes. */
#ifndef CALLSTAR_SESSION_OVERTAKING_H
#define CALLSTAR_SESSION_OVERTAKING_H

#include "base/hash.h"
#include "learn/tree.h"
#include "purpose/reading.h"

/* A callback only ever moves down this list, so the learner is restarted at most twice for it. */
enum race_kind {
    RACE_STEADY,  /* at each node it has either always been first, or never */
    RACE_OPEN,    /* at some node it has been first in some runs, and not in others */
    RACE_LOPSIDED /* at some node a callin got in first, but too seldom to learn what follows */
};

struct racer {
    Sym callback;
    enum race_kind kind;
    bool on_thread; /* it has come on another thread than the callins */
};

/* A zeroed one is empty. */
struct overtaking {
    VEC(struct racer) racers;
    VEC(struct race_node) nodes; /* those at which a callin has been overtaken */
    struct hash_map places;      /* by node: its place among them, from 1 */
    struct hash_map ways;        /* numbers each of them by its last move and its callback */
    uint32_t wasted;             /* the runs that were overtaken where others got in */
    bool revised;                /* something that the learner may have used no longer holds */
};

/* Counts a move at the node: a callback that came before its callin, or a callin that got in. */
void overtaking_count(struct overtaking *overtaking, const struct tree *tree, Node node,
                      const struct move *move);

/* Closes the node if it has had its tries; or each such node, for NODE_UNKNOWN. */
void overtaking_close(struct overtaking *overtaking, struct tree *tree, Node node);

/* Whether so many runs are overtaken that long words have little chance of getting through. */
bool overtaking_is_common(const struct overtaking *overtaking);

void overtaking_free(struct overtaking *overtaking);

#endif
