/* The resting states as a statechart, which says once what several of them share.
 *
 * A resting state has the moves of each node that stands for it, and of the groups round those. */
#ifndef CALLSTAR_MODEL_CHART_H
#define CALLSTAR_MODEL_CHART_H

#include <stdbool.h>
#include <stdint.h>

#include "base/vec.h"
#include "model/resting.h"

/* Places in the list of resting states, in rising order. */
typedef VEC(uint32_t) Places;

/* One resting state; or, in a feature, all those in which the feature is in one of its states. */
struct chart_node {
    Places places; /* the first gives it its name */
    uint32_t group;
    Moves moves; /* here and in a group, the targets are nodes */
};

enum group_kind {
    GROUP_SHARED,  /* states that share the group's moves */
    GROUP_PRODUCT, /* the object is in one node of each of the features inside */
    GROUP_FEATURE, /* its first node is its initial one, and its moves change no other feature */
};

struct chart_group {
    enum group_kind kind;
    uint32_t parent;
    Moves moves;
};

struct chart {
    VEC(struct chart_node) nodes; /* the first is the initial one */
    VEC(struct chart_group)
    groups; /* the first holds everything; a parent is before its children */
};

/* A node for each resting state, and groups for the moves that many of them share. */
struct chart chart_grouped(const RestingStates *states);

/* Whether the node is in the group, or in one inside it. */
bool chart_contains(const struct chart *chart, uint32_t group, uint32_t node);

void chart_free(struct chart *chart);

#endif
