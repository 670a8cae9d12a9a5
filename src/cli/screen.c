#include "cli/batch.h"
#include "cli/commands.h"
#include "cli/results.h"
#include "purpose/location.h"
#include "ui/ui.h"

enum {
    WIDENING_SECONDS = 60 /* about as long as someone will watch; a key ends it sooner */
};

enum status cli_screen(char **words, struct options *options, struct error *error)
{
    CLEANUP(location_free) struct location location = {0};
    bool ready = (!words[0] || location_find(&location, words[0], error)) &&
                 results_check(options, location.model, error) &&
                 (!words[0] || results_prepare_save(options, &location, error));
    if (!ready)
        return results_refuse(options, error);
    options_add_links(options, words[0] ? &location : NULL);
    options->session.widening =
        (struct widening_options){.seconds = WIDENING_SECONDS, .is_optional = true};
    struct ui_outcome outcome = {0};
    enum status status = ui_run(words[0] ? &location : NULL, &options->session, &outcome, error);
    batch_hold_signals();
    status = batch_conclude(options, outcome.session, outcome.snapshot, status, error);
    if (outcome.snapshot && outcome.snapshot->learned)
        status = results_deliver(options, outcome.snapshot, status);
    snapshot_free(outcome.snapshot);
    session_close(outcome.session);
    return status;
}
