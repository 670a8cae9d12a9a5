/* The subcommands, one file each.
 *
 * `words` are the arguments after the command's name, of a number that the command takes, and end
 * in NULL. Each returns the exit status, and leaves in `error` any message that main() is to print.
 */
#ifndef CALLSTAR_CLI_COMMANDS_H
#define CALLSTAR_CLI_COMMANDS_H

#include "base/error.h"
#include "cli/options.h"

typedef enum status Subcommand(char **words, struct options *options, struct error *error);

Subcommand cli_screen, cli_learn, cli_query, cli_check, cli_diff, cli_verify, cli_show, cli_log,
    cli_list, cli_new, cli_serve;

#endif
