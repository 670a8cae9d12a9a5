#include "diagnosis/causes.h"

enum {
    FIRST_TRIES = 3,       /* for a first sample that no glitch or late callback has spoilt */
    ARGUMENT_SAMPLES = 30, /* enough for each of a few values to recur */
};

/* The word with waits put into it, and its runs. */
struct spaced {
    struct samples samples;
    VEC(size_t) added; /* the steps of those waits */
    bool any_branch;   /* chance may pick what they bring, even if no `choice` line says so */
};

/* Whether chance has given the newest sample's added waits other callbacks than the first one's. */
static bool takes_another_branch(const struct experiment *experiment, const struct spaced *spaced)
{
    const struct sample *first = spaced->samples.at, *newest = &VEC_LAST(&spaced->samples);
    VEC_FOREACH (step, &spaced->added) {
        Sym a = sample_answer(experiment, first, *step),
            b = sample_answer(experiment, newest, *step);
        if (a >= SYM_RESERVED && b >= SYM_RESERVED &&
            first->reading.moves.at[*step].answer != newest->reading.moves.at[*step].answer)
            return a == b || spaced->any_branch;
    }
    return false;
}

static bool is_steady_on_one_branch(struct experiment *experiment, struct spaced *spaced,
                                    size_t count)
{
    struct samples *samples = &spaced->samples;
    for (size_t needed, runs = 0; (needed = samples_needed(samples, experiment, count)); runs++) {
        if (samples->len >= needed)
            return true;
        if (runs == (size_t)2 * EXPERIMENT_MOST_SAMPLES || !samples_take(samples, experiment, NULL))
            break;
        if (takes_another_branch(experiment, spaced))
            samples_drop_newest(samples);
    }
    return false;
}

/* Takes the first sample, and returns the last callback that an added wait brings. */
static Sym first_callback(struct experiment *experiment, struct spaced *spaced)
{
    Sym callback = SYM_NONE;
    for (int tries = 0; tries < FIRST_TRIES && samples_take(&spaced->samples, experiment, NULL);
         tries++) {
        VEC_FOREACH (step, &spaced->added)
            if (sample_answer(experiment, spaced->samples.at, *step) >= SYM_RESERVED)
                callback = sample_answer(experiment, spaced->samples.at, *step);
        if (callback)
            break;
        samples_drop_newest(&spaced->samples);
    }
    return callback;
}

/* Tests another cause on the first `len` steps of the spaced word. */
static void try_other_cause(struct experiment *experiment, const struct spaced *spaced, size_t len,
                            struct tally tally, Cause *cause)
{
    struct samples samples = experiment->samples;
    struct tally own = experiment->tally;
    experiment->samples = spaced->samples;
    experiment->samples.word.len = len;
    experiment->tally = tally;
    if (cause(experiment))
        experiment->advice->cause_at = SIZE_MAX;
    experiment->samples = samples;
    experiment->tally = own;
}

/* An added wait that is sometimes quiet spoils the experiment, and so does an argument of its
 * callback that decides what follows. Such a cause has to be cured first. */
static void look_for_other_causes(struct experiment *experiment, struct spaced *spaced)
{
    struct samples *samples = &spaced->samples;
    VEC_FOREACH (step, &spaced->added) {
        size_t quiet = samples_count(experiment, samples, *step, SYM_QUIET);
        if (quiet && quiet < samples->len) {
            try_other_cause(experiment, spaced, *step + 1, (struct tally){.total = samples->len},
                            cause_late);
            break;
        }
    }
    if (experiment->advice->suggestions.len || samples_tally(experiment, samples).minority < 2)
        return;
    samples_repeat(samples, experiment, ARGUMENT_SAMPLES, (struct goal){0});
    struct tally tally = samples_tally(experiment, samples);
    if (tally.minority)
        try_other_cause(experiment, spaced, tally.at + 1, tally, cause_argument);
}

