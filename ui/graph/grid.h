/* What occupies each cell of a drawing. */
#ifndef CALLSTAR_UI_GRAPH_GRID_H
#define CALLSTAR_UI_GRAPH_GRID_H

#include <stdbool.h>
#include <stdint.h>

#include "ui/graph/drawing.h"

enum ground {
    GROUND_FREE,
    GROUND_MARGIN, /* the blank at either end of a label */
    GROUND_LABEL,
    GROUND_BOX,
    GROUND_BORDER, /* where an arrow may still begin or end */
    GROUND_PORT,   /* where one does */
    GROUND_ACROSS, /* a plain horizontal line, which another may cross */
    GROUND_ALONG,  /* a plain vertical one */
    GROUND_JOINT,  /* a corner, a crossing, an arrowhead; also all that is off the grid */
};

struct grid {
    int width, height;
    uint8_t *cells;
};

/* Fills the grid, which is zeroed at first, with the boxes and the arrows that have a path. */
void grid_build(struct grid *grid, const struct drawing *drawing);
void grid_free(struct grid *grid);

/* False if the arrow runs into itself. */
bool grid_add_arrow(struct grid *grid, const struct arrow *arrow);

static inline enum ground grid_at(const struct grid *grid, int x, int y)
{
    if (x < 0 || y < 0 || x >= grid->width || y >= grid->height)
        return GROUND_JOINT;
    return grid->cells[y * grid->width + x];
}

static inline bool grid_within(struct rect rect, struct point p)
{
    return p.x >= rect.x && p.y >= rect.y && p.x < rect.x + rect.width &&
           p.y < rect.y + rect.height;
}

#endif
