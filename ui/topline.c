#include "ui/topline.h"

#include <inttypes.h>

#include "base/duration.h"
#include "base/text.h"
#include "format/prose.h"

enum {
    BAR_WIDTH = 10,
    WORTH_AN_ESTIMATE_SECONDS = 2,
};

/* The level of detail from which each part is shown. The line gets the highest level that fits. */
enum {
    DETAIL_FIGURES = 1,
    DETAIL_BAR = 2,
    DETAIL_CLOCK = 3,
    DETAIL_PROGRAM = 4,
    DETAIL_RUN_COUNT = 5,
    DETAIL_LINKS = 6,
    DETAIL_SYSTEM = 7,
};

static const char *const phases[] = {
    [PHASE_CONNECTING] = "connecting",     [PHASE_REPLAYING] = "replaying",
    [PHASE_FILLING] = "filling the table", [PHASE_CHECKING] = "checking bound",
    [PHASE_PROBING] = "probing",           [PHASE_REFINING] = "refining",
    [PHASE_DIAGNOSING] = "diagnosing",     [PHASE_NEEDS_HELP] = "paused, needs your help",
    [PHASE_FAILED] = "paused, failed",     [PHASE_LEARNED] = "learned",
    [PHASE_TESTING] = "testing further",
};

static int paint_phase(struct area area, int x, const struct snapshot *snapshot)
{
    enum phase phase = snapshot->progress.phase;
    if (phase == PHASE_LEARNED && snapshot->learned && prose_unconfirmed(snapshot->learned))
        return area_text(area, x, 0, STYLE_ACCENT | STYLE_BOLD | STYLE_REVERSE,
                         " learned, unconfirmed ");
    if (phase_is_idle(snapshot->progress.phase)) {
        static const Style styles[] = {[PHASE_NEEDS_HELP] = STYLE_ACCENT,
                                       [PHASE_FAILED] = STYLE_BAD,
                                       [PHASE_LEARNED] = STYLE_GOOD};
        return area_format(area, x, 0, styles[phase] | STYLE_BOLD | STYLE_REVERSE, " %s ",
                           phases[phase]);
    }
    if (snapshot->paused)
        return area_text(area, x, 0, STYLE_ACCENT | STYLE_BOLD | STYLE_REVERSE, " paused ");
    x = area_text(area, x, 0, STYLE_GOOD, " ● ");
    x = area_text(area, x, 0, STYLE_PLAIN, phases[phase]);
    if (phase == PHASE_CHECKING)
        x = area_format(area, x, 0, STYLE_PLAIN, " %" PRIu32, snapshot->report.bound);
    return x;
}

static int paint_progress(struct area area, int x, const struct snapshot *snapshot, int detail)
{
    const struct progress *progress = &snapshot->progress;
    if (phase_is_idle(snapshot->progress.phase) || !progress->total || detail < DETAIL_BAR)
        return x;
    uint64_t done = MIN(progress->done, progress->total);
    int full = (int)(BAR_WIDTH * done / progress->total);
    x = area_repeat(area, x + 1, 0, full, STYLE_GOOD, "█");
    x = area_repeat(area, x, 0, BAR_WIDTH - full, STYLE_FAINT, "░");
    if (detail >= DETAIL_RUN_COUNT)
        x = area_format(area, x, 0, STYLE_PLAIN, " %" PRIu64 "/%" PRIu64, done, progress->total);
    if (progress->seconds_left >= WORTH_AN_ESTIMATE_SECONDS)
        x = area_format(area, x, 0, STYLE_PLAIN, " %s left",
                        duration_roughly(progress->seconds_left).text);
    return x;
}

static int paint_figure(struct area area, int x, uint64_t count, const char *noun)
{
    x = area_format(area, x, 0, STYLE_BOLD, "  %" PRIu64, count);
    return area_format(area, x, 0, STYLE_PLAIN, " %s%s", noun, text_plural(count));
}

static int paint_clock(struct area area, int x, const struct screen *screen)
{
    const struct snapshot *snapshot = screen->snapshot;
    bool running = !snapshot->paused && !phase_is_idle(snapshot->progress.phase);
    long time =
        (long)(snapshot->report.seconds + (running ? duration_now() - screen->snapshot_time : 0));
    if (time < 3600)
        return area_format(area, x, 0, STYLE_PLAIN, "  %ld:%02ld", time / 60, time % 60);
    return area_format(area, x, 0, STYLE_PLAIN, "  %ld:%02ld:%02ld", time / 3600, time / 60 % 60,
                       time % 60);
}

static int paint_right(struct area area, int x, const struct screen *screen, int detail)
{
    const struct snapshot *snapshot = screen->snapshot;
    if (detail >= DETAIL_SYSTEM && snapshot->system)
        x = area_format(area, x, 0, STYLE_FAINT, "  %s", snapshot->system);
    if (detail >= DETAIL_FIGURES) {
        size_t states =
            snapshot->learned ? snapshot->learned->states.len : snapshot->progress.states;
        x = paint_figure(area, x, states, "state");
        x = paint_figure(area, x, snapshot->progress.runs, "run");
    }
    if (detail >= DETAIL_LINKS && snapshot->progress.harnesses > 1)
        x = paint_figure(area, x, snapshot->progress.harnesses, "link");
    return (detail >= DETAIL_CLOCK ? paint_clock(area, x, screen) : x) + 1;
}

static int paint_left(struct area area, int width, const struct snapshot *snapshot, int detail)
{
    int x = detail >= DETAIL_PROGRAM ? area_text(area, 1, 0, STYLE_FAINT, "callstar  ") : 1;
    x = area_fit(area, x, 0, width / 3, STYLE_BOLD, snapshot->location.name);
    return paint_progress(area, paint_phase(area, x + 1, snapshot), snapshot, detail);
}

void topline_paint(const struct screen *screen, struct area area)
{
    if (!screen->snapshot) {
        int x = area_text(area, 1, 0, STYLE_BOLD, "callstar");
        area_fit(area, x + 2, 0, area.width - x - 2, STYLE_PLAIN,
                 "finds out, by testing, in which order a class may be used");
        return;
    }
    struct area nowhere = {0};
    int detail = DETAIL_SYSTEM;
    while (detail > 0 && paint_left(nowhere, area.width, screen->snapshot, detail) +
                                 paint_right(nowhere, 0, screen, detail) >
                             area.width)
        detail--;
    paint_left(area, area.width, screen->snapshot, detail);
    paint_right(area, area.width - paint_right(nowhere, 0, screen, detail), screen, detail);
}