/* Puts a wait between each of these callins and a callin that comes next. Returns the last callback
 * that one of those waits brings, if they make the answers steady. */
static Sym callback_in_between(struct experiment *experiment, const SymVec *callins,
                               bool any_branch)
{
    const struct letters *letters = &experiment->alphabet->letters;
    const Word *word = &experiment->samples.word;
    struct spaced spaced = {.any_branch = any_branch};
    Word *longer = &spaced.samples.word;
    for (size_t step = 0; step < word->len; step++) {
        VEC_PUSH(longer, word->at[step]);
        if (step + 1 < word->len && !letters_is_wait(letters, word->at[step + 1]) &&
            symvec_find(callins, letters->at[word->at[step]].name) >= 0) {
            VEC_PUSH(&spaced.added, longer->len);
            VEC_PUSH(longer, letters->wait);
        }
    }
    Sym callback = first_callback(experiment, &spaced);
    /* Runs that end before chance has had its say are steady for no good reason. */
    if (callback &&
        (!is_steady_on_one_branch(experiment, &spaced, tally_runs_to_refute(&experiment->tally)) ||
         (chance_has_outcomes(experiment) &&
          samples_count(experiment, &spaced.samples, longer->len - 1, SYM_NONE) * 2 >
              spaced.samples.len)))
        callback = SYM_NONE;
    if (!callback && !experiment->advice->suggestions.len)
        look_for_other_causes(experiment, &spaced);
    samples_free(&spaced.samples);
    VEC_FREE(&spaced.added);
    return callback;
}

/* Where chance picks between callbacks, a wait may steady the answers just by leading elsewhere.
 * In a race, the callback that was pending is one of those that turn up. */
static bool looks_like_race(const struct experiment *experiment, Sym callback)
{
    size_t last = experiment->samples.word.len - 1;
    return !letters_is_wait(&experiment->alphabet->letters, experiment->samples.word.at[last]) ||
           samples_count(experiment, &experiment->samples, last, callback) ||
           samples_count(experiment, &experiment->samples, last, SYM_QUIET);
}

static bool try_following(struct experiment *experiment, const SymVec *callins, bool any_branch)
{
    Sym callback = callback_in_between(experiment, callins, any_branch);
    if (!callback || !looks_like_race(experiment, callback))
        return false;
    AUTO_FREE char *list = symvec_join(callins, " or ");
    return suggest(
        experiment,
        suggest_add(&(struct strbuf){0}, "follow", callins->at, callins->len, " with wait"),
        "%s races the callin that follows %s; with a wait between them every run agreed.",
        sym_name(callback), list);
}

/* The last callin is tried first: a wait before the race may steady the answers by leading away
 * from it, but a wait after it cannot. Such a wait does bring different callbacks, so it is only
 * the second guess that chance has picked those. */
bool cause_race(struct experiment *experiment)
{
    const struct letters *letters = &experiment->alphabet->letters;
    const Word *word = &experiment->samples.word;
    struct advice *advice = experiment->advice;
    size_t earlier = advice->suggestions.len;
    int guesses = chance_has_outcomes(experiment) ? 1 : 2;
    AUTO_VEC SymVec suspects = {0};
    for (int guess = 0; letters->wait != LETTER_NONE && guess < guesses; guess++) {
        suspects.len = 0;
        for (size_t step = word->len - 1; advice->suggestions.len == earlier && step--;) {
            Sym callin = letters->at[word->at[step]].name;
            if (!letters_is_wait(letters, word->at[step]) &&
                !letters_is_wait(letters, word->at[step + 1]) && symvec_add(&suspects, callin) &&
                try_following(experiment, &(SymVec){&callin, 1, 1}, guess))
                advice->cause_at = step;
        }
    }
    if (advice->suggestions.len == earlier && suspects.len > 1)
        try_following(experiment, &suspects, guesses > 1);
    return advice->suggestions.len > earlier;
}
