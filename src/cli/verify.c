#include <string.h>

#include "base/caps.h"
#include "base/file.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/operand.h"
#include "format/verdict_text.h"

enum status cli_verify(char **words, struct options *options, struct error *error)
{
    bool piped = strcmp(words[1], "-") == 0;
    CLEANUP(operand_free) struct operand operand = {0};
    CLEANUP(strbuf_free) struct strbuf log = {0}, text = {0};
    if (!operand_read(&operand, words[0], error) ||
        !file_read(piped ? "/dev/stdin" : words[1], CAP_FILE_BYTES, &log, error))
        return error->status;
    const char *name = piped ? "standard input" : words[1];
    enum status status =
        verdict_text_check(&text, operand.typestate, options->log, name, log.at, log.len, error);
    console_print(&text);
    return status;
}
