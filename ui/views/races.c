/* The races of the learned typestate, as sentences. */
#include "base/words.h"
#include "format/overview_words.h"
#include "ui/screen.h"

struct races_pane {
    struct scroll scroll;
};

/* What the entries of one frame have in common. */
struct races_frame {
    const Races *races;
    int marked; /* the entry with the cursor, or -1 */
};

static int paint_race(const void *context, int index, struct area area)
{
    const struct races_frame *frame = context;
    bool marked = index == frame->marked;
    area_text(area, 0, 0, marked ? STYLE_ACCENT | STYLE_BOLD : STYLE_FAINT, marked ? "▸" : "-");
    return wrap_paint(area, 2, 0, marked ? STYLE_BOLD : STYLE_PLAIN,
                      sym_name(overview_words_race(&frame->races->at[index])));
}

static const char *why_none(const struct snapshot *snapshot, const struct charts *charts)
{
    if (snapshot->limits_overlap && !snapshot->overlap)
        return "None is tried: under `overlap 0`, no callin is made while a callback is due. "
               "Press o to go on with `overlap 1`.";
    if (!charts)
        return "A race is a callin that goes worse while a callback is due. They are listed once "
               "the typestate is learned.";
    return snapshot->limits_overlap ? "None was found within the purpose. Press o to allow one "
                                      "more callin while a callback is due."
                                    : "None was found within the purpose.";
}

static size_t count_races(const struct screen *screen)
{
    return screen->learned ? screen->learned->races.len : 0;
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct races_pane *pane = self->state;
    const struct charts *charts = screen->learned;
    int count = (int)count_races(screen);
    if (!count) {
        wrap_paint(area, 1, 0, STYLE_PLAIN, why_none(screen->snapshot, charts));
        return;
    }
    pane->scroll.cursor = MIN(pane->scroll.cursor, count - 1);
    struct races_frame frame = {&charts->races,
                                screen_active(screen) == self ? pane->scroll.cursor : -1};
    scroll_paint(&pane->scroll, count, area, paint_race, &frame, &self->note);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct races_pane *pane = self->state;
    int count = (int)count_races(screen);
    if (pane->scroll.cursor >= count)
        return false;
    if (key != PRESS_ENTER)
        return scroll_move(&pane->scroll, key, count);
    CLEANUP(strbuf_free) struct strbuf line = {0};
    words_append(&line, "query");
    VEC_FOREACH (input, &screen->learned->races.at[pane->scroll.cursor].trace)
        words_append(&line, sym_name(*input));
    screen_queue_command(screen, "%s", line.at);
    return true;
}

const struct view_ops view_races = {
    .tile = TILE_BOTTOM_LEFT,
    .state_size = sizeof(struct races_pane),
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
