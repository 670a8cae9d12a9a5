/* Removes the unused space from a routed drawing. */
#ifndef CALLSTAR_UI_GRAPH_COMPACT_H
#define CALLSTAR_UI_GRAPH_COMPACT_H

#include "ui/graph/drawing.h"

/* Removes the columns and rows that hold only blanks and lines passing through, except where two
 * things would then touch. */
void compact_drawing(struct drawing *drawing);

#endif
