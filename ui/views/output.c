/* What the harnesses wrote to their standard error, and the session's notices. */
#include "ui/screen.h"
#include "ui/scroll.h"
#include "ui/term/wrap.h"

static struct {
    StrVec lines;
    int width; /* that the lines are wrapped to; 0 if they are stale */
    struct scroll scroll;
    bool parked;
} pane;

static void update(struct screen *screen, const struct snapshot *before)
{
    if (screen->snapshot->output_total != before->output_total)
        pane.width = 0;
}

static void paint(struct screen *screen, struct area area, struct caption *caption)
{
    if (pane.width != area.width) {
        pane.width = area.width;
        strvec_free(&pane.lines);
        VEC_FOREACH (line, &screen->snapshot->output)
            wrap_lines(*line, area.width - 1, &pane.lines);
    }
    int count = (int)pane.lines.len;
    if (!count)
        wrap_paint(area, 1, 0, STYLE_FAINT, "The harness has written nothing to standard error.");
    if (!pane.parked)
        pane.scroll.top = count;
    int end = scroll_clamp(&pane.scroll, count, area.height);
    for (int i = pane.scroll.top; i < end; i++)
        area_text(area, 1, i - pane.scroll.top, STYLE_PLAIN, pane.lines.at[i]);
    scroll_note(&pane.scroll, count, &caption->note);
}

static bool press(struct screen *screen, int key)
{
    (void)screen;
    if (!scroll_slide(&pane.scroll, key, (int)pane.lines.len))
        return false;
    pane.parked = pane.scroll.top + pane.scroll.page < (int)pane.lines.len;
    return true;
}

static void free_pane(void)
{
    strvec_free(&pane.lines);
}

const struct view view_output = {
    .title = "Output",
    .update = update,
    .paint = paint,
    .key = press,
    .hints = "▲▼ scroll",
    .free = free_pane,
};
