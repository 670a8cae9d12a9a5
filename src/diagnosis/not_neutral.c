#include "diagnosis/causes.h"

enum {
    REPEATS = 4 /* of each word, so that chance shows itself as a conflict, which is cured first */
};

/* The commands that take the input out of every `neutral` line. */
static char *without_neutral(const struct purpose *purpose, const struct input *input)
{
    struct strbuf commands = {0};
    VEC_FOREACH (line, &purpose->lines) {
        AUTO_VEC SymVec kept = {0};
        VEC_FOREACH (name, &line->names)
            if (!input_is_named(input, *name))
                VEC_PUSH(&kept, *name);
        if (line->verb == VERB_NEUTRAL && kept.len < line->names.len) {
            strbuf_addf(&commands, "undo %s\n", line->text);
            if (kept.len)
                suggest_add(&commands, "neutral", kept.at, kept.len, "");
        }
    }
    return strbuf_take(&commands);
}

bool cause_not_neutral(struct experiment *experiment)
{
    const struct alphabet *alphabet = experiment->alphabet;
    const Word *words = experiment->evidence->learner->words;
    for (int i = 1; i >= 0; i--) {
        CLEANUP(samples_free) struct samples samples = samples_of(words[i].at, words[i].len);
        samples_repeat(&samples, experiment, REPEATS, (struct goal){0});
        samples_show(experiment, &samples, words[i].len);
    }
    size_t at = 0;
    while (!alphabet->letters.at[words[1].at[at]].neutral)
        at++;
    const struct input *input = alphabet->meanings.at[words[1].at[at]].input;
    experiment->advice->cause_at = at;
    experiment->advice->differs_at = words[1].len - 1;
    suggest_summary(experiment, ADVICE_CONFLICT, "%s is not neutral", sym_name(input->name));
    suggest(experiment, without_neutral(alphabet->purpose, input),
            "The last input answers differently after %s, so that changes the state.",
            sym_name(input->name));
    return true;
}
