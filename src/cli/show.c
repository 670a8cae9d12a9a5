#include "cli/commands.h"
#include "cli/operand.h"
#include "cli/results.h"

enum status cli_show(char **words, struct options *options, struct error *error)
{
    CLEANUP(operand_free) struct operand operand = {0};
    if (!results_check(options, words[0], error) || !operand_read(&operand, words[0], error))
        return error->status;
    operand_print(operand.typestate, operand.purpose);
    return results_export(options, operand.typestate);
}
