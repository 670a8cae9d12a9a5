#include "diagnosis/causes.h"

enum {
    MOST_WITNESSES = 6, /* other words to run again, which is more than are ever needed to agree */
    WITNESS_RUNS = 4,   /* of each, all of which have to give the new answer */
    /* One old answer may be a glitch. The more glitches are tolerated, the more it takes. */
    FEWEST_OLD_ANSWERS = 2,
    TOLERANCE_PER_OLD_ANSWER = LINE_ALL / 20,
};

/* A place in an old run that has the old answer after the same two inputs, but in another word. */
struct witness {
    const struct run *run;
    size_t step;
};

/* What the stored runs say about a word whose last answer was `old` and is `new` now. */
struct timeline {
    const struct reading *odd; /* of a run with the old answer */
    size_t at;
    Sym old, new;
    const struct run *first, *last_before; /* of all those before the word's first new answer */
    bool has_turned;                       /* the word has had the new answer */
    size_t old_answers;                    /* of the word, until then */
    bool came_back;                        /* the word has had the old answer since */
    bool new_elsewhere;                    /* the new answer came earlier, in another word */
    VEC(struct witness) witnesses;
};

static bool same_move(const struct move *a, const struct move *b)
{
    return a->letter == b->letter && a->answer == b->answer;
}

/* Whether the step has the word's last input, after the same `before` moves as in the odd run. */
static bool is_same_place(const struct experiment *experiment, const struct timeline *timeline,
                          const struct reading *reading, size_t step, size_t before)
{
    const struct letter *letters = experiment->alphabet->letters.at;
    const struct move *odd = timeline->odd->moves.at + timeline->at;
    if (step >= reading->moves.len || step < before ||
        letters[reading->moves.at[step].letter].base != letters[odd->letter].base)
        return false;
    for (size_t back = 1; back <= before; back++)
        if (!same_move(&reading->moves.at[step - back], odd - back))
            return false;
    return true;
}

static void add_to_timeline(const struct experiment *experiment, struct timeline *timeline,
                            const struct sample *sample)
{
    const struct reading *reading = &sample->reading;
    bool same_word = is_same_place(experiment, timeline, reading, timeline->at, timeline->at);
    Sym answer = same_word ? sample_answer(experiment, sample, timeline->at) : SYM_NONE;
    timeline->has_turned |= answer == timeline->new;
    timeline->came_back |= timeline->has_turned && answer == timeline->old;
    if (timeline->has_turned)
        return;
    timeline->first = timeline->first ? timeline->first : sample->run;
    timeline->last_before = sample->run;
    timeline->old_answers += answer == timeline->old;
    for (size_t step = 0; !same_word && step < reading->moves.len; step++) {
        if (!is_same_place(experiment, timeline, reading, step, MIN(timeline->at, 1)))
            continue;
        answer = sample_answer(experiment, sample, step);
        timeline->new_elsewhere |= answer == timeline->new && !timeline->old_answers;
        if (answer == timeline->old && timeline->witnesses.len < MOST_WITNESSES)
            VEC_PUSH(&timeline->witnesses, (struct witness){sample->run, step});
    }
}

static void read_timeline(const struct experiment *experiment, struct timeline *timeline)
{
    const struct run_source *source = experiment->run_source;
    struct sample sample = {0};
    for (size_t cursor = 0; (sample.run = source->stored(source->context, &cursor));) {
        reading_of(&sample.reading, experiment->alphabet, sample.run, experiment->usual.timeout_ms);
        add_to_timeline(experiment, timeline, &sample);
    }
    reading_free(&sample.reading);
}

static bool has_turned_too(struct experiment *experiment, const struct witness *witness, Sym new)
{
    CLEANUP(reading_free) struct reading reading = {0};
    reading_of(&reading, experiment->alphabet, witness->run, experiment->usual.timeout_ms);
    CLEANUP(samples_free)
    struct samples samples = {.word =
                                  reading_word(&reading, experiment->alphabet, witness->step + 1)};
    return samples_repeat(&samples, experiment, WITNESS_RUNS,
                          (struct goal){WITNESS_RUNS, witness->step, new});
}

/* Several old answers, all before the first new one, are no glitch. Where the harness has been
 * started anew since, one is enough. */
bool cause_change(struct experiment *experiment)
{
    const struct conflict *conflict = experiment->evidence->conflict;
    const struct run *old = conflict->runs[experiment->odd];
    if (samples_have_again(&experiment->samples, experiment, old))
        return false;
    if (conflict->doubtful[experiment->odd])
        return experiment->changed = true;
    const struct tally *tally = &experiment->tally;
    CLEANUP(samples_free) struct samples odd = {0};
    samples_add(&odd, experiment, old, experiment->usual.timeout_ms);
    struct timeline timeline = {&odd.at->reading, tally->at,
                                sample_answer(experiment, odd.at, tally->at),
                                .new = tally->majority};
    if (!tally->minority || !timeline.old || timeline.old == timeline.new)
        return false;
    read_timeline(experiment, &timeline);
    size_t enough =
        FEWEST_OLD_ANSWERS + experiment->alphabet->purpose->tolerance / TOLERANCE_PER_OLD_ANSWER;
    size_t gone = timeline.came_back ? 0 : timeline.old_answers;
    VEC_FOREACH (witness, &timeline.witnesses)
        if (gone && gone < enough && !timeline.new_elsewhere)
            gone += has_turned_too(experiment, witness, timeline.new);
    VEC_FREE(&timeline.witnesses);
    bool found = gone >= enough && timeline.first &&
                 suggest(experiment,
                         xasprintf("discard %u-%u", timeline.first->id, timeline.last_before->id),
                         "The answer was `%s` up to run %u, and is `%s` in every run since; this "
                         "drops the old runs, and learns the system as it is now.",
                         sym_name(timeline.old), timeline.last_before->id, sym_name(timeline.new));
    if (found) {
        suggest(experiment, NULL,
                "If nothing was meant to change, look for what outlives a reset, such as a file, a "
                "cache or a limit that has been used up.");
        suggest_summary(experiment, ADVICE_CONFLICT, "the system has changed");
    }
    return found;
}
