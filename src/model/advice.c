#include "model/advice.h"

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
