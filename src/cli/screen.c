#include "cli/commands.h"
#include "cli/console.h"
#include "cli/results.h"
#include "purpose/location.h"
#include "ui/ui.h"

enum status cli_screen(char **words, struct options *options, struct error *error)
{
    CLEANUP(location_free) struct location location = {0};
    bool ready = (!words[0] || location_find(&location, words[0], error)) &&
                 results_check(options, location.model, error) &&
                 (!words[0] || results_prepare_save(options, &location, error));
    if (!ready)
        return results_refuse(options, error);
    options_add_links(options, words[0] ? &location : NULL);
    struct ui_outcome outcome = {0};
    enum status status = ui_run(words[0] ? &location : NULL, &options->session, &outcome, error);
    bool wanted = options->outputs.len || options->mealy || options->save;
    if (wanted && outcome.snapshot && !outcome.snapshot->learned)
        console_say("Learning had not finished, so no typestate was written.");
    status = results_deliver(options, outcome.snapshot, status, error);
    snapshot_free(outcome.snapshot);
    session_close(outcome.session);
    return status;
}
