/* Each counterexample: what the hypothesis expected, what the class did, and what came of it. */
#include <stdlib.h>

#include "format/prose.h"
#include "ui/screen.h"
#include "ui/term/charset.h"
#include "ui/views/pager.h"

enum {
    ENTRY_HEIGHT = 4,
    STEPS_X = 11,
};

struct counterexamples_pane {
    struct scroll scroll;
    int back; /* how far the steps are scrolled from their end */
};

static const char *const sources[] = {
    [SOURCE_BOUND_CHECK] = "the bound check", [SOURCE_PROBE] = "a probe",
    [SOURCE_STORED_RUN] = "a stored run",     [SOURCE_USER] = "you",
    [SOURCE_PURPOSE] = "the purpose",
};

static void update(struct view *self, struct screen *screen, const struct snapshot *before)
{
    struct counterexamples_pane *pane = self->state;
    size_t count = screen->snapshot->counterexamples.len;
    if (count != before->counterexamples.len && !screen->selection.counterexample)
        pane->scroll.cursor = (int)count - 1;
    /* The session replaces an entry when it learns which state it added. */
    if (screen->selection.counterexample && pane->scroll.cursor < (int)count)
        screen->selection.counterexample =
            screen->snapshot->counterexamples.at[pane->scroll.cursor];
}

static char *new_column(const struct counterexample_view *counterexample)
{
    size_t split = counterexample->split;
    SymVec suffix = {counterexample->inputs.at + split, counterexample->inputs.len - split, 0};
    return symvec_join(&suffix, " ");
}

/* Three lines with a column for each step, and a bar at the split point. Returns their width. */
static int paint_steps(struct area area, const struct counterexample_view *counterexample)
{
    const SymVec *lines[] = {&counterexample->inputs, &counterexample->expected,
                             &counterexample->observed};
    int x = 0;
    for (size_t step = 0; step < counterexample->inputs.len; step++) {
        bool differs = lines[1]->at[step] != lines[2]->at[step];
        Style styles[] = {STYLE_PLAIN, differs ? STYLE_BAD | STYLE_BOLD : STYLE_FAINT,
                          differs ? STYLE_GOOD | STYLE_BOLD : STYLE_FAINT};
        int end = x;
        for (int y = 0; y < 3; y++) {
            int start =
                area_text(area, x, y, STYLE_ACCENT, step == counterexample->split ? "│" : "");
            end = MAX(end, area_text(area, start, y, styles[y], sym_name(lines[y]->at[step])));
        }
        x = end + 1;
    }
    return x - 1;
}

/* The state that it added, if any. One of an earlier table is none of the learned typestate's. */
static Sym new_state(const struct screen *screen, const struct counterexample_view *counterexample)
{
    if (counterexample->new_state == UINT32_MAX)
        return SYM_NONE;
    if (screen_shown_typestate(screen) && counterexample->refuted->epoch != screen->snapshot->epoch)
        return sym_intern("state");
    return screen_state_name(screen, counterexample->new_state);
}

