#include "learn/probe.h"

static bool is_neutral_loop(const struct mealy *hypothesis, uint32_t state, size_t letter)
{
    return hypothesis->letters->at[letter].neutral &&
           mealy_at(hypothesis, state, (Letter)letter)->to == state;
}

static void test(struct prober *prober, const Word *word, const Word *column)
{
    AUTO_VEC Word whole = word_copy(word->at, word->len);
    word_append(&whole, column->at, column->len);
    prober_ask(prober, (struct query){.word = &whole, .reason = RUN_CHECK});
}

/* Makes each neutral callin, and then the words that identify the state. They are made one at a
 * time, since a second callin could take back what the first has done. */
static void test_each(struct prober *prober, uint32_t state)
{
    for (size_t letter = 0; letter < prober->letters->len; letter++) {
        if (!is_neutral_loop(prober->mealy, state, letter))
            continue;
        const Columns *columns = prober_identifying(prober, state);
        AUTO_VEC Word word = prober_word(prober, state, (Letter)letter);
        if (!columns->len)
            test(prober, &word, &(Word){0});
        VEC_FOREACH (column, columns)
            test(prober, &word, *column);
    }
}

/* Makes all of them and then each column, which can show a state that is not known yet. The second
 * round shows what one of them has done to the answer of another. */
static void test_together(struct prober *prober, uint32_t state)
{
    const struct letters *letters = prober->letters;
    AUTO_VEC Word word = {0};
    origin_word(prober->mealy->origins, state, &word);
    size_t start = word.len;
    for (int round = 0; round < 2; round++)
        for (size_t letter = 0; letter < letters->len; letter++)
            if (is_neutral_loop(prober->mealy, state, letter) && !letters->at[letter].expects &&
                word.len + prober->table->bound < prober->teacher->longest_run)
                VEC_PUSH(&word, (Letter)letter);
    VEC_FOREACH (column, &prober->table->columns)
        if (word.len > start)
            test(prober, &word, column);
}

void probe_neutral(struct prober *prober)
{
    for (uint32_t state = 0; prober_goes_on(prober) && state < prober->mealy->states; state++) {
        test_each(prober, state);
        test_together(prober, state);
    }
}
