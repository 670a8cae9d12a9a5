#include "diagnosis/causes.h"

#include "base/duration.h"

enum {
    /* The pauses after the reset that are tried: from about a frame of a screen, to as long as a
     * user would let every run take. */
    SHORTEST_SETTLE_MS = 50,
    LONGEST_SETTLE_MS = 3200,
    SETTLE_ROUNDS = 3, /* at each of them, which is enough where the run before always decides */
    SHORTEST_PAUSE_MS = 200, /* where it only sometimes does, one generous pause gets many runs */
};

/* Suggests twice the pause that was found to be enough. */
static bool suggest_settle(struct experiment *experiment, uint32_t enough_ms, const char *evidence)
{
    return suggest(
        experiment, xasprintf("settle %s", duration_format(2 * enough_ms).text),
        "%s, and a pause of %s after the reset ends that; better still, mend the reset so that it "
        "leaves nothing behind.",
        evidence, duration_format(enough_ms).text);
}

/* One of the conflict's runs, and new runs of it, each after the word that came before it. */
struct rerun {
    struct samples before, again, original;
};

static void prepare(struct experiment *experiment, const struct conflict *conflict, int which,
                    struct rerun *rerun)
{
    const Word *word = &conflict->words[which];
    const struct run *before =
        experiment->run_source->before(experiment->run_source->context, conflict->runs[which]);
    *rerun = (struct rerun){.again = samples_of(word->at, word->len)};
    samples_add(&rerun->original, experiment, conflict->runs[which], experiment->usual.timeout_ms);
    if (before) {
        CLEANUP(reading_free) struct reading reading = {0};
        reading_of(&reading, experiment->alphabet, before, before->timeout_ms);
        rerun->before.word = reading_word(&reading, experiment->alphabet, SIZE_MAX);
    }
    /* If no run came before, a single step stands in for it. */
    if (!rerun->before.word.len) {
        Letter wait = experiment->alphabet->letters.wait;
        VEC_PUSH(&rerun->before.word,
                 wait == LETTER_NONE || experiment->alphabet->has_first ? word->at[0] : wait);
    }
}

static bool replay(struct experiment *experiment, struct rerun *rerun,
                   const struct conditions *conditions)
{
    return samples_take(&rerun->before, experiment, conditions) &&
           samples_take(&rerun->again, experiment, conditions);
}

/* The order is random, so that a class that merely alternates does not look like one that
 * keeps state from the run before. */
static bool recurs(struct experiment *experiment, struct rerun reruns[2])
{
    for (size_t round = 0; round < EXPERIMENT_ROUNDS; round++) {
        size_t first = rng_below(&experiment->rng, 2);
        for (size_t i = 0; i < 2; i++) {
            struct rerun *rerun = &reruns[first ^ i];
            if (!replay(experiment, rerun, NULL) ||
                sample_differs(experiment, rerun->original.at, &VEC_LAST(&rerun->again),
                               rerun->again.word.len))
                return false;
        }
    }
    return true;
}

static bool settles(struct experiment *experiment, struct rerun reruns[2], uint32_t settle_ms)
{
    struct conditions paused = experiment->usual;
    paused.settle_ms = settle_ms;
    for (size_t round = 0; round < SETTLE_ROUNDS; round++)
        if (!replay(experiment, &reruns[0], &paused) || !replay(experiment, &reruns[1], &paused) ||
            sample_differs(experiment, &VEC_LAST(&reruns[0].again), &VEC_LAST(&reruns[1].again),
                           reruns[0].again.word.len))
            return false;
    return true;
}

static void suggest_pause(struct experiment *experiment, struct rerun reruns[2])
{
    uint32_t ms = MAX(2 * experiment->usual.settle_ms, SHORTEST_SETTLE_MS);
    uint32_t longest = MAX(LONGEST_SETTLE_MS, 4 * experiment->usual.timeout_ms);
    while (ms <= longest && !settles(experiment, reruns, ms))
        ms *= 4;
    if (ms > longest || !suggest_settle(experiment, ms, "The run before decides the answer"))
        suggest(experiment, NULL,
                "The run before decides the answer, and no `settle` up to %s helps; mend "
                "the reset so that it leaves nothing behind.",
                duration_format(ms / 4).text);
}

bool cause_history(struct experiment *experiment)
{
    const struct conflict *conflict = experiment->evidence->conflict;
    if (!conflict->runs[0] || !conflict->runs[1] || conflict->late ||
        !word_equal(&conflict->words[0], &conflict->words[1]))
        return false;
    struct rerun reruns[2];
    for (int i = 0; i < 2; i++)
        prepare(experiment, conflict, i, &reruns[i]);
    bool found = recurs(experiment, reruns);
    for (int i = 0; found && i < 2; i++)
        samples_show(experiment, &reruns[i].again, reruns[i].again.word.len);
    if (found)
        suggest_pause(experiment, reruns);
    for (int i = 0; i < 2; i++) {
        samples_free(&reruns[i].before);
        samples_free(&reruns[i].again);
        samples_free(&reruns[i].original);
    }
    return found;
}

bool cause_unsettled(struct experiment *experiment)
{
    /* Answers as rare as `tolerate` allows would look steady after any pause. */
    if (experiment->tally.minority * LINE_ALL <=
        experiment->tally.total * experiment->alphabet->purpose->tolerance)
        return false;
    struct conditions paused = experiment->usual;
    paused.settle_ms = MAX(MAX(2 * paused.settle_ms, paused.timeout_ms), SHORTEST_PAUSE_MS);
    CLEANUP(samples_free)
    struct samples samples = samples_of(experiment->samples.word.at, experiment->samples.word.len);
    size_t count = 2 * tally_runs_to_refute(&experiment->tally);
    /* Each of these runs costs a pause, so an odd answer gets no benefit of the doubt. */
    while (samples.len < count && samples_needed(&samples, experiment, count) == count)
        if (!samples_take(&samples, experiment, &paused))
            return false;
    return samples_needed(&samples, experiment, count) == count &&
           suggest_settle(experiment, paused.settle_ms,
                          "The run before sometimes affects the answer");
}
