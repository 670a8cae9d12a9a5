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
    struct assessment assessment;
    if (!run_source->assess(run_source->context, &suggestion.lines, &assessment)) {
        strvec_free(&suggestion.lines);
        return false;
    }
    suggestion.why = XASPRINTF_ARGS(why);
    if (assessment.disagree && advice->suggestions.len && suggestion.lines.len) {
        char *sentence = suggestion.why;
        suggestion.why =
            xasprintf("%.*s; %zu other run%s would still disagree.", (int)strlen(sentence) - 1,
                      sentence, assessment.disagree, assessment.disagree == 1 ? "" : "s");
        free(sentence);
    }
    suggestion.keeps = assessment.keeps;
    advice->stored = assessment.stored;
    VEC_PUSH(&advice->suggestions, suggestion);
    return true;
}
