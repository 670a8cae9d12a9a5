#include "model/advice.h"

const char *advice_title(const struct advice *advice)
{
    static const char *const titles[] = {
        [ADVICE_CONFLICT] = "Nondeterminism",
        [ADVICE_CRASHES] = "The harness keeps dying",
        [ADVICE_COUNTING] = "Not regular",
        [ADVICE_GROWTH] = "Too many states",
        [ADVICE_HINT] = "Advice",
    };
    return titles[advice->kind];
}

void advice_free(struct advice *advice)
{
    if (!advice)
        return;
    VEC_FOREACH (trace, &advice->traces)
        VEC_FREE(&trace->steps);
    VEC_FOREACH (suggestion, &advice->suggestions) {
        strvec_free(&suggestion->lines);
        free(suggestion->why);
    }
    VEC_FREE(&advice->traces);
    VEC_FREE(&advice->suggestions);
    free(advice->summary);
    free(advice);
}
