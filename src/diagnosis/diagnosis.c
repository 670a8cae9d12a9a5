#include "diagnosis/diagnosis.h"

#include "diagnosis/causes.h"

enum {
    CLEAR_MINORITY = 7, /* more than a glitch can have among EXPERIMENT_MOST_SAMPLES */
    FEWEST_SAMPLES = 24,
    SAMPLES_WITHOUT_RECURRENCE = 40,
    MOST_SHRINK_RUNS = 150,
};

static struct conditions conditions_of(const struct experiment *experiment, const struct run *run)
{
    struct conditions conditions = experiment->usual;
    conditions.harness = run ? run->harness : conditions.harness;
    return conditions;
}

/* Runs both words again, each where it ran before, in a random order. */
static void replay(struct experiment *experiment, const struct conflict *conflict,
                   struct samples pair[2])
{
    for (size_t round = 0; round < EXPERIMENT_ROUNDS; round++) {
        size_t first = rng_below(&experiment->rng, 2);
        for (size_t i = 0; i < 2; i++) {
            struct conditions conditions = conditions_of(experiment, conflict->runs[first ^ i]);
            samples_take(&pair[first ^ i], experiment, &conditions);
        }
    }
}

static bool recurs(const struct experiment *experiment, const struct run *run,
                   const struct samples *samples)
{
    CLEANUP(samples_free) struct samples original = {0};
    bool found = !run;
    if (run)
        samples_add(&original, experiment, run, experiment->usual.timeout_ms);
    VEC_FOREACH (sample, samples)
        found = found || (sample->run != run &&
                          !sample_differs(experiment, original.at, sample, samples->word.len));
    return found;
}

/* Samples until it is clear whether the odd answer is rare, and cuts the word after it. */
static void measure(struct experiment *experiment, struct disagreement *disagreement)
{
    struct samples *samples = &disagreement->samples;
    do
        disagreement->tally = samples_tally(experiment, samples);
    while ((disagreement->tally.minority < CLEAR_MINORITY || samples->len < FEWEST_SAMPLES) &&
           samples->len < (disagreement->tally.minority > 1 ? EXPERIMENT_MOST_SAMPLES
                                                            : SAMPLES_WITHOUT_RECURRENCE) &&
           samples_take(samples, experiment, NULL));
    if (disagreement->tally.at != SIZE_MAX) {
        const struct letters *letters = &experiment->alphabet->letters;
        samples->word.len = disagreement->tally.at + 1;
        VEC_LAST(&samples->word) = letters->at[VEC_LAST(&samples->word)].base;
    }
}

/* Whether the word still gets two answers without the `count` letters from `from` on. */
static bool try_without(struct experiment *experiment, struct disagreement *disagreement,
                        size_t from, size_t count)
{
    const Word *word = &disagreement->samples.word;
    struct disagreement shorter = {.samples = samples_of(word->at, from)};
    word_append(&shorter.samples.word, word->at + from + count, word->len - from - count);
    bool runs = !experiment_rules_out(experiment, &shorter.samples.word) &&
                samples_take(&shorter.samples, experiment, NULL) &&
                shorter.samples.at[0].reading.moves.len >= shorter.samples.word.len;
    if (runs)
        samples_follow_branches(&shorter.samples, experiment, 0);
    bool differs = runs && !samples_steady(&shorter.samples, experiment, NULL,
                                           tally_runs_to_refute(&disagreement->tally) * 2 / 3);
    if (differs) {
        measure(experiment, &shorter);
        /* A much rarer answer has another cause. */
        differs =
            shorter.tally.minority > 1 && (!tally_is_rare(&shorter.tally) ||
                                           3 * shorter.tally.minority * disagreement->tally.total >=
                                               disagreement->tally.minority * shorter.tally.total);
    }
    samples_free(differs ? &disagreement->samples : &shorter.samples);
    if (differs)
        *disagreement = shorter;
    return differs;
}

