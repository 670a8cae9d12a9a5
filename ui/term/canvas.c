#include "ui/term/canvas.h"

#include <stdlib.h>

#include "ui/term/charset.h"

struct pen {
    struct area area;
    int x, y;
    Style style;
    struct cell *last;
};

struct area canvas_reset(struct canvas *canvas, int width, int height)
{
    size_t count = (size_t)width * (size_t)height;
    *canvas = (struct canvas){width, height,
                              xreallocarray(canvas->cells, MAX(count, 1), sizeof *canvas->cells)};
    for (size_t i = 0; i < count; i++)
        canvas->cells[i] = (struct cell){.code = ' '};
    return (struct area){canvas, width, height, {0, 0}, {0, 0, width, height}};
}

void canvas_free(struct canvas *canvas)
{
    free(canvas->cells);
    *canvas = (struct canvas){0};
}

struct area area_part(struct area area, int x, int y, int width, int height)
{
    struct point origin = {area.origin.x + x, area.origin.y + y};
    int left = MAX(area.clip.x, origin.x), top = MAX(area.clip.y, origin.y);
    int right = MIN(area.clip.x + area.clip.width, origin.x + width);
    int bottom = MIN(area.clip.y + area.clip.height, origin.y + height);
    struct rect clip = {left, top, MAX(right - left, 0), MAX(bottom - top, 0)};
    return (struct area){area.canvas, MAX(width, 0), MAX(height, 0), origin, clip};
}

struct area area_scrolled(struct area area, int x, int y)
{
    area.origin.x -= x;
    area.origin.y -= y;
    return area;
}

static struct cell *cell_at(const struct area *area, int x, int y)
{
    x += area->origin.x;
    y += area->origin.y;
    if (!rect_contains(area->clip, (struct point){x, y}))
        return NULL;
    return &area->canvas->cells[y * area->canvas->width + x];
}

/* Also blanks the other half of a wide character that the cell belongs to. */
static void overwrite(const struct canvas *canvas, struct cell *cell, struct cell value)
{
    if (!cell->code)
        cell[-1] = (struct cell){.code = ' ', .style = cell->style};
    if (cell + 1 < canvas->cells + canvas->width * canvas->height && !cell[1].code)
        cell[1].code = ' ';
    *cell = value;
}

static void put(void *context, uint32_t code, int width)
{
    struct pen *pen = context;
    if (!width) {
        if (pen->last)
            pen->last->accent = code;
        return;
    }
    struct cell *first = cell_at(&pen->area, pen->x, pen->y);
    struct cell *second = width == 2 ? cell_at(&pen->area, pen->x + 1, pen->y) : first;
    bool whole = first && second;
    if (first)
        overwrite(pen->area.canvas, first, (struct cell){whole ? code : ' ', 0, pen->style});
    if (second && second != first)
        overwrite(pen->area.canvas, second, (struct cell){whole ? 0 : ' ', 0, pen->style});
    pen->last = whole ? first : NULL;
    pen->x += width;
}

int area_text(struct area area, int x, int y, Style style, const char *text)
{
    struct pen pen = {area, x, y, style, NULL};
    return x + charset_convert(text, put, &pen);
}

int area_fit(struct area area, int x, int y, int width, Style style, const char *text)
{
    if (width <= 0)
        return x;
    int end = area_text(area_part(area, x, y, width, 1), 0, 0, style, text);
    return end <= width ? x + end : area_text(area, x + width - 1, y, style, "…");
}

int area_format(struct area area, int x, int y, Style style, const char *format, ...)
{
    AUTO_FREE char *text = XASPRINTF_ARGS(format);
    return area_text(area, x, y, style, text);
}

int area_repeat(struct area area, int x, int y, int count, Style style, const char *text)
{
    while (count-- > 0)
        x = area_text(area, x, y, style, text);
    return x;
}

void area_clear(struct area area)
{
    for (int y = 0; y < area.height; y++)
        area_repeat(area, 0, y, area.width, STYLE_PLAIN, " ");
}

void area_mark(struct area area, int x, int y, int width, Style flags)
{
    for (int i = 0; i < width; i++) {
        struct cell *cell = cell_at(&area, x + i, y);
        if (cell)
            cell->style |= flags;
    }
}
