/* The panel for a session that cannot go on: a broken harness, a lost link, a limit. */
#include "ui/screen.h"
#include "ui/scroll.h"
#include "ui/term/wrap.h"

static struct scroll scroll;
static int line_count;

static int height(const struct screen *screen, int width)
{
    return wrap_paint((struct area){.width = width - 1}, 1, 0, 0, screen->snapshot->failure);
}

static void paint(struct screen *screen, struct area area, struct caption *caption)
{
    line_count = height(screen, area.width);
    scroll_clamp(&scroll, line_count, area.height);
    area.width--;
    wrap_paint(area, 1, -scroll.top, STYLE_PLAIN, screen->snapshot->failure);
    scroll_note(&scroll, line_count, &caption->note);
}

static bool press(struct screen *screen, int key)
{
    (void)screen;
    return scroll_slide(&scroll, key, line_count);
}

const struct view view_failure = {
    .title = "The session cannot go on",
    .height = height,
    .paint = paint,
    .key = press,
    .hints = "space try again\te edit the harness\tesc hide",
};
