/* The lines at the bottom: the guidance, and under it the key bar or the prompt. */
#ifndef CALLSTAR_UI_FOOTER_H
#define CALLSTAR_UI_FOOTER_H

#include "ui/screen.h"

enum {
    FOOTER_HEIGHT = 3
};

/* `area` is the whole screen, since a long notice grows upwards. Returns where the cursor goes; its
 * x is negative for none. */
struct point footer_paint(const struct screen *screen, struct area area);

#endif
