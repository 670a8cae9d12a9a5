/* What every view of a typestate prints: sections of moves, as in a statechart. The text, the
 * Markdown page, the pictures and the screen differ only in how they lay a chart out.
 *
 * A resting state has the moves of each node that stands for it, and of the groups that it is in.
 */
#ifndef CALLSTAR_MODEL_CHART_H
#define CALLSTAR_MODEL_CHART_H

#include <stdbool.h>
#include <stdint.h>

#include "base/hash.h"
#include "base/vec.h"
#include "model/resting.h"

/* Places in the list of resting states. */
typedef VEC(uint32_t) Places;

enum section_kind {
    /* One resting state; or, in a feature, all those in which the feature is in one state. */
    SECTION_NODE,
    GROUP_ALL,     /* every state */
    GROUP_SHARED,  /* states that share the group's moves, with a frame round them */
    GROUP_MOST,    /* all states but one or two; these groups overlap, so they have no frame */
    GROUP_PRODUCT, /* the object is in one node of each of the features inside */
    GROUP_FEATURE, /* its first node is its initial one, and its moves change no other feature */
};

struct section {
    enum section_kind kind;
    uint32_t group; /* the innermost group round it */
    Places places;  /* the states that have its moves; the first gives a node its name */
    Moves moves;    /* their targets are nodes */
    Sym name;       /* of a node */
};

struct chart {
    RestingStates resting;
    VEC(struct section) nodes;         /* the first is the initial one */
    VEC(struct section) groups;        /* the first is GROUP_ALL; each is before those inside it */
    VEC(const struct section *) order; /* for a list: each group with its features, then the rest */
};

/* How a chart says once what several states have in common. */
enum chart_sharing {
    SHARE_NOTHING,
    SHARE_MOST,   /* an allowed move that nearly every state has goes to a GROUP_MOST */
    SHARE_GROUPS, /* any move that three states have may go to a GROUP_SHARED */
};

/* Fills in the nodes and groups of a chart that has only its resting states. */
void chart_share(struct chart *chart, enum chart_sharing sharing);
void chart_free(struct chart *chart);

/* The resting state that gives a node its name. */
static inline const struct resting_state *chart_state(const struct chart *chart,
                                                      const struct section *node)
{
    return &chart->resting.at[node->places.at[0]];
}

/* Whether this state of the typestate is among the section's. */
bool chart_has_state(const struct chart *chart, const struct section *section, uint32_t state);

/* What stands out. A map of marks goes from hash_pair() of a state and an edge's label, or of a
 * state and SYM_NONE for the state itself, to these flags. */
enum {
    MARK_NEW = 1,
    MARK_PATH = 2,
};

/* The marks that any of the section's states has for this label. */
unsigned chart_marks(const struct chart *chart, const struct section *section, Sym label,
                     const struct hash_map *marks);

#endif
