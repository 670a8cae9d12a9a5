#include "learn/test_batch.h"

/* Sets `*answered` if the tree has all of the word. */
static size_t compare(const struct tree *tree, const struct mealy *hypothesis, const Word *word,
                      bool assumed, bool *answered)
{
    Node node = NODE_ROOT;
    uint32_t state = 0;
    *answered = true;
    for (size_t i = 0; i < word->len && state != MEALY_END; i++) {
        const struct transition *step = mealy_at(hypothesis, state, word->at[i]);
        node = (assumed ? tree_step_assuming : tree_step)(tree, node, word->at[i]);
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

size_t test_batch_disagreement(const struct tree *tree, const struct mealy *hypothesis,
                               const Word *word)
{
    bool answered;
    return compare(tree, hypothesis, word, false, &answered);
}

static void collect(struct test_batch *batch)
{
    for (size_t i = 0; i < batch->out.len && !batch->counterexample->len;) {
        Word *word = &batch->out.at[i];
        bool answered;
        size_t len =
            compare(batch->teacher->tree, batch->hypothesis, word, batch->assumed, &answered);
        word_append(batch->counterexample, word->at, len);
        if (answered) {
            VEC_FREE(word);
            *word = batch->out.at[--batch->out.len];
        } else {
            i++;
        }
    }
}

size_t test_batch_allowed_len(const struct mealy *hypothesis, const Word *word)
{
    uint32_t state = 0;
    for (size_t i = 0; i < word->len && state != MEALY_END; i++) {
        const struct transition *step = mealy_at(hypothesis, state, word->at[i]);
        if (step->answer == SYM_OUTSIDE)
            return i;
        state = step->to;
    }
    return word->len;
}

bool test_batch_post(struct test_batch *batch, const struct query *query)
{
    Word word = *query->word;
    if (batch->assumed && batch->hypothesis->letters->limits_overlap)
        word.len = test_batch_allowed_len(batch->hypothesis, &word);
    struct query posted = {&word, query->reason, query->votes, query->mode, batch->assumed};
    if (!batch->teacher->post(batch->teacher->context, &posted))
        return false;
    VEC_PUSH(&batch->out, word_copy(word.at, word.len));
    collect(batch);
    return true;
}

bool test_batch_finish(struct test_batch *batch, bool ok)
{
    for (bool idle = false; ok && !idle && !batch->counterexample->len;) {
        ok = batch->teacher->await(batch->teacher->context, &idle);
        collect(batch);
    }
    VEC_FOREACH (word, &batch->out)
        VEC_FREE(word);
    VEC_FREE(&batch->out);
    return ok;
}
