/* An arranged drawing, in characters. */
#ifndef CALLSTAR_UI_GRAPH_PAINT_H
#define CALLSTAR_UI_GRAPH_PAINT_H

#include "ui/graph/drawing.h"

/* `selected` is a state or DRAWING_NO_STATE. A marked path is shown in reverse video. */
void paint_drawing(struct area area, const struct drawing *drawing, uint32_t selected);

/* The least size, with the border, that holds the box's name and loops. */
struct point paint_box_size(const struct drawing *drawing, const struct box *box);

Style paint_label_style(enum edge_kind kind, unsigned marks);
Style paint_answer_style(Sym answer);
const char *paint_edge_stroke(enum edge_kind kind);

#endif
