#include "cli/commands.h"
#include "cli/operand.h"
#include "cli/results.h"

static bool check_only(const SymVec *only, const struct typestate *typestate, struct error *error)
{
    VEC_FOREACH (name, only) {
        if (symvec_find(&typestate->callins, *name) >= 0)
            continue;
        AUTO_FREE char *all = symvec_join(&typestate->callins, ", ");
        return error_set(error, STATUS_USAGE, "--only: %s has no callin `%s`; choose from %s",
                         typestate->name, sym_name(*name), all);
    }
    return true;
}

enum status cli_show(char **words, struct options *options, struct error *error)
{
    CLEANUP(operand_free) struct operand operand = {0};
    if (!results_check(options, words[0], error) || !operand_read(&operand, words[0], error) ||
        !check_only(&options->view.only, operand.typestate, error))
        return error->status;
    operand_print_view(operand.typestate, &options->view, operand.purpose);
    return results_export(options, operand.typestate);
}
