#include "purpose/diagnosis/causes.h"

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

static void recall(struct inquiry *inquiry, const struct conflict *conflict, int which,
                   struct episode *episode)
{
    const Word *word = &conflict->words[which];
    const struct run *before = inquiry->lab->before(inquiry->lab->context, conflict->runs[which]);
    *episode = (struct episode){.again = samples_of(word->at, word->len)};
    samples_add(&episode->original, inquiry, conflict->runs[which], inquiry->usual.timeout_ms);
    if (before) {
        struct reading reading = {0};
        reading_of(&reading, inquiry->alphabet, before, before->timeout_ms);
        episode->before.word = reading_word(&reading, inquiry->alphabet, SIZE_MAX);
        reading_free(&reading);
    }
    /* The nearest thing to no run at all. */
    if (!episode->before.word.len) {
        Letter wait = inquiry->alphabet->letters.wait;
        VEC_PUSH(&episode->before.word,
                 wait == LETTER_NONE || inquiry->alphabet->has_first ? word->at[0] : wait);
    }
}

static bool replay(struct inquiry *inquiry, struct episode *episode,
                   const struct conditions *conditions)
{
    return samples_take(&episode->before, inquiry, conditions) &&
           samples_take(&episode->again, inquiry, conditions);
}

/* The order is random, lest a class that merely alternates pass for one that remembers. */
static bool recurs(struct inquiry *inquiry, struct episode episodes[2])
{
    for (size_t round = 0; round < INQUIRY_ROUNDS; round++) {
        size_t first = rng_below(&inquiry->rng, 2);
        for (size_t i = 0; i < 2; i++) {
            struct episode *episode = &episodes[first ^ i];
            if (!replay(inquiry, episode, NULL) ||
                sample_differs(inquiry, episode->original.at, &VEC_LAST(&episode->again),
                               episode->again.word.len))
                return false;
        }
    }
    return true;
}

static bool settles(struct inquiry *inquiry, struct episode episodes[2], uint32_t settle_ms)
{
    struct conditions paused = inquiry->usual;
    paused.settle_ms = settle_ms;
    for (size_t round = 0; round < SETTLE_ROUNDS; round++)
        if (!replay(inquiry, &episodes[0], &paused) || !replay(inquiry, &episodes[1], &paused) ||
            sample_differs(inquiry, &VEC_LAST(&episodes[0].again), &VEC_LAST(&episodes[1].again),
                           episodes[0].again.word.len))
            return false;
    return true;
}

static bool suggest_settle(struct inquiry *inquiry, uint32_t enough_ms, const char *evidence)
{
    char *line = xasprintf("settle %s", duration_format(2 * enough_ms).text);
    bool taken = diagnosis_suggest(
        inquiry->advice, inquiry->lab, line,
        "%s, and a pause of %s after the reset ends that; better still, mend the reset so that it "
        "leaves nothing behind.",
        evidence, duration_format(enough_ms).text);
    free(line);
    return taken;
}

static void cure(struct inquiry *inquiry, struct episode episodes[2])
{
    uint32_t ms = MAX(2 * inquiry->usual.settle_ms, SHORTEST_SETTLE_MS);
    uint32_t longest = MAX(LONGEST_SETTLE_MS, 4 * inquiry->usual.timeout_ms);
    while (ms <= longest && !settles(inquiry, episodes, ms))
        ms *= 4;
    if (ms > longest || !suggest_settle(inquiry, ms, "The run before decides the answer"))
        diagnosis_suggest(inquiry->advice, inquiry->lab, "",
                          "The run before decides the answer, and no `settle` up to %s helps; mend "
                          "the reset so that it leaves nothing behind.",
                          duration_format(ms / 4).text);
}

bool cause_history(struct inquiry *inquiry, const struct conflict *conflict)
{
    if (!conflict->runs[0] || !conflict->runs[1] || conflict->late)
        return false;
    struct episode episodes[2];
    for (int i = 0; i < 2; i++)
        recall(inquiry, conflict, i, &episodes[i]);
    bool found = recurs(inquiry, episodes);
    for (int i = 0; found && i < 2; i++)
        samples_show(inquiry, &episodes[i].again, episodes[i].again.word.len, SYM_NONE);
    if (found)
        cure(inquiry, episodes);
    for (int i = 0; i < 2; i++) {
        samples_free(&episodes[i].before);
        samples_free(&episodes[i].again);
        samples_free(&episodes[i].original);
    }
    return found;
}

bool cause_unsettled(struct inquiry *inquiry, const struct finding *finding)
{
    struct conditions paused = inquiry->usual;
    paused.settle_ms = MAX(MAX(2 * paused.settle_ms, paused.timeout_ms), 4 * SHORTEST_SETTLE_MS);
    struct samples samples = samples_of(finding->samples.word.at, finding->samples.word.len);
    bool found =
        samples_steady(&samples, inquiry, &paused, 2 * parting_runs_to_refute(&finding->parting)) &&
        suggest_settle(inquiry, paused.settle_ms, "The run before sometimes affects the answer");
    samples_free(&samples);
    return found;
}