static void paint_entry(struct counterexamples_pane *pane, const struct screen *screen,
                        struct area area, const struct counterexample_view *counterexample,
                        int number)
{
    bool selected = counterexample == screen->selection.counterexample;
    Style style = STYLE_BOLD | (selected ? STYLE_ACCENT : STYLE_PLAIN);
    int x = area_format(area, 0, 0, style, "%s%d ", selected ? "▸" : " ", number);
    AUTO_FREE char *column = new_column(counterexample);
    CLEANUP(strbuf_free) struct strbuf text = {0};
    Sym state = new_state(screen, counterexample);
    if (state)
        strbuf_addf(&text, "+%s ", sym_name(state));
    strbuf_addf(&text, "+column %s", column);
    x = area_fit(area, x, 0, area.width - x, STYLE_NEW, text.at);
    strbuf_truncate(&text, 0);
    strbuf_addf(&text, "  from %s", sources[counterexample->source]);
    if (x + charset_width(text.at) <= area.width)
        area_text(area, x, 0, STYLE_FAINT, text.at);

    area_text(area, 2, 1, STYLE_FAINT, "inputs");
    area_text(area, 2, 2, STYLE_FAINT, "expected");
    area_text(area, 2, 3, STYLE_FAINT, "observed");
    struct area steps = area_part(area, STEPS_X, 1, area.width - STEPS_X, 3);
    int hidden = MAX(0, paint_steps((struct area){0}, counterexample) - steps.width);
    if (selected)
        hidden -= pane->back = MIN(pane->back, hidden);
    paint_steps(area_scrolled(steps, hidden, 0), counterexample);
    for (int y = 0; hidden && y < 3; y++)
        area_text(steps, 0, y, STYLE_FAINT, "…");
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct counterexamples_pane *pane = self->state;
    const struct snapshot *snapshot = screen->snapshot;
    int count = (int)snapshot->counterexamples.len;
    if (!count) {
        wrap_paint(area, 1, 0, STYLE_FAINT,
                   snapshot->learned ? "None was found." : "None yet: no test has surprised us.");
        return;
    }
    int end = scroll_follow(&pane->scroll, count, MAX(1, area.height / ENTRY_HEIGHT), &self->note);
    for (int i = pane->scroll.top; i < end; i++) {
        const struct counterexample_view *counterexample = snapshot->counterexamples.at[i];
        paint_entry(
            pane, screen,
            area_part(area, 0, (i - pane->scroll.top) * ENTRY_HEIGHT, area.width, ENTRY_HEIGHT),
            counterexample, i + 1);
    }
}

static void explain(struct screen *screen, const struct counterexample_view *counterexample)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    AUTO_FREE char *column = new_column(counterexample);
    strbuf_addf(&text,
                "It came from %s. Hypothesis %u expected other answers than the class gave. The "
                "inputs after the split point tell apart two rows that looked alike, so they "
                "became the table's column `%s`.",
                sources[counterexample->source], counterexample->refuted->number, column);
    if (counterexample->new_state != UINT32_MAX)
        strbuf_addf(&text, " That added the state s%u.", counterexample->new_state);
    strbuf_add(&text, "\n\n");
    size_t width = 0;
    VEC_FOREACH (input, &counterexample->inputs)
        width = MAX(width, prose_width(sym_name(*input)));
    for (size_t step = 0; step < counterexample->inputs.len; step++) {
        Sym expected = counterexample->expected.at[step];
        Sym observed = counterexample->observed.at[step];
        strbuf_add(&text, step == counterexample->split ? "  ╌╌ split point ╌╌\n  " : "  ");
        prose_column(&text, sym_name(counterexample->inputs.at[step]), width + 2);
        if (expected != observed)
            strbuf_addf(&text, "expected %s, observed ", sym_name(expected));
        strbuf_addf(&text, "%s\n", sym_name(observed));
    }
    pager_show(screen, "Counterexample", text.at, PAGER_PLAIN);
}

static bool press(struct view *self, struct screen *screen, int key)
{
    struct counterexamples_pane *pane = self->state;
    int count = (int)screen->snapshot->counterexamples.len, was = pane->scroll.cursor;
    if (!count)
        return false;
    if (key != PRESS_ENTER && !scroll_sideways(&pane->back, key, -8) &&
        !scroll_move(&pane->scroll, key, count))
        return false;
    /* The first move selects the entry that is showing. */
    if (!screen->selection.counterexample && (key == PRESS_UP || key == PRESS_DOWN))
        pane->scroll.cursor = was;
    const struct counterexample_view *counterexample =
        screen->snapshot->counterexamples.at[MAX(0, MIN(pane->scroll.cursor, count - 1))];
    screen->selection = (struct selection){SCREEN_NO_STATE, 0, counterexample};
    if (key == PRESS_ENTER)
        explain(screen, counterexample);
    return true;
}

const struct view_ops view_counterexamples = {
    .tile = TILE_BOTTOM_LEFT,
    .state_size = sizeof(struct counterexamples_pane),
    .title = "Counterexamples",
    .update = update,
    .paint = paint,
    .key = press,
    .hints = "▲▼ mark its path\tenter explain",
};
