#include "purpose/diagnosis/diagnosis.h"

#include <string.h>

#include "purpose/diagnosis/causes.h"

enum {
    CLEAR_MINORITY = 7, /* more than a glitch can have among INQUIRY_MOST_SAMPLES */
    FEWEST_SAMPLES = 24,
    SAMPLES_WITHOUT_RECURRENCE = 40,
    MOST_SHRINK_RUNS = 150,
};

bool diagnosis_suggest(struct advice *advice, const struct lab *lab, const char *lines,
                       const char *why, ...)
{
    struct suggestion suggestion = {0};
    while (*lines) {
        size_t len = strcspn(lines, "\n");
        strvec_take(&suggestion.lines, xstrndup(lines, len));
        lines += len + (lines[len] != '\0');
    }
    struct assessment assessment;
    if (!lab->assess(lab->context, &suggestion.lines, &assessment)) {
        strvec_free(&suggestion.lines);
        return false;
    }
    va_list args;
    va_start(args, why);
    suggestion.why = xvasprintf(why, args);
    va_end(args);
    if (assessment.disagree && advice->suggestions.len && suggestion.lines.len) {
        char *sentence = suggestion.why;
        suggestion.why =
            xasprintf("%.*s; %zu other run%s would still disagree.", (int)strlen(sentence) - 1,
                      sentence, assessment.disagree, assessment.disagree == 1 ? "" : "s");
        free(sentence);
    }
    suggestion.keeps = assessment.keeps;
    advice->stored = assessment.stored;
    VEC_PUSH(&advice->suggestions, suggestion);
    return true;
}

static struct conditions conditions_of(const struct inquiry *inquiry, const struct run *run)
{
    struct conditions conditions = inquiry->usual;
    conditions.harness = run ? run->harness : conditions.harness;
    return conditions;
}

/* Runs both words again, each where it ran before, in a random order. */
static void replay(struct inquiry *inquiry, const struct conflict *conflict, struct samples pair[2])
{
    for (size_t round = 0; round < INQUIRY_ROUNDS; round++) {
        size_t first = rng_below(&inquiry->rng, 2);
        for (size_t i = 0; i < 2; i++) {
            struct conditions conditions = conditions_of(inquiry, conflict->runs[first ^ i]);
            samples_take(&pair[first ^ i], inquiry, &conditions);
        }
    }
}

static bool recurs(const struct inquiry *inquiry, const struct run *run,
                   const struct samples *samples)
{
    struct samples original = {0};
    bool found = !run;
    if (run)
        samples_add(&original, inquiry, run, inquiry->usual.timeout_ms);
    VEC_FOREACH (sample, samples)
        found = found || (sample->run != run &&
                          !sample_differs(inquiry, original.at, sample, samples->word.len));
    samples_free(&original);
    return found;
}

/* Samples until it is clear whether the odd answer is rare, and cuts the word after it. */
static void measure(struct inquiry *inquiry, struct finding *finding)
{
    struct samples *samples = &finding->samples;
    do
        finding->parting = samples_part(inquiry, samples);
    while ((finding->parting.minority < CLEAR_MINORITY || samples->len < FEWEST_SAMPLES) &&
           samples->len < (finding->parting.minority > 1 ? INQUIRY_MOST_SAMPLES
                                                         : SAMPLES_WITHOUT_RECURRENCE) &&
           samples_take(samples, inquiry, NULL));
    if (finding->parting.at != SIZE_MAX) {
        const struct letters *letters = &inquiry->alphabet->letters;
        samples->word.len = finding->parting.at + 1;
        VEC_LAST(&samples->word) = letters->at[VEC_LAST(&samples->word)].base;
    }
}

