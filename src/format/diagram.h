/* What a picture shows, before it is written as DOT or Mermaid. */
#ifndef CALLSTAR_FORMAT_DIAGRAM_H
#define CALLSTAR_FORMAT_DIAGRAM_H

#include <stdbool.h>
#include <stdint.h>

#include "base/strbuf.h"
#include "base/sym.h"
#include "base/vec.h"
#include "model/overview.h"
#include "model/typestate.h"

enum diagram_style {
    DIAGRAM_CALLIN,
    DIAGRAM_CALLBACK,
    DIAGRAM_WAIT,
    DIAGRAM_REMOVED, /* in a picture of differences: only the first side has it */
    DIAGRAM_ADDED,
    DIAGRAM_STYLES,
};

/* All the edges of one style between two boxes. The writers clean the text. */
struct diagram_arrow {
    uint32_t from, to;
    enum diagram_style style;
    SymVec labels;
};

struct diagram_box {
    Sym name;
    SymVec notes;   /* "crashes: close" */
    bool any_state; /* the box stands for many states, and is named "any state" */
    bool initial;   /* of a feature; the first box is initial anyway */
    uint32_t cluster;
};

/* A frame round some boxes. Clusters are numbered from 1, and 0 stands for none. */
struct diagram_cluster {
    Sym name;
    uint32_t parent;
};

struct diagram {
    char *title;
    SymVec origin; /* lines that say what it was learned on */
    StrVec captions;
    VEC(struct diagram_box) boxes; /* the first is the initial one */
    VEC(struct diagram_arrow) arrows;
    VEC(struct diagram_cluster) clusters;
    Sym legend[DIAGRAM_STYLES];
};

/* With `reduced`, a view that is not folded gets fewer arrows than it has edges: a callin that most
 * states share is drawn once, and loops may become notes. */
struct diagram diagram_view(const struct overview *view, bool reduced);

/* A box is a pair of states, one of each typestate. An edge that only one of them has is marked. */
struct diagram diagram_difference(const struct typestate *a, const char *a_name,
                                  const struct typestate *b, const char *b_name);

void diagram_free(struct diagram *diagram);

/* Calls `visit` with true where each cluster begins and with false where it ends, nested. */
void diagram_each_cluster(const struct diagram *diagram, struct strbuf *out,
                          void (*visit)(struct strbuf *, const struct diagram *, uint32_t, bool));

#endif
