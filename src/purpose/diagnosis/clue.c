#include "purpose/diagnosis/causes.h"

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

static struct output output_at(const struct inquiry *inquiry, const struct sample *sample,
                               size_t step)
{
    return reading_output(inquiry->alphabet, sample->run, sample->reading.moves.at[step].step);
}

static void gather(const struct inquiry *inquiry, const struct finding *finding, struct clue *clue)
{
    VEC_FOREACH (sample, &finding->samples) {
        Sym answer = sample_answer(inquiry, sample, finding->samples.word.len - 1);
        if (!answer)
            continue;
        Sym value = output_at(inquiry, sample, clue->step).unmerged;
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

static bool suggest_unmerge(struct inquiry *inquiry, const struct line *merge, SymVec *names,
                            size_t runs)
{
    struct strbuf lines = {0};
    strbuf_addf(&lines, "undo %s\n", merge->text);
    VEC_PUSH(names, SYM_NONE);
    inquiry_add_line(&lines, "choice", names->at);
    bool taken = diagnosis_suggest(
        inquiry->advice, inquiry->lab, lines.at,
        "`%s` (%s) hid a difference: which of them came predicts the answer in all %zu runs.",
        merge->text, merge->where, runs);
    strbuf_free(&lines);
    return taken;
}

/* An outcome that is split has to leave its choice, and its values take its place. */
static void leave_choices(const struct inquiry *inquiry, Sym name, struct strbuf *lines,
                          SymVec *outcomes)
{
    VEC_FOREACH (line, &inquiry->alphabet->purpose->lines) {
        if (line->verb != VERB_CHOICE || symvec_find(&line->names, name) < 0)
            continue;
        strbuf_addf(lines, "undo %s\n", line->text);
        VEC_FOREACH (other, &line->names)
            if (*other != name)
                symvec_add(outcomes, *other);
    }
}

static bool suggest_split(struct inquiry *inquiry, Sym name, const struct clue *clue,
                          const SymVec *values)
{
    SymVec outcomes = {0};
    struct strbuf lines = {0};
    VEC_FOREACH (value, values)
        VEC_PUSH(&outcomes, sym_format("%s%s", sym_name(name), sym_name(*value)));
    leave_choices(inquiry, name, &lines, &outcomes);
    VEC_PUSH(&outcomes, SYM_NONE);
    inquiry_add_line(&lines, "split", (Sym[]){name, sym_intern("by"), clue->key, SYM_NONE});
    inquiry_add_line(&lines, "choice", outcomes.at);
    bool taken = diagnosis_suggest(
        inquiry->advice, inquiry->lab, lines.at,
        "Chance picks the %s of %s, and that predicts what follows in all %zu runs.",
        sym_name(clue->key), sym_name(name), clue->values.len);
    strbuf_free(&lines);
    VEC_FREE(&outcomes);
    return taken;
}

static bool try_clue(struct inquiry *inquiry, struct finding *finding, const struct sample *sample,
                     struct clue clue)
{
    SymVec different = {0};
    gather(inquiry, finding, &clue);
    bool found = predicts(&clue, &different);
    if (found) {
        struct output output = output_at(inquiry, sample, clue.step);
        const struct input *input =
            inquiry->alphabet->meanings.at[finding->samples.word.at[clue.step]].input;
        symvec_sort(&different);
        found = clue.key
                    ? suggest_split(inquiry, input && !output.split_by ? input->name : output.name,
                                    &clue, &different)
                    : suggest_unmerge(inquiry, output.merged_by, &different, clue.values.len);
    }
    if (found) {
        inquiry->advice->cause_at = clue.step;
        finding->key = clue.key;
    }
    VEC_FREE(&different);
    VEC_FREE(&clue.values);
    VEC_FREE(&clue.answers);
    return found;
}

static bool try_step(struct inquiry *inquiry, struct finding *finding, const struct sample *sample,
                     size_t step)
{
    struct output output = output_at(inquiry, sample, step);
    if (!output.name)
        return false;
    if (output.merged_by && try_clue(inquiry, finding, sample, (struct clue){.step = step}))
        return true;
    StrVec keys = {0}, values = {0};
    run_pairs(run_detail(sample->run, sample->reading.moves.at[step].step), &keys, &values);
    bool found = false;
    for (size_t i = 0; i < keys.len && !found; i++)
        found = *keys.at[i] && try_clue(inquiry, finding, sample,
                                        (struct clue){.step = step, .key = sym_intern(keys.at[i])});
    strvec_free(&keys);
    strvec_free(&values);
    return found;
}

bool cause_clue(struct inquiry *inquiry, struct finding *finding)
{
    size_t last = finding->samples.word.len - 1;
    /* One sample for each answer, since a key may come with only some values of another. */
    SymVec answers = {0};
    bool found = false;
    VEC_FOREACH (sample, &finding->samples) {
        Sym answer = sample_answer(inquiry, sample, last);
        if (!answer || !symvec_add(&answers, answer))
            continue;
        for (size_t step = last; !found && step--;)
            found = try_step(inquiry, finding, sample, step);
    }
    VEC_FREE(&answers);
    return found;
}
