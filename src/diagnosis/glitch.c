#include "diagnosis/causes.h"

enum {
    MOST_TOLERATED_PERCENT = 30, /* beyond it, outvoting could hide a true branch */
    /* An `err` or a `quiet` is no branch, so more of those can go, as long as twice their rate is
     * still a minority. */
    MOST_FAILING_PERCENT = 22,
    MOST_TOLERATED_FAILING_PERCENT = 45,
};

/* Twice the observed rate, rounded up to the next 5%. */
static size_t percent_to_tolerate(const struct tally *tally)
{
    return (tally->minority * 200 / MAX(tally->total, 1) / 5 + 1) * 5;
}

bool cause_failures(struct experiment *experiment)
{
    const struct samples *samples = &experiment->samples;
    struct tally tally = samples_tally(experiment, samples);
    if (tally.at != samples->word.len - 1 ||
        tally.minority * 100 > tally.total * MOST_FAILING_PERCENT)
        return false;
    const struct letters *letters = &experiment->alphabet->letters;
    bool waits = letters_is_wait(letters, VEC_LAST(&samples->word));
    size_t failures = samples_count(experiment, samples, tally.at, waits ? SYM_QUIET : SYM_ERR);
    size_t percent = MIN(percent_to_tolerate(&tally) + 5, MOST_TOLERATED_FAILING_PERCENT);
    return failures == tally.minority &&
           percent * (LINE_ALL / 100) > experiment->alphabet->purpose->tolerance &&
           suggest(experiment, xasprintf("tolerate %zu%%", percent),
                   "%s %s in %zu of %zu runs, for no reason that shows; this learns what the class "
                   "does otherwise, and the result names what was outvoted.",
                   sym_name(waits ? tally.majority : letters->at[VEC_LAST(&samples->word)].name),
                   waits ? "stayed away" : "failed", failures, tally.total);
}

bool cause_glitch(struct experiment *experiment)
{
    const struct tally *tally = &experiment->tally;
    if (!tally_is_rare(tally))
        return false;
    size_t percent =
        MAX(percent_to_tolerate(tally), 2 * experiment->alphabet->purpose->tolerance / 100);
    bool found = percent <= MOST_TOLERATED_PERCENT &&
                 suggest(experiment, xasprintf("tolerate %zu%%", percent),
                         "Only %zu of %zu runs gave the odd answer, so it looks like a "
                         "glitch that the others can outvote.",
                         tally->minority, tally->total);
    VEC_FOREACH (sample, &experiment->samples) {
        Sym answer = sample_answer(experiment, sample, tally->at);
        if (tally->minority == 1 && answer && answer != tally->majority)
            found |= suggest(experiment, xasprintf("discard %u", sample->run->id),
                             "Run %u is the only one with that answer.", sample->run->id);
    }
    return found;
}
