/* A grid of characters. Every view paints on one, and only terminal.c knows ncurses. All text is
 * cleaned and clipped on its way in, so a view need not do either. */
#ifndef CALLSTAR_UI_TERM_CANVAS_H
#define CALLSTAR_UI_TERM_CANVAS_H

#include <stdbool.h>
#include <stdint.h>

#include "base/xalloc.h"

/* One of the roles, with any of the flags. */
typedef unsigned Style;

enum {
    STYLE_PLAIN,
    STYLE_FAINT,
    STYLE_STATE,
    STYLE_CALLBACK,
    STYLE_GOOD,
    STYLE_BAD,
    STYLE_NEW,
    STYLE_ACCENT,
    STYLE_ROLES,

    STYLE_ROLE_MASK = 0x0f,
    STYLE_BOLD = 0x10,
    STYLE_UNDERLINE = 0x20,
    STYLE_REVERSE = 0x40,
};

struct cell {
    uint32_t code;   /* 0 in the right half of a wide character */
    uint32_t accent; /* a combining character, or 0 */
    Style style;
};

struct canvas {
    int width, height;
    struct cell *cells;
};

struct point {
    int x, y;
};

struct rect {
    int x, y, width, height;
};

static inline bool rect_contains(struct rect rect, struct point p)
{
    return p.x >= rect.x && p.y >= rect.y && p.x < rect.x + rect.width &&
           p.y < rect.y + rect.height;
}

/* A part of a canvas, with coordinates of its own. A zeroed area shows nothing, so painting on one
 * measures. */
struct area {
    struct canvas *canvas;
    int width, height;
    struct point origin; /* where its 0,0 is on the canvas */
    struct rect clip;    /* on the canvas */
};

/* Sizes and blanks the canvas, which is zeroed at first, and returns the whole of it. */
struct area canvas_reset(struct canvas *canvas, int width, int height);
void canvas_free(struct canvas *canvas);

struct area area_part(struct area area, int x, int y, int width, int height);

/* The same window, with the point x,y of what is painted in its top left corner. */
struct area area_scrolled(struct area area, int x, int y);

/* These return the column after the text. area_fit() ends a text that is too wide with `…`. */
int area_text(struct area area, int x, int y, Style style, const char *text);
int area_fit(struct area area, int x, int y, int width, Style style, const char *text);
PRINTF_LIKE(5, 6)
int area_format(struct area area, int x, int y, Style style, const char *format, ...);
int area_repeat(struct area area, int x, int y, int count, Style style, const char *text);

void area_clear(struct area area);

/* Adds flags to what a stretch of a line already shows. */
void area_mark(struct area area, int x, int y, int width, Style flags);

#endif
