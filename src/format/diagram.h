/* What a picture shows, whichever language it is then written in. */
#ifndef CALLSTAR_FORMAT_DIAGRAM_H
#define CALLSTAR_FORMAT_DIAGRAM_H

#include <stdbool.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/typestate.h"

enum diagram_style {
    DIAGRAM_CALLIN = EDGE_CALLIN,
    DIAGRAM_CALLBACK = EDGE_CALLBACK,
    DIAGRAM_WAIT = EDGE_WAIT,
    DIAGRAM_REMOVED, /* in a picture of differences: only the first side has it */
    DIAGRAM_ADDED,
    DIAGRAM_STYLES,
};

/* All the edges of one style between two boxes. No text is cleaned. */
struct diagram_arrow {
    uint32_t from, to;
    enum diagram_style style;
    SymVec labels;
};

struct diagram_box {
    Sym name;
    SymVec notes;  /* "crashes: close" */
    bool stand_in; /* no state, but "any state" */
};

struct diagram {
    char *title;
    StrVec captions;
    VEC(struct diagram_box) boxes; /* the first is the initial one */
    VEC(struct diagram_arrow) arrows;
    Sym legend[DIAGRAM_STYLES];
};

/* An empty one, which takes the title. */
struct diagram diagram_begin(char *title);

/* Joins the label to a parallel arrow if there is one. Add one box's arrows before the next's. */
void diagram_add_arrow(struct diagram *diagram, uint32_t from, uint32_t to,
                       enum diagram_style style, Sym label);

struct diagram diagram_typestate(const struct typestate *typestate);

/* A callin such as `reset`, which leads to one place from all states or all but one, would cross
 * the whole picture many times. This draws it once, from a box that stands for those states. */
void diagram_gather(struct diagram *diagram);

void diagram_free(struct diagram *diagram);

#endif
