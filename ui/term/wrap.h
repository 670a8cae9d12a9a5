/* Text broken into lines of a width. */
#ifndef CALLSTAR_UI_TERM_WRAP_H
#define CALLSTAR_UI_TERM_WRAP_H

#include "base/vec.h"
#include "ui/term/canvas.h"

/* Appends the lines, broken at spaces where possible. What is left of a line goes on under its last
 * column, that is after its last two spaces, or after the dash of a list. */
void wrap_lines(const char *text, int width, StrVec *lines);

/* Paints from x,y to the area's right edge, and returns the line after the last. */
int wrap_paint(struct area area, int x, int y, Style style, const char *text);

#endif
