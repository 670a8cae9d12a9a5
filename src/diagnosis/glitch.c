#include "diagnosis/causes.h"

enum {
    MOST_TOLERATED_PERCENT = 30
};

bool cause_glitch(struct experiment *experiment, const struct disagreement *disagreement)
{
    const struct tally *tally = &disagreement->tally;
    if (!tally_is_rare(tally))
        return false;
    /* Twice the observed rate, rounded up to the next 5%. */
    size_t percent = (tally->minority * 200 / MAX(tally->total, 1) / 5 + 1) * 5;
    percent = MAX(percent, 2 * experiment->alphabet->purpose->tolerance / 100);
    bool found = percent <= MOST_TOLERATED_PERCENT &&
                 suggest(experiment, xasprintf("tolerate %zu%%", percent),
                         "Only %zu of %zu runs gave the odd answer, so it looks like a "
                         "glitch that the others can outvote.",
                         tally->minority, tally->total);
    VEC_FOREACH (sample, &disagreement->samples) {
        Sym answer = sample_answer(experiment, sample, tally->at);
        if (tally->minority == 1 && answer && answer != tally->majority)
            found |= suggest(experiment, xasprintf("discard %u", sample->run->id),
                             "Run %u is the only one with that answer.", sample->run->id);
    }
    return found;
}
