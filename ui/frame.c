#include "ui/frame.h"

#include <stdlib.h>

#include "ui/footer.h"
#include "ui/term/charset.h"
#include "ui/topline.h"

enum {
    LEAST_WIDTH = 30,
    LEAST_HEIGHT = 8,
    /* On less, only the pane with the focus is shown. */
    PANES_WIDTH = 64,
    PANES_HEIGHT = 14,
    /* From this height on, the middle left tile is there. */
    TALL = 30,
    /* Below this, the drawing gets a little more than half. */
    WIDE = 100,
};

enum {
    TO_EAST = 1,
    TO_SOUTH = 2,
    TO_WEST = 4,
    TO_NORTH = 8,
};

static struct rect between(int left, int top, int right, int bottom)
{
    return (struct rect){left, top, right - left + 1, bottom - top + 1};
}

/* Neighbours share their borders. On a short screen the middle left tile is only a border. */
static void place_tiles(int width, int height, struct rect *tiles)
{
    int right = width - 1, bottom = height - 1, middle = width * (width < WIDE ? 46 : 50) / 100;
    int low = bottom - MAX(5, height / 4), high = height < TALL ? low : low - height / 4;
    tiles[TILE_TOP_LEFT] = between(0, 0, middle, high);
    tiles[TILE_TOP_RIGHT] = between(middle, 0, right, low);
    tiles[TILE_BOTTOM_LEFT] = between(0, low, middle, bottom);
    tiles[TILE_BOTTOM_RIGHT] = between(middle, low, right, bottom);
    tiles[TILE_MIDDLE_LEFT] = between(0, high, middle, low);
}

static void paint_borders(struct area area, const struct rect *tiles, size_t count, Style style)
{
    static const char *const glyphs[] = {
        "", "", "", "┌", "", "─", "┐", "┬", "", "└", "│", "├", "┘", "┴", "┤", "┼",
    };
    uint8_t *links = xcalloc((size_t)area.width, (size_t)area.height);
    for (size_t i = 0; i < count; i++) {
        struct rect at = tiles[i];
        for (int side = 0; side < 2; side++) {
            uint8_t *link = &links[(at.y + side * (at.height - 1)) * area.width + at.x];
            for (int x = 1; x < at.width; x++, link++) {
                link[0] |= TO_EAST;
                link[1] |= TO_WEST;
            }
            link = &links[at.y * area.width + at.x + side * (at.width - 1)];
            for (int y = 1; y < at.height; y++, link += area.width) {
                link[0] |= TO_SOUTH;
                link[area.width] |= TO_NORTH;
            }
        }
    }
    for (int i = 0; i < area.width * area.height; i++)
        if (links[i])
            area_text(area, i % area.width, i / area.width, style, glyphs[links[i]]);
    free(links);
}

/* Brackets show the focus where colours do not. `number` is 0 for a view that is no pane. */
static int paint_title(struct area border, int x, int number, Style style, const char *title)
{
    bool bracketed = number && style == (STYLE_ACCENT | STYLE_BOLD);
    x = area_text(border, x, 0, style, bracketed ? "[" : " ");
    if (number)
        x = area_format(border, x, 0, bracketed ? style : STYLE_FAINT, "%d ", number);
    x = area_fit(border, x, 0, border.width - x - 1, style, title);
    return area_text(border, x, 0, style, bracketed ? "]" : " ");
}

static void begin_title(const struct screen *screen, struct view *view)
{
    size_t count = view->ops->count ? view->ops->count(screen) : 0;
    strbuf_add(&view->title, view->ops->title);
    if (count)
        strbuf_addf(&view->title, ": %zu", count);
}

/* `at` includes the border. The view keeps the first column for its `▸`. */
static void paint_inside(struct screen *screen, struct area area, struct rect at, struct view *view)
{
    begin_title(screen, view);
    view->ops->paint(view, screen,
                     area_part(area, at.x + 1, at.y + 1, at.width - 2, at.height - 2));
}

