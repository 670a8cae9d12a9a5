/* The way of one arrow between its boxes, with room for its label. */
#ifndef CALLSTAR_UI_GRAPH_ROUTE_H
#define CALLSTAR_UI_GRAPH_ROUTE_H

#include <stddef.h>

#include "ui/graph/grid.h"

/* Sets the arrow's path and its label's place, and adds both to the grid. Returns how bad the way
 * is, or -1 if there is none, which spoils the grid. Adds the steps that it took to `work`. */
int route_arrow(struct grid *grid, const struct drawing *drawing, struct arrow *arrow,
                size_t *work);

#endif
