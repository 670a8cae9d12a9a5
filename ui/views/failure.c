/* The panel for a session that cannot go on: a broken harness, a lost link, a limit. */
#include "ui/screen.h"

struct failure_panel {
    struct scroll scroll;
    int line_count;
};

static bool is_needed(const struct snapshot *snapshot)
{
    return snapshot->progress.phase == PHASE_FAILED;
}

static int height(struct view *self, const struct screen *screen, int width)
{
    (void)self;
    return wrap_paint((struct area){.width = width - 1}, 1, 0, 0, screen->snapshot->failure);
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct failure_panel *panel = self->state;
    panel->line_count = height(self, screen, area.width);
    scroll_clamp(&panel->scroll, panel->line_count, area.height, &self->note);
    area.width--;
    wrap_paint(area, 1, -panel->scroll.top, STYLE_PLAIN, screen->snapshot->failure);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct failure_panel *panel = self->state;
    (void)screen;
    return scroll_slide(&panel->scroll, key, panel->line_count);
}

const struct view_ops view_failure = {
    .kind = VIEW_PANEL,
    .border = STYLE_BAD,
    .state_size = sizeof(struct failure_panel),
    .is_needed = is_needed,
    .title = "The session cannot go on",
    .height = height,
    .paint = paint,
    .key = press,
    .hints = "space try again\te edit the harness\tesc hide",
};
