#include "ui/footer.h"

#include <string.h>

#include "base/paths.h"
#include "ui/prompt.h"
#include "ui/term/charset.h"

#define WELCOME(manual)                                                                      \
    "A purpose says which class to test, and how. New here? Begin with a tutorial; `" manual \
    "` guides you. Or try a class of your own."

/* Paints the hints that fit before `limit`, and returns the column after them. */
static int paint_hints(struct area area, int x, int limit, const char *hints)
{
    for (const char *at = hints ? hints : ""; *at; at += *at == '\t') {
        AUTO_FREE char *hint = xstrndup(at, strcspn(at, "\t"));
        at += strlen(hint);
        if (x + charset_width(hint) + 2 <= limit) {
            char *meaning = strchr(hint, ' ');
            *meaning++ = '\0';
            x = area_text(area, x, 0, STYLE_ACCENT | STYLE_BOLD, hint);
            x = area_text(area, x + 1, 0, STYLE_PLAIN, meaning) + 2;
        }
    }
    return x;
}

static const char *session_hints(const struct screen *screen)
{
    if (screen_panel(screen))
        return screen->panel_hidden ? "esc back to the panel" : "";
    if (screen->snapshot->progress.phase == PHASE_LEARNED)
        return "s save\ti findings";
    if (screen->snapshot->is_widening && screen->snapshot->learned)
        return "space keep this one\ts save\ti findings";
    if (screen->snapshot->progress.phase == PHASE_TESTING)
        return "space end tests\ts save\ti findings";
    return screen->snapshot->paused ? "space resume\tn step" : "space pause";
}

static void paint_key_bar(const struct screen *screen, struct area area)
{
    if (screen->dialog.text) {
        paint_hints(area, 1, area.width + 2, screen->dialog.hints);
        return;
    }
    bool panes = screen->session && !screen->overlays.len;
    const char *last = panes ? ": command\t? help\tq quit" : "? help\tq quit";
    if (screen->overlays.len)
        last = "q back";
    int limit = area.width + 2 - paint_hints((struct area){0}, 0, area.width, last);
    int x = paint_hints(area, 1, limit, panes ? session_hints(screen) : "");
    if (panes && screen->snapshot->learned && screen->snapshot->limits_overlap)
        x = paint_hints(area, x, limit,
                        screen->snapshot->overlap ? "o more overlap" : "o try races");
    const struct view *active = screen_active(screen);
    if (panes && screen->selection.counterexample && !screen->zoomed && !screen_panel(screen))
        x = paint_hints(area, x, limit, "esc unselect");
    if (panes && active != screen_panel(screen) && !screen->zoomed)
        x = paint_hints(area, x, limit, "tab pane\tz zoom");
    else if (panes && active != screen_panel(screen))
        x = paint_hints(area, x, limit, "z unzoom");
    x = paint_hints(area, x, limit, active->ops->hints);
    paint_hints(area, x, area.width + 2, last);
}

static const char *narration(const struct screen *screen)
{
    if (!screen->snapshot && screen->overlays.len) {
        const char *guidance = screen_active(screen)->ops->guidance;
        return guidance ? guidance : "";
    }
    if (!screen->snapshot)
        return paths_installed() ? WELCOME("man callstar-tutorial")
                                 : WELCOME("man man/callstar-tutorial.7");
    const struct snapshot *snapshot = screen->snapshot;
    if (snapshot->paused && snapshot->progress.phase == PHASE_FILLING && !snapshot->run_count &&
        !snapshot->refinements.len)
        return "Nothing has run yet. Each n takes one step and says what it did; Space runs on.";
    if (snapshot->is_widening && snapshot->learned)
        return "This typestate is exact, and wider ones are being tried; Space keeps this one.";
    return snapshot->narration && *snapshot->narration ? snapshot->narration : "Starting.";
}

/* A refuted bound matters more than any finding, and is the first remark. */
static const char *headline(const struct screen *screen)
{
    const struct snapshot *snapshot = screen->snapshot;
    const Findings *findings = &screen->learned->findings;
    if (findings->len && snapshot->report.bound_needed <= MAX(snapshot->report.bound, 1))
        return sym_name(sym_format("Worth a look (press i): %s", sym_name(findings->at[0].text)));
    return snapshot->remarks.len ? snapshot->remarks.at[0] : "";
}

/* What is urgent comes first and whole; the narration follows where it has room. */
static void paint_guidance(const struct screen *screen, struct area area)
{
    const char *urgent = screen->notice;
    Style style = screen->notice_is_failure ? STYLE_BAD | STYLE_BOLD : STYLE_BOLD;
    if (screen->dialog.text) {
        urgent = screen->dialog.text;
        style = STYLE_ACCENT | STYLE_BOLD;
    } else if (prompt_is_open() && !urgent) {
        urgent = prompt_advice();
        style = STYLE_PLAIN;
    }
    CLEANUP(strvec_free) StrVec lines = {0};
    wrap_lines(urgent ? urgent : "", area.width - 2, &lines);
    int room = FOOTER_HEIGHT - 1, first = (int)lines.len;
    if (!screen->dialog.text && !prompt_is_open())
        wrap_lines(narration(screen), area.width - 2, &lines);
    int count = first && (int)lines.len > room ? first : (int)lines.len;
    int height = MAX(room, MIN(count, area.height / 4));
    area = area_part(area, 0, area.height - 1 - height, area.width, height);
    area_clear(area);
    for (int y = 0; y < count; y++)
        area_text(area, 1, y, y < first ? style : STYLE_PLAIN, lines.at[y]);
    if (screen->learned && !first && count < height)
        area_fit(area, 1, count, area.width - 2, STYLE_ACCENT, headline(screen));
}

struct point footer_paint(const struct screen *screen, struct area area)
{
    paint_guidance(screen, area);
    struct area last = area_part(area, 0, area.height - 1, area.width, 1);
    if (prompt_is_open())
        return (struct point){prompt_paint(last), area.height - 1};
    paint_key_bar(screen, last);
    return (struct point){-1, 0};
}