/* Whether the word still gets two answers without the `count` letters from `from` on. */
static bool try_without(struct inquiry *inquiry, struct finding *finding, size_t from, size_t count)
{
    const Word *word = &finding->samples.word;
    struct finding shorter = {.samples = samples_of(word->at, from)};
    word_append(&shorter.samples.word, word->at + from + count, word->len - from - count);
    bool parts = samples_take(&shorter.samples, inquiry, NULL) &&
                 shorter.samples.at[0].reading.moves.len >= shorter.samples.word.len &&
                 !samples_steady(&shorter.samples, inquiry, NULL,
                                 parting_runs_to_refute(&finding->parting) * 2 / 3);
    if (parts) {
        measure(inquiry, &shorter);
        parts = !finding_is_rare(&shorter);
    }
    samples_free(parts ? &finding->samples : &shorter.samples);
    if (parts)
        *finding = shorter;
    return parts;
}

static void shrink(struct inquiry *inquiry, struct finding *finding)
{
    size_t stop = inquiry->runs_left - MIN(inquiry->runs_left, MOST_SHRINK_RUNS);
    for (size_t count = MAX(finding->samples.word.len / 2, 1); count; count /= 2)
        for (size_t from = 0; from + count < finding->samples.word.len &&
                              inquiry->runs_left > stop && !inquiry->stopped;)
            from += try_without(inquiry, finding, from, count) ? 0 : count;
}

static void admit_defeat(struct inquiry *inquiry, const struct finding *finding)
{
    const struct letters *letters = &inquiry->alphabet->letters;
    Sym callin = SYM_NONE;
    VEC_FOREACH (letter, &finding->samples.word)
        if (!callin && !letters_is_wait(letters, *letter))
            callin = letters->at[*letter].name;
    diagnosis_suggest(
        inquiry->advice, inquiry->lab, "",
        "None of the known causes (a variant, an argument, timing, the run before) explains this; "
        "find what else the answer depends on, give %s a variant for each case in the harness, and "
        "split it%s.",
        callin ? sym_name(callin) : "a callin",
        inquiry->alphabet->purpose->jobs > 1 ? ", or try `jobs 1` if harnesses share something"
                                             : "");
}

/* One variant may be steady while another is not. */
static void blame_unsteady_variant(struct inquiry *inquiry, const struct finding *finding,
                                   struct samples *other)
{
    size_t enough = 2 * parting_runs_to_refute(&finding->parting);
    other->word.len = MIN(other->word.len, finding->samples.word.len);
    if (!word_equal(&finding->samples.word, &other->word) &&
        samples_steady(other, inquiry, NULL, enough))
        cause_variant_suggest(inquiry, &finding->samples.word, &other->word,
                              "one variant always answers alike, and another does not");
}

/* The word's own runs differ. The cheap and the specific explanations go first. */
static void explain_chance(struct inquiry *inquiry, struct finding *finding, struct samples *other)
{
    bool rare = finding_is_rare(finding);
    if (!rare) {
        blame_unsteady_variant(inquiry, finding, other);
        shrink(inquiry, finding);
    }
    bool found = cause_clue(inquiry, finding) || cause_late(inquiry, finding);
    if (!found && rare) {
        found = cause_glitch(inquiry, finding);
        if (finding->parting.minority > 1)
            found |= cause_chance(inquiry, finding);
    } else if (!found) {
        found = cause_race(inquiry, finding) || cause_chance(inquiry, finding) ||
                cause_unsettled(inquiry, finding);
    }
    if (!found)
        admit_defeat(inquiry, finding);
    samples_show(inquiry, &finding->samples, finding->samples.word.len, finding->key);
}

/* Takes over the samples of the word that is unsteady, or whose old answer has not come back. */
static bool explain_rest(struct inquiry *inquiry, const struct conflict *conflict,
                         struct samples pair[2])
{
    int odd = samples_part(inquiry, &pair[1]).minority > samples_part(inquiry, &pair[0]).minority ||
              (!samples_part(inquiry, &pair[0]).minority &&
               !recurs(inquiry, conflict->runs[1], &pair[1]));
    struct finding finding = {.samples = pair[odd]};
    pair[odd] = (struct samples){0};
    inquiry->usual = conditions_of(inquiry, conflict->runs[odd]);
    if (conflict->runs[odd])
        samples_add(&finding.samples, inquiry, conflict->runs[odd], inquiry->usual.timeout_ms);

