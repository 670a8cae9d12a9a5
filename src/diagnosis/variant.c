#include "diagnosis/causes.h"

/* Takes `tried`, and puts those words in the place of `words` if they answer differently in two
 * runs each, which a glitch would not. They are then cut after the first step that differs. */
static bool keep_if_different(struct experiment *experiment, Word words[2], Word tried[2])
{
    struct samples pair[2] = {{.word = tried[0]}, {.word = tried[1]}};
    size_t len = 1;
    bool differ =
        !word_equal(&tried[0], &tried[1]) && !experiment_rules_out(experiment, &tried[0]) &&
        samples_take(&pair[0], experiment, NULL) && samples_take(&pair[1], experiment, NULL) &&
        sample_differs(experiment, pair[0].at, pair[1].at, tried[0].len);
    while (differ && !sample_differs(experiment, pair[0].at, pair[1].at, len))
        len++;
    differ = differ && samples_take(&pair[0], experiment, NULL) &&
             samples_take(&pair[1], experiment, NULL) &&
             sample_differs(experiment, &pair[0].at[1], &pair[1].at[1], len);
    for (int i = 0; i < 2; i++) {
        if (differ) {
            words[i].len = 0;
            word_append(&words[i], tried[i].at, len);
        }
        samples_free(&pair[i]);
    }
    return differ;
}

/* Makes the words equal wherever they can be, and then drops the common letters that do not matter.
 */
static void shrink(struct experiment *experiment, Word words[2])
{
    for (size_t at = 0; at < words[0].len; at++) {
        if (words[0].at[at] == words[1].at[at])
            continue;
        Word tried[] = {word_copy(words[0].at, words[0].len), word_copy(words[1].at, words[1].len)};
        tried[1].at[at] = tried[0].at[at];
        keep_if_different(experiment, words, tried);
    }
    for (size_t at = 0; at + 1 < words[0].len;) {
        Word tried[2] = {{0}};
        for (int i = 0; i < 2 && words[0].at[at] == words[1].at[at]; i++) {
            word_append(&tried[i], words[i].at, at);
            word_append(&tried[i], words[i].at + at + 1, words[i].len - at - 1);
        }
        if (!keep_if_different(experiment, words, tried))
            at++;
    }
}

/* Suggests setting apart the variants in which two words differ. */
static bool suggest_split(struct experiment *experiment, const Word *a, const Word *b,
                          const char *evidence)
{
    AUTO_VEC SymVec blamed = {0};
    bool any = false;
    for (size_t at = 0; at < MIN(a->len, b->len); at++) {
        const struct input *input = experiment->alphabet->meanings.at[a->at[at]].input;
        if (!input || input == experiment->alphabet->meanings.at[b->at[at]].input ||
            !symvec_add(&blamed, input->name))
            continue;
        if (!experiment->advice->suggestions.len)
            experiment->advice->cause_at = at;
        const struct line *merge = input->merged_by;
        if (merge)
            any |= suggest(experiment, xasprintf("undo %s", merge->text),
                           "`%s` (%s) joined callins that behave differently: %s.", merge->text,
                           merge->where, evidence);
        any |= suggest(experiment, suggest_line("split", &input->name, 1),
                       "The variant of %s matters: %s.", sym_name(input->name), evidence);
    }
    return any;
}

/* Hiding the difference is a cure too, where it is between two callbacks. */
static void suggest_merge(struct experiment *experiment, const struct samples pair[2])
{
    size_t last = pair[0].word.len - 1;
    Sym a = sample_answer(experiment, pair[0].at, last),
        b = sample_answer(experiment, pair[1].at, last);
    if (letters_is_wait(&experiment->alphabet->letters, pair[0].word.at[last]) &&
        a >= SYM_RESERVED && b >= SYM_RESERVED)
        suggest(experiment, suggest_merge_command((Sym[]){a, b}, 2),
                "This hides the difference, if you do not care which of the two comes.");
}

bool cause_variant(struct experiment *experiment)
{
    const struct samples pair[] = {experiment->samples, experiment->other};
    Word words[] = {word_copy(pair[0].word.at, pair[0].word.len),
                    word_copy(pair[1].word.at, pair[1].word.len)};
    shrink(experiment, words);
    struct samples shrunk[] = {{.word = words[0]}, {.word = words[1]}};
    bool holds = !(word_equal(&words[0], &pair[0].word) && word_equal(&words[1], &pair[1].word)) &&
                 samples_steady(&shrunk[0], experiment, NULL, EXPERIMENT_ROUNDS) &&
                 samples_steady(&shrunk[1], experiment, NULL, EXPERIMENT_ROUNDS) &&
                 sample_differs(experiment, shrunk[0].at, shrunk[1].at, words[0].len);
    const struct samples *shown = holds ? shrunk : pair;
    AUTO_FREE char *evidence =
        xasprintf("it predicts the answer in all %zu runs", shown[0].len + shown[1].len);
    suggest_split(experiment, &shown[0].word, &shown[1].word, evidence);
    suggest_merge(experiment, shown);
    for (int i = 0; i < 2; i++)
        samples_show(experiment, &shown[i], shown[i].word.len);
    samples_free(&shrunk[0]);
    samples_free(&shrunk[1]);
    return true;
}

bool cause_variant_outcome(struct experiment *experiment)
{
    const Word *words = experiment->evidence->conflict->words;
    return suggest_split(experiment, &words[0], &words[1],
                         "an outcome comes with only one of them");
}

/* It returns false, since what makes the one variant unsteady has yet to be found. */
bool cause_variant_unsteady(struct experiment *experiment)
{
    const Word *word = &experiment->samples.word;
    struct samples *other = &experiment->other;
    other->word.len = MIN(other->word.len, word->len);
    if (!word_equal(word, &other->word) &&
        samples_steady(other, experiment, NULL, 2 * tally_runs_to_refute(&experiment->tally)))
        suggest_split(experiment, word, &other->word,
                      "one variant always answers alike, and another does not");
    return false;
}

bool cause_harnesses(struct experiment *experiment)
{
    return word_equal(&experiment->samples.word, &experiment->other.word) &&
           suggest(experiment, NULL,
                   "Harness %u and harness %u each answer steadily, and differently; make them "
                   "the same system, or learn each in a session of its own.",
                   experiment->samples.at->run->harness + 1U,
                   experiment->other.at->run->harness + 1U);
}
