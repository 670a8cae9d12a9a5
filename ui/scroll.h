/* A cursor in a list, and the part of the list that is showing. */
#ifndef CALLSTAR_UI_SCROLL_H
#define CALLSTAR_UI_SCROLL_H

#include <stdbool.h>

#include "base/strbuf.h"
#include "ui/term/canvas.h"

/* A zeroed one is at the top. */
struct scroll {
    int cursor, top;
    int page; /* how many entries show at a time */
};

/* Both say whether the key was one for moving up or down. scroll_slide() is for text, which has
 * no cursor. */
bool scroll_move(struct scroll *scroll, int key, int count);
bool scroll_slide(struct scroll *scroll, int key, int count);

/* Changes an offset, which is never negative, if the key is Left or Right. */
bool scroll_sideways(int *offset, int key, int step);

/* Call it before painting. It keeps the cursor in the list and in view, adds the arrows to `note`
 * unless that is NULL, and returns the end of what shows. scroll_clamp() is the same for text. */
int scroll_follow(struct scroll *scroll, int count, int page, struct strbuf *note);
int scroll_clamp(struct scroll *scroll, int count, int page, struct strbuf *note);

/* Paints one entry at the top of the area, and returns how many lines it takes. */
typedef int ScrollPaint(const void *context, int index, struct area area);

/* Paints a list whose entries differ in height, with the cursor in view. */
void scroll_paint(struct scroll *scroll, int count, struct area area, ScrollPaint *paint,
                  const void *context, struct strbuf *note);

/* Adds the arrows that say on which sides there is more. */
void scroll_arrows(struct strbuf *note, bool left, bool up, bool down, bool right);

#endif
