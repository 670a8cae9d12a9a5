#include "cli/operand.h"

#include <string.h>

#include "base/file.h"
#include "base/paths.h"
#include "cli/console.h"
#include "format/dot_read.h"
#include "format/finding_text.h"
#include "format/typestate_text.h"
#include "model/minimise.h"
#include "purpose/location.h"
#include "session/repo/repo.h"

/* Both a path and a revision may have an @ in them, so each one is tried, and then none. */
static bool find_place(struct location *location, struct operand *operand, const char *argument,
                       const char **revision, struct error *error)
{
    const char *first = file_exists(argument) ? NULL : strchr(argument, '@');
    for (const char *at = first; at; at = strchr(at + 1, '@')) {
        free(operand->purpose);
        operand->purpose = xstrndup(argument, (size_t)(at - argument));
        *revision = at + 1;
        if (location_find(location, operand->purpose, error)) {
            error_clear(error);
            return true;
        }
    }
    if (first && !strchr(*revision, '/'))
        return false;
    free(operand->purpose);
    operand->purpose = xstrdup(argument);
    *revision = NULL;
    return location_find(location, argument, error);
}

bool operand_read(struct operand *operand, const char *argument, struct error *error)
{
    *operand = (struct operand){0};
    struct typestate *read = NULL;
    struct location location;
    const char *revision = NULL;
    if (file_exists(argument) && !file_is_folder(argument) &&
        strcmp(paths_base(argument), "purpose.conf") != 0) {
        operand->purpose = xstrdup(argument);
        read = dot_read_file(argument, error);
    } else if (find_place(&location, operand, argument, &revision, error)) {
        read = repo_typestate(&location, revision, error);
        location_free(&location);
    }
    operand->typestate = read ? minimise_typestate(read) : NULL;
    typestate_free(read);
    return operand->typestate;
}

void operand_free(struct operand *operand)
{
    typestate_free(operand->typestate);
    free(operand->purpose);
}

void operand_print_view(const struct typestate *typestate, const struct overview_options *options,
                        const char *purpose)
{
    CLEANUP(overview_free) struct overview view = overview_of(typestate, options);
    struct strbuf text = {0};
    finding_text_verdicts(&text, typestate, purpose);
    typestate_text_view(&text, &view);
    finding_text_list(&text, "\nWorth a look:\n", findings_of(typestate), purpose);
    console_print(&text);
}
