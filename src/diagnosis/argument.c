#include "diagnosis/causes.h"

#include <string.h>

enum {
    MOST_VALUES = 8
};

/* What something at an earlier step was in each sample that got to the last one. */
struct clue {
    size_t step;
    Sym key; /* SYM_NONE for the name that a merge hides */
    SymVec values, answers;
};

static struct output output_at(const struct experiment *experiment, const struct sample *sample,
                               size_t step)
{
    return reading_output(experiment->alphabet, sample->run, sample->reading.moves.at[step].step);
}

static void gather(const struct experiment *experiment, const struct disagreement *disagreement,
                   struct clue *clue)
{
    VEC_FOREACH (sample, &disagreement->samples) {
        Sym answer = sample_answer(experiment, sample, disagreement->samples.word.len - 1);
        if (!answer)
            continue;
        Sym value = output_at(experiment, sample, clue->step).unmerged;
        if (clue->key) {
            const char *detail = run_detail(sample->run, sample->reading.moves.at[clue->step].step);
            char *text = run_value(detail, sym_name(clue->key));
            value = text ? sym_format("/%s", text) : SYM_NONE;
            free(text);
        }
        VEC_PUSH(&clue->values, value);
        VEC_PUSH(&clue->answers, answer);
    }
}

/* A clue has few values, which come back after others have come, and each has one answer. An id
 * never comes back, and neither does a time, however coarse its clock. */
static bool predicts(const struct clue *clue, SymVec *different)
{
    size_t returns = 0;
    for (size_t i = 0; i < clue->values.len; i++) {
        size_t first = (size_t)symvec_find(&clue->values, clue->values.at[i]);
        if (clue->answers.at[first] != clue->answers.at[i])
            return false;
        if (!symvec_add(different, clue->values.at[i]))
            returns += clue->values.at[i - 1] != clue->values.at[i];
    }
    return different->len >= 2 && different->len <= MOST_VALUES &&
           different->len * 3 <= clue->values.len && returns >= 2;
}

static bool suggest_unmerge(struct experiment *experiment, const struct line *merge, SymVec *names,
                            size_t runs)
{
    struct strbuf lines = {0};
    strbuf_addf(&lines, "undo %s\n", merge->text);
    VEC_PUSH(names, SYM_NONE);
    experiment_add_line(&lines, "choice", names->at);
    bool taken = diagnosis_suggest(
        experiment->advice, experiment->run_source, lines.at,
        "`%s` (%s) hid a difference: which of them came predicts the answer in all %zu runs.",
        merge->text, merge->where, runs);
    strbuf_free(&lines);
    return taken;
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

static bool suggest_split(struct experiment *experiment, Sym name, const struct clue *clue,
                          const SymVec *values)
{
    SymVec outcomes = {0};
    struct strbuf lines = {0};
    VEC_FOREACH (value, values)
        VEC_PUSH(&outcomes, sym_format("%s%s", sym_name(name), sym_name(*value)));
    leave_choices(experiment, name, &lines, &outcomes);
    VEC_PUSH(&outcomes, SYM_NONE);
    experiment_add_line(&lines, "split", (Sym[]){name, sym_intern("by"), clue->key, SYM_NONE});
    experiment_add_line(&lines, "choice", outcomes.at);
    bool taken = diagnosis_suggest(
        experiment->advice, experiment->run_source, lines.at,
        "Chance picks the %s of %s, and that predicts what follows in all %zu runs.",
        sym_name(clue->key), sym_name(name), clue->values.len);
    strbuf_free(&lines);
    VEC_FREE(&outcomes);
    return taken;
}

static bool try_clue(struct experiment *experiment, struct disagreement *disagreement,
                     const struct sample *sample, struct clue clue)
{
    SymVec different = {0};
    gather(experiment, disagreement, &clue);
    bool found = predicts(&clue, &different);
    if (found) {
        struct output output = output_at(experiment, sample, clue.step);
        const struct input *input =
            experiment->alphabet->meanings.at[disagreement->samples.word.at[clue.step]].input;
        symvec_sort(&different);
        found =
            clue.key
                ? suggest_split(experiment, input && !output.split_by ? input->name : output.name,
                                &clue, &different)
                : suggest_unmerge(experiment, output.merged_by, &different, clue.values.len);
    }
    if (found) {
        experiment->advice->cause_at = clue.step;
        disagreement->key = clue.key;
    }
    VEC_FREE(&different);
    VEC_FREE(&clue.values);
    VEC_FREE(&clue.answers);
    return found;
}

static bool try_step(struct experiment *experiment, struct disagreement *disagreement,
                     const struct sample *sample, size_t step)
{
    struct output output = output_at(experiment, sample, step);
    if (!output.name)
        return false;
    if (output.merged_by && try_clue(experiment, disagreement, sample, (struct clue){.step = step}))
        return true;
    StrVec keys = {0}, values = {0};
    run_pairs(run_detail(sample->run, sample->reading.moves.at[step].step), &keys, &values);
    bool found = false;
    for (size_t i = 0; i < keys.len && !found; i++)
        found = *keys.at[i] && try_clue(experiment, disagreement, sample,
                                        (struct clue){.step = step, .key = sym_intern(keys.at[i])});
    strvec_free(&keys);
    strvec_free(&values);
    return found;
}

bool cause_argument(struct experiment *experiment, struct disagreement *disagreement)
{
    size_t last = disagreement->samples.word.len - 1;
    /* One sample for each answer, since a key may come with only some values of another. */
    SymVec answers = {0};
    bool found = false;
    VEC_FOREACH (sample, &disagreement->samples) {
        Sym answer = sample_answer(experiment, sample, last);
        if (!answer || !symvec_add(&answers, answer))
            continue;
        for (size_t step = last; !found && step--;)
            found = try_step(experiment, disagreement, sample, step);
    }
    VEC_FREE(&answers);
    return found;
}
