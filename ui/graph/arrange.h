/* The search for a good picture. */
#ifndef CALLSTAR_UI_GRAPH_ARRANGE_H
#define CALLSTAR_UI_GRAPH_ARRANGE_H

#include <stdatomic.h>

#include "ui/graph/drawing.h"

/* Places and routes everything, within width × height if it can. The effort is counted in steps and
 * not by the clock, so the same typestate and size always give the same picture. False if no
 * arrangement was found, or if `cancel` became true. */
bool arrange_drawing(struct drawing *drawing, int width, int height, const atomic_bool *cancel);

#endif
