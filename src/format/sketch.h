/* What a picture shows, whichever language it is then written in. */
#ifndef CALLSTAR_FORMAT_SKETCH_H
#define CALLSTAR_FORMAT_SKETCH_H

#include <stdbool.h>
#include <stdint.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/typestate.h"

enum sketch_style {
    SKETCH_CALLIN = EDGE_CALLIN,
    SKETCH_CALLBACK = EDGE_CALLBACK,
    SKETCH_WAIT = EDGE_WAIT,
    SKETCH_REMOVED, /* in a picture of differences: only the first side has it */
    SKETCH_ADDED,
    SKETCH_STYLES,
};

/* All the edges of one style between two boxes. No text is cleaned. */
struct sketch_arrow {
    uint32_t from, to;
    enum sketch_style style;
    SymVec labels;
};

struct sketch_box {
    Sym name;
    SymVec notes;  /* "crashes: close" */
    bool stand_in; /* no state, but "any state" */
};

struct sketch {
    char *title;
    StrVec captions;
    VEC(struct sketch_box) boxes; /* the first is the initial one */
    VEC(struct sketch_arrow) arrows;
    Sym legend[SKETCH_STYLES];
};

/* An empty one, which takes the title. */
struct sketch sketch_begin(char *title);

/* Joins the label to a parallel arrow if there is one. Add one box's arrows before the next's. */
void sketch_add_arrow(struct sketch *sketch, uint32_t from, uint32_t to, enum sketch_style style,
                      Sym label);

struct sketch sketch_typestate(const struct typestate *typestate);

/* A callin such as `reset`, which leads to one place from all states or all but one, would cross
 * the whole picture many times. This draws it once, from a box that stands for those states. */
void sketch_gather(struct sketch *sketch);

void sketch_free(struct sketch *sketch);

#endif
