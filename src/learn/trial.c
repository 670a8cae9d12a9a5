#include "learn/trial.h"

/* Sets `*answered` if the tree has all of the word. */
static size_t compare(const struct tree *tree, const struct mealy *hypothesis, const Word *word,
                      bool *answered)
{
    Node node = NODE_ROOT;
    uint32_t state = 0;
    *answered = true;
    for (size_t i = 0; i < word->len && state != MEALY_END; i++) {
        const struct transition *step = mealy_at(hypothesis, state, word->at[i]);
        node = tree_step(tree, node, word->at[i]);
        if (!node) {
            *answered = false;
            break;
        }
        if (tree_answer(tree, node) != step->answer)
            return i + 1;
        state = step->to;
    }
    return 0;
}

size_t trial_disagreement(const struct tree *tree, const struct mealy *hypothesis, const Word *word)
{
    bool answered;
    return compare(tree, hypothesis, word, &answered);
}

static void collect(struct trial *trial)
{
    for (size_t i = 0; i < trial->waiting && !trial->counterexample->len;) {
        Word word = trial->out.at[i];
        bool answered;
        size_t len = compare(trial->teacher->tree, trial->hypothesis, &word, &answered);
        word_append(trial->counterexample, word.at, len);
        if (answered) {
            trial->out.at[i] = trial->out.at[--trial->waiting];
            trial->out.at[trial->waiting] = word;
        } else {
            i++;
        }
    }
}

bool trial_post(struct trial *trial, const struct question *question)
{
    if (!trial->teacher->post(trial->teacher->context, question))
        return false;
    if (trial->waiting == trial->out.len)
        VEC_PUSH(&trial->out, (Word){0});
    Word *kept = &trial->out.at[trial->waiting++];
    kept->len = 0;
    word_append(kept, question->word->at, question->word->len);
    collect(trial);
    return true;
}

bool trial_finish(struct trial *trial, bool ok)
{
    for (bool idle = false; ok && !idle && !trial->counterexample->len;) {
        ok = trial->teacher->await(trial->teacher->context, &idle);
        collect(trial);
    }
    VEC_FOREACH (word, &trial->out)
        VEC_FREE(word);
    VEC_FREE(&trial->out);
    return ok;
}
