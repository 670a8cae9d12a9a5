#include "diagnosis/causes.h"

enum {
    SHORTEST_PAUSE_MS = 200
};

bool cause_unsettled(struct experiment *experiment, const struct disagreement *disagreement)
{
    /* Answers as rare as `tolerate` allows would look steady after any pause. */
    if (disagreement->tally.minority * LINE_ALL <=
        disagreement->tally.total * experiment->alphabet->purpose->tolerance)
        return false;
    struct conditions paused = experiment->usual;
    paused.settle_ms = MAX(MAX(2 * paused.settle_ms, paused.timeout_ms), SHORTEST_PAUSE_MS);
    CLEANUP(samples_free)
    struct samples samples =
        samples_of(disagreement->samples.word.at, disagreement->samples.word.len);
    size_t count = 2 * tally_runs_to_refute(&disagreement->tally);
    /* Each of these runs costs a pause, so an odd answer gets no benefit of the doubt. */
    while (samples.len < count && samples_needed(&samples, experiment, count) == count)
        if (!samples_take(&samples, experiment, &paused))
            return false;
    return samples_needed(&samples, experiment, count) == count &&
           suggest_settle(experiment, paused.settle_ms,
                          "The run before sometimes affects the answer");
}