    bool changed = false;
    size_t whole = finding.samples.word.len;
    if (conflict->late) {
        /* Up to the first of the quiet waits. */
        while (finding.samples.word.len > 1 &&
               sample_answer(inquiry, &VEC_LAST(&finding.samples), finding.samples.word.len - 2) ==
                   SYM_QUIET)
            finding.samples.word.len--;
        finding.parting = (struct parting){.total = finding.samples.len, .minority = 1};
    }
    if (conflict->late && cause_late(inquiry, &finding)) {
        free(inquiry->advice->summary);
        inquiry->advice->summary = xstrdup("a callback came after the timeout");
        samples_show(inquiry, &finding.samples, whole, SYM_NONE);
    } else {
        measure(inquiry, &finding);
        changed =
            conflict->doubtful[odd] && !recurs(inquiry, conflict->runs[odd], &finding.samples);
        if (!changed && finding.parting.minority)
            explain_chance(inquiry, &finding, &pair[!odd]);
        else if (!changed &&
                 !cause_variant_suggest(inquiry, &conflict->words[0], &conflict->words[1],
                                        "an outcome comes with only one of them"))
            admit_defeat(inquiry, &finding);
        if (!inquiry->advice->traces.len) {
            samples_show(inquiry, &finding.samples, whole, SYM_NONE);
            samples_show(inquiry, &pair[!odd], pair[!odd].word.len, SYM_NONE);
        }
    }
    samples_free(&finding.samples);
    return changed;
}

static bool differ_steadily(const struct inquiry *inquiry, const struct samples pair[2])
{
    return pair[0].len && pair[1].len && !samples_part(inquiry, &pair[0]).minority &&
           !samples_part(inquiry, &pair[1]).minority &&
           sample_differs(inquiry, pair[0].at, pair[1].at, pair[0].word.len);
}

static void blame_links(struct inquiry *inquiry, const struct samples pair[2])
{
    diagnosis_suggest(inquiry->advice, inquiry->lab, "",
                      "Harness %u and harness %u each answer steadily, and differently; make them "
                      "the same system, or learn each in a session of its own.",
                      pair[0].at[0].run->harness + 1U, pair[1].at[0].run->harness + 1U);
    for (int i = 0; i < 2; i++)
        samples_show(inquiry, &pair[i], pair[i].word.len, SYM_NONE);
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
                                 const struct lab *lab, uint64_t seed, bool *changed)
{
    struct advice *advice = xcalloc(1, sizeof *advice);
    advice->summary = xstrdup("the same inputs gave two answers");
    advice->cause_at = SIZE_MAX;
    struct inquiry inquiry = {
        alphabet, lab,    {alphabet->purpose->timeout_ms, alphabet->purpose->settle_ms, 0},
        advice,   {seed}, .runs_left = DIAGNOSIS_MOST_RUNS,
    };
    inquiry.usual = conditions_of(&inquiry, conflict->runs[1]);
    struct samples pair[2];
    for (int i = 0; i < 2; i++)
        pair[i] = samples_of(conflict->words[i].at, conflict->words[i].len);
    replay(&inquiry, conflict, pair);

    *changed = false;
    bool steadily = differ_steadily(&inquiry, pair);
    if (steadily && !word_equal(&pair[0].word, &pair[1].word))
        cause_variant(&inquiry, pair);
    else if (steadily && pair[0].at[0].run->harness != pair[1].at[0].run->harness)
        blame_links(&inquiry, pair);
    else if (!cause_history(&inquiry, conflict))
        *changed = explain_rest(&inquiry, conflict, pair) && !inquiry.stopped;
    advice->differs_at = first_difference(advice);

    samples_free(&pair[0]);
    samples_free(&pair[1]);
    if (!inquiry.stopped && !*changed)
        return advice;
    advice_free(advice);
    return NULL;
}
