#include "diagnosis/causes.h"

/* Puts a wait between each of these callins and a callin that comes next. Returns the last callback
 * that one of those waits brings, if they make the answers steady. */
static Sym callback_in_between(struct experiment *experiment,
                               const struct disagreement *disagreement, const SymVec *callins)
{
    const struct letters *letters = &experiment->alphabet->letters;
    const Word *word = &disagreement->samples.word;
    CLEANUP(samples_free) struct samples samples = {0};
    VEC(size_t) added = {0};
    for (size_t step = 0; step < word->len; step++) {
        VEC_PUSH(&samples.word, word->at[step]);
        if (step + 1 < word->len && !letters_is_wait(letters, word->at[step + 1]) &&
            symvec_find(callins, letters->at[word->at[step]].name) >= 0) {
            VEC_PUSH(&added, samples.word.len);
            VEC_PUSH(&samples.word, letters->wait);
        }
    }
    Sym callback = SYM_NONE;
    if (samples_take(&samples, experiment, NULL))
        VEC_FOREACH (step, &added)
            if (sample_answer(experiment, samples.at, *step) >= SYM_RESERVED)
                callback = sample_answer(experiment, samples.at, *step);
    if (callback &&
        !samples_steady(&samples, experiment, NULL, tally_runs_to_refute(&disagreement->tally)))
        callback = SYM_NONE;
    VEC_FREE(&added);
    return callback;
}

/* Where chance picks between callbacks, a wait may steady the answers just by leading elsewhere.
 * In a race, the callback that was pending is one of those that turn up. */
static bool looks_like_race(const struct experiment *experiment,
                            const struct disagreement *disagreement, Sym callback)
{
    size_t last = disagreement->samples.word.len - 1;
    return !letters_is_wait(&experiment->alphabet->letters, disagreement->samples.word.at[last]) ||
           samples_count(experiment, &disagreement->samples, last, callback) ||
           samples_count(experiment, &disagreement->samples, last, SYM_QUIET);
}

static bool try_following(struct experiment *experiment, const struct disagreement *disagreement,
                          const SymVec *callins)
{
    Sym callback = callback_in_between(experiment, disagreement, callins);
    if (!callback || !looks_like_race(experiment, disagreement, callback))
        return false;
    AUTO_FREE char *list = symvec_join(callins, " or ");
    return suggest(
        experiment,
        suggest_add(&(struct strbuf){0}, "follow", callins->at, callins->len, " with wait"),
        "%s races the callin that follows %s; with a wait between them every run agreed.",
        sym_name(callback), list);
}

/* The last callin is tried first: a wait before the race may steady the answers by leading away
 * from it, but a wait after it cannot. */
bool cause_race(struct experiment *experiment, const struct disagreement *disagreement)
{
    const struct letters *letters = &experiment->alphabet->letters;
    const Word *word = &disagreement->samples.word;
    SymVec suspects = {0};
    bool found = false;
    for (size_t step = word->len - 1; letters->wait != LETTER_NONE && !found && step--;) {
        Sym callin = letters->at[word->at[step]].name;
        if (letters_is_wait(letters, word->at[step]) ||
            letters_is_wait(letters, word->at[step + 1]) || !symvec_add(&suspects, callin))
            continue;
        found = try_following(experiment, disagreement, &(SymVec){&callin, 1, 1});
        if (found)
            experiment->advice->cause_at = step;
    }
    found = found || (suspects.len > 1 && try_following(experiment, disagreement, &suspects));
    VEC_FREE(&suspects);
    return found;
}
