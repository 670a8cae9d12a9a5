/* The log of runs. It follows the newest until the user moves up, and a search narrows it. */
#include <stdlib.h>
#include <string.h>

#include "base/duration.h"
#include "format/trace_text.h"
#include "ui/graph/paint.h"
#include "ui/prompt.h"
#include "ui/screen.h"
#include "ui/views/pager.h"

enum {
    SEARCH_SLICE_MS = 8, /* of each frame, so that a long log never holds up a key */
    REASONS_WIDTH = 76,
};

struct runs_pane {
    struct scroll scroll;
    int offset;
    bool scrolled_up;
    char *search; /* or NULL */
    VEC(size_t) found;
    size_t searched;
};

static const struct {
    const char *word, *sentence;
} reasons[] = {
    [RUN_TABLE] = {"table", "to fill the table"},
    [RUN_CHECK] = {"check", "for the bound check"},
    [RUN_PROBE] = {"probe", "as a probe"},
    [RUN_COUNTEREXAMPLE] = {"refine", "to analyse a counterexample"},
    [RUN_DIAGNOSIS] = {"repeat", "to diagnose a conflict"},
    [RUN_REPLAY] = {"replay", "to see that stored runs still hold"},
    [RUN_USER] = {"yours", "because you asked"},
};

static size_t reason_of(const struct run *run)
{
    return run->reason < COUNT_OF(reasons) ? run->reason : RUN_TABLE;
}

static int count_runs(struct runs_pane *pane, const struct screen *screen)
{
    return (int)(pane->search ? pane->found.len : screen->snapshot->run_count);
}

static const struct run *run_at(struct runs_pane *pane, const struct screen *screen, int place)
{
    return session_run_at(screen->session, pane->search ? pane->found.at[place] : (size_t)place);
}

static void continue_search(struct runs_pane *pane, struct screen *screen)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    int64_t deadline = duration_now_ms() + SEARCH_SLICE_MS;
    for (; pane->searched < screen->snapshot->run_count; pane->searched++) {
        if (duration_now_ms() > deadline) {
            screen->wants_frame = true;
            break;
        }
        const struct run *run = session_run_at(screen->session, pane->searched);
        strbuf_truncate(&text, 0);
        strbuf_addf(&text, "%u ", run->id);
        trace_text_run(&text, run);
        if (strcasestr(text.at, pane->search))
            VEC_PUSH(&pane->found, pane->searched);
    }
}

static void paint_steps(struct runs_pane *pane, struct area line, const struct run *run)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    int x = -pane->offset;
    for (size_t i = 0; i < run->len && x <= line.width + 1; i++) {
        strbuf_truncate(&text, 0);
        trace_text_run_step(&text, run, i);
        x = area_text(line, x, 0, paint_answer_style(run->steps[i].answer), text.at) + 1;
    }
    if (x > line.width + 1)
        area_text(line, line.width - 1, 0, STYLE_FAINT, "…");
}

static void paint(struct view *self, struct screen *screen, struct area area)
{
    struct runs_pane *pane = self->state;
    if (pane->search) {
        continue_search(pane, screen);
        strbuf_addf(&self->title, " /%s", pane->search);
        strbuf_addf(&self->note, "%zu found", pane->found.len);
    }
    int count = count_runs(pane, screen);
    if (!count) {
        wrap_paint(area, 1, 0, STYLE_FAINT,
                   pane->search ? "No run contains that. Escape shows all again." : "None yet.");
        return;
    }
    if (!pane->scrolled_up)
        pane->scroll.cursor = count - 1;
    int end = scroll_follow(&pane->scroll, count, area.height, &self->note);
    int digits = area_format((struct area){0}, 0, 0, 0, "%u", run_at(pane, screen, end - 1)->id);
    for (int place = pane->scroll.top, y = 0; place < end; place++, y++) {
        const struct run *run = run_at(pane, screen, place);
        bool selected = place == pane->scroll.cursor && screen_active(screen) == self;
        int x = area_format(area, 0, y, selected ? STYLE_ACCENT | STYLE_BOLD : STYLE_FAINT,
                            "%s%*u ", selected ? "▸" : " ", digits, run->id);
        if (area.width >= REASONS_WIDTH)
            x = area_format(area, x, y, STYLE_FAINT, "%-7s", reasons[reason_of(run)].word);
        paint_steps(pane, area_part(area, x, y, area.width - x, 1), run);
    }
}

static void explain(struct screen *screen, const struct run *run)
{
    CLEANUP(strbuf_free) struct strbuf text = {0};
    strbuf_addf(&text, "Run %u was made %s, on link %d, with a timeout of %s.\n\n", run->id,
                reasons[reason_of(run)].sentence, run->harness + 1,
                duration_format(run->timeout_ms).text);
    for (size_t i = 0; i < run->len; i++) {
        strbuf_addf(&text, "%3zu  ", i + 1);
        trace_text_run_step(&text, run, i);
        if (run->steps[i].input == SYM_WAIT)
            strbuf_addf(&text, ", after %u ms", run->steps[i].ms);
        strbuf_addc(&text, '\n');
    }
    pager_show(screen, "Run", text.at, PAGER_PLAIN);
}

static void forget_search(struct view *self)
{
    struct runs_pane *pane = self->state;
    free(pane->search);
    VEC_FREE(&pane->found);
    *pane = (struct runs_pane){.scroll = pane->scroll, .offset = pane->offset};
}

static void search(struct view *self, const char *text)
{
    struct runs_pane *pane = self->state;
    forget_search(self);
    pane->search = *text ? xstrdup(text) : NULL;
}

static const struct prompt_field search_field = {
    .label = "/", .advice = "Shows only the runs that contain this text."};

static bool press(struct view *self, struct screen *screen, int key)
{
    struct runs_pane *pane = self->state;
    int count = count_runs(pane, screen);
    if (!pane->scrolled_up)
        pane->scroll.cursor = MAX(count - 1, 0);
    if (key == '/')
        prompt_field(&search_field, NULL, search, self);
    else if (key == PRESS_ESCAPE && pane->search)
        forget_search(self);
    else if (key == PRESS_ENTER && pane->scroll.cursor < count)
        explain(screen, run_at(pane, screen, pane->scroll.cursor));
    else if (scroll_move(&pane->scroll, key, count))
        pane->scrolled_up = pane->scroll.cursor < count - 1;
    else
        return scroll_sideways(&pane->offset, key, 16);
    return true;
}

const struct view_ops view_runs = {
    .tile = TILE_BOTTOM_RIGHT,
    .state_size = sizeof(struct runs_pane),
    .title = "Runs",
    .paint = paint,
    .key = press,
    .hints = "/ search\tenter details",
    .free = forget_search,
    .help = "Runs\n"
            "  wait→done   the callback that came; ✗ marks a callin that was not allowed\n"
            "  /           show only the runs that contain a text\n",
};
