/* What the harnesses wrote to their standard error, and the session's notices. */
#include "ui/screen.h"

struct output_pane {
    StrVec lines;
    int width; /* that the lines are wrapped to; 0 if they are stale */
    struct scroll scroll;
    bool scrolled_up;
};

static void update(struct view *self, struct screen *screen, const struct snapshot *before)
{
    struct output_pane *pane = self->state;
    if (screen->snapshot->output_total != before->output_total)
        pane->width = 0;
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct output_pane *pane = self->state;
    if (pane->width != area.width) {
        pane->width = area.width;
        strvec_free(&pane->lines);
        VEC_FOREACH (line, &screen->snapshot->output)
            wrap_lines(*line, area.width - 1, &pane->lines);
    }
    int count = (int)pane->lines.len;
    if (!count)
        wrap_paint(area, 1, 0, STYLE_FAINT, "The harness has written nothing to standard error.");
    if (!pane->scrolled_up)
        pane->scroll.top = count;
    int end = scroll_clamp(&pane->scroll, count, area.height, &self->note);
    for (int i = pane->scroll.top; i < end; i++)
        area_text(area, 1, i - pane->scroll.top, STYLE_PLAIN, pane->lines.at[i]);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct output_pane *pane = self->state;
    (void)screen;
    if (!scroll_slide(&pane->scroll, key, (int)pane->lines.len))
        return false;
    pane->scrolled_up = pane->scroll.top + pane->scroll.page < (int)pane->lines.len;
    return true;
}

static void free_pane(struct view *self)
{
    struct output_pane *pane = self->state;
    strvec_free(&pane->lines);
}

const struct view_ops view_output = {
    .tile = TILE_BOTTOM_RIGHT,
    .state_size = sizeof(struct output_pane),
    .title = "Output",
    .update = update,
    .paint = paint,
    .key = press,
    .hints = "▲▼ scroll",
    .free = free_pane,
};
