#include "diagnosis/causes.h"

/* When there are enough samples to say whether an odd answer is rare. */
enum {
    CLEAR_MINORITY = 7,  /* more than a glitch can have among EXPERIMENT_MOST_SAMPLES */
    FEWEST_SAMPLES = 24, /* even so, for the causes that compare the samples with each other */
    SAMPLES_WITHOUT_RECURRENCE = 40, /* one odd answer among so many is rare in any case */
    MOST_SHRINK_RUNS = 150,          /* which leaves most of the diagnosis's runs for the causes */
};

static struct conditions conditions_of(const struct experiment *experiment, const struct run *run)
{
    struct conditions conditions = experiment->usual;
    conditions.harness = run ? run->harness : conditions.harness;
    return conditions;
}

/* Runs both words again, each where it ran before, in a random order. */
bool narrow_replay(struct experiment *experiment)
{
    const struct conflict *conflict = experiment->evidence->conflict;
    struct samples *pair[] = {&experiment->samples, &experiment->other};
    struct conditions conditions[2];
    experiment->usual = conditions_of(experiment, conflict->runs[1]);
    for (int i = 0; i < 2; i++) {
        *pair[i] = samples_of(conflict->words[i].at, conflict->words[i].len);
        conditions[i] = conditions_of(experiment, conflict->runs[i]);
    }
    for (size_t round = 0; round < EXPERIMENT_ROUNDS; round++) {
        size_t first = rng_below(&experiment->rng, 2);
        for (size_t i = 0; i < 2; i++)
            samples_take(pair[first ^ i], experiment, &conditions[first ^ i]);
    }
    if (pair[0]->len && pair[1]->len &&
        !(word_equal(&pair[0]->word, &pair[1]->word) &&
          pair[0]->at->run->harness == pair[1]->at->run->harness) &&
        samples_steady(pair[0], experiment, &conditions[0], EXPERIMENT_ROUNDS) &&
        samples_steady(pair[1], experiment, &conditions[1], EXPERIMENT_ROUNDS) &&
        sample_differs(experiment, pair[0]->at, pair[1]->at, pair[0]->word.len))
        experiment->symptom = SYMPTOM_STEADY;
    return false;
}

/* Goes on with the word that is unsteady, or whose old answer has not come back. */
bool narrow_to_odd_word(struct experiment *experiment)
{
    const struct conflict *conflict = experiment->evidence->conflict;
    struct samples first = experiment->samples, second = experiment->other;
    size_t minority = samples_tally(experiment, &first).minority;
    experiment->odd = samples_tally(experiment, &second).minority > minority ||
                      (!minority && !samples_have_again(&second, experiment, conflict->runs[1]));
    if (experiment->odd) {
        experiment->samples = second;
        experiment->other = first;
    }
    const struct run *run = conflict->runs[experiment->odd];
    experiment->usual = conditions_of(experiment, run);
    if (run)
        samples_add(&experiment->samples, experiment, run, experiment->usual.timeout_ms);
    return false;
}

/* Samples until it is clear whether the odd answer is rare, and cuts the word after it. */
static struct tally measure(struct experiment *experiment, struct samples *samples)
{
    struct tally tally;
    do
        tally = samples_tally(experiment, samples);
    while ((tally.minority < CLEAR_MINORITY || samples->len < FEWEST_SAMPLES) &&
           samples->len <
               (tally.minority > 1 ? EXPERIMENT_MOST_SAMPLES : SAMPLES_WITHOUT_RECURRENCE) &&
           samples_take(samples, experiment, NULL));
    if (tally.at != SIZE_MAX) {
        samples->word.len = tally.at + 1;
        VEC_LAST(&samples->word) = experiment->alphabet->letters.at[VEC_LAST(&samples->word)].base;
    }
    return tally;
}

static bool name_symptom(struct experiment *experiment)
{
    if (!experiment->tally.minority)
        experiment->symptom = SYMPTOM_VANISHED;
    else if (tally_is_rare(&experiment->tally))
        experiment->symptom = SYMPTOM_RARE;
    else
        experiment->symptom = chance_has_outcomes(experiment) ? SYMPTOM_OUTCOMES : SYMPTOM_FAILURES;
    return false;
}

bool narrow_by_rate(struct experiment *experiment)
{
    experiment->tally = measure(experiment, &experiment->samples);
    return name_symptom(experiment);
}

/* Leaves out the `count` letters from `from` on, if the word still gets two answers then. */
static bool try_without(struct experiment *experiment, size_t from, size_t count)
{
    const Word *word = &experiment->samples.word;
    const struct tally *before = &experiment->tally;
    CLEANUP(samples_free) struct samples shorter = samples_of(word->at, from);
    word_append(&shorter.word, word->at + from + count, word->len - from - count);
    if (experiment_rules_out(experiment, &shorter.word) ||
        !samples_take(&shorter, experiment, NULL) ||
        shorter.at[0].reading.moves.len < shorter.word.len)
        return false;
    samples_follow_branches(&shorter, experiment);
    if (samples_steady(&shorter, experiment, NULL, tally_runs_to_refute(before) * 2 / 3))
        return false;
    struct tally tally = measure(experiment, &shorter);
    /* A rare answer that comes less than a third as often as before has another cause. */
    if (tally.minority <= 1 || (tally_is_rare(&tally) && 3 * tally.minority * before->total <
                                                             before->minority * tally.total))
        return false;
    struct samples longer = experiment->samples;
    experiment->samples = shorter;
    experiment->tally = tally;
    shorter = longer;
    return true;
}

bool narrow_to_fewer_inputs(struct experiment *experiment)
{
    const Word *word = &experiment->samples.word;
    size_t stop = experiment->runs_left - MIN(experiment->runs_left, MOST_SHRINK_RUNS);
    for (size_t count = MAX(word->len / 2, 1); count; count /= 2)
        for (size_t from = 0;
             from + count < word->len && experiment->runs_left > stop && !experiment->stopped;)
            if (!try_without(experiment, from, count))
                from += count;
    return name_symptom(experiment);
}

/* Takes all the samples that a word gets. A few glitches weigh less among them. */
bool narrow_by_more_runs(struct experiment *experiment)
{
    samples_repeat(&experiment->samples, experiment, EXPERIMENT_MOST_SAMPLES, (struct goal){0});
    struct tally tally = samples_tally(experiment, &experiment->samples);
    if (tally.at == experiment->tally.at)
        experiment->tally = tally;
    return name_symptom(experiment);
}