static void shrink(struct experiment *experiment, struct disagreement *disagreement)
{
    size_t stop = experiment->runs_left - MIN(experiment->runs_left, MOST_SHRINK_RUNS);
    for (size_t count = MAX(disagreement->samples.word.len / 2, 1); count; count /= 2)
        for (size_t from = 0; from + count < disagreement->samples.word.len &&
                              experiment->runs_left > stop && !experiment->stopped;)
            if (!try_without(experiment, disagreement, from, count))
                from += count;
}

static void suggest_unknown_cause(struct experiment *experiment,
                                  const struct disagreement *disagreement)
{
    const struct letters *letters = &experiment->alphabet->letters;
    Sym callin = SYM_NONE;
    VEC_FOREACH (letter, &disagreement->samples.word)
        if (!callin && !letters_is_wait(letters, *letter))
            callin = letters->at[*letter].name;
    suggest(
        experiment, NULL,
        "None of the known causes (a variant, an argument, timing, the run before) explains this; "
        "find what else the answer depends on, give %s a variant for each case in the harness, and "
        "split it%s.",
        callin ? sym_name(callin) : "a callin",
        experiment->alphabet->purpose->jobs > 1 ? ", or try `jobs 1` if harnesses share something"
                                                : "");
}

/* One variant may be steady while another is not. */
static void blame_unsteady_variant(struct experiment *experiment,
                                   const struct disagreement *disagreement, struct samples *other)
{
    size_t enough = 2 * tally_runs_to_refute(&disagreement->tally);
    other->word.len = MIN(other->word.len, disagreement->samples.word.len);
    if (!word_equal(&disagreement->samples.word, &other->word) &&
        samples_steady(other, experiment, NULL, enough))
        cause_variant_suggest(experiment, &disagreement->samples.word, &other->word,
                              "one variant always answers alike, and another does not");
}

/* Another callback or result is a branch if it ever comes again, however rare it is. */
static bool is_rare_branch(struct experiment *experiment, struct disagreement *disagreement)
{
    struct samples *samples = &disagreement->samples;
    struct tally *tally = &disagreement->tally;
    if (!cause_chance_has_outcomes(experiment, disagreement))
        return false;
    while (tally->minority < 2 && samples->len < DIAGNOSIS_RARE_BRANCH_RUNS &&
           samples_take(samples, experiment, NULL)) {
        Sym answer = sample_answer(experiment, &VEC_LAST(samples), tally->at);
        tally->total += answer != SYM_NONE;
        tally->minority +=
            answer && answer != tally->majority && answer != SYM_ERR && answer != SYM_QUIET;
    }
    return tally->minority >= 2;
}

static bool explain_rare(struct experiment *experiment, struct disagreement *disagreement)
{
    bool found = is_rare_branch(experiment, disagreement) && cause_chance(experiment, disagreement);
    found |= cause_glitch(experiment, disagreement);
    return found || cause_glitch_frequent(experiment, disagreement);
}

/* Takes all the samples that a word gets. A few glitches weigh less among them, so an argument has
 * a second chance. */
static bool explain_with_more_runs(struct experiment *experiment, struct disagreement *disagreement)
{
    struct samples *samples = &disagreement->samples;
    while (samples->len < EXPERIMENT_MOST_SAMPLES && samples_take(samples, experiment, NULL))
        continue;
    struct tally tally = samples_tally(experiment, samples);
    if (tally.at == disagreement->tally.at)
        disagreement->tally = tally;
    return cause_argument(experiment, disagreement) ||
           (tally_is_rare(&disagreement->tally)
                ? explain_rare(experiment, disagreement)
                : cause_unsettled(experiment, disagreement) ||
                      cause_glitch_frequent(experiment, disagreement));
}

