#include "session/hidden_errors.h"

#include "base/hash.h"

struct evidence {
    const struct mealy *hypothesis;
    struct hash_map succeeded; /* a state and a callin: 1 */
    struct hash_map failed;    /* a state and a callin: 1 + the index of a word */
    VEC(Word) words;           /* that end in an error */
};

/* Notes how the last letter of the word went in this state of the hypothesis. */
static void note(struct evidence *evidence, uint32_t state, const Word *word, bool failed)
{
    const struct letters *letters = evidence->hypothesis->letters;
    uint64_t key = hash_pair(state, letters->at[VEC_LAST(word)].name);
    uint32_t known = hash_get(&evidence->failed, key);
    if (!failed) {
        hash_put(&evidence->succeeded, key, 1);
    } else if (!known || !evidence->words.len || word->len < evidence->words.at[known - 1].len) {
        VEC_PUSH(&evidence->words, word_copy(word->at, word->len));
        hash_put(&evidence->failed, key, (uint32_t)evidence->words.len);
    }
}

/* Follows the run to its error, or to its first step outside the purpose. */
static void follow(struct evidence *evidence, const struct alphabet *alphabet,
                   const struct run *run, const struct reading *reading, Word *word)
{
    uint32_t state = 0;
    word->len = 0;
    VEC_FOREACH (move, &reading->moves) {
        const struct transition *step = mealy_at(evidence->hypothesis, state, move->letter);
        VEC_PUSH(word, move->letter);
        if (step->answer == SYM_OUTSIDE)
            note(evidence, state, word, move->answer == SYM_ERR);
        if (step->to == MEALY_END || step->answer != move->answer)
            return;
        state = step->to;
    }
    if (reading->ruled_out == UINT32_MAX)
        return;
    const struct step *step = &run->steps[reading->ruled_out];
    VEC_PUSH(word, alphabet_letter(alphabet, step->input));
    note(evidence, state, word, step->answer == SYM_ERR);
}

static void gather(struct evidence *evidence, const struct workspace *workspace)
{
    const struct run_store *run_store = &workspace->run_store;
    struct reading reading = {0};
    Word word = {0};
    for (size_t index = run_store->first; index < run_store->len; index++) {
        if (!projection_is_evidence(&workspace->projection, index))
            continue;
        workspace_read(workspace, run_store_at(run_store, index), &reading);
        follow(evidence, workspace->alphabet, run_store_at(run_store, index), &reading, &word);
    }
    reading_free(&reading);
    VEC_FREE(&word);
}

char *hidden_errors_reveal(const struct workspace *workspace, const struct mealy *hypothesis,
                           struct typestate *typestate)
{
    if (!workspace->alphabet->restricts && !hypothesis->letters->limits_overlap)
        return NULL;
    struct evidence evidence = {.hypothesis = hypothesis};
    gather(&evidence, workspace);
    const Word *shortest = NULL;
    for (uint32_t state = 0; state < typestate->states.len; state++) {
        SymVec *outside = &typestate->states.at[state].outside;
        size_t kept = 0;
        VEC_FOREACH (callin, outside) {
            uint64_t key = hash_pair(state, *callin);
            uint32_t failed = *callin == SYM_WAIT ? 0 : hash_get(&evidence.failed, key);
            bool succeeded = hash_get(&evidence.succeeded, key);
            if (failed && succeeded)
                VEC_PUSH(&typestate->states.at[state].fails, *callin);
            if (!failed || succeeded)
                outside->at[kept++] = *callin;
            if (failed && (!shortest || evidence.words.at[failed - 1].len < shortest->len))
                shortest = &evidence.words.at[failed - 1];
        }
        outside->len = kept;
    }
    char *remark = NULL;
    if (shortest) {
        char *text = letters_spell(hypothesis->letters, shortest->at, shortest->len);
        remark = xasprintf("Where the purpose rules out a callin that was seen to fail in that "
                           "state, as in `%s`, it counts as not allowed where tried.",
                           text);
        free(text);
    }
    VEC_FOREACH (word, &evidence.words)
        VEC_FREE(word);
    VEC_FREE(&evidence.words);
    hash_free(&evidence.succeeded);
    hash_free(&evidence.failed);
    return remark;
}
