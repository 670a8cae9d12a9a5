/* The top line: the purpose, what the session is doing, and how far it is. */
#ifndef CALLSTAR_UI_TOPLINE_H
#define CALLSTAR_UI_TOPLINE_H

#include "ui/screen.h"

void topline_paint(const struct screen *screen, struct area area);

#endif
