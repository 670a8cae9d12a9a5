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
    SymVec notes; /* "crashes: close" */
};

struct sketch {
    char *title;
    StrVec captions;
    VEC(struct sketch_box) boxes; /* the first is the initial one */
    VEC(struct sketch_arrow) arrows;
    Sym legend[SKETCH_STYLES];
};

struct sketch sketch_typestate(const struct typestate *typestate);

/* The two run side by side. A box is a pair of states, and an edge that only one side has leads to
 * where that side goes on. */
struct sketch sketch_difference(const struct typestate *a, const char *a_name,
                                const struct typestate *b, const char *b_name);

void sketch_free(struct sketch *sketch);

#endif
