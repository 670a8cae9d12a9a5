#include "ui/frame.h"

#include <stdlib.h>

#include "ui/footer.h"
#include "ui/term/charset.h"
#include "ui/term/terminal.h"
#include "ui/term/wrap.h"
#include "ui/topline.h"

enum {
    LEAST_WIDTH = 30,
    LEAST_HEIGHT = 8,
    /* On less, only the pane with the focus is shown. */
    PANES_WIDTH = 64,
    PANES_HEIGHT = 14,
    /* From here on, the alphabet has a place of its own. */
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

/* A place on the screen. Neighbours share their borders. */
struct tile {
    struct rect at;
    enum pane first,
        second; /* the second is behind the first; they are the same if there is none */
};

static struct rect between(int left, int top, int right, int bottom)
{
    return (struct rect){left, top, right - left + 1, bottom - top + 1};
}

static size_t tile_panes(int width, int height, struct tile *tiles)
{
    int right = width - 1, bottom = height - 1, middle = width * (width < WIDE ? 46 : 50) / 100;
    int low = bottom - MAX(5, height / 4), high = height < TALL ? low : low - height / 4;
    tiles[0] = (struct tile){between(0, 0, middle, high), PANE_TABLE,
                             height < TALL ? PANE_ALPHABET : PANE_TABLE};
    tiles[1] = (struct tile){between(middle, 0, right, low), PANE_HYPOTHESIS, PANE_HYPOTHESIS};
    tiles[2] =
        (struct tile){between(0, low, middle, bottom), PANE_COUNTEREXAMPLES, PANE_COUNTEREXAMPLES};
    tiles[3] = (struct tile){between(middle, low, right, bottom), PANE_RUNS, PANE_OUTPUT};
    tiles[4] = (struct tile){between(0, high, middle, low), PANE_ALPHABET, PANE_ALPHABET};
    return height < TALL ? 4 : 5;
}

static void paint_borders(struct area area, const struct tile *tiles, size_t count, Style style)
{
    static const char *const glyphs[] = {
        "", "", "", "┌", "", "─", "┐", "┬", "", "└", "│", "├", "┘", "┴", "┤", "┼",
    };
    uint8_t *links = xcalloc((size_t)area.width, (size_t)area.height);
    for (size_t i = 0; i < count; i++) {
        struct rect at = tiles[i].at;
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

/* `at` includes the border. The view keeps the first column for its `▸`. */
static struct caption paint_inside(struct screen *screen, struct area area, struct rect at,
                                   const struct view *view)
{
    struct caption caption = {0};
    strbuf_add(&caption.title, view->title);
    view->paint(screen, area_part(area, at.x + 1, at.y + 1, at.width - 2, at.height - 2), &caption);
    return caption;
}

static void finish_caption(struct area border, int used, struct caption *caption)
{
    int x = border.width - charset_width(strbuf_text(&caption->note)) - 2;
    if (caption->note.len && x >= used)
        area_format(border, x, 0, STYLE_FAINT, " %s ", caption->note.at);
    strbuf_free(&caption->title);
    strbuf_free(&caption->note);
}

static void paint_tile(struct screen *screen, struct area area, struct tile tile)
{
    enum pane front = screen->focus == tile.second ? tile.second : tile.first;
    const struct view *view = screen_pane(front);
    struct caption caption = paint_inside(screen, area, tile.at, view);
    struct area border = area_part(area, tile.at.x + 1, tile.at.y, tile.at.width - 2, 1);
    Style style = STYLE_BOLD | (screen_active(screen) == view ? STYLE_ACCENT : STYLE_PLAIN);
    int x = 0;
    if (front != tile.first)
        x = paint_title(border, x, (int)tile.first + 1, STYLE_FAINT,
                        screen_pane(tile.first)->title);
    x = paint_title(border, x, (int)front + 1, style, caption.title.at);
    if (front != tile.second)
        x = paint_title(border, x, (int)tile.second + 1, STYLE_FAINT,
                        screen_pane(tile.second)->title);
    finish_caption(border, x, &caption);
}

static void paint_panes(struct screen *screen, struct area area)
{
    struct tile tiles[PANE_COUNT] = {
        {{0, 0, area.width, area.height}, screen->focus, screen->focus}};
    bool alone = screen->zoomed || area.width < PANES_WIDTH || area.height < PANES_HEIGHT;
    size_t count = alone ? 1 : tile_panes(area.width, area.height, tiles);
    paint_borders(area, tiles, count, STYLE_FAINT);
    for (size_t i = 0; i < count; i++)
        paint_tile(screen, area, tiles[i]);
}

static void paint_window(struct screen *screen, struct area area, const struct view *view,
                         Style style)
{
    struct tile tile = {.at = {0, 0, area.width, area.height}};
    area_clear(area);
    paint_borders(area, &tile, 1, style);
    struct caption caption = paint_inside(screen, area, tile.at, view);
    struct area border = area_part(area, 1, 0, area.width - 2, 1);
    Style title = STYLE_BOLD | (style == STYLE_FAINT ? STYLE_PLAIN : style);
    finish_caption(border, paint_title(border, 0, 0, title, caption.title.at), &caption);
}

static void paint_body(struct screen *screen, struct area area)
{
    const struct view *active = screen_active(screen);
    if (screen->overlays.len || !screen->session) {
        paint_window(screen, area, active, STYLE_FAINT);
        return;
    }
    paint_panes(screen, area);
    if (active == screen_panel(screen)) {
        int height = MIN(area.height, active->height(screen, area.width - 2) + 2);
        paint_window(screen, area_part(area, 0, area.height - height, area.width, height), active,
                     active == &view_failure ? STYLE_BAD : STYLE_ACCENT);
    }
}

void frame_paint(struct screen *screen)
{
    struct area area = terminal_begin_frame();
    struct point cursor = {-1, 0};
    if (area.width < LEAST_WIDTH || area.height < LEAST_HEIGHT) {
        wrap_paint(area, 0, 0, STYLE_PLAIN, "callstar needs a larger window; q quits.");
    } else {
        topline_paint(screen, area_part(area, 0, 0, area.width, 1));
        int height = area.height - 1 - FOOTER_HEIGHT;
        paint_body(screen, area_part(area, 0, 1, area.width, height));
        cursor = footer_paint(screen, area);
    }
    terminal_end_frame(cursor);
}
