#include "diagnosis/causes.h"

enum {
    MOST_VALUES = 8, /* a key with more is an id or a measure */
    EXPLAINED_PER_EXCEPTION =
        5, /* odd answers that it has to explain for each that it gets wrong */
};

/* An argument at an earlier step that may predict the last answer: its value in each sample that
 * got to the last step, and the answer there. */
struct predictor {
    size_t step;
    Sym key; /* SYM_NONE for the name that a merge hides */
    SymVec values, answers;
    size_t hits; /* the samples whose answer it predicts */
};

static void predictor_free(struct predictor *predictor)
{
    VEC_FREE(&predictor->values);
    VEC_FREE(&predictor->answers);
}

static struct output output_at(const struct experiment *experiment, const struct sample *sample,
                               size_t step)
{
    return reading_move_output(experiment->alphabet, sample->run, &sample->reading.moves.at[step]);
}

static void gather(const struct experiment *experiment, struct predictor *predictor)
{
    VEC_FOREACH (sample, &experiment->samples) {
        Sym answer = sample_answer(experiment, sample, experiment->samples.word.len - 1);
        if (!answer)
            continue;
        Sym value = output_at(experiment, sample, predictor->step).unmerged;
        if (predictor->key) {
            AUTO_FREE char *detail =
                reading_move_detail(sample->run, &sample->reading.moves.at[predictor->step]);
            AUTO_FREE char *text = run_value(detail, sym_name(predictor->key));
            value = text ? sym_format("/%s", text) : SYM_NONE;
        }
        VEC_PUSH(&predictor->values, value);
        VEC_PUSH(&predictor->answers, answer);
    }
}

/* How many samples have another answer than most of those with the same value. */
static size_t count_exceptions(const struct predictor *predictor, Sym value)
{
    size_t most = 0, total = 0;
    for (size_t i = 0; i < predictor->values.len; i++) {
        size_t alike = 0;
        for (size_t j = 0; predictor->values.at[i] == value && j < predictor->values.len; j++)
            alike += predictor->values.at[j] == value &&
                     predictor->answers.at[j] == predictor->answers.at[i];
        total += alike > 0;
        most = MAX(most, alike);
    }
    return total - most;
}

/* A predictor has few values, each with one answer, and a value recurs after another has come.
 * That rules out an id, and also a time, however coarse its clock. Glitches may spoil a small part
 * of what it explains. */
static bool predicts(struct predictor *predictor, const struct tally *tally, SymVec *different)
{
    size_t recurrences = 0;
    for (size_t i = 0; i < predictor->values.len; i++)
        if (!symvec_add(different, predictor->values.at[i]))
            recurrences += predictor->values.at[i - 1] != predictor->values.at[i];
    if (different->len < 2 || different->len > MOST_VALUES ||
        different->len * 3 > predictor->values.len || recurrences < 2)
        return false;
    size_t exceptions = 0;
    VEC_FOREACH (value, different)
        exceptions += count_exceptions(predictor, *value);
    predictor->hits = predictor->values.len - exceptions;
    return exceptions * EXPLAINED_PER_EXCEPTION <= tally->minority;
}

static bool suggest_unmerge(struct experiment *experiment, const struct line *merge,
                            const SymVec *names, const struct predictor *predictor)
{
    struct strbuf lines = {0};
    strbuf_addf(&lines, "undo %s\n", merge->text);
    return suggest(
        experiment, suggest_add(&lines, "choice", names->at, names->len, ""),
        "`%s` (%s) hid a difference: which of them came predicts the answer in %zu of %zu runs.",
        merge->text, merge->where, predictor->hits, predictor->values.len);
}

/* An outcome that is split has to leave its choice, and its values take its place. */
static void leave_choices(const struct experiment *experiment, Sym name, struct strbuf *lines,
                          SymVec *outcomes)
{
    VEC_FOREACH (line, &experiment->alphabet->purpose->lines) {
        if (line->verb != VERB_CHOICE || symvec_find(&line->names, name) < 0)
            continue;
        strbuf_addf(lines, "undo %s\n", line->text);
        VEC_FOREACH (other, &line->names)
            if (*other != name)
                symvec_add(outcomes, *other);
    }
}

static bool suggest_split(struct experiment *experiment, Sym name,
                          const struct predictor *predictor, const SymVec *values)
{
    AUTO_VEC SymVec outcomes = {0};
    struct strbuf lines = {0};
    VEC_FOREACH (value, values)
        VEC_PUSH(&outcomes, sym_format("%s%s", sym_name(name), sym_name(*value)));
    leave_choices(experiment, name, &lines, &outcomes);
    suggest_add(&lines, "split", (Sym[]){name, sym_intern("by"), predictor->key}, 3, "");
    bool taken =
        suggest(experiment, suggest_add(&lines, "choice", outcomes.at, outcomes.len, ""),
                "Chance picks the %s of %s, and that predicts what follows in %zu of %zu runs.",
                sym_name(predictor->key), sym_name(name), predictor->hits, predictor->values.len);
    return taken;
}

static bool try_predictor(struct experiment *experiment, const struct sample *sample, size_t step,
                          Sym key)
{
    CLEANUP(predictor_free) struct predictor predictor = {step, .key = key};
    AUTO_VEC SymVec different = {0};
    gather(experiment, &predictor);
    if (!predicts(&predictor, &experiment->tally, &different))
        return false;
    struct output output = output_at(experiment, sample, step);
    const struct input *input =
        experiment->alphabet->meanings.at[experiment->samples.word.at[step]].input;
    Sym name = input && !output.split_by ? input->name : output.name;
    symvec_sort(&different);
    if (key ? !suggest_split(experiment, name, &predictor, &different)
            : !suggest_unmerge(experiment, output.merged_by, &different, &predictor))
        return false;
    experiment->advice->cause_at = step;
    experiment->key = key;
    return true;
}

static bool try_step(struct experiment *experiment, const struct sample *sample, size_t step)
{
    struct output output = output_at(experiment, sample, step);
    if (!output.name)
        return false;
    if (output.merged_by && try_predictor(experiment, sample, step, SYM_NONE))
        return true;
    CLEANUP(strvec_free) StrVec keys = {0}, values = {0};
    AUTO_FREE char *detail = reading_move_detail(sample->run, &sample->reading.moves.at[step]);
    run_pairs(detail, &keys, &values);
    bool found = false;
    for (size_t i = 0; i < keys.len && !found; i++)
        found = *keys.at[i] && try_predictor(experiment, sample, step, sym_intern(keys.at[i]));
    return found;
}

bool cause_argument(struct experiment *experiment)
{
    size_t last = experiment->samples.word.len - 1;
    /* One sample for each answer, since a key may come with only some values of another. */
    AUTO_VEC SymVec answers = {0};
    bool found = false;
    VEC_FOREACH (sample, &experiment->samples) {
        Sym answer = sample_answer(experiment, sample, last);
        if (!answer || !symvec_add(&answers, answer))
            continue;
        for (size_t step = last; !found && step--;)
            found = try_step(experiment, sample, step);
    }
    return found;
}
