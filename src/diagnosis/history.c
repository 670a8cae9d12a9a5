#include "diagnosis/causes.h"

#include "base/duration.h"

enum {
    SHORTEST_SETTLE_MS = 50,
    LONGEST_SETTLE_MS = 3200,
    SETTLE_ROUNDS = 3,
};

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

bool cause_history(struct experiment *experiment, const struct conflict *conflict)
{
    if (!conflict->runs[0] || !conflict->runs[1] || conflict->late ||
        !word_equal(&conflict->words[0], &conflict->words[1]))
        return false;
    struct rerun reruns[2];
    for (int i = 0; i < 2; i++)
        prepare(experiment, conflict, i, &reruns[i]);
    bool found = recurs(experiment, reruns);
    for (int i = 0; found && i < 2; i++)
        samples_show(experiment, &reruns[i].again, reruns[i].again.word.len, SYM_NONE);
    if (found)
        suggest_pause(experiment, reruns);
    for (int i = 0; i < 2; i++) {
        samples_free(&reruns[i].before);
        samples_free(&reruns[i].again);
        samples_free(&reruns[i].original);
    }
    return found;
}
