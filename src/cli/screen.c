#include "cli/commands.h"
#include "cli/console.h"
#include "cli/results.h"
#include "session/place.h"
#include "ui/ui.h"

enum status cli_screen(char **words, struct options *options, struct error *error)
{
    struct place place = {0};
    bool ready = (!words[0] || place_find(&place, words[0], error)) &&
                 results_check(options, place.model, error) &&
                 (!words[0] || results_prepare_save(options, &place, error));
    if (!ready) {
        place_free(&place);
        return results_refuse(options, error);
    }
    options_add_links(options, words[0] ? &place : NULL);
    struct ui_outcome outcome = {0};
    enum status status = ui_run(words[0] ? &place : NULL, &options->session, &outcome, error);
    bool wanted = options->outputs.len || options->mealy || options->save;
    if (wanted && outcome.snapshot && !outcome.snapshot->learned)
        console_say("Learning had not finished, so no typestate was written.");
    status = results_deliver(options, outcome.snapshot, status, error);
    if (outcome.snapshot)
        snapshot_free(outcome.snapshot);
    if (outcome.session)
        session_close(outcome.session);
    place_free(&place);
    return status;
}
