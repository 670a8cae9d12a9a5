/* One picture of the whole screen: where each view goes, and the borders between them. */
#ifndef CALLSTAR_UI_FRAME_H
#define CALLSTAR_UI_FRAME_H

#include "ui/screen.h"

void frame_paint(struct screen *screen);

#endif
