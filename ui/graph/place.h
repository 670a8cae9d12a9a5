/* Where the boxes of a drawing go. */
#ifndef CALLSTAR_UI_GRAPH_PLACE_H
#define CALLSTAR_UI_GRAPH_PLACE_H

#include <stddef.h>

#include "base/rng.h"
#include "ui/graph/drawing.h"

/* Gives each box a slot in a table of this shape, by simulated annealing: arrows should be short,
 * straight and uncrossed, and lead away from the top left. Returns the work done. */
size_t place_slots(struct drawing *drawing, int columns, int rows, struct rng *rng);

/* Turns slots into rectangles, with at least these gaps, and sizes the drawing. A narrow one has no
 * room for labels beside the outer boxes. */
void place_boxes(struct drawing *drawing, int gap_x, int gap_y, bool narrow);

#endif
