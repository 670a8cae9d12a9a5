#include "diagnosis/causes.h"

#include "base/hash.h"
#include "model/answer.h"

enum {
    MORE_WAITS = 8, /* room for the count to vary in */
    MOST_RUNS = 24, /* in which a count that does vary has shown enough values */
    /* A callback that is lost or that races changes the count by one or two. */
    DIFFERENT_COUNTS = 4,
};

/* What a sample has brought from one step on. */
struct brought {
    size_t ticks;
    Sym others;    /* the names of the other callbacks and results, in order */
    bool complete; /* there is no sign that more were to come */
};

static struct brought read_brought(const struct experiment *experiment, const struct sample *sample,
                                   size_t from, Sym tick)
{
    const struct letters *letters = &experiment->alphabet->letters;
    struct brought brought = {0};
    for (size_t step = from; step < sample->reading.moves.len; step++) {
        const struct move *move = &sample->reading.moves.at[step];
        AUTO_VEC SymVec names = {0};
        Sym own = letters_is_wait(letters, move->letter) ? move->answer
                                                         : answer_split(move->answer, &names);
        VEC_PUSH(&names, own);
        VEC_FOREACH (name, &names) {
            brought.ticks += *name == tick;
            if (*name != tick && *name != SYM_QUIET)
                brought.others = sym_format("%s\n%s", sym_name(brought.others), sym_name(*name));
        }
        brought.complete = own != SYM_ERR && (own == SYM_QUIET || names.len > 1 || own == SYM_OK);
    }
    return brought;
}

/* Whether the callback comes a varying number of times, and the rest is the same in most runs. */
static bool is_tick(const struct experiment *experiment, const struct samples *samples, size_t from,
                    Sym tick)
{
    CLEANUP(hash_free) struct hash_map counts = {0}, rests = {0};
    size_t complete = 0, alike = 0;
    VEC_FOREACH (sample, samples) {
        struct brought brought = read_brought(experiment, sample, from, tick);
        hash_put(&counts, brought.ticks, 1);
        if (!brought.complete)
            continue;
        complete++;
        hash_put(&rests, brought.others, hash_get(&rests, brought.others) + 1);
        alike = MAX(alike, hash_get(&rests, brought.others));
    }
    return counts.len >= DIFFERENT_COUNTS && complete > 1 && alike * 4 >= complete * 3;
}

static Sym find_tick(const struct experiment *experiment, const struct samples *samples,
                     size_t from)
{
    const struct letters *letters = &experiment->alphabet->letters;
    AUTO_VEC SymVec callbacks = {0};
    VEC_FOREACH (sample, samples) {
        for (size_t step = from; step < sample->reading.moves.len; step++) {
            const struct move *move = &sample->reading.moves.at[step];
            if (!letters_is_wait(letters, move->letter))
                answer_split(move->answer, &callbacks);
            else if (move->answer >= SYM_RESERVED)
                symvec_add(&callbacks, move->answer);
        }
    }
    VEC_FOREACH (callback, &callbacks)
        if (is_tick(experiment, samples, from, *callback))
            return *callback;
    return SYM_NONE;
}

bool cause_ticks(struct experiment *experiment)
{
    const struct letters *letters = &experiment->alphabet->letters;
    const Word *word = &experiment->samples.word;
    CLEANUP(samples_free) struct samples samples = samples_of(word->at, word->len);
    bool waits = letters_is_wait(letters, VEC_LAST(word));
    if (!waits && !letters->has_inline)
        return false;
    for (size_t i = 0; waits && i < MORE_WAITS; i++)
        VEC_PUSH(&samples.word, letters->wait);
    Sym tick = SYM_NONE;
    while (!tick && samples.len < MOST_RUNS && samples_take(&samples, experiment, NULL))
        if (samples.len >= EXPERIMENT_ROUNDS)
            tick = find_tick(experiment, &samples, word->len - 1);
    return tick && suggest(experiment, suggest_line("ignore", &tick, 1),
                           "%s comes any number of times, as ticks and progress reports do, and "
                           "the runs agree without it.",
                           sym_name(tick));
}