/* A `choice` keeps more of the class than `ignore` does, so it goes first where both would do. */
static bool explain_frequent(struct experiment *experiment, struct disagreement *disagreement)
{
    if (!cause_chance_has_outcomes(experiment, disagreement))
        return cause_ticks(experiment, disagreement) || cause_race(experiment, disagreement) ||
               explain_with_more_runs(experiment, disagreement);
    if (cause_race(experiment, disagreement))
        return true;
    bool found = cause_chance(experiment, disagreement);
    found |= cause_ticks(experiment, disagreement);
    return found || cause_unsettled(experiment, disagreement);
}

/* The word's own runs differ. The cheap and the specific explanations go first. */
static void explain_unsteady(struct experiment *experiment, struct disagreement *disagreement,
                             struct samples *other)
{
    if (!tally_is_rare(&disagreement->tally)) {
        blame_unsteady_variant(experiment, disagreement, other);
        shrink(experiment, disagreement);
    }
    bool rare = tally_is_rare(&disagreement->tally);
    if (!cause_argument(experiment, disagreement) && !cause_late(experiment, disagreement) &&
        !(rare ? explain_rare : explain_frequent)(experiment, disagreement))
        suggest_unknown_cause(experiment, disagreement);
    samples_show(experiment, &disagreement->samples, disagreement->samples.word.len,
                 disagreement->key);
}

static void summarise(struct advice *advice, const char *summary)
{
    free(advice->summary);
    advice->summary = xstrdup(summary);
}

/* For one run, the newest sample, in which a callback came after a quiet. The word is cut after the
 * first of its closing quiet waits. False if that wait itself gets two answers. */
static bool explain_after_quiet(struct experiment *experiment, struct disagreement *disagreement)
{
    struct samples *samples = &disagreement->samples;
    size_t whole = samples->word.len;
    Sym callback = sample_answer(experiment, &VEC_LAST(samples), whole - 1);
    while (samples->word.len > 1 &&
           sample_answer(experiment, &VEC_LAST(samples), samples->word.len - 2) == SYM_QUIET)
        samples->word.len--;
    disagreement->tally = (struct tally){.total = samples->len, .minority = 1};
    bool late = cause_late(experiment, disagreement);
    if (!late && !cause_ticks(experiment, disagreement)) {
        if (samples_tally(experiment, samples).minority)
            return false;
        suggest(experiment, NULL,
                "%s came after a quiet wait, with no callin between, and one longer wait does not "
                "bring it; if it takes longer still, raise the timeout, and else make the "
                "harness's wait go by the time that it is given.",
                sym_name(callback));
        suggest(experiment, suggest_add(&(struct strbuf){0}, "ignore", &callback, 1, ""),
                "This leaves %s out, if it is no part of the protocol.", sym_name(callback));
    }
    summarise(experiment->advice,
              late ? "a callback came after the timeout" : "a callback came after a quiet wait");
    samples_show(experiment, samples, whole, SYM_NONE);
    return true;
}

/* Takes over the samples of the word that is unsteady, or whose old answer has not come back. */
static bool explain_rest(struct experiment *experiment, const struct conflict *conflict,
                         struct samples pair[2])
{
    int odd = samples_tally(experiment, &pair[1]).minority >
                  samples_tally(experiment, &pair[0]).minority ||
              (!samples_tally(experiment, &pair[0]).minority &&
               !recurs(experiment, conflict->runs[1], &pair[1]));
    const struct run *run = conflict->runs[odd];
    struct disagreement disagreement = {.samples = pair[odd]};
    pair[odd] = (struct samples){0};
    experiment->usual = conditions_of(experiment, run);
    if (run)
        samples_add(&disagreement.samples, experiment, run, experiment->usual.timeout_ms);

