/* The list of views, and the loop that drives the screen. */
#include "ui/ui.h"

#include "base/duration.h"
#include "ui/commands/commands.h"
#include "ui/frame.h"
#include "ui/keys.h"
#include "ui/prompt.h"

enum {
    CLOCK_TICK_MS = 500
};

extern const struct view_ops view_table, view_hypothesis, view_counterexamples, view_runs,
    view_alphabet, view_output, view_races, view_findings, view_conflict, view_failure, view_pager,
    view_history, view_purposes, view_trial, view_candidates, view_class_form;

/* The panes' number keys and the sections of the help page follow this order. So does freeing,
 * and a trial reads the form's entries until it has ended. */
static const struct view_ops *const views[] = {
    &view_table,    &view_hypothesis, &view_counterexamples, &view_runs,
    &view_alphabet, &view_output,     &view_races,           &view_findings,
    &view_conflict, &view_failure,    &view_pager,           &view_history,
    &view_purposes, &view_trial,      &view_candidates,      &view_class_form,
};

static void take_snapshot(struct screen *screen, struct commands *commands)
{
    struct snapshot *before = screen->snapshot, *now = session_snapshot(screen->session);
    if (!now)
        return;
    screen->snapshot = now;
    screen->snapshot_time = duration_now();
    if (now->progress.phase != before->progress.phase && phase_is_idle(now->progress.phase))
        screen->panel_hidden = false;
    VEC_FOREACH (view, &screen->views)
        if ((*view)->ops->update)
            (*view)->ops->update(*view, screen, before);
    VEC_FOREACH (reply, &now->replies)
        commands_take_reply(commands, screen, reply);
    if (before != commands->job.snapshot)
        snapshot_free(before);
}

/* Only the clock needs a timer, so a session that is not running sleeps. */
static int wait_timeout_ms(const struct screen *screen)
{
    const struct snapshot *snapshot = screen->snapshot;
    if (screen->wants_frame)
        return 0;
    bool running = snapshot && !snapshot->paused && !phase_is_idle(snapshot->progress.phase);
    return running ? CLOCK_TICK_MS : -1;
}

static void take_keys(struct screen *screen, struct commands *commands)
{
    while (!screen->quitting) {
        int key = prompt_is_open() ? terminal_byte() : terminal_key();
        if (key == PRESS_NONE)
            break;
        free(screen->notice);
        screen->notice = NULL;
        if (prompt_is_open())
            prompt_feed(key);
        else
            keys_press(screen, &commands->job, key);
        commands_proceed(commands, screen);
    }
}

static void run_loop(struct screen *screen, struct commands *commands)
{
    if (screen->session)
        session_start(screen->session);
    while (!screen->quitting) {
        screen->wants_frame = false;
        frame_paint(screen);
        int fd = screen->session ? session_snapshot_fd(screen->session) : -1;
        enum terminal_event event = terminal_wait(fd, wait_timeout_ms(screen));
        struct view *active = screen_active(screen);
        if (event == TERMINAL_CTRL_C && prompt_is_open()) {
            prompt_close();
        } else if (event == TERMINAL_CTRL_C && active->ops->cancel) {
            active->ops->cancel(active);
        } else if (event != TERMINAL_AWAKE) {
            screen->interrupted = true;
            break;
        }
        if (screen->session) {
            take_snapshot(screen, commands);
            screen_update_learned(screen);
        }
        VEC_FOREACH (view, &screen->views)
            if ((*view)->ops->wake)
                (*view)->ops->wake(*view, screen);
        commands_proceed(commands, screen);
        take_keys(screen, commands);
    }
}

static enum status status_of_failure(enum result result)
{
    if (result == RESULT_LIMIT || result == RESULT_NOT_REGULAR)
        return STATUS_LIMIT;
    return result == RESULT_BAD_INPUT ? STATUS_USAGE : STATUS_LINK;
}

enum status ui_run(const struct location *location, const struct session_options *options,
                   struct ui_outcome *outcome, struct error *error)
{
    struct screen screen = {.options = *options};
    struct commands commands = {0};
    *outcome = (struct ui_outcome){0};
    if (!terminal_open(&screen.terminal, error))
        return error->status;
    for (size_t i = 0; i < COUNT_OF(views); i++)
        screen_add_view(&screen, views[i]);
    bool ok = !location || screen_open_session(&screen, location, error);
    if (ok)
        run_loop(&screen, &commands);
    terminal_close(&screen.terminal);
    prompt_close();
    commands_free(&commands, &screen);
    screen_free(&screen);
    *outcome = (struct ui_outcome){screen.session, screen.snapshot};

    const struct snapshot *last = screen.snapshot;
    if (screen.interrupted)
        ok = error_set(error, STATUS_INTERRUPTED, "interrupted");
    else if (last && last->progress.phase == PHASE_FAILED)
        ok = error_set(error, status_of_failure(last->report.result), "%s", last->failure);
    return ok ? STATUS_OK : error->status;
}
