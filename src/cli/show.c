#include "cli/commands.h"
#include "cli/operand.h"
#include "cli/results.h"

enum status cli_show(char **words, struct options *options, struct error *error)
{
    struct operand operand = {0};
    enum status status;
    if (results_check(options, words[0], error) && operand_read(&operand, words[0], error)) {
        operand_print(operand.typestate, operand.purpose);
        status = results_export(options, operand.typestate);
    } else {
        status = error->status;
    }
    operand_free(&operand);
    return status;
}
