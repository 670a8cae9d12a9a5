#include "learn/counterexample.h"

#include "learn/test_batch.h"

struct search {
    const struct teacher *teacher;
    const struct mealy *hypothesis;
    const Word *word;
    Word shortcut;
};

/* The word with its first `cut` letters replaced by the word of the state that they reach. Returns
 * where the rest begins. */
static size_t make_shortcut(struct search *search, size_t cut)
{
    search->shortcut.len = 0;
    origin_word(search->hypothesis->origins, mealy_walk(search->hypothesis, search->word->at, cut),
                &search->shortcut);
    size_t rest = search->shortcut.len;
    word_append(&search->shortcut, search->word->at + cut, search->word->len - cut);
    return rest;
}

static size_t disagreement(const struct search *search)
{
    return test_batch_disagreement(search->teacher->tree, search->hypothesis, &search->shortcut);
}

static bool ask_shortcut(const struct search *search)
{
    return teacher_ask(search->teacher,
                       &(struct query){&search->shortcut, RUN_COUNTEREXAMPLE,
                                       search->teacher->trust, .mode = ASK_UNTIL_KNOWN});
}

/* Finds the cut at which the shortcut still refutes the hypothesis while the next one does not.
 * A test of the bound check has it within its last letters, so those are tried first. */
static bool find_cut(struct search *search, uint32_t bound, size_t *cut)
{
    size_t wrong = 0, right = search->word->len - 1;
    for (size_t known = 1; known < right; known++) {
        make_shortcut(search, known);
        if (disagreement(search))
            wrong = known;
    }
    while (wrong + 1 < right) {
        size_t middle = search->word->len - right <= bound ? right - 1 : (wrong + right) / 2;
        make_shortcut(search, middle);
        if (!ask_shortcut(search))
            return false;
        if (disagreement(search))
            wrong = middle;
        else
            right = middle;
    }
    *cut = wrong;
    return true;
}

/* A long column costs its timeouts in every row. The row is about to become a state, so all words
 * of two letters after it are needed anyway, and one of them usually does the same job. */
static bool try_short_suffixes(const struct teacher *teacher, const struct mealy *hypothesis,
                               Word *word, size_t split)
{
    const struct letters *letters = hypothesis->letters;
    AUTO_VEC Word test = word_copy(word->at, split), found = {0};
    struct test_batch batch = {teacher, hypothesis, .counterexample = &found};
    bool ok = true;
    for (size_t i = 0; ok && !found.len && i < letters->len * letters->len; i++) {
        Letter pair[] = {(Letter)(i / letters->len), (Letter)(i % letters->len)};
        test.len = split;
        word_append(&test, pair, 2);
        /* What follows a neutral letter may tell of that letter, and nothing of the row. */
        if (letters_is_primary(letters, pair[0]) && letters_is_primary(letters, pair[1]) &&
            !letters->at[pair[0]].neutral)
            ok = test_batch_post(&batch, &(struct query){.word = &test, .reason = RUN_TABLE});
    }
    ok = test_batch_finish(&batch, ok);
    if (found.len) {
        word->len = 0;
        word_append(word, found.at, found.len);
    }
    return ok;
}

/* Cuts the word down to a state's word, one letter, and the suffix that matters. */
static bool cut_word(struct search *search, uint32_t bound, Word *word, size_t *split)
{
    size_t cut;
    if (!find_cut(search, bound, &cut))
        return false;
    *split = make_shortcut(search, cut) + 1;
    word->len = 0;
    word_append(word, search->shortcut.at, disagreement(search));
    return true;
}

/* Leaves out each letter of the suffix that the surprise does not need. */
static bool drop_letters(struct search *search, Word *word, size_t split)
{
    for (size_t at = split; at + 1 < word->len;) {
        search->shortcut.len = 0;
        word_append(&search->shortcut, word->at, at);
        word_append(&search->shortcut, word->at + at + 1, word->len - at - 1);
        if (!ask_shortcut(search))
            return false;
        size_t len = disagreement(search);
        at += !len;
        if (len) {
            word->len = 0;
            word_append(word, search->shortcut.at, len);
        }
    }
    return true;
}

bool counterexample_analyse(const struct teacher *teacher, const struct mealy *hypothesis,
                            uint32_t bound, Word *word, size_t *split)
{
    struct search search = {teacher, hypothesis, word, {0}};
    bool ok = cut_word(&search, bound, word, split);
    if (ok && word->len > *split + 2)
        ok = try_short_suffixes(teacher, hypothesis, word, *split);
    /* A shorter word may go astray at another place. */
    if (ok && word->len > *split + 2)
        ok = drop_letters(&search, word, *split) && cut_word(&search, bound, word, split);
    VEC_FREE(&search.shortcut);
    return ok;
}
