#include "ui/ui.h"

#include "ui/screen.h"
#include "ui/term/terminal.h"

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
    *outcome = (struct ui_outcome){0};
    if (!terminal_open(error))
        return error->status;
    bool ok = !location || screen_open_session(&screen, location, error);
    if (ok)
        screen_run(&screen);
    terminal_close();
    screen_free(&screen);
    *outcome = (struct ui_outcome){screen.session, screen.snapshot};

    const struct snapshot *last = screen.snapshot;
    if (screen.interrupted)
        ok = error_set(error, STATUS_INTERRUPTED, "interrupted");
    else if (last && last->progress.phase == PHASE_FAILED)
        ok = error_set(error, status_of_failure(last->report.result), "%s", last->failure);
    return ok ? STATUS_OK : error->status;
}
