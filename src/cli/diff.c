#include "cli/commands.h"
#include "cli/console.h"
#include "cli/operand.h"
#include "cli/results.h"
#include "format/export.h"
#include "format/typestate_text.h"

/* Every line names both sides, so the folders that they share are left out. */
static size_t shared_folders(const char *a, const char *b)
{
    size_t shared = 0;
    for (size_t i = 0; a[i] && a[i] == b[i] && a[i] != '@'; i++)
        if (a[i] == '/' && a[i + 1] && b[i + 1] && a[i + 1] != '@' && b[i + 1] != '@')
            shared = i + 1;
    return shared;
}

enum status cli_diff(char **words, struct options *options, struct error *error)
{
    struct operand a = {0}, b = {0};
    bool ok = true, differ = false;
    VEC_FOREACH (path, &options->outputs)
        ok = ok && export_check_difference(*path, error);
    ok = ok && results_check(options, words[0], error) && results_check(options, words[1], error) &&
         operand_read(&a, words[0], error) && operand_read(&b, words[1], error);
    size_t shared = shared_folders(words[0], words[1]);
    const char *a_name = words[0] + shared, *b_name = words[1] + shared;
    if (ok) {
        struct strbuf text = {0};
        differ = typestate_text_diff(&text, a.typestate, a_name, b.typestate, b_name);
        console_print(&text);
    }
    VEC_FOREACH (path, &options->outputs)
        ok = ok && export_difference(a.typestate, a_name, b.typestate, b_name, *path, error);
    operand_free(&a);
    operand_free(&b);
    return !ok ? error->status : differ ? STATUS_DIFFERENT : STATUS_OK;
}
