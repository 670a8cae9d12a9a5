#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "cli/commands.h"
#include "cli/console.h"
#include "cli/operand.h"
#include "cli/results.h"
#include "format/export.h"
#include "format/json.h"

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
    bool ok = true;
    VEC_FOREACH (path, &options->outputs)
        ok = ok && export_check_difference(*path, error);
    ok = ok && results_check(options, words[0], error) && results_check(options, words[1], error) &&
         operand_read(&a, words[0], error) && operand_read(&b, words[1], error);
    if (!ok)
        return results_refuse(options, error);
    const char *a_name = short_name(words[0], words[1]), *b_name = short_name(words[1], words[0]);
    CLEANUP(differences_free)
    struct differences differences = differences_of(a.typestate, a_name, b.typestate, b_name);
    CLEANUP(strbuf_free) struct strbuf text = {0};
    differences_text(&text, &differences);
    console_print(&text);
    if (options->report) {
        json_write_report(&text, NULL, NULL, &differences);
        ok = file_write(options->report, text.at, text.len, error);
    }
    VEC_FOREACH (path, &options->outputs)
        ok = ok && export_difference(a.typestate, a_name, b.typestate, b_name, *path, error);
    if (!ok)
        return error->status;
    return differences.worded.len ? STATUS_DIFFERENT : STATUS_OK;
}
