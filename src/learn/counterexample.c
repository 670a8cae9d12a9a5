#include "learn/counterexample.h"

#include "learn/test_batch.h"

enum {
    MOST_KEPT_LETTERS = 8 /* of a long counterexample: enough for a test at any usual bound */
};

static void assign(Word *word, const Letter *letters, size_t len)
{
    word->len = 0;
    word_append(word, letters, len);
}

static size_t disagreement(const struct counterexample *it)
{
    return test_batch_disagreement(it->teacher->tree, it->hypothesis, it->candidate);
}

/* Asks for the candidate, trusted, and returns the length at which the hypothesis goes wrong, or 0.
 */
static size_t ask(struct counterexample *it)
{
    struct query query = {it->candidate, RUN_COUNTEREXAMPLE, .votes = it->teacher->trust};
    it->stopped = it->stopped || !teacher_ask(it->teacher, &query);
    return it->stopped ? 0 : disagreement(it);
}

/* Puts so many letters of the candidate in the word's place, unless that is none. */
static bool adopt(struct counterexample *it, size_t len)
{
    if (len)
        assign(it->word, it->candidate->at, len);
    return len;
}

/* Under `overlap`, the hypothesis may answer a word rightly and still be wrong on where the object
 * rests along it. Adopts the candidate up to the first such place, with a wait there. */
static bool adopt_wrong_rest(struct counterexample *it)
{
    const struct letters *letters = it->hypothesis->letters;
    for (size_t len = 1; letters->limits_overlap && len <= it->candidate->len; len++) {
        AUTO_VEC Word waiting = word_copy(it->candidate->at, len);
        VEC_LAST(&waiting) = letters->wait;
        if (test_batch_disagreement(it->teacher->tree, it->hypothesis, &waiting)) {
            assign(it->word, waiting.at, len);
            return true;
        }
    }
    return false;
}

/* Adopts the candidate if it refutes the hypothesis too. */
static bool try_candidate(struct counterexample *it)
{
    return adopt(it, ask(it)) || adopt_wrong_rest(it);
}

/* Makes the candidate the word with its first `cut` letters replaced by the word of the state that
 * they reach. Returns where the rest begins. */
static size_t make_shortcut(struct counterexample *it, const Word *word, size_t cut)
{
    it->candidate->len = 0;
    origin_word(it->hypothesis->origins, mealy_walk(it->hypothesis, word->at, cut), it->candidate);
    size_t rest = it->candidate->len;
    word_append(it->candidate, word->at + cut, word->len - cut);
    return rest;
}

/* Makes the candidate the word without a neutral letter, wherever that is not the last. With
 * LETTER_NONE, it is without all of them. Says whether there was any. */
static bool make_plain(struct counterexample *it, Letter left_out)
{
    it->candidate->len = 0;
    VEC_FOREACH (letter, it->word)
        if (letter == &VEC_LAST(it->word) || !it->hypothesis->letters->at[*letter].neutral ||
            (left_out != LETTER_NONE && *letter != left_out))
            VEC_PUSH(it->candidate, *letter);
    return it->candidate->len < it->word->len;
}

/* Under `overlap` it takes a run for each callin to know that a word is allowed. A test of the
 * bound check goes wrong in its last letters, so those are first tried after their state's own
 * word. */
static bool try_candidate_from_its_end(struct counterexample *it)
{
    AUTO_VEC Word whole = word_copy(it->candidate->at, it->candidate->len);
    size_t most = it->hypothesis->letters->limits_overlap ? MOST_KEPT_LETTERS : 0;
    for (size_t kept = 2; kept < whole.len && kept <= most; kept++) {
        make_shortcut(it, &whole, whole.len - kept);
        if (try_candidate(it))
            return true;
    }
    assign(it->candidate, whole.at, whole.len);
    return try_candidate(it);
}

bool counterexample_drop_neutral(struct counterexample *it)
{
    bool has_neutral = make_plain(it, LETTER_NONE);
    if (try_candidate_from_its_end(it) || !has_neutral)
        return true;
    /* A callback that they make due shows better in a wait than in what `overlap` then rules out.
     */
    assign(it->candidate, it->word->at, it->word->len);
    try_candidate(it);
    adopt_wrong_rest(it);
    /* Each one that the surprise does not need is left out, so that the rest are to blame. */
    for (size_t letter = 0; letter < it->hypothesis->letters->len; letter++)
        if (make_plain(it, (Letter)letter))
            try_candidate(it);
    if (!make_plain(it, LETTER_NONE))
        return true;
    ask(it);
    return false;
}

bool counterexample_use_primaries(struct counterexample *it)
{
    it->candidate->len = 0;
    VEC_FOREACH (letter, it->word)
        VEC_PUSH(it->candidate, it->hypothesis->letters->at[*letter].primary);
    return try_candidate(it);
}

/* Finds the cut at which the shortcut still refutes the hypothesis while the next one does not, and
 * adopts that shortcut. A test of the bound check has the cut within its last letters, so those are
 * tried first. Returns where the suffix begins. */
static size_t cut_word(struct counterexample *it, uint32_t bound)
{
    size_t wrong = 0, right = it->word->len - 1;
    for (size_t known = 1; known < right; known++) {
        make_shortcut(it, it->word, known);
        if (disagreement(it))
            wrong = known;
    }
    while (wrong + 1 < right) {
        size_t middle = it->word->len - right <= bound ? right - 1 : (wrong + right) / 2;
        make_shortcut(it, it->word, middle);
        if (ask(it))
            wrong = middle;
        else
            right = middle;
    }
    size_t split = make_shortcut(it, it->word, wrong) + 1;
    adopt(it, disagreement(it));
    return split;
}

/* A long column costs its timeouts in every row. The row is about to become a state, so all words
 * of two letters after it are needed anyway, and one of them usually does the same job. */
static void try_short_suffixes(struct counterexample *it, size_t split)
{
    const struct letters *letters = it->hypothesis->letters;
    AUTO_VEC Word test = word_copy(it->word->at, split);
    struct test_batch batch = {it->teacher, it->hypothesis, .counterexample = it->candidate};
    it->candidate->len = 0;
    for (size_t i = 0; !it->stopped && !it->candidate->len && i < letters->len * letters->len;
         i++) {
        Letter pair[] = {(Letter)(i / letters->len), (Letter)(i % letters->len)};
        test.len = split;
        word_append(&test, pair, 2);
        /* A neutral letter has no column, so a word with one may refute the hypothesis just as
         * well after the row's state, and then tells nothing of the row. */
        if (letters_is_primary(letters, pair[0]) && letters_is_primary(letters, pair[1]) &&
            !letters->at[pair[0]].neutral && !letters->at[pair[1]].neutral)
            it->stopped =
                !test_batch_post(&batch, &(struct query){.word = &test, .reason = RUN_TABLE});
    }
    it->stopped = !test_batch_finish(&batch, !it->stopped);
    adopt(it, it->candidate->len);
}

size_t counterexample_analyse(struct counterexample *it, uint32_t bound)
{
    const Word *word = it->word;
    size_t split = cut_word(it, bound);
    if (word->len > split + 2)
        try_short_suffixes(it, split);
    if (word->len <= split + 2)
        return split;
    /* Each letter of the suffix that the surprise does not need is left out. */
    for (size_t at = split; at + 1 < word->len;) {
        assign(it->candidate, word->at, at);
        word_append(it->candidate, word->at + at + 1, word->len - at - 1);
        at += !adopt(it, ask(it));
    }
    /* The shorter word may go astray at another place. */
    return cut_word(it, bound);
}
