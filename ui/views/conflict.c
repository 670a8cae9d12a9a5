/* The panel for a conflict, a counting protocol or other growth: the traces, and the suggestions.
 */
#include <stdlib.h>

#include "base/text.h"
#include "format/trace_text.h"
#include "ui/prompt.h"
#include "ui/screen.h"
#include "ui/term/charset.h"

enum {
    WHY_X = 6,
    MOST_TRACE_LINES = 7,
};

struct conflict_panel {
    const struct advice *advice;
    struct scroll choice;
    int back; /* how far the traces are scrolled from their end */
};

static bool is_needed(const struct snapshot *snapshot)
{
    return snapshot->progress.phase == PHASE_NEEDS_HELP && snapshot->report.advice;
}

static void update(struct view *self, struct screen *screen, const struct snapshot *before)
{
    struct conflict_panel *panel = self->state;
    if (screen->snapshot->report.advice != before->report.advice)
        *panel = (struct conflict_panel){.advice = screen->snapshot->report.advice};
}

/* The counts stay in place. Steps that do not fit scroll, and show their end first, since that is
 * where the answers differ. Returns the line after them. */
static int paint_side_by_side(struct conflict_panel *panel, struct area area,
                              const struct advice *advice)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    CLEANUP(strvec_free) StrVec lines = {0};
    int counts = (int)trace_text_side_by_side(&text, advice, SIZE_MAX) - 2, widest = 0, y = 0;
    wrap_lines(strbuf_text(&text), INT32_MAX, &lines);
    VEC_FOREACH (line, &lines)
        widest = MAX(widest, charset_width(*line));
    int hidden = MAX(0, widest - area.width + 1);
    if (area.canvas)
        hidden -= panel->back = MIN(panel->back, hidden);
    for (size_t i = 0; i < lines.len; i++) {
        bool carets = i >= advice->traces.len;
        if (y >= MOST_TRACE_LINES - 1 && i + 1 < lines.len)
            continue;
        Style style = carets ? STYLE_ACCENT | STYLE_BOLD : STYLE_PLAIN;
        area_text(area_part(area, 0, y, counts, 1), 0, 0, STYLE_BOLD, lines.at[i]);
        struct area steps = area_part(area, counts, y++, area.width - counts, 1);
        area_text(steps, -counts - hidden, 0, style, lines.at[i]);
        if (hidden && !carets)
            area_text(steps, 0, 0, STYLE_FAINT, " …");
    }
    return y;
}

/* Runs that count differ in their length, so columns would only hide the pattern. */
static int paint_traces(struct conflict_panel *panel, struct area area, const struct advice *advice)
{
    if (advice->kind == ADVICE_CONFLICT)
        return paint_side_by_side(panel, area, advice);
    CLEANUP(strbuf_free) struct strbuf text = {0};
    if (advice->kind == ADVICE_HINT)
        strbuf_add(&text, "Enter takes a line. Space goes on without one, and does not ask again.");
    VEC_FOREACH (trace, &advice->traces) {
        strbuf_add(&text, " - ");
        trace_text_trace(&text, trace);
        strbuf_addc(&text, '\n');
    }
    return wrap_paint(area, 1, 0, STYLE_PLAIN, strbuf_text(&text));
}

/* Returns how many lines it takes. */
static int paint_suggestion(const void *context, int index, struct area area)
{
    const struct conflict_panel *panel = context;
    const struct advice *advice = panel->advice;
    bool chosen = index == panel->choice.cursor;
    const struct suggestion *suggestion = &advice->suggestions.at[index];
    Style style = STYLE_BOLD | (chosen ? STYLE_ACCENT : STYLE_PLAIN);
    area_format(area, 1, 0, style, "%s%2d", chosen ? "▸" : " ", index + 1);
    int y = 0, end = 0;
    VEC_FOREACH (line, &suggestion->lines) {
        int next = wrap_paint(area, WHY_X - 1, y, style | (chosen ? STYLE_REVERSE : 0), *line);
        end = y ? end : WHY_X + charset_width(*line);
        y = next;
    }
    if (suggestion->lines.len && advice->stored) {
        AUTO_FREE char *keeps = xasprintf("keeps %zu of %zu run%s", suggestion->keeps,
                                          advice->stored, text_plural(advice->stored));
        int x = area.width - 1 - charset_width(keeps);
        area_text(area, x, x > end ? 0 : y++, STYLE_GOOD, keeps);
    }
    area.width--;
    return wrap_paint(area, WHY_X - !suggestion->lines.len + (y > 0), y, STYLE_PLAIN,
                      suggestion->why);
}

