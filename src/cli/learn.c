#include "cli/batch.h"
#include "cli/commands.h"
#include "cli/operand.h"
#include "cli/results.h"
#include "session/place.h"

static enum status show(const struct snapshot *snapshot, const void *argument)
{
    operand_print(snapshot->learned, argument);
    return STATUS_OK;
}

enum status cli_learn(char **words, struct options *options, struct error *error)
{
    struct place place;
    bool ready = place_find(&place, words[0], error) &&
                 results_check(options, place.model, error) &&
                 results_prepare_save(options, &place, error);
    enum status status = ready ? batch_learn(&place, options, show, words[0], error)
                               : results_refuse(options, error);
    place_free(&place);
    return status;
}
