#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/operand.h"
#include "cli/results.h"
#include "format/export.h"
#include "format/typestate_text.h"

/* Every line names both sides, so a file goes by its name alone where that tells them apart. */
static const char *short_name(const char *argument, const char *other)
{
    bool plain = file_exists(argument) && *paths_base(argument) && *paths_base(argument) != '.';
    return plain && strcmp(paths_base(argument), paths_base(other)) != 0 ? paths_base(argument)
                                                                         : argument;
}

enum status cli_diff(char **words, struct options *options, struct error *error)
{
    CLEANUP(operand_free) struct operand a = {0}, b = {0};
    bool ok = true, differ = false;
    VEC_FOREACH (path, &options->outputs)
        ok = ok && export_check_difference(*path, error);
    ok = ok && results_check(options, words[0], error) && results_check(options, words[1], error) &&
         operand_read(&a, words[0], error) && operand_read(&b, words[1], error);
    const char *a_name = short_name(words[0], words[1]), *b_name = short_name(words[1], words[0]);
    if (ok) {
        struct strbuf text = {0};
        differ = typestate_text_diff(&text, a.typestate, a_name, b.typestate, b_name);
        console_print(&text);
    }
    VEC_FOREACH (path, &options->outputs)
        ok = ok && export_difference(a.typestate, a_name, b.typestate, b_name, *path, error);
    return !ok ? error->status : differ ? STATUS_DIFFERENT : STATUS_OK;
}
