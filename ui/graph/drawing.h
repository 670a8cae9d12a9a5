/* A typestate as boxes and arrows on a grid of characters.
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
#include "model/typestate.h"
#include "ui/term/canvas.h"

#define DRAWING_NO_STATE UINT32_MAX

/* An edge of the typestate: its state, and its place among that state's edges. */
struct edge_id {
    uint32_t state, index;
};

typedef VEC(struct edge_id) EdgeIds;

/* States and edges that stand out. A zeroed one has none. */
struct marks {
    VEC(uint32_t) states;
    EdgeIds edges;
};

/* The edges of one kind between two boxes. */
struct arrow {
    int from, to;
    enum edge_kind kind;
    EdgeIds edges;
    bool is_new;
    SymVec label; /* its lines */
    struct rect label_at;
    int side;               /* -1 or 1 keeps it to one side of its twins between the same boxes */
    VEC(struct point) path; /* each cell, from border to border, also those under the label */
};

typedef VEC(struct arrow) Arrows;

/* A state; or, as DRAWING_NO_STATE, the common source of an edge that nearly every state has. */
struct box {
    uint32_t state;
    Sym name;
    bool is_new;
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
    DRAWING_ENTRY_WIDTH = 2 /* of the arrow that points at the initial state */
};

/* The reachable part, with nothing placed yet; what is in `added` gets a `+`. NULL if the typestate
 * is too large for a picture to help. */
struct drawing *drawing_new(const struct typestate *typestate, const struct marks *added);
void drawing_free(struct drawing *drawing);

/* "blocks: a, b", or SYM_NONE if no callin blocks in the state. */
Sym drawing_blocks(const struct state *state);

/* NULL if the state is not drawn. */
const struct box *drawing_box(const struct drawing *drawing, uint32_t state);

bool marks_have_state(const struct marks *marks, uint32_t state);
bool marks_have_edge(const struct marks *marks, struct edge_id edge);
void marks_free(struct marks *marks);

#endif
