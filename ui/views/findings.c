/* Two panes that list what is worth a look in the learned typestate: its races, and its findings.
 */
#include "base/words.h"
#include "ui/screen.h"

extern const struct view_ops view_races;

struct findings_pane {
    struct scroll scroll;
    const Findings *list; /* as of this frame or key; NULL while nothing is learned */
    bool focused;
};

static int choose_list(struct view *self, const struct screen *screen)
{
    struct findings_pane *pane = self->state;
    const struct charts *learned = screen->learned;
    pane->list = NULL;
    if (learned)
        pane->list = self->ops == &view_races ? &learned->races : &learned->findings;
    return learned ? (int)pane->list->len : 0;
}

static int paint_finding(const void *context, int index, struct area area)
{
    const struct findings_pane *pane = context;
    const struct finding *finding = &pane->list->at[index];
    bool marked = pane->focused && index == pane->scroll.cursor;
    area_text(area, 0, 0, marked ? STYLE_ACCENT | STYLE_BOLD : STYLE_FAINT, marked ? "▸" : "-");
    int y = wrap_paint(area, 2, 0, marked ? STYLE_BOLD : STYLE_PLAIN, sym_name(finding->text));
    y = wrap_paint(area, 2, y, STYLE_FAINT, marked ? sym_name(finding->detail) : "");
    return wrap_paint(area, 2, y, STYLE_ACCENT, sym_name(finding->guard));
}

static const char *why_no_race(const struct snapshot *snapshot, bool learned)
{
    if (snapshot->limits_overlap && !snapshot->overlap)
        return "None is tried: under `overlap 0`, no callin is made while a callback is due. "
               "Press o to go on with `overlap 1`.";
    if (!learned)
        return "A race is a callin that goes worse while a callback is due. They are listed once "
               "the typestate is learned.";
    return snapshot->limits_overlap ? "None was found within the purpose. Press o to allow one "
                                      "more callin while a callback is due."
                                    : "None was found within the purpose.";
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct findings_pane *pane = self->state;
    int count = choose_list(self, screen);
    const char *none = screen->learned ? "Nothing in this typestate stands out."
                                       : "They are listed once the typestate is learned.";
    if (self->ops == &view_races)
        none = why_no_race(screen->snapshot, screen->learned);
    if (!count)
        wrap_paint(area, 1, 0, STYLE_PLAIN, none);
    pane->focused = screen_active(screen) == self;
    scroll_paint(&pane->scroll, count, area, paint_finding, pane, &self->note);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct findings_pane *pane = self->state;
    int count = choose_list(self, screen);
    if (!pane->list || pane->scroll.cursor >= count)
        return false;
    const struct finding *finding = &pane->list->at[pane->scroll.cursor];
    if (key == 'a' && finding->guard) {
        screen_queue_command(screen, "%s", sym_name(finding->guard));
    } else if (key == 'a') {
        screen_tell_error(screen, "This one has no `expect` line to add.");
    } else if (key == PRESS_ENTER) {
        CLEANUP(strbuf_free) struct strbuf line = {0};
        words_append(&line, "query");
        VEC_FOREACH (input, &finding->trace)
            words_append(&line, sym_name(*input));
        screen_queue_command(screen, "%s", line.at);
    } else {
        return scroll_move(&pane->scroll, key, count);
    }
    return true;
}

static size_t count_races(const struct screen *screen)
{
    return screen->learned ? screen->learned->races.len : 0;
}

static size_t count_findings(const struct screen *screen)
{
    return screen->learned ? screen->learned->findings.len : 0;
}

const struct view_ops view_races = {
    .tile = TILE_BOTTOM_LEFT,
    .state_size = sizeof(struct findings_pane),
    .title = "Races",
    .count = count_races,
    .paint = paint,
    .key = press,
    .hints = "enter replay",
    .help = "Races\n"
            "  A callin that is made while a callback is due, and that goes worse than it would "
            "afterwards: it is an error, or a callback is lost.\n"
            "  enter       run the selected one on the class, and show the answers\n",
};

const struct view_ops view_findings = {
    .tile = TILE_BOTTOM_RIGHT,
    .state_size = sizeof(struct findings_pane),
    .title = "Findings",
    .count = count_findings,
    .paint = paint,
    .key = press,
    .hints = "a add its line\tenter replay",
    .help = "Findings\n"
            "  a           add the selected one's `expect` line to the purpose\n",
};
