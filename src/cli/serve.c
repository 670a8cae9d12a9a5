#include "link/serve.h"

#include <unistd.h>

#include "cli/commands.h"
#include "cli/operand.h"

enum status cli_serve(char **words, struct options *options, struct error *error)
{
    CLEANUP(operand_free) struct operand operand = {0};
    struct serve_options serving = {words[0], options->session.seed, options->real_time};
    bool ok = operand_read(&operand, words[0], error) &&
              serve_typestate(operand.typestate, &serving, STDIN_FILENO, STDOUT_FILENO, error);
    return ok ? STATUS_OK : error->status;
}
