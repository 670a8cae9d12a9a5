/* What occupies each cell of a drawing. */
#ifndef CALLSTAR_UI_GRAPH_GRID_H
#define CALLSTAR_UI_GRAPH_GRID_H

#include "ui/graph/drawing.h"

enum grid_content {
    GRID_FREE,
    GRID_MARGIN, /* the blank at either end of a label */
    GRID_LABEL,
    GRID_BOX,
    GRID_BORDER,     /* where an arrow may still begin or end */
    GRID_PORT,       /* where one does */
    GRID_HORIZONTAL, /* a plain horizontal line, which another may cross */
    GRID_VERTICAL,   /* a plain vertical one */
    GRID_JOINT,      /* a corner, a crossing, an arrowhead; also all that is off the grid */
};

struct grid {
    int width, height;
    uint8_t *cells;
};

/* Returns a grid with the boxes, and the arrows that have a path. */
struct grid grid_new(const struct drawing *drawing);
void grid_free(struct grid *grid);

/* False if the arrow runs into itself. */
bool grid_add_arrow(struct grid *grid, const struct arrow *arrow);

static inline enum grid_content grid_at(const struct grid *grid, int x, int y)
{
    if (x < 0 || y < 0 || x >= grid->width || y >= grid->height)
        return GRID_JOINT;
    return grid->cells[y * grid->width + x];
}

#endif
