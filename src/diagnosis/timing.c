#include "diagnosis/causes.h"

#include "base/duration.h"

enum {
    LONGER_BY = 10,
    LONG_AT_LEAST_MS = 3000,
    LONG_BY_AT_MOST_MS = 30000,
    MOST_WAITS_TRIED = 3,
    LATE_SAMPLES = 3, /* for an idea of the worst latency */
};

static size_t count_answer(const struct experiment *experiment, const struct samples *samples,
                           size_t step, Sym answer)
{
    size_t count = 0;
    VEC_FOREACH (sample, samples)
        count += sample_answer(experiment, sample, step) == answer;
    return count;
}

/* Up to the next of 1, 2, 3 ... 9, 10, 20 ... */
static uint32_t round_up(uint32_t ms)
{
    uint32_t unit = 1;
    while (ms > 10 * unit)
        unit *= 10;
    return (ms + unit - 1) / unit * unit;
}

static bool suggest_timeout(struct experiment *experiment, Sym callback, uint32_t slowest_ms,
                            uint32_t long_ms)
{
    struct duration_text now = duration_format(experiment->usual.timeout_ms);
    bool measured = slowest_ms > experiment->usual.timeout_ms;
    char *line = xasprintf("timeout %s",
                           duration_format(measured ? round_up(2 * slowest_ms) : long_ms).text);
    char *evidence = measured ? xasprintf("took up to %s", duration_format(slowest_ms).text)
                              : xstrdup("always came");
    bool taken =
        diagnosis_suggest(experiment->advice, experiment->run_source, line,
                          "%s is sometimes late: given %s, it %s, and the timeout is %s.",
                          sym_name(callback), duration_format(long_ms).text, evidence, now.text);
    free(line);
    free(evidence);
    return taken;
}

/* Gives the wait at `step` far longer, and sees whether its quiet goes away. */
static bool is_late(struct experiment *experiment, const struct disagreement *disagreement,
                    size_t step)
{
    struct conditions patient = experiment->usual;
    uint32_t usual_ms = experiment->usual.timeout_ms;
    patient.timeout_ms =
        MIN(MAX(usual_ms * LONGER_BY, LONG_AT_LEAST_MS), usual_ms + LONG_BY_AT_MOST_MS);
    struct parting quiet = {.total = disagreement->samples.len};
    quiet.minority = count_answer(experiment, &disagreement->samples, step, SYM_QUIET);
    size_t enough = MAX(parting_runs_to_refute(&quiet), (size_t)2 * EXPERIMENT_ROUNDS);

    struct samples samples = samples_of(disagreement->samples.word.at, step + 1);
    size_t late = 0, came = 0;
    uint32_t slowest_ms = 0;
    Sym callback = SYM_NONE;
    while (samples.len < enough && (late < LATE_SAMPLES || came < EXPERIMENT_ROUNDS) &&
           samples_take(&samples, experiment, &patient)) {
        const struct sample *sample = &VEC_LAST(&samples);
        Sym answer = sample_answer(experiment, sample, step);
        if (answer == SYM_QUIET) {
            came = 0;
            break;
        }
        if (answer < SYM_RESERVED)
            continue;
        uint32_t ms = sample->run->steps[sample->reading.moves.at[step].step].ms;
        came++;
        late += ms > usual_ms;
        if (ms >= slowest_ms) {
            slowest_ms = ms;
            callback = sample->reading.moves.at[step].answer;
        }
    }
    samples_free(&samples);
    /* A harness with a clock of its own may not tell the latency. Then the quiets just stop. */
    bool found = (came && late) || (came >= enough && !disagreement_is_rare(disagreement));
    if (found)
        experiment->advice->cause_at = step;
    return found && suggest_timeout(experiment, callback, slowest_ms, patient.timeout_ms);
}

bool cause_late(struct experiment *experiment, const struct disagreement *disagreement)
{
    size_t tried = 0;
    for (size_t step = disagreement->samples.word.len; step-- && tried < MOST_WAITS_TRIED;) {
        if (!count_answer(experiment, &disagreement->samples, step, SYM_QUIET))
            continue;
        tried++;
        if (is_late(experiment, disagreement, step))
            return true;
    }
    return false;
}

/* Puts a wait between each of these callins and a callin that comes next. Returns the last callback
 * that one of those waits brings, if they make the answers steady. */
static Sym callback_in_between(struct experiment *experiment,
                               const struct disagreement *disagreement, const SymVec *callins)
{
    const struct letters *letters = &experiment->alphabet->letters;
    const Word *word = &disagreement->samples.word;
    struct samples samples = {0};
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
        !samples_steady(&samples, experiment, NULL, parting_runs_to_refute(&disagreement->parting)))
        callback = SYM_NONE;
    samples_free(&samples);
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
           count_answer(experiment, &disagreement->samples, last, callback) ||
           count_answer(experiment, &disagreement->samples, last, SYM_QUIET);
}

static bool try_following(struct experiment *experiment, const struct disagreement *disagreement,
                          const SymVec *callins)
{
    Sym callback = callback_in_between(experiment, disagreement, callins);
    if (!callback || !looks_like_race(experiment, disagreement, callback))
        return false;
    SymVec words = symvec_copy(callins);
    VEC_PUSH(&words, sym_intern("with"));
    VEC_PUSH(&words, SYM_WAIT);
    VEC_PUSH(&words, SYM_NONE);
    struct strbuf lines = {0};
    experiment_add_line(&lines, "follow", words.at);
    char *list = symvec_join(callins, " or ");
    bool taken = diagnosis_suggest(
        experiment->advice, experiment->run_source, lines.at,
        "%s races the callin that follows %s; with a wait between them every run agreed.",
        sym_name(callback), list);
    free(list);
    strbuf_free(&lines);
    VEC_FREE(&words);
    return taken;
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
