/* What a picture shows, before it is written as DOT or Mermaid. */
#ifndef CALLSTAR_FORMAT_DIAGRAM_H
#define CALLSTAR_FORMAT_DIAGRAM_H

#include <stdbool.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"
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
};

struct diagram {
    char *title;
    SymVec origin; /* lines that say what it was learned on */
    StrVec captions;
    VEC(struct diagram_box) boxes; /* the first is the initial one */
    VEC(struct diagram_arrow) arrows;
    Sym legend[DIAGRAM_STYLES];
};

struct diagram diagram_typestate(const struct typestate *typestate);

/* A box is a pair of states, one of each typestate. An edge that only one of them has is marked. */
struct diagram diagram_difference(const struct typestate *a, const char *a_name,
                                  const struct typestate *b, const char *b_name);

/* A callin such as `reset`, which leads to one place from all states or all but one, would cross
 * the whole picture many times. This draws it once, from a box that stands for those states. */
void diagram_join_common_callins(struct diagram *diagram);

void diagram_free(struct diagram *diagram);

#endif
