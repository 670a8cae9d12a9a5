/* A chart as boxes and arrows on a grid of characters.
 *
 * drawing_new() decides what is drawn. arrange.c then searches for a good picture, by placing the
 * boxes (place.c), routing the arrows (route.c) and removing unused space (compact.c) many times
 * over. Each label interrupts its own line, and lines only ever cross at a right angle, so that
 * every arrow can be followed. paint.c puts the result on a canvas. */
#ifndef CALLSTAR_UI_GRAPH_DRAWING_H
#define CALLSTAR_UI_GRAPH_DRAWING_H

#include <stdbool.h>

#include "base/sym.h"
#include "base/vec.h"
#include "model/chart.h"
#include "ui/term/canvas.h"

#define DRAWING_NO_STATE UINT32_MAX

enum way {
    EAST,
    SOUTH,
    WEST,
    NORTH,
};

/* The edges of one kind between two boxes. */
struct arrow {
    int from, to;
    enum edge_kind kind;
    unsigned marks; /* of any of its edges; see chart.h */
    SymVec label;   /* its lines */
    struct rect label_at;
    int side;               /* -1 or 1 keeps it to one side of its twins between the same boxes */
    VEC(struct point) path; /* each cell, from border to border, also those under the label */
};

typedef VEC(struct arrow) Arrows;

/* A state; or, as DRAWING_NO_STATE, the common source of an edge that nearly every state has. */
struct box {
    uint32_t state;
    Sym name;
    unsigned marks;
    Sym blocks;        /* a line on the callins that block here, or SYM_NONE */
    Arrows loops;      /* written inside the box */
    struct point slot; /* its column and row among the boxes */
    struct rect at;    /* with its border */
};

struct drawing {
    VEC(struct box) boxes; /* the first is the initial state */
    Arrows arrows;
    bool flat; /* a box's first loop stands beside its name */
    int width, height;
};

enum {
    DRAWING_MOST_STATES = 40, /* with more, a picture does not help */
    DRAWING_ENTRY_WIDTH = 2,  /* of the arrow that points at the initial state */
};

/* The drawing with nothing placed yet; what is marked as new gets a `+`. The chart has no frames or
 * races. NULL if it is empty, or too large for a picture to help. */
struct drawing *drawing_new(const struct chart *chart, const struct hash_map *marks);
void drawing_free(struct drawing *drawing);

/* NULL if the state is not drawn. */
const struct box *drawing_box(const struct drawing *drawing, uint32_t state);

#endif
