#include "ui/screen.h"

#include <stdlib.h>
#include <string.h>

#include "base/duration.h"

void screen_add_view(struct screen *screen, const struct view_ops *ops)
{
    struct view *view = xcalloc(1, sizeof *view);
    *view = (struct view){.ops = ops, .state = xcalloc(1, ops->state_size)};
    VEC_PUSH(&screen->views, view);
    if (ops->kind == VIEW_PANE)
        VEC_PUSH(&screen->panes, view);
}

void screen_update_learned(struct screen *screen)
{
    const struct snapshot *snapshot = screen->snapshot;
    if (!snapshot->learned || !snapshot->hypotheses.len) {
        screen->learned = NULL;
        return;
    }
    /* While a wider typestate is tried, the newer hypotheses have no bearing on this one. */
    if (snapshot->is_widening && screen->learned &&
        screen->learned->of.learned == snapshot->learned)
        return;
    struct charts_request request = {VEC_LAST(&snapshot->hypotheses), .learned = snapshot->learned};
    screen->learned = charts_cache_get(&screen->learned_cache, request);
}

const struct charts *screen_shown_typestate(const struct screen *screen)
{
    bool other =
        screen->chosen || screen->selection.counterexample || screen->snapshot->is_widening;
    return other ? NULL : screen->learned;
}

Sym screen_state_name(const struct screen *screen, uint32_t row)
{
    const struct charts *charts = screen_shown_typestate(screen);
    if (!charts)
        return sym_format("s%u", row);
    uint32_t state = charts_state(charts, row);
    return state == SCREEN_NO_STATE ? sym_intern("-")
                                    : typestate_state_name(charts->overview.typestate, state);
}

struct view *screen_panel(const struct screen *screen)
{
    VEC_FOREACH (view, &screen->views)
        if (screen->snapshot && (*view)->ops->kind == VIEW_PANEL &&
            (*view)->ops->is_needed(screen->snapshot))
            return *view;
    return NULL;
}

struct view *screen_active(const struct screen *screen)
{
    if (screen->overlays.len)
        return VEC_LAST(&screen->overlays);
    VEC_FOREACH (view, &screen->views)
        if (!screen->session && (*view)->ops->kind == VIEW_START)
            return *view;
    struct view *panel = screen_panel(screen);
    return panel && !screen->panel_hidden ? panel : screen->panes.at[screen->focus];
}

struct view *screen_open_overlay(struct screen *screen, const struct view_ops *ops)
{
    struct view **view = screen->views.at;
    while ((*view)->ops != ops)
        view++;
    for (size_t i = 0; i < screen->overlays.len; i++)
        if (screen->overlays.at[i] == *view)
            screen->overlays.len = i;
    VEC_PUSH(&screen->overlays, *view);
    return *view;
}

static void set_notice(struct screen *screen, char *text, bool failure)
{
    free(screen->notice);
    screen->notice = text;
    screen->notice_is_failure = failure;
}

void screen_tell(struct screen *screen, const char *format, ...)
{
    set_notice(screen, XASPRINTF_ARGS(format), false);
}

void screen_tell_error(struct screen *screen, const char *format, ...)
{
    set_notice(screen, XASPRINTF_ARGS(format), true);
}

void screen_ask(struct screen *screen, char *text, const char *hints, DialogAnswer *answer,
                void *context, const char *argument)
{
    free(screen->dialog.text);
    free(screen->dialog.argument);
    screen->dialog =
        (struct dialog){text, hints, answer, context, argument ? xstrdup(argument) : NULL};
}

void screen_queue_command(struct screen *screen, const char *format, ...)
{
    strvec_take(&screen->commands, XASPRINTF_ARGS(format));
}

void screen_queue_command_first(struct screen *screen, const char *line)
{
    StrVec *lines = &screen->commands;
    strvec_push(lines, line);
    char *added = VEC_LAST(lines);
    memmove(lines->at + 1, lines->at, (lines->len - 1) * sizeof *lines->at);
    lines->at[0] = added;
}

void screen_drop_commands(struct screen *screen)
{
    strvec_free(&screen->commands);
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

/* ./run names the bundled purposes whose packages it has not installed yet, between spaces. */
static bool check_set_up(const struct location *location, struct error *error)
{
    const char *waiting = getenv("CALLSTAR_NOT_SET_UP");
    AUTO_FREE char *word = xasprintf(" %s ", location->name);
    return !waiting || !strstr(waiting, word) ||
           error_set(error, STATUS_USAGE,
                     "%s needs packages that are not installed. Leave, and run `./run %s`, which "
                     "installs them.",
                     location->name, location->name);
}

bool screen_start_session(struct screen *screen, const char *purpose, struct error *error)
{
    CLEANUP(location_free) struct location location = {0};
    if (!location_find(&location, purpose, error) || !check_set_up(&location, error) ||
        !screen_open_session(screen, &location, error))
        return false;
    session_start(screen->session);
    return true;
}

void screen_free(struct screen *screen)
{
    VEC_FOREACH (view, &screen->views) {
        if ((*view)->ops->free)
            (*view)->ops->free(*view);
        free((*view)->state);
        free(*view);
    }
    VEC_FREE(&screen->views);
    VEC_FREE(&screen->panes);
    VEC_FREE(&screen->overlays);
    charts_cache_free(&screen->learned_cache);
    screen_drop_commands(screen);
    free(screen->notice);
    screen_ask(screen, NULL, NULL, NULL, NULL, NULL);
}