static int height(struct view *self, const struct screen *screen, int width)
{
    struct conflict_panel *panel = self->state;
    struct area nowhere = {.width = width};
    int lines = 2 + paint_traces(panel, nowhere, screen->snapshot->report.advice);
    for (int i = 0; i < (int)panel->advice->suggestions.len; i++)
        lines += paint_suggestion(panel, i, nowhere);
    return lines;
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct conflict_panel *panel = self->state;
    const struct advice *advice = screen->snapshot->report.advice;
    strbuf_addf(&self->title, "%s: %s", advice_title(advice), advice->summary);
    int y = 2 + paint_traces(panel, area_part(area, 0, 1, area.width, area.height), advice);
    scroll_paint(&panel->choice, (int)advice->suggestions.len,
                 area_part(area, 0, y, area.width, area.height - y), paint_suggestion, panel,
                 &self->note);
}

/* The rarest answer is the likeliest glitch. */
static void offer_discard(struct screen *screen, const struct advice *advice)
{
    const struct trace *rarest = advice->traces.at;
    VEC_FOREACH (trace, &advice->traces)
        if (trace->count < rarest->count)
            rarest = trace;
    AUTO_FREE char *line = xasprintf("discard %u", rarest->run);
    prompt_command(screen, line);
    screen_tell(screen, "Run %u gave the rarest answer. Enter sets it aside, and Escape keeps it.",
                rarest->run);
}

static void offer_preview(struct screen *screen, const struct suggestion *suggestion)
{
    bool one = suggestion && suggestion->lines.len;
    AUTO_FREE char *line = xasprintf("preview %s", one ? suggestion->lines.at[0] : "");
    prompt_command(screen, line);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct conflict_panel *panel = self->state;
    const struct advice *advice = screen->snapshot->report.advice;
    int count = (int)advice->suggestions.len;
    const struct suggestion *chosen =
        panel->choice.cursor < count ? &advice->suggestions.at[panel->choice.cursor] : NULL;
    if (key == PRESS_ENTER && chosen && chosen->lines.len)
        screen_queue_command(screen, "accept %d", panel->choice.cursor + 1);
    else if (key == PRESS_ENTER)
        screen_tell_error(screen, "This one is advice, with no line to add. e edits the harness.");
    else if (key >= '1' && key <= '9')
        panel->choice.cursor = key - '1' < count ? key - '1' : panel->choice.cursor;
    else if (key == 'r')
        screen_queue_command(screen, "rerun");
    else if (key == 'x' && advice->traces.len)
        offer_discard(screen, advice);
    else if (key == 'p')
        offer_preview(screen, chosen);
    else
        return scroll_sideways(&panel->back, key, -16) || scroll_move(&panel->choice, key, count);
    return true;
}

const struct view_ops view_conflict = {
    .kind = VIEW_PANEL,
    .border = STYLE_ACCENT,
    .state_size = sizeof(struct conflict_panel),
    .is_needed = is_needed,
    .title = "",
    .update = update,
    .height = height,
    .paint = paint,
    .key = press,
    .hints = "enter apply\tr rerun\te edit\tx discard\tp preview\tu undo\tesc hide",
    .help = "When the same inputs give two answers\n"
            "  enter       apply the chosen suggestion; space then resumes, and u takes it back\n"
            "  p  r  x     preview a line; run both again; discard a run\n",
};
