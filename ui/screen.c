#include "ui/screen.h"

#include <stdarg.h>
#include <stdlib.h>

#include "base/duration.h"
#include "ui/commands/commands.h"
#include "ui/frame.h"
#include "ui/keys.h"
#include "ui/prompt.h"
#include "ui/term/terminal.h"

enum {
    CLOCK_TICK_MS = 500
};

static const struct view *const views[] = {
    [PANE_TABLE] = &view_table,
    [PANE_HYPOTHESIS] = &view_hypothesis,
    [PANE_COUNTEREXAMPLES] = &view_counterexamples,
    [PANE_RUNS] = &view_runs,
    [PANE_ALPHABET] = &view_alphabet,
    [PANE_OUTPUT] = &view_output,
    &view_conflict,
    &view_failure,
    &view_pager,
    &view_history,
    &view_purposes,
};

const struct view *screen_pane(enum pane pane)
{
    return views[pane];
}

const struct view *screen_panel(const struct screen *screen)
{
    const struct snapshot *snapshot = screen->snapshot;
    if (snapshot && snapshot->progress.phase == PHASE_NEEDS_HELP && snapshot->report.advice)
        return &view_conflict;
    return snapshot && snapshot->progress.phase == PHASE_FAILED ? &view_failure : NULL;
}

const struct view *screen_active(const struct screen *screen)
{
    if (screen->overlays.len)
        return VEC_LAST(&screen->overlays);
    if (!screen->session)
        return &view_purposes;
    const struct view *panel = screen_panel(screen);
    return panel && !screen->panel_hidden ? panel : views[screen->focus];
}

void screen_open_overlay(struct screen *screen, const struct view *view)
{
    for (size_t i = 0; i < screen->overlays.len; i++)
        if (screen->overlays.at[i] == view)
            screen->overlays.len = i;
    VEC_PUSH(&screen->overlays, view);
}

static void set_notice(struct screen *screen, char *text, bool failure)
{
    free(screen->notice);
    screen->notice = text;
    screen->notice_is_failure = failure;
}

void screen_tell(struct screen *screen, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    set_notice(screen, xvasprintf(format, args), false);
    va_end(args);
}

void screen_complain(struct screen *screen, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    set_notice(screen, xvasprintf(format, args), true);
    va_end(args);
}

void screen_ask(struct screen *screen, char *text, const char *hints,
                void (*answer)(struct screen *, int, const char *), const char *argument)
{
    free(screen->question.text);
    free(screen->question.argument);
    screen->question = (struct question){text, hints, answer, argument ? xstrdup(argument) : NULL};
}

bool screen_open_session(struct screen *screen, const struct location *location,
                         struct error *error)
{
    screen->session = session_open(location, &screen->options, error);
    if (!screen->session)
        return false;
    screen->snapshot = xcalloc(1, sizeof *screen->snapshot);
    location_copy(&screen->snapshot->location, location);
    screen->snapshot_time = duration_now();
    screen->selection.state = SCREEN_NO_STATE;
    return true;
}

static void take_snapshot(struct screen *screen)
{
    struct snapshot *before = screen->snapshot, *now = session_snapshot(screen->session);
    if (!now)
        return;
    screen->snapshot = now;
    screen->snapshot_time = duration_now();
    enum phase phase = now->progress.phase;
    if (phase != before->progress.phase && phase >= PHASE_NEEDS_HELP)
        screen->panel_hidden = false;
    for (size_t i = 0; i < COUNT_OF(views); i++)
        if (views[i]->update)
            views[i]->update(screen, before);
    VEC_FOREACH (reply, &now->replies)
        commands_take_reply(screen, reply);
    if (before != screen->lent)
        snapshot_free(before);
}

/* Only the clock needs a timer, so a session that is not running sleeps. */
static int patience(const struct screen *screen)
{
    const struct snapshot *snapshot = screen->snapshot;
    if (screen->unfinished)
        return 0;
    bool running = snapshot && !snapshot->paused && snapshot->progress.phase < PHASE_NEEDS_HELP;
    return running ? CLOCK_TICK_MS : -1;
}

static void take_keys(struct screen *screen)
{
    while (!screen->leaving) {
        int key = prompt_is_open() ? terminal_byte() : terminal_key();
        if (key == PRESS_NONE)
            break;
        set_notice(screen, NULL, false);
        if (prompt_is_open())
            prompt_feed(key);
        else
            keys_press(screen, key);
        commands_proceed(screen);
    }
}

void screen_run(struct screen *screen)
{
    if (screen->session)
        session_start(screen->session);
    while (!screen->leaving) {
        screen->unfinished = false;
        frame_paint(screen);
        int fd = screen->session ? session_snapshot_fd(screen->session) : -1;
        enum terminal_event event = terminal_wait(fd, patience(screen));
        if (event == TERMINAL_CTRL_C && prompt_is_open()) {
            prompt_close();
        } else if (event != TERMINAL_AWAKE) {
            screen->interrupted = true;
            break;
        }
        if (screen->session)
            take_snapshot(screen);
        commands_proceed(screen);
        take_keys(screen);
    }
}

void screen_free(struct screen *screen)
{
    prompt_close();
    commands_free(screen);
    for (size_t i = 0; i < COUNT_OF(views); i++)
        if (views[i]->free)
            views[i]->free();
    VEC_FREE(&screen->overlays);
    set_notice(screen, NULL, false);
    screen_ask(screen, NULL, NULL, NULL, NULL);
}
