/* Taking the slack out of a routed drawing. */
#ifndef CALLSTAR_UI_GRAPH_SQUEEZE_H
#define CALLSTAR_UI_GRAPH_SQUEEZE_H

#include "ui/graph/drawing.h"

/* Removes the columns and rows that hold only blanks and lines passing through, except where two
 * things would then touch. */
void squeeze_drawing(struct drawing *drawing);

#endif