/* Also empties the title and the note, for the next frame. */
static void paint_note(struct area border, int used, struct view *view)
{
    int x = border.width - charset_width(strbuf_text(&view->note)) - 2;
    if (view->note.len && x >= used)
        area_format(border, x, 0, STYLE_FAINT, " %s ", view->note.at);
    strbuf_free(&view->title);
    strbuf_free(&view->note);
}

/* Whether a tile holds the pane. If `alone`, the only tile holds only the pane with the focus. */
static bool holds(const struct screen *screen, struct area area, bool alone, enum tile tile,
                  size_t pane)
{
    if (alone)
        return pane == screen->focus;
    enum tile own = screen->panes.at[pane]->ops->tile;
    return tile == (own == TILE_MIDDLE_LEFT && area.height < TALL ? TILE_TOP_LEFT : own);
}

/* Paints the tile's pane with the focus, or else its first, and the titles of all its panes. */
static void paint_tile(struct screen *screen, struct area area, bool alone, enum tile tile,
                       struct rect at)
{
    struct view *front = NULL;
    for (size_t i = 0; i < screen->panes.len; i++)
        if (holds(screen, area, alone, tile, i) && (!front || i == screen->focus))
            front = screen->panes.at[i];
    if (!front)
        return;
    paint_inside(screen, area, at, front);
    struct area border = area_part(area, at.x + 1, at.y, at.width - 2, 1);
    Style style = STYLE_BOLD | (screen_active(screen) == front ? STYLE_ACCENT : STYLE_PLAIN);
    int x = 0;
    for (size_t i = 0; i < screen->panes.len; i++) {
        struct view *pane = screen->panes.at[i];
        if (pane == front) {
            x = paint_title(border, x, (int)i + 1, style, front->title.at);
        } else if (holds(screen, area, alone, tile, i)) {
            begin_title(screen, pane);
            x = paint_title(border, x, (int)i + 1, STYLE_FAINT, pane->title.at);
            strbuf_free(&pane->title);
        }
    }
    paint_note(border, x, front);
}

static void paint_panes(struct screen *screen, struct area area)
{
    struct rect tiles[TILE_COUNT] = {{0, 0, area.width, area.height}};
    bool alone = screen->zoomed || area.width < PANES_WIDTH || area.height < PANES_HEIGHT;
    size_t count = alone ? 1 : TILE_COUNT;
    if (!alone)
        place_tiles(area.width, area.height, tiles);
    paint_borders(area, tiles, count, STYLE_FAINT);
    for (enum tile tile = 0; tile < count; tile++)
        paint_tile(screen, area, alone, tile, tiles[tile]);
}

static void paint_window(struct screen *screen, struct area area, struct view *view, Style style)
{
    struct rect whole = {0, 0, area.width, area.height};
    area_clear(area);
    paint_borders(area, &whole, 1, style);
    paint_inside(screen, area, whole, view);
    struct area border = area_part(area, 1, 0, area.width - 2, 1);
    Style title = STYLE_BOLD | (style == STYLE_FAINT ? STYLE_PLAIN : style);
    paint_note(border, paint_title(border, 0, 0, title, view->title.at), view);
}

static void paint_body(struct screen *screen, struct area area)
{
    struct view *active = screen_active(screen);
    if (screen->overlays.len || !screen->session) {
        paint_window(screen, area, active, STYLE_FAINT);
        return;
    }
    paint_panes(screen, area);
    if (active == screen_panel(screen)) {
        int height = MIN(area.height, active->ops->height(active, screen, area.width - 2) + 2);
        paint_window(screen, area_part(area, 0, area.height - height, area.width, height), active,
                     active->ops->border);
    }
}

void frame_paint(struct screen *screen)
{
    struct area area = terminal_begin_frame(&screen->terminal);
    struct point cursor = {-1, 0};
    if (area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT) {
        wrap_paint(area, 0, 0, STYLE_PLAIN, "callstar needs a larger window; q quits.");
    } else {
        topline_paint(screen, area_part(area, 0, 0, area.width, 1));
        int height = area.height - 1 - FOOTER_HEIGHT;
        paint_body(screen, area_part(area, 0, 1, area.width, height));
        cursor = footer_paint(screen, area);
    }
    terminal_end_frame(&screen->terminal, cursor);
}
