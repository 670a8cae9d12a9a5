#include "learn/neutral.h"

#include "learn/test_batch.h"

static bool is_neutral_loop(const struct mealy *hypothesis, uint32_t state, size_t letter)
{
    return hypothesis->letters->at[letter].neutral &&
           mealy_at(hypothesis, state, (Letter)letter)->to == state;
}

/* Tests the word followed by the column, and leaves the word as it was. */
static bool test(struct test_batch *batch, Word *word, const Word *column)
{
    size_t len = word->len;
    word_append(word, column->at, column->len);
    bool ok = batch->counterexample->len ||
              test_batch_post(batch, &(struct query){.word = word, .reason = RUN_CHECK});
    word->len = len;
    return ok;
}

/* One at a time, since a second callin could take back what the first has done. */
static bool test_each(struct test_batch *batch, const struct table *table, uint32_t state,
                      Word *word)
{
    Columns columns = table_identifying_columns(table, state);
    bool ok = true;
    for (size_t letter = 0; letter < table->letters->len; letter++) {
        if (!is_neutral_loop(batch->hypothesis, state, letter))
            continue;
        VEC_PUSH(word, (Letter)letter);
        ok = ok && (columns.len || test(batch, word, &(Word){0}));
        VEC_FOREACH (column, &columns)
            ok = ok && test(batch, word, *column);
        word->len--;
    }
    VEC_FREE(&columns);
    return ok;
}

/* The second round shows what one of them has done to the answer of another. */
static bool test_together(struct test_batch *batch, const struct table *table, uint32_t state,
                          Word *word)
{
    const struct letters *letters = table->letters;
    size_t start = word->len;
    for (int round = 0; round < 2; round++)
        for (size_t letter = 0; letter < letters->len; letter++)
            if (is_neutral_loop(batch->hypothesis, state, letter) && !letters->at[letter].expects &&
                word->len + table->bound < table->teacher->longest_run)
                VEC_PUSH(word, (Letter)letter);
    bool ok = true;
    VEC_FOREACH (column, &table->columns)
        ok = ok && (word->len == start || test(batch, word, column));
    return ok;
}

bool neutral_check(const struct table *table, const struct mealy *hypothesis, Word *counterexample)
{
    bool any = false, ok = true;
    VEC_FOREACH (letter, table->letters)
        any |= letter->neutral;
    if (!any)
        return true;
    struct test_batch batch = {table->teacher, hypothesis, counterexample, .assumed = true};
    Word word = {0};
    for (uint32_t state = 0; ok && !counterexample->len && state < hypothesis->states; state++) {
        word.len = 0;
        origin_word(hypothesis->origins, state, &word);
        ok = test_each(&batch, table, state, &word) && test_together(&batch, table, state, &word);
    }
    VEC_FREE(&word);
    return test_batch_finish(&batch, ok);
}

bool neutral_drop(const struct letters *letters, Letter letter, Word *word)
{
    size_t len = word->len;
    word->len = 0;
    for (size_t i = 0; i < len; i++) {
        Letter it = word->at[i];
        if (i + 1 == len || !letters->at[it].neutral || (letter != LETTER_NONE && it != letter))
            word->at[word->len++] = it;
    }
    return word->len < len;
}
