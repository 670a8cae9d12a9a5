#include <string.h>

#include "base/caps.h"
#include "base/file.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/operand.h"
#include "format/verdict_text.h"

enum status cli_verify(char **words, struct options *options, struct error *error)
{
    (void)options;
    bool piped = strcmp(words[1], "-") == 0;
    struct operand operand;
    struct strbuf log = {0}, text = {0};
    enum status status;
    if (operand_read(&operand, words[0], error) &&
        file_read(piped ? "/dev/stdin" : words[1], CAP_FILE_BYTES, &log, error))
        status = verdict_text_check(&text, operand.typestate, piped ? "standard input" : words[1],
                                    log.at, log.len, error);
    else
        status = error->status;
    console_print(&text);
    strbuf_free(&log);
    operand_free(&operand);
    return status;
}