    bool changed = false;
    size_t whole = disagreement.samples.word.len;
    if (!conflict->late || !explain_after_quiet(experiment, &disagreement)) {
        measure(experiment, &disagreement);
        bool gone = !recurs(experiment, run, &disagreement.samples);
        changed = conflict->doubtful[odd] && gone;
        if (!changed && gone && cause_change(experiment, &disagreement, run))
            summarise(experiment->advice, "the system has changed");
        else if (!changed && disagreement.tally.minority)
            explain_unsteady(experiment, &disagreement, &pair[!odd]);
        else if (!changed &&
                 !cause_variant_suggest(experiment, &conflict->words[0], &conflict->words[1],
                                        "an outcome comes with only one of them"))
            suggest_unknown_cause(experiment, &disagreement);
        if (!experiment->advice->traces.len) {
            samples_show(experiment, &disagreement.samples, whole, SYM_NONE);
            samples_show(experiment, &pair[!odd], pair[!odd].word.len, SYM_NONE);
        }
    }
    samples_free(&disagreement.samples);
    return changed;
}

static bool differ_steadily(struct experiment *experiment, const struct conflict *conflict,
                            struct samples pair[2])
{
    struct conditions first = conditions_of(experiment, conflict->runs[0]),
                      second = conditions_of(experiment, conflict->runs[1]);
    return pair[0].len && pair[1].len &&
           !(word_equal(&pair[0].word, &pair[1].word) &&
             pair[0].at[0].run->harness == pair[1].at[0].run->harness) &&
           samples_steady(&pair[0], experiment, &first, EXPERIMENT_ROUNDS) &&
           samples_steady(&pair[1], experiment, &second, EXPERIMENT_ROUNDS) &&
           sample_differs(experiment, pair[0].at, pair[1].at, pair[0].word.len);
}

static void blame_harnesses(struct experiment *experiment, const struct samples pair[2])
{
    suggest(experiment, NULL,
            "Harness %u and harness %u each answer steadily, and differently; make them "
            "the same system, or learn each in a session of its own.",
            pair[0].at[0].run->harness + 1U, pair[1].at[0].run->harness + 1U);
    for (int i = 0; i < 2; i++)
        samples_show(experiment, &pair[i], pair[i].word.len, SYM_NONE);
}

static size_t first_difference(const struct advice *advice)
{
    if (!advice->traces.len)
        return 0;
    const struct trace *first = advice->traces.at;
    size_t at = first->steps.len - 1;
    VEC_FOREACH (trace, &advice->traces)
        for (size_t step = 0; step < MIN(at, trace->steps.len); step++)
            if (trace->steps.at[step].answer != first->steps.at[step].answer)
                at = step;
    return at;
}

struct advice *diagnosis_explain(struct alphabet *alphabet, const struct conflict *conflict,
                                 const struct run_source *run_source, uint64_t seed, bool *changed)
{
    struct advice *advice = xcalloc(1, sizeof *advice);
    advice->summary = xstrdup("the same inputs gave two answers");
    advice->cause_at = SIZE_MAX;
    struct experiment experiment = {
        alphabet,
        run_source,
        {alphabet->purpose->timeout_ms, alphabet->purpose->settle_ms, 0},
        advice,
        {seed},
        .runs_left = DIAGNOSIS_MOST_RUNS,
        .retries_left = DIAGNOSIS_MOST_RETRIES,
    };
    experiment.usual = conditions_of(&experiment, conflict->runs[1]);
    struct samples pair[2];
    for (int i = 0; i < 2; i++)
        pair[i] = samples_of(conflict->words[i].at, conflict->words[i].len);
    replay(&experiment, conflict, pair);

    *changed = false;
    bool steadily = differ_steadily(&experiment, conflict, pair);
    if (steadily && !word_equal(&pair[0].word, &pair[1].word))
        cause_variant(&experiment, pair);
    else if (steadily)
        blame_harnesses(&experiment, pair);
    else if (!cause_history(&experiment, conflict))
        *changed = explain_rest(&experiment, conflict, pair) && !experiment.stopped;
    advice->differs_at = first_difference(advice);

    samples_free(&pair[0]);
    samples_free(&pair[1]);
    if (!experiment.stopped && !*changed)
        return advice;
    advice_free(advice);
    return NULL;
}
