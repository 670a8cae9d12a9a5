#include "cli/batch.h"
#include "cli/commands.h"
#include "cli/operand.h"
#include "cli/results.h"
#include "purpose/location.h"

static enum status show(const struct snapshot *snapshot, const void *argument)
{
    operand_print_view(snapshot->learned, NULL, argument);
    return overview_has_broken(snapshot->learned) ? STATUS_DIFFERENT : STATUS_OK;
}

enum status cli_learn(char **words, struct options *options, struct error *error)
{
    CLEANUP(location_free) struct location location = {0};
    options->session.widening.seconds = options->within_ms / 1000.0;
    bool ready = location_find(&location, words[0], error) &&
                 results_check(options, location.model, error) &&
                 results_prepare_save(options, &location, error);
    return ready ? batch_learn(&location, options, show, words[0], error)
                 : results_refuse(options, error);
}
