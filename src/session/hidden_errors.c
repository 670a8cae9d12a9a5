#include "session/hidden_errors.h"

/* The run's word, if it ends in an error at its first step outside the purpose; or an empty one. */
static Word hidden_error(const struct workspace *workspace, const struct mealy *hypothesis,
                         const struct run *run)
{
    CLEANUP(reading_free) struct reading reading = {0};
    workspace_read(workspace, run, &reading);
    Word word = reading_word(&reading, workspace->alphabet, reading.moves.len);
    if (reading.ruled_out == run->len - 1) {
        VEC_PUSH(&word, alphabet_letter(workspace->alphabet, run->steps[run->len - 1].input));
        return word;
    }
    /* The reading does not apply `overlap`, which only the hypothesis can tell. */
    uint32_t state = word.len ? mealy_walk(hypothesis, word.at, word.len - 1) : MEALY_END;
    if (state == MEALY_END || VEC_LAST(&reading.moves).answer != SYM_ERR ||
        mealy_at(hypothesis, state, VEC_LAST(&word))->answer != SYM_OUTSIDE)
        word.len = 0;
    return word;
}

void hidden_errors_remark(const struct workspace *workspace, const struct mealy *hypothesis,
                          StrVec *remarks)
{
    const struct run_store *run_store = &workspace->run_store;
    if (!workspace->alphabet->restricts && !hypothesis->letters->limits_overlap)
        return;
    AUTO_VEC Word shortest = {0};
    for (size_t index = run_store->first; index < run_store->len; index++) {
        const struct run *run = run_store_at(run_store, index);
        if (!run->len || run->steps[run->len - 1].answer != SYM_ERR ||
            !projection_is_evidence(&workspace->projection, index))
            continue;
        AUTO_VEC Word word = hidden_error(workspace, hypothesis, run);
        if (word.len && (!shortest.len || word.len < shortest.len)) {
            shortest.len = 0;
            word_append(&shortest, word.at, word.len);
        }
    }
    AUTO_FREE char *text = letters_spell(hypothesis->letters, shortest.at, shortest.len);
    if (shortest.len)
        strvec_take(remarks, xasprintf("The purpose rules out some calls that stored runs saw "
                                       "fail, such as the last one of `%s`.",
                                       text));
}
