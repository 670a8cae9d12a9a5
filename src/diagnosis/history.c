#include "diagnosis/causes.h"

#include "base/duration.h"

enum {
    SHORTEST_SETTLE_MS = 50,
    LONGEST_SETTLE_MS = 3200,
    SETTLE_ROUNDS = 3,
};

/* One of the conflict's runs, with what came before it. */
struct episode {
    struct samples before, again, original;
};

static void recall(struct experiment *experiment, const struct conflict *conflict, int which,
                   struct episode *episode)
{
    const Word *word = &conflict->words[which];
    const struct run *before =
        experiment->run_source->before(experiment->run_source->context, conflict->runs[which]);
    *episode = (struct episode){.again = samples_of(word->at, word->len)};
    samples_add(&episode->original, experiment, conflict->runs[which],
                experiment->usual.timeout_ms);
    if (before) {
        struct reading reading = {0};
        reading_of(&reading, experiment->alphabet, before, before->timeout_ms);
        episode->before.word = reading_word(&reading, experiment->alphabet, SIZE_MAX);
        reading_free(&reading);
    }
    /* The nearest thing to no run at all. */
    if (!episode->before.word.len) {
        Letter wait = experiment->alphabet->letters.wait;
        VEC_PUSH(&episode->before.word,
                 wait == LETTER_NONE || experiment->alphabet->has_first ? word->at[0] : wait);
    }
}

static bool replay(struct experiment *experiment, struct episode *episode,
                   const struct conditions *conditions)
{
    return samples_take(&episode->before, experiment, conditions) &&
           samples_take(&episode->again, experiment, conditions);
}

/* The order is random, lest a class that merely alternates pass for one that remembers. */
static bool recurs(struct experiment *experiment, struct episode episodes[2])
{
    for (size_t round = 0; round < EXPERIMENT_ROUNDS; round++) {
        size_t first = rng_below(&experiment->rng, 2);
        for (size_t i = 0; i < 2; i++) {
            struct episode *episode = &episodes[first ^ i];
            if (!replay(experiment, episode, NULL) ||
                sample_differs(experiment, episode->original.at, &VEC_LAST(&episode->again),
                               episode->again.word.len))
                return false;
        }
    }
    return true;
}

static bool settles(struct experiment *experiment, struct episode episodes[2], uint32_t settle_ms)
{
    struct conditions paused = experiment->usual;
    paused.settle_ms = settle_ms;
    for (size_t round = 0; round < SETTLE_ROUNDS; round++)
        if (!replay(experiment, &episodes[0], &paused) ||
            !replay(experiment, &episodes[1], &paused) ||
            sample_differs(experiment, &VEC_LAST(&episodes[0].again), &VEC_LAST(&episodes[1].again),
                           episodes[0].again.word.len))
            return false;
    return true;
}

static bool suggest_settle(struct experiment *experiment, uint32_t enough_ms, const char *evidence)
{
    char *line = xasprintf("settle %s", duration_format(2 * enough_ms).text);
    bool taken = diagnosis_suggest(
        experiment->advice, experiment->run_source, line,
        "%s, and a pause of %s after the reset ends that; better still, mend the reset so that it "
        "leaves nothing behind.",
        evidence, duration_format(enough_ms).text);
    free(line);
    return taken;
}

static void cure(struct experiment *experiment, struct episode episodes[2])
{
    uint32_t ms = MAX(2 * experiment->usual.settle_ms, SHORTEST_SETTLE_MS);
    uint32_t longest = MAX(LONGEST_SETTLE_MS, 4 * experiment->usual.timeout_ms);
    while (ms <= longest && !settles(experiment, episodes, ms))
        ms *= 4;
    if (ms > longest || !suggest_settle(experiment, ms, "The run before decides the answer"))
        diagnosis_suggest(experiment->advice, experiment->run_source, "",
                          "The run before decides the answer, and no `settle` up to %s helps; mend "
                          "the reset so that it leaves nothing behind.",
                          duration_format(ms / 4).text);
}

bool cause_history(struct experiment *experiment, const struct conflict *conflict)
{
    if (!conflict->runs[0] || !conflict->runs[1] || conflict->late)
        return false;
    struct episode episodes[2];
    for (int i = 0; i < 2; i++)
        recall(experiment, conflict, i, &episodes[i]);
    bool found = recurs(experiment, episodes);
    for (int i = 0; found && i < 2; i++)
        samples_show(experiment, &episodes[i].again, episodes[i].again.word.len, SYM_NONE);
    if (found)
        cure(experiment, episodes);
    for (int i = 0; i < 2; i++) {
        samples_free(&episodes[i].before);
        samples_free(&episodes[i].again);
        samples_free(&episodes[i].original);
    }
    return found;
}

bool cause_unsettled(struct experiment *experiment, const struct disagreement *disagreement)
{
    struct conditions paused = experiment->usual;
    paused.settle_ms = MAX(MAX(2 * paused.settle_ms, paused.timeout_ms), 4 * SHORTEST_SETTLE_MS);
    struct samples samples =
        samples_of(disagreement->samples.word.at, disagreement->samples.word.len);
    bool found =
        samples_steady(&samples, experiment, &paused,
                       2 * parting_runs_to_refute(&disagreement->parting)) &&
        suggest_settle(experiment, paused.settle_ms, "The run before sometimes affects the answer");
    samples_free(&samples);
    return found;
}
