#include "diagnosis/diagnosis.h"

#include "diagnosis/causes.h"

enum {
    FREQUENT = SYMPTOM_OUTCOMES | SYMPTOM_FAILURES,
    UNSTEADY = SYMPTOM_RARE | FREQUENT,
};

static bool cause_unknown(struct experiment *experiment)
{
    const struct letters *letters = &experiment->alphabet->letters;
    Sym callin = SYM_NONE;
    VEC_FOREACH (letter, &experiment->samples.word)
        if (!callin && !letters_is_wait(letters, *letter))
            callin = letters->at[*letter].name;
    return suggest(
        experiment, NULL,
        "None of the known causes (a variant, an argument, timing, the run before) explains this; "
        "find what else the answer depends on, give %s a variant for each case in the harness, and "
        "split it%s.",
        callin ? sym_name(callin) : "a callin",
        experiment->alphabet->purpose->jobs > 1 ? ", or try `jobs 1` if harnesses share something"
                                                : "");
}

/* The rows for the symptom are tried in order until one holds, so the cheap and the specific causes
 * go first. */
static const struct cause_row {
    Cause *test;
    unsigned symptoms;
    bool with_next; /* the next row may add a second suggestion */
} rows[] = {
    {narrow_replay, .symptoms = SYMPTOM_CONFLICT},
    {cause_harnesses, .symptoms = SYMPTOM_STEADY},
    {cause_variant, .symptoms = SYMPTOM_STEADY},
    {cause_history, .symptoms = SYMPTOM_CONFLICT},
    {narrow_to_odd_word, .symptoms = SYMPTOM_CONFLICT},
    {cause_after_quiet, .symptoms = SYMPTOM_CONFLICT},
    {narrow_by_rate, .symptoms = SYMPTOM_CONFLICT},
    {cause_change, .symptoms = SYMPTOM_VANISHED | UNSTEADY},
    {cause_variant_outcome, .symptoms = SYMPTOM_VANISHED},
    {cause_variant_unsteady, .symptoms = FREQUENT},
    {narrow_to_fewer_inputs, .symptoms = FREQUENT},
    {cause_argument, .symptoms = UNSTEADY},
    {cause_late, .symptoms = UNSTEADY},
    {cause_ticks, .symptoms = SYMPTOM_FAILURES},
    {cause_race, .symptoms = FREQUENT},
    /* A `choice` keeps more of the class than `ignore` does, so it goes first where both would do.
     */
    {cause_chance, SYMPTOM_OUTCOMES, .with_next = true},
    {cause_ticks, .symptoms = SYMPTOM_OUTCOMES},
    {narrow_by_more_runs, .symptoms = SYMPTOM_FAILURES},
    {cause_argument, .symptoms = UNSTEADY},
    {cause_rare_branch, SYMPTOM_RARE, .with_next = true},
    {cause_glitch, .symptoms = SYMPTOM_RARE},
    {cause_unsettled, .symptoms = FREQUENT},
    {cause_failures, .symptoms = SYMPTOM_RARE | SYMPTOM_FAILURES},
    {cause_unknown, .symptoms = SYMPTOM_VANISHED | UNSTEADY},

    {cause_final, .symptoms = SYMPTOM_DEATHS},
    {cause_outvoted_branch, .symptoms = SYMPTOM_OUTVOTED},
    {cause_not_neutral, .symptoms = SYMPTOM_NOT_NEUTRAL},
    {cause_count, .symptoms = SYMPTOM_COUNTING},
    {cause_growth, .symptoms = SYMPTOM_GROWTH},
};

/* Unless a cause has added traces of its own, the advice shows the samples. */
static void show_conflict(struct experiment *experiment)
{
    struct advice *advice = experiment->advice;
    const Word *whole = &experiment->evidence->conflict->words[experiment->odd];
    if (!advice->traces.len && experiment->tally.minority)
        samples_show(experiment, &experiment->samples, experiment->samples.word.len);
    if (!advice->traces.len) {
        samples_show(experiment, &experiment->samples, whole->len);
        samples_show(experiment, &experiment->other, experiment->other.word.len);
    }
    const struct trace *first = advice->traces.at;
    advice->differs_at = first ? first->steps.len - 1 : 0;
    VEC_FOREACH (trace, &advice->traces)
        for (size_t step = 0; step < MIN(advice->differs_at, trace->steps.len); step++)
            if (trace->steps.at[step].answer != first->steps.at[step].answer)
                advice->differs_at = step;
}

struct advice *diagnosis_explain(struct alphabet *alphabet, const struct evidence *evidence,
                                 const struct run_source *run_source, uint64_t seed, bool *changed)
{
    struct advice *advice = xcalloc(1, sizeof *advice);
    advice->cause_at = SIZE_MAX;
    struct experiment experiment = {
        alphabet,
        evidence,
        run_source,
        advice,
        .symptom = evidence->symptom,
        .usual = {alphabet->purpose->timeout_ms, alphabet->purpose->settle_ms, 0},
        .rng = {seed},
        .runs_left = DIAGNOSIS_MOST_RUNS,
        .retries_left = DIAGNOSIS_MOST_RETRIES,
    };
    suggest_summary(&experiment, ADVICE_CONFLICT, "the same inputs gave two answers");
    bool found = false;
    for (const struct cause_row *row = rows; row < rows + COUNT_OF(rows) && !experiment.stopped;
         row++) {
        if (!(row->symptoms & experiment.symptom))
            continue;
        found |= row->test(&experiment);
        if (found && !row->with_next)
            break;
    }
    if (evidence->conflict)
        show_conflict(&experiment);
    samples_free(&experiment.samples);
    samples_free(&experiment.other);
    *changed = experiment.changed && !experiment.stopped;
    if (found && !experiment.stopped && !experiment.changed)
        return advice;
    advice_free(advice);
    return NULL;
}
