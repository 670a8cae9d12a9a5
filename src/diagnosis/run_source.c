#include "diagnosis/run_source.h"

#include <string.h>

bool diagnosis_suggest(struct advice *advice, const struct run_source *run_source,
                       const char *lines, const char *why, ...)
{
    struct suggestion suggestion = {0};
    while (*lines) {
        size_t len = strcspn(lines, "\n");
        strvec_take(&suggestion.lines, xstrndup(lines, len));
        lines += len + (lines[len] != '\0');
    }
    if (!run_source->accepts(run_source->context, &suggestion.lines)) {
        strvec_free(&suggestion.lines);
        return false;
    }
    suggestion.why = XASPRINTF_ARGS(why);

    VEC_PUSH(&advice->suggestions, suggestion);
    return true;
}
